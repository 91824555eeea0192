//! The decoder's top module, with `pacstack_admission` and the way into the banks.
//!
//! Where the RTL writes a bank word by word, the model keeps each frame's LLRs with the frame. Nothing
//! reads them before the frame is whole, so no port can tell.

use std::{collections::VecDeque, sync::Arc};

use super::{
    geometry::{Geometry, RECOVERY_CLOCKS},
    loader::{Held, Loader},
    ports::{Beat, Device, Inputs, Outputs},
    readout::Readout,
    tables::Entry,
};
use crate::{
    cycle::{
        encoder::Stage,
        gather::Gather,
        parameters::Parameters,
        rate_recovery::RateRecovery,
        stack::{Banked, Events, Stack, StackInputs},
    },
    decode::{
        Outcome,
        gain::{Gain, amplify},
    },
    design::{CodeList, Design},
    error::Result,
};

const BANKS: usize = 2;

/// A frame from its first beat until the search is done with it.
struct Inside {
    tdest: u8,
    held: Option<Held>,
    recovery: RateRecovery,
    llrs: Vec<i32>,
    misshapen: bool,
    has_ended: bool,
    /// The clocks until the search sees it, once its last word is on its way.
    banked_in: Option<u64>,
}

/// A frame that the search is done with.
struct Done {
    beat: Beat,
    held: Option<Held>,
    outcome: Outcome,
}

pub(crate) struct Decoder {
    pub geometry: Geometry,
    pub listed: Vec<Arc<Entry>>,
    /// What stands in for the code of a frame that has none.
    no_code: Parameters,
    loader: Loader,
    has_room: bool,
    inside: VecDeque<Inside>,
    gather: Gather,
    stack: Stack,
    readout: Readout<Done>,
    output: Stage<Beat>,
    /// Observed: the code of the result in the output register, and the work that it took.
    pub last_code: Option<Arc<Entry>>,
    pub outcome: Outcome,
}

impl Decoder {
    pub fn new(list: &CodeList) -> Result<Self> {
        let geometry = Geometry::new(list)?;
        let fit = |design| Entry::new(&geometry, design).map(Arc::new);
        let listed = list.codes.iter().map(fit).collect::<Result<Vec<_>>>()?;
        let mut no_code = listed[0].parameters.clone();
        no_code.gather.iter_mut().for_each(|map| map.rows.truncate(1));
        Ok(Self {
            loader: Loader::new(&listed, list.slots.unwrap_or(listed.len())),
            has_room: false,
            inside: VecDeque::new(),
            gather: Gather::default(),
            stack: Stack::new(&geometry.core),
            readout: Readout::new(),
            output: Stage::default(),
            last_code: None,
            outcome: Outcome::default(),
            no_code,
            listed,
            geometry,
        })
    }

    /// Fits a code to the core, and lets the model recognize its tables when they are loaded.
    pub fn learn(&mut self, design: &Design) -> Result<Arc<Entry>> {
        let entry = Arc::new(Entry::new(&self.geometry, design)?);
        self.loader.known.push(Arc::clone(&entry));
        Ok(entry)
    }

    pub fn events(&self) -> Events {
        self.stack.events
    }

    /// Returns the result in the clock of `frame_done`.
    fn tick_stack(&mut self, reset: bool) -> Option<Done> {
        let oldest = self.inside.front().filter(|frame| frame.banked_in == Some(0));
        let p = oldest.map_or(&self.no_code, |frame| frame.parameters(&self.no_code));
        let frame = oldest.map(|frame| Banked { llrs: &frame.llrs, misshapen: frame.misshapen });
        let inputs = StackInputs { reset, frame, cut: false, output_busy: self.readout.busy() };
        let result = self.stack.tick_with_verdict(p, inputs, self.readout.checked())?;
        let tdata = result.tdata.iter(self.geometry.k).collect();
        oldest.map(|frame| Done {
            beat: Beat { tdata, tdest: frame.tdest, tuser: result.tuser },
            held: frame.held.clone(),
            outcome: self.stack.outcome,
        })
    }

    fn open(&mut self, tdest: u8) {
        let held = self.loader.slots.get(usize::from(tdest)).cloned().flatten();
        let p = held.as_ref().map_or(&self.no_code, |held| &held.entry.parameters);
        let (mut llrs, recovery) = (p.blank_frame(), RateRecovery::new(p));
        llrs.resize(1 << p.depth, p.tables.llr_max);
        let frame =
            Inside { tdest, held, recovery, llrs, misshapen: false, has_ended: false, banked_in: None };
        self.inside.push_back(frame);
    }

