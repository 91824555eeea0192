//! `pacstack_gather`: stores a frame's bytes, then fetches them in the mother code's order.
//!
//! Where the RTL writes a word at a time, the model gives the whole frame with the last one. Nothing
//! reads a frame before that, so no port can tell.

use super::rate_recovery::Word;
use crate::{
    cycle::{
        address_map::{AddressMap, Entry},
        parameters::Parameters,
    },
    decode::gain::BYTE_MAX,
};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Load,
    Wait,
    /// The clocks until the last word.
    Walk(usize),
}

#[derive(Clone, Default)]
pub(super) struct Gather {
    state: State,
    pub ready: bool,
    beats: usize,
    bytes: Vec<i32>,
    llrs: Vec<i32>,
}

impl Gather {
    /// `taken` is the beat that moves in this clock, and its `tlast`. Returns the frame once it is whole.
    pub fn tick(
        &mut self,
        (p, map): (&Parameters, &AddressMap),
        reset: bool,
        taken: Option<(&[i32], bool)>,
        word_ready: bool,
    ) -> Option<Word<'_>> {
        self.bytes.resize(p.beats * p.lanes, 0);
        if let Some((bytes, _)) = taken {
            self.bytes[self.beats % p.beats * p.lanes..][..p.lanes].copy_from_slice(bytes);
            self.beats += 1;
        }
        let (is_done, misshapen) = (!reset && self.state == State::Walk(0), self.beats != p.beats);
        if reset || is_done {
            self.beats = 0;
        }
        self.state = match self.state {
            _ if reset || is_done => State::Load,
            State::Load if matches!(taken, Some((_, true))) => State::Wait,
            State::Wait if word_ready => State::Walk(map.walk_clocks(p.slack)),
            State::Walk(clocks) => State::Walk(clocks - 1),
            waiting => waiting,
        };
        self.ready = !reset && self.state == State::Load;
        is_done.then(|| {
            self.walk(p, map);
            Word { position: 0, llrs: &self.llrs, last: true, misshapen }
        })
    }

    fn walk(&mut self, p: &Parameters, map: &AddressMap) {
        let (mut sums, sign) = (vec![0; map.ports], if p.positive_one { -1 } else { 1 });
        self.llrs.clear();
        for row in &map.rows {
            for (sum, &entry) in sums.iter_mut().zip(&row.entries) {
                if let Entry::Take(index) = entry {
                    *sum += self.bytes[index].max(-BYTE_MAX);
                }
                if row.ends_group {
                    let sum = std::mem::take(sum);
                    let magnitude =
                        ((sum.abs() + (1 << map.shift >> 1)) >> map.shift).min(p.tables.channel_max);
                    let llr = sign * sum.signum() * magnitude;
                    self.llrs.push(if entry == Entry::Shortened { p.tables.llr_max } else { llr });
                }
            }
        }
    }
}
