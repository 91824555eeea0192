//! `one_tier.v.j2`: the stack decoders that take the frames in turn, each with two banks, and the way to the
//! output register. Most cores have one.

use std::collections::VecDeque;

use super::{
    deadline::{Deadline, Watch},
    input::Input,
};
use crate::{
    code::RntiSet,
    cycle::{
        front_end::rate_recovery::Word,
        parameters::Parameters,
        result::{output::Output, readout::Readout},
        result_word::ResultWord,
        search::{replay::Replay, stack::StackInputs},
        tables::loader::Held,
    },
    decode::Outcome,
};

/// A frame that the search is done with.
#[derive(Clone, Default)]
pub(super) struct Done {
    result: ResultWord,
    /// In a core for many codes: what its `tdest` stood for.
    pub held: Option<Held>,
    /// Observed: the work that it took.
    pub outcome: Outcome,
}

/// The inputs of one clock.
pub(super) struct OneTierInputs<'a> {
    pub reset: bool,
    pub word: Option<Word<'a>>,
    /// `s_axis_tuser`, if the core has that port and takes a first beat.
    pub rntis: Option<RntiSet>,
    /// A last beat is taken at the ports.
    pub frame_ends: bool,
    pub m_axis_tready: bool,
}

/// A stack decoder with what is its own.
#[derive(Clone)]
pub(super) struct Unit {
    input: Input,
    /// `u_rntis`: those of its frames, and the parameters for the oldest once the search has seen it.
    rntis: VecDeque<RntiSet>,
    listening: Option<Box<Parameters>>,
    pub search: Replay,
    /// With tables, it takes clocks to check a path's CRC and to pick out its payload.
    pub readout: Option<Readout<Done>>,
    /// `frame_done` in the last clock.
    pub was_done: bool,
}

/// What a unit gets in one clock.
struct UnitInputs<'a> {
    reset: bool,
    word: Option<Word<'a>>,
    cut: bool,
    undecided: bool,
    output_busy: bool,
}

impl Unit {
    /// `p` and `held` are for its oldest frame. Returns the result for the output register.
    fn tick(&mut self, (p, held): (&Parameters, Option<&Held>), inputs: UnitInputs<'_>) -> Option<Done> {
        let UnitInputs { reset, word, cut, undecided, output_busy } = inputs;
        // With tables, a frame's code takes a clock to reach them.
        let is_hidden = undecided || p.in_tables && self.was_done;
        let frame = self.input.frame().filter(|_| !is_hidden);
        if let (Some(_), Some(&rntis), None) = (frame, self.rntis.front(), &self.listening) {
            self.listening = Some(p.listening_for(rntis).into());
        }
        let p = self.listening.as_deref().unwrap_or(p);
        let check = self.search.stack.wants_verdict(p);
        let (crc_waits, is_held_up) = self
            .readout
            .as_ref()
            .map_or((false, output_busy), |readout| (!readout.checked(), readout.busy()));
        let result =
            self.search.tick(p, StackInputs { reset, frame, cut, crc_waits, output_busy: is_held_up });
        self.was_done = result.is_some();

        let mut done =
            result.map(|result| Done { result, held: held.cloned(), outcome: self.search.stack.outcome });
        if let Some(readout) = &mut self.readout {
            let data_bits = frame.filter(|frame| !frame.misshapen).map_or(0, |_| p.code.k());
            done = readout.tick(done, check, data_bits, output_busy);
            if reset {
                *readout = Readout::new();
            }
        }
        if reset || self.was_done {
            self.rntis.drain(..if reset { self.rntis.len() } else { self.rntis.len().min(1) });
            self.listening = None;
        }
        self.input.tick(reset, word, self.was_done);
        done
    }
}

#[derive(Clone)]
pub(super) struct OneTier {
    pub units: Vec<Unit>,
    /// `pacstack_turn`: the unit whose frame is at the ports, is being banked, and leaves next.
    arriving: usize,
    pub loading: usize,
    leaving: usize,
    pub deadline: Option<Deadline>,
    pub output: Output,
    /// Observed: the frame in the output register.
    pub delivered: Done,
}

impl OneTier {
    pub fn new(core: &Parameters, watch: Option<&Watch>) -> Self {
        let unit = Unit {
            input: Input::new(core),
            rntis: VecDeque::new(),
            listening: None,
            search: Replay::new(core),
            readout: core.in_tables.then(Readout::new),
            was_done: false,
        };
        Self {
            units: vec![unit; core.turns],
            arriving: 0,
            loading: 0,
            leaving: 0,
            deadline: watch.map(Deadline::new),
            output: Output::default(),
            delivered: Done::default(),
        }
    }

    /// Whether the unit whose turn it is has a free bank.
    pub fn ready(&self) -> bool {
        self.units[self.loading].input.ready
    }

    /// `oldest` gives the code of a unit's oldest frame, and what that frame's `tdest` stands for.
    pub fn tick<'a>(
        &mut self,
        oldest: impl Fn(usize) -> (&'a Parameters, Option<&'a Held>),
        inputs: OneTierInputs<'_>,
    ) {
        let OneTierInputs { reset, mut word, rntis, frame_ends, m_axis_tready } = inputs;
        let (cut, undecided) = self.deadline.as_ref().map_or((false, false), |own| (own.cut, own.undecided));
        let (is_banked, mut done) = (word.as_ref().is_some_and(|word| word.last), None);
        self.units[self.arriving].rntis.extend(rntis);
        for (index, unit) in self.units.iter_mut().enumerate() {
            let word = word.take_if(|_| index == self.loading);
            let output_busy = self.output.valid || index != self.leaving;
            if let Some(own) =
                unit.tick(oldest(index), UnitInputs { reset, word, cut, undecided, output_busy })
            {
                done = Some(own);
            }
        }
        for (turn, passes) in [
            (&mut self.arriving, frame_ends),
            (&mut self.loading, is_banked),
            (&mut self.leaving, done.is_some()),
        ] {
            if reset || passes {
                *turn = if reset { 0 } else { (*turn + 1) % self.units.len() };
            }
        }
        self.output.tick(reset, done.as_ref().map(|done| done.result), m_axis_tready);
        if let Some(done) = done {
            self.delivered = done;
        }
        if let Some(deadline) = &mut self.deadline {
            deadline.tick(reset, frame_ends, self.units[0].was_done);
        }
    }
}
