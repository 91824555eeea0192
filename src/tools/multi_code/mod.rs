//! Holds `fixed`, `cycle` and the RTL to one another, in a core for several codes.

#[cfg(test)]
mod tests;
#[cfg(test)]
mod wrong_tables;

use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{
    lockstep::{ALLOWANCE, Tally},
    loopback::{BATCH_FRAMES, LinkTally, transmit},
};
use crate::{
    channel::Channel,
    code::{Bits, bit_text},
    cycle::{
        multi_code::{
            Bench, Decoder, Delivery, Encoder, Entry, Geometry, bits_of,
            stimulus::{Address, Frame, References, Share, mixture, payloads},
        },
        stream::{Pace, Shadow},
    },
    decode::{Outcome, WRONG_LENGTH},
    design::{CodeList, Design},
    error::{Error, Result},
};

/// The frames in each part of the encoder's stress run.
const ENCODER_FRAMES: usize = 200;

/// A decoder whose results are checked against `fixed`.
pub(crate) struct Checked<S> {
    pub bench: Bench<Decoder, S>,
    references: References,
    /// A slot that is being written. Only the model knows which code each of its frames meets.
    changing: Option<u8>,
    seed: u64,
}

impl<S: Shadow> Checked<S> {
    pub fn new(model: Decoder, shadow: S, seed: u64) -> Result<Self> {
        Ok(Self {
            bench: Bench::new(model, shadow, seed)?,
            references: References::default(),
            changing: None,
            seed,
        })
    }

    /// Streams `frames` and any writes, and hands each frame to `receive` with its outcome.
    pub fn check(
        &mut self,
        frames: impl IntoIterator<Item = Result<Frame>>,
        pace: Pace,
        mut receive: impl FnMut(&Frame, &Outcome),
    ) -> Result<Tally> {
        let (mut tally, start) = (Tally::default(), self.bench.clocks);
        self.bench.stream(frames, pace, |Delivery { number, frame, result, device, .. }| {
            let code = if self.changing == Some(frame.tdest) { &device.last_code } else { &frame.code };
            let (fixed, tuser) = self.references.expect(code.as_ref(), &frame.bytes)?;
            let data: Vec<bool> = fixed.data.iter(result.tdata.len()).collect();
            let found = (result.tdest, result.tuser, &result.tdata, device.outcome.stack);
            if found != (frame.tdest, tuser, &data, fixed.stack) {
                let describe = |(tdest, tuser, data, paths): (u8, u32, &Vec<bool>, u64)| {
                    let (status, expansions, data) = (tuser & WRONG_LENGTH, tuser >> 2, bit_text(data));
                    format!(
                        "tdest {tdest}, status {status}, {expansions} expansions, {paths} paths, data {data}"
                    )
                };
                let (cycle, fixed) = (describe(found), describe((frame.tdest, tuser, &data, fixed.stack)));
                return Err(Error::Failed(format!(
                    "mismatch in frame {number}: cycle gives {cycle}; fixed gives {fixed}"
                )));
            }
            tally.statuses[(tuser & WRONG_LENGTH) as usize] += 1;
            receive(frame, &device.outcome);
            Ok(())
        })?;
        Ok(Tally { clocks: self.bench.clocks - start, ..tally })
    }

    fn check_mixture(&mut self, addresses: &[Address], share: Share, pace: Pace) -> Result<Tally> {
        self.seed = self.seed.wrapping_add(1);
        self.check(mixture(addresses, share, self.seed)?.into_iter().map(Ok), pace, |_, _| ())
    }

    /// Corner frames and about `frames` noisy ones under stalls, then as many again under resets.
    pub fn stress(&mut self, frames: usize) -> Result<Tally> {
        let (listed, slots) = (self.bench.device.listed.clone(), self.bench.device.geometry.slots);
        let addresses = Address::of_each(&listed);
        let clean_clocks =
            |entry: &Arc<Entry>| 8 * entry.parameters.tables.nodes.len() + entry.parameters.beats;
        let clean_clocks = listed.iter().map(clean_clocks).sum::<usize>() as f64 / listed.len() as f64;
        // The sink is slow enough to hold results back, and to stall the source through the core.
        let slow_sink = Pace { source_idles: 0.3, sink_stalls: 1.0 - 1.0 / clean_clocks, ..Pace::default() };
        let (corners, noisy) = (listed.len().div_ceil(3), frames.div_ceil(listed.len()));
        let share = Share { corners, noisy, offset_db: -1.0, allowance: ALLOWANCE };
        let mut tally = self.check_mixture(&addresses, share, slow_sink)?;

        // A reset may come in the middle of a load, or after it.
        self.bench.writes.extend(slots.iter().flat_map(|_| listed[listed.len() - 1].writes(0)));
        self.changing = slots.map(|_| 0);
        let resets = Pace { source_idles: 0.8, sink_stalls: 0.5, resets: 0.2 / clean_clocks, ..slow_sink };
        let already_reset = self.bench.frames_reset;
        while self.bench.frames_reset == already_reset {
            tally += self.check_mixture(&addresses, Share { corners: 0, offset_db: 0.0, ..share }, resets)?;
        }
        self.changing = None;
        self.bench.reset()?;
        Ok(tally)
    }