    /// The way from a beat that is `taken` into the bank of the newest frame.
    fn tick_front_end(&mut self, taken: Option<(&[i32], bool)>) {
        for frame in &mut self.inside {
            frame.banked_in = frame.banked_in.map(|clocks| clocks.saturating_sub(1));
        }
        let Some(frame) = self.inside.back_mut() else {
            self.gather.ready = true;
            return;
        };
        frame.has_ended |= matches!(taken, Some((_, true)));
        let p = frame.held.as_ref().map_or(&self.no_code, |held| &held.entry.parameters);
        let (word, clocks) = match &p.gather {
            Some(map) => (self.gather.tick((p, map), false, taken, true), 0),
            None => (taken.map(|(bytes, last)| frame.recovery.take(p, bytes, last)), RECOVERY_CLOCKS),
        };
        if let Some(word) = word {
            word.store_in(&mut frame.llrs);
            if p.gather.is_none() {
                frame.llrs[p.code.n()..].fill(p.tables.llr_max);
            }
            frame.misshapen = word.misshapen || frame.held.is_none();
            frame.banked_in = word.last.then_some(clocks);
        }
    }
}

impl Inside {
    fn parameters<'a>(&'a self, no_code: &'a Parameters) -> &'a Parameters {
        self.held.as_ref().map_or(no_code, |held| &held.entry.parameters)
    }
}

impl Device for Decoder {
    fn outputs(&self) -> Outputs<'_> {
        Outputs {
            s_axis_tready: self.has_room && (self.geometry.gather.is_none() || self.gather.ready),
            beat: &self.output.word,
            m_axis_tvalid: self.output.valid,
            lite: self.loader.outputs,
        }
    }

    fn tick(&mut self, ports: &Inputs<'_>) {
        let is_taken = ports.s_axis_tvalid && self.outputs().s_axis_tready;
        let check = self.stack.wants_verdict();
        let done = self.tick_stack(!ports.aresetn);
        if !ports.aresetn {
            self.loader.reset();
            self.inside.clear();
            (self.has_room, self.gather) = (false, Gather::default());
            (self.readout, self.output) = (Readout::new(), Stage::default());
            return;
        }

        let delivering = self.readout.result.iter().map(|done| (done.beat.tdest, &done.held));
        let in_ram: Vec<u8> = (self.inside.iter().map(|frame| (frame.tdest, &frame.held)).chain(delivering))
            .filter_map(|(tdest, held)| held.as_ref()?.in_ram.then_some(tdest))
            .collect();
        let searched = self.inside.front().filter(|frame| !frame.misshapen);
        let data_bits = searched.map_or(0, |frame| frame.parameters(&self.no_code).code.k());
        let is_done = done.is_some();
        let delivered = self.readout.tick(done, check, data_bits, self.output.valid);
        if let Some(Done { held, outcome, .. }) = &delivered {
            (self.last_code, self.outcome) = (held.as_ref().map(|held| Arc::clone(&held.entry)), *outcome);
        }
        self.output.tick(false, !self.output.valid || ports.m_axis_tready, delivered.map(|done| done.beat));

        if is_taken && self.inside.back().is_none_or(|frame| frame.has_ended) {
            self.open(ports.s_axis_tdest);
        }
        let scale = |&byte: &i8| match self.geometry.core.gain {
            Some(Gain::Constant(gain)) => amplify(byte.into(), gain),
            _ => byte.into(),
        };
        let bytes: Option<Vec<i32>> = is_taken.then(|| ports.s_axis_tdata.iter().map(scale).collect());
        self.tick_front_end(bytes.as_deref().map(|bytes| (bytes, ports.s_axis_tlast)));
        if is_done {
            self.inside.pop_front();
        }
        self.has_room = self.inside.iter().filter(|frame| frame.has_ended).count() < BANKS;
        self.loader.tick(&ports.lite, |slot| in_ram.iter().any(|&tdest| usize::from(tdest) == slot));
    }

    fn beat_bytes(&self) -> usize {
        self.geometry.core.lanes
    }

    fn worst_case_clocks(&self) -> u64 {
        self.geometry.worst_case_clocks()
    }
}
