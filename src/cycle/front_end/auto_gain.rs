//! `pacstack_auto_gain`: a FIFO that scales each frame as it leaves.
//!
//! The RTL multiplies on the way out; the model does so when a piece is released, with the same result.

use std::collections::VecDeque;

use crate::{
    cycle::parameters::Parameters,
    decode::gain::{AutoGain, BYTE_MAX, Gain, amplify},
};

#[derive(Clone)]
pub(super) struct ScaledBeat {
    pub bytes: Vec<i32>,
    pub last: bool,
}

#[derive(Clone, Default)]
pub(super) struct AutoGainStage {
    pub ready: bool,
    beat: usize,
    /// For each measuring stage that holds the end of a piece, the piece's beats.
    closing: Vec<Option<usize>>,
    fifo: VecDeque<ScaledBeat>,
    /// How many beats of the FIFO have their gain.
    released: usize,
    leaving: Vec<Option<ScaledBeat>>,
}

impl AutoGainStage {
    /// Takes the beat that is `taken`, and returns the one that its sink takes.
    pub fn tick(
        &mut self,
        p: &Parameters,
        reset: bool,
        taken: Option<(&[i8], bool)>,
        sink_ready: bool,
    ) -> Option<ScaledBeat> {
        let (mut delivered, stages) = (None, p.gain_stages());
        self.closing.resize(stages, None);
        self.leaving.resize(stages, None);
        if sink_ready || self.leaving[stages - 1].is_none() {
            let read = (self.released > 0).then(|| self.fifo.pop_front()).flatten();
            self.released -= usize::from(read.is_some());
            self.leaving.rotate_right(1);
            delivered = std::mem::replace(&mut self.leaving[0], read);
        }
        let closes = taken.and_then(|(bytes, last)| self.take(p, bytes, last));
        self.closing.rotate_right(1);
        if let (Some(beats), Some(Gain::Auto(gain))) =
            (std::mem::replace(&mut self.closing[0], closes), p.gain)
        {
            self.release(beats, gain);
        }
        self.ready = self.fifo.len() < p.gain_capacity();
        if reset {
            *self = Self::default();
        }
        delivered
    }

    /// Returns the length of the piece that this beat ends.
    fn take(&mut self, p: &Parameters, bytes: &[i8], last: bool) -> Option<usize> {
        let counted = p.code.sent() - self.beat * p.lanes;
        let clamp =
            |(lane, &byte): (usize, &i8)| if lane < counted { i32::from(byte).max(-BYTE_MAX) } else { 0 };
        self.fifo.push_back(ScaledBeat { bytes: bytes.iter().enumerate().map(clamp).collect(), last });
        self.beat += 1;
        (last || self.beat == p.beats).then(|| std::mem::take(&mut self.beat))
    }

    fn release(&mut self, beats: usize, gain: AutoGain) {
        let piece = self.released..self.released + beats;
        let sum =
            self.fifo.range(piece.clone()).flat_map(|beat| &beat.bytes).map(|byte| byte.unsigned_abs()).sum();
        let gain = gain.for_sum(sum);
        self.fifo
            .range_mut(piece)
            .flat_map(|beat| &mut beat.bytes)
            .for_each(|byte| *byte = amplify(*byte, gain));
        self.released += beats;
    }
}