    /// Loads each of `codes` while frames flow, from the last slot down, and then twice more into the
    /// same slot: with one bit wrong, and again as it should be. A reset follows.
    pub fn stress_slots(&mut self, codes: &[Design]) -> Result<Tally> {
        let (mut held, mut tally) = (Address::of_each(&self.bench.device.listed), Tally::default());
        let slots = self.bench.device.geometry.slots.unwrap_or(0);
        let share = Share { corners: 0, noisy: 2, offset_db: 0.0, allowance: ALLOWANCE / 10 };
        let pace = Pace { source_idles: 0.2, sink_stalls: 0.9, ..Pace::default() };
        for (index, (design, slot)) in codes.iter().zip((0..slots).rev().cycle()).enumerate() {
            let new = Address { tdest: slot as u8, code: self.bench.device.learn(design)? };
            let spoils: &[bool] = if index + 1 == codes.len() { &[false, true, false] } else { &[false] };
            for &is_spoiled in spoils {
                let mut writes = new.code.writes(slot);
                writes[1].value ^= u32::from(is_spoiled);
                // A frame of the slot's old code is inside when the load begins.
                let old = held.iter().find(|address| address.tdest == new.tdest).unwrap_or(&new);
                let first: Vec<Frame> = old
                    .frames(Channel::Awgn, self.seed, old.code.design.table_ebn0_db() + 2.0)
                    .take(2)
                    .collect();
                let frames = first.into_iter().chain(mixture(&held, share, self.seed)?);
                let refusals = self.bench.refusals;
                (self.changing, self.bench.writes) = (Some(new.tdest), writes.into());
                tally += self.check(frames.map(Ok), pace, |_, _| ())?;
                if self.bench.refusals - refusals != u64::from(is_spoiled) {
                    let refused = self.bench.refusals - refusals;
                    return Err(Error::Failed(format!("{refused} writes of {} were refused", design.code)));
                }

                self.changing = None;
                held.retain(|address| address.tdest != new.tdest);
                let ebn0_db = design.table_ebn0_db() + 0.5;
                let meant = |frame: Frame| Ok(Frame { code: frame.code.filter(|_| !is_spoiled), ..frame });
                tally += self.check(
                    new.frames(Channel::Awgn, self.seed, ebn0_db).take(4).map(meant),
                    pace,
                    |_, _| (),
                )?;
                held.extend((!is_spoiled).then(|| new.clone()));
            }
        }
        tally += self.check_mixture(&held, Share { corners: 2 * held.len(), ..share }, Pace::default())?;
        self.bench.reset()?;
        Ok(tally)
    }

    /// Sends random payloads of `addresses`, in turn, through the `encoder`, noise and this decoder.
    pub fn loopback(
        &mut self,
        encoder: &mut Bench<Encoder, impl Shadow>,
        addresses: &[(Address, f64)],
        frames: u64,
    ) -> Result<LinkTally> {
        let (mut tally, mut rng) = (LinkTally::default(), Xoshiro256PlusPlus::seed_from_u64(!self.seed));
        let mut sources = payloads(&self.bench.device.geometry, 1, self.seed).zip(addresses.iter().cycle());
        while tally.frames < frames {
            let batch: Vec<_> =
                sources.by_ref().take(BATCH_FRAMES.min(frames - tally.frames) as usize).collect();
            let (mut received, mut sent) = (Vec::new(), batch.iter());
            let addressed =
                batch.iter().map(|(payload, (address, _))| Ok(address.frame(payload.bytes.clone())));
            encoder.stream(addressed, Pace::default(), |Delivery { result, .. }| {
                let (address, ebn0_db) = &batch[received.len()].1;
                let design = &address.code.design;
                received.push(Ok(address.frame(transmit(
                    design,
                    &result.tdata[..design.n()],
                    *ebn0_db,
                    &mut rng,
                ))));
                Ok(())
            })?;
            self.check(received, Pace::default(), |_, outcome| {
                let payload = |(frame, (address, _)): &(Frame, &(Address, f64))| -> Bits {
                    bits_of(&frame.bytes).truncated(address.code.design.k())
                };
                tally.add(outcome, sent.next().map(payload).as_ref());
            })?;
        }
        Ok(tally)
    }
}

/// Random frames at full rate, and under every mixture of idling, stalls and resets. Returns the frames
/// that came out.
pub(crate) fn stress_encoder(
    bench: &mut Bench<Encoder, impl Shadow>,
    (list, geometry): (&CodeList, &Geometry),
    seed: u64,
) -> Result<usize> {
    let (mut frames, mut payloads) = (0, payloads(geometry, list.codes.len(), seed));
    for (source_idles, sink_stalls, resets) in
        [(0.0, 0.0, 0.0), (0.0, 0.5, 0.0), (0.3, 0.9, 0.0), (0.2, 0.4, 0.05)]
    {
        let pace = Pace { source_idles, sink_stalls, resets, ..Pace::default() };
        bench.stream(payloads.by_ref().take(ENCODER_FRAMES).map(Ok), pace, |_| {
            frames += 1;
            Ok(())
        })?;
    }
    Ok(frames)
}

/// The mean clocks from one result to the next, in the model, in a stream of `frames` of one listed code.
pub(crate) fn clocks_per_frame(
    model: &mut Bench<Decoder, ()>,
    (index, channel, ebn0_db): (usize, Channel, f64),
    frames: u64,
    seed: u64,
) -> Result<f64> {
    let address = Address { tdest: index as u8, code: Arc::clone(&model.device.listed[index]) };
    let (mut first, mut last) = (None, 0);
    // One more frame fills the pipeline.
    let stream = address.frames(channel, seed, ebn0_db).take(frames as usize + 1);
    model.stream(stream.map(Ok), Pace::default(), |Delivery { clock, .. }| {
        last = clock - *first.get_or_insert(clock);
        Ok(())
    })?;
    Ok(last as f64 / frames as f64)
}
