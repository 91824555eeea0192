//! The sizes of a core, which the model and the generated Verilog share.

use serde::Serialize;

use super::{address_map::AddressMap, gauge::GaugeSizes, packet::Packet, result_word::ResultShape};
use crate::{
    channel::Pruning,
    code::{Code, Node, NodeKind, RateMatching, RntiSet},
    decode::{
        gain::{CORE_FACTORS, Gain},
        gauge::Gauge,
        referee::Referee,
    },
    design::{Design, FixedTables, LlrScale, LlrSign, NodeTable, Queue},
    error::{Error, Result},
};

/// In `pacstack_auto_gain`: the stages from the input to the release, and from the FIFO to the output.
const GAIN_STAGES: usize = 4;

/// The most positions of a REP node that `pacstack_short_rep` decides.
const SHORT_REP: usize = 4;

/// Whether stage A finds the node's best child. An SPC node is `odd` if its hard decision has the wrong parity.
pub(crate) fn is_quick(node: &Node, odd: bool) -> bool {
    match node.kind {
        NodeKind::Rate0 | NodeKind::Rate1 => true,
        NodeKind::Spc => !odd,
        NodeKind::Rep => node.size() <= SHORT_REP,
        NodeKind::TypeIv => false,
    }
}

/// How a descent goes on whose first g step is computed in the clock of the commit before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Shortcut {
    /// That step gives the next node's LLRs.
    Lands,
    Descends,
}

/// The top module's constants; `hdl/` explains each where a module takes it.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Parameters {
    #[serde(skip)]
    pub code: Code,
    #[serde(skip)]
    pub tables: FixedTables,
    #[serde(skip)]
    pub referee: Referee<i32>,
    #[serde(skip)]
    pub gauge: Gauge,
    /// `None` if nothing measures the confidence.
    #[serde(skip)]
    pub gauge_sizes: Option<GaugeSizes>,
    pub reports_confidence: bool,
    /// As [`Design::sum_shift`].
    pub sum_shift: u32,
    /// `None` if the input is true LLRs.
    #[serde(skip)]
    pub gain: Option<Gain>,
    /// `None` if the bits are sent in their natural order.
    pub gather: Option<AddressMap>,
    /// In a frame.
    pub beats: usize,
    /// 0 without a CRC.
    pub crc_trials: u32,
    pub gap_pruning: bool,
    /// Whether the core holds its codes in tables, and not as constants.
    pub in_tables: bool,
    /// 1 if the front end has the further registers that the large RAMs of a core with slots need, and else 0.
    pub slack: usize,
    /// The stack decoders behind a greedy pass, or without one, those that take the frames in turn.
    pub cores: Option<usize>,
    pub turns: usize,
    /// The RNTIs that a CRC is compared with; 0 if the core's checks have their one RNTI built in.
    pub rntis: usize,
    /// Whether they come from `s_axis_tuser`, and not with the code.
    pub has_rnti_ports: bool,
    pub deadline: Option<u64>,
    pub queue: Queue,
    pub positive_one: bool,
    pub depth: usize,
    /// The bits of state that one node hands the next: those of the convolution, or the sums that are carried.
    pub memory: usize,
    /// The LLRs in a beat.
    pub lanes: usize,
    pub lane_level: usize,
    /// The LLRs that a stack decoder computes in a clock. They can differ only behind a greedy pass, or with slots.
    pub stack_lanes: usize,
    pub stack_lane_level: usize,
    /// The length of the node register.
    pub width: usize,
    pub node_level: usize,
    pub min_level: usize,
    pub node_bits: u32,
    pub words: usize,
    pub flips: usize,
    pub channel_bits: u32,
    /// The width of an LLR in a bank: wider if it holds shortened bits.
    pub bank_bits: u32,
    pub internal_bits: u32,
    pub metric_bits: u32,
    pub metric_shift: u32,
    pub root_metric: i32,
    pub paths: usize,
    pub address_bits: u32,
    pub budget: u32,
    pub count_bits: u32,
    pub data_bytes: usize,
    /// More than one only if a result is a packet.
    pub result_beats: u64,
}

/// The inputs of `pacstack_auto_gain` that describe a frame's code, with their widths.
#[derive(Serialize)]
pub(crate) struct GainInputs {
    pub beat_bits: usize,
    pub last_beat: usize,
    pub spare: Vec<bool>,
    pub shift: u32,
    pub bound_bits: usize,
    pub bounds: [u64; 4],
}

pub(super) fn bits_for(value: usize) -> u32 {
    value.max(1).ilog2() + 1
}

impl From<&Parameters> for ResultShape {
    fn from(&Parameters { data_bytes, count_bits, reports_confidence, rntis, .. }: &Parameters) -> Self {
        Self { data_bytes, count_bits, reports_confidence, reports_rnti: rntis > 0 }
    }
}

impl Parameters {
    /// For a design of one code, with one segment.
    pub fn new(design: &Design) -> Result<Self> {
        let map = &design.code().rate_matching;
        let gather = (!map.is_natural()).then(|| AddressMap::new(design));
        let stores_shortened = gather.is_some() && map.kind == Some(RateMatching::Shorten);
        let out_of_range = || {
            let (least, most) = CORE_FACTORS.into_inner();
            let allowed = format!("a core takes bytes, so give {least} to {most}, or auto");
            Error::option("llr-scale", design.shell.llr_scale, &allowed)
        };
        let gain = (design.shell.llr_scale != LlrScale::UNIT)
            .then(|| Gain::new(design).ok_or_else(out_of_range))
            .transpose()?;
        let tables = FixedTables::new(design)?;
        let nodes = || tables.nodes.iter().map(|table| &table.node);
        let stack_lane_level = design.stack_lanes().ilog2() as usize;
        let node_level = nodes().map(|node| node.level).fold(1, usize::max);
        let gauge = Gauge::bit_true(design);
        let listed_rntis =
            design.code().rntis.filter(|rntis| !rntis.is_single()).map(|rntis| rntis.listed().len());
        let p = Self {
            code: design.code().clone(),
            referee: Referee::fixed(design, &tables),
            gauge_sizes: (gauge.measures).then(|| {
                GaugeSizes::new(design, (design.code().depth(), stack_lane_level), design.tree_frac(), 1)
            }),
            gauge,
            reports_confidence: design.shell.confidence,
            sum_shift: design.sum_shift(),
            gain,
            gather,
            beats: design.n().div_ceil(design.search.lanes),
            crc_trials: design.code().crc.map_or(0, |_| design.entry().crc_trials),
            gap_pruning: design.search.pruning == Pruning::Gap,
            in_tables: false,
            slack: 0,
            cores: design.second_tier(),
            turns: design.turns(),
            rntis: design.shell.rnti_ports.or(listed_rntis).unwrap_or(0),
            has_rnti_ports: design.shell.rnti_ports.is_some(),
            deadline: design.shell.deadline,
            queue: design.search.queue,
            positive_one: design.shell.llr_sign == LlrSign::PositiveOne,
            depth: design.code().depth(),
            memory: design.code().taps.memory().max(design.code().carried_sums(nodes()).len()).max(1),
            lanes: design.search.lanes,
            lane_level: design.search.lanes.ilog2() as usize,
            stack_lanes: design.stack_lanes(),
            stack_lane_level,
            width: 1 << node_level,
            node_level,
            min_level: nodes().map(|node| node.level).fold(stack_lane_level, usize::min),
            node_bits: bits_for(tables.nodes.len()),
            words: if nodes().any(|node| node.kind == NodeKind::TypeIv) { 4 } else { 2 },
            flips: design.search.flips,
            channel_bits: design.search.llr_bits,
            bank_bits: if stores_shortened { design.search.internal_bits } else { design.search.llr_bits },
            internal_bits: design.search.internal_bits,
            metric_bits: tables.metric_bits,
            metric_shift: tables.metric_shift,
            root_metric: tables.root_metric,
            paths: design.search.stack_size,
            address_bits: bits_for(design.search.stack_size - 1),
            budget: design.search.max_expansions,
            count_bits: bits_for(design.search.max_expansions as usize),
            data_bytes: design.k().div_ceil(8),
            tables,
            result_beats: 1,
        };
        Ok(Self { result_beats: Packet::decoder_beats(design, &p), ..p })
    }

    /// Those for a frame that came with these RNTIs.
    pub fn listening_for(&self, rntis: RntiSet) -> Self {
        let mut own = self.clone();
        own.code.listen_for(rntis);
        own.referee.listen_for(rntis);
        own.gauge.listen_for(rntis);
        own
    }

    /// The words of `lanes` LLRs in a level.
    pub fn chunks(&self, level: usize) -> usize {
        1 << level.saturating_sub(self.lane_level)
    }

    /// The chunks of `stack_lanes` LLRs in a level, which is the clocks that a stack decoder takes for it.
    pub fn stack_chunks(&self, level: usize) -> usize {
        1 << level.saturating_sub(self.stack_lane_level)
    }

    /// `pacstack_launch_level`: where a path's first descent starts, given its next node.
    pub fn launch_level(&self, node: &Node) -> usize {
        node.start
            .checked_ilog2()
            .map_or(self.depth - 1, |level| (level as usize).max(self.stack_lane_level + 1))
    }

    /// Whether this node's hard decision is committed before it is scored.
    pub fn guesses_at(&self, node: &Node) -> bool {
        node.kind.flips() && !self.in_tables
    }

    /// The shortcut from the node at `index`, if it has one. Only a rate-0 or REP node in a left half can, since
    /// its codeword is all the partial sums that the step needs, and is known from one bit.
    pub fn shortcut(&self, index: usize) -> Option<Shortcut> {
        let [NodeTable { node, .. }, NodeTable { node: next, .. }] =
            self.tables.nodes.get(index..index + 2)?
        else {
            return None;
        };
        let is_narrow_left_half = node.level <= self.stack_lane_level && node.start & node.size() == 0;
        if self.in_tables || !is_narrow_left_half || !matches!(node.kind, NodeKind::Rate0 | NodeKind::Rep) {
            return None;
        }
        if next.level < node.level {
            return Some(Shortcut::Descends);
        }
        (is_quick(node, false) && self.guesses_at(next)).then_some(Shortcut::Lands)
    }

    /// The bits of `v` that a path stores: its data bits, or with tables all, since no profile is built in.
    pub fn path_bits(&self) -> usize {
        if self.in_tables { 1 << self.depth } else { self.code.k() }
    }

    /// A word of the path RAM: a path's bits, its next node, its batch, and with a margin what it can still gain.
    pub fn path_word_bits(&self) -> usize {
        let batch_bits = bits_for(self.flips - 1);
        self.path_bits()
            + (self.node_bits + batch_bits + self.referee.margin.map_or(0, |_| self.metric_bits)) as usize
    }

    /// A frame of the mother code before any LLR has come, as `pacstack_channel` completes it.
    pub fn blank_frame(&self) -> Vec<i32> {
        let mut frame = vec![0; self.code.rate_matching.end()];
        frame.resize(self.code.n(), self.tables.llr_max);
        frame
    }

    /// The beats that fit the FIFO of `pacstack_auto_gain`; 0 without it.
    pub fn gain_capacity(&self) -> usize {
        if matches!(self.gain, Some(Gain::Auto(_))) { (self.beats + 8).next_power_of_two() - 1 } else { 0 }
    }

    /// In `pacstack_auto_gain`: the stages of the way in, and as many of the way out.
    pub fn gain_stages(&self) -> usize {
        GAIN_STAGES + self.slack
    }

    /// The most beats that the gain stage holds, in its FIFO and on their way out.
    pub fn gain_beats(&self) -> u64 {
        if self.gain_capacity() == 0 { 0 } else { (self.gain_capacity() + self.gain_stages()) as u64 }
    }

    /// What the gain stage of a `core` must know of this code; `None` without automatic gain.
    pub fn gain_inputs(&self, core: &Self) -> Option<GainInputs> {
        let Some(Gain::Auto(gain)) = self.gain else { return None };
        let (beat_bits, scaled) =
            (bits_for(core.beats - 1) as usize, u64::from(gain.target_sum) << (gain.shift + 1));
        Some(GainInputs {
            beat_bits,
            last_beat: self.beats - 1,
            spare: (0..self.lanes)
                .map(|lane| (self.beats - 1) * self.lanes + lane >= self.code.sent())
                .collect(),
            shift: gain.shift,
            bound_bits: 9 + self.lane_level + beat_bits,
            bounds: [2 * scaled / 15, scaled / 9, scaled / 11, scaled / 13],
        })
    }

    /// The most clocks for which the gain stage holds a frame's last beat, if its sink is ready.
    pub fn gain_latency(&self) -> u64 {
        // With tables, a beat waits a clock for its code's row.
        let stages = 2 * self.gain_stages() + usize::from(self.in_tables);
        if self.gain_capacity() == 0 { 0 } else { (self.beats + stages) as u64 }
    }

    /// The clocks from a frame's last beat into `pacstack_gather` to its last word; 0 without it.
    pub fn gather_latency(&self) -> u64 {
        self.gather.as_ref().map_or(0, |map| map.walk_clocks(self.slack) as u64 + 2)
    }

    /// The fewest clocks from one frame to the next that the input allows.
    pub fn loading_clocks(&self) -> u64 {
        self.beats as u64 + self.gather_latency() + if self.in_tables { self.gain_latency() } else { 0 }
    }

    /// The clocks of one of the gauge's walks; 0 without a gauge.
    pub fn walk_clocks(&self) -> u64 {
        self.gauge_sizes.as_ref().map_or(0, |sizes| sizes.walk_clocks(self.depth))
    }

    /// The clocks for which the gauge holds a frame before its search.
    pub fn screening_clocks(&self) -> u64 {
        self.gauge.threshold.map_or(0, |_| self.walk_clocks())
    }

    /// The most clocks from the end of a search to its result.
    fn closing_clocks(&self) -> u64 {
        self.walk_clocks() + u64::from(self.referee.margin.is_some()) + 1
    }

    /// A bound on the clocks of any frame in a stream: the whole budget is spent on the slowest
    /// node, each time after a path switch, every trial of the CRC fails, and nothing overlaps.
    pub fn worst_case_clocks(&self) -> u64 {
        let trials = u64::from(self.crc_trials) * self.trial_clocks();
        self.gain_latency()
            + self.gather_latency()
            + u64::from(self.budget) * self.slowest_expansion()
            + trials
            + self.screening_clocks()
            + self.closing_clocks()
    }

    /// A bound on the clocks from the rise of `cut` to `frame_done`, while the output is free.
    pub fn cut_clocks(&self) -> u64 {
        // The siblings of the node before may still be on their way to the queue.
        2 * self.slowest_expansion() + self.trial_clocks() + self.closing_clocks()
    }

    /// The most clocks of a push and of a pop.
    fn queue_clocks(&self) -> (usize, usize) {
        match self.queue {
            Queue::Systolic => (1, 1),
            Queue::Bucket => (5, 4),
        }
    }

    /// From the taking of a path that is dropped to that of the next: two pops, and the path RAM.
    fn trial_clocks(&self) -> u64 {
        2 * self.queue_clocks().1 as u64 + 2
    }

    fn slowest_expansion(&self) -> u64 {
        // The check and the launch; stages A and B and the handover; three stages of children; and the path RAM.
        // The two pops of a path switch overlap these.
        const PIPELINE_CLOCKS: usize = 2 + 3 + 3 + 2;
        let expansion_clocks = |node: &Node| {
            let descent: usize = (node.level..self.depth).map(|level| self.stack_chunks(level)).sum();
            let children = match node.data.len().min(self.flips) {
                _ if !node.kind.flips() => 1 << node.data.len(),
                // The first batch and its reminder, or else the last batch.
                free_bits @ ..=2 => free_bits + 1,
                free_bits => 1 << (free_bits - 1),
            };
            // With a margin, every child may be taken from the stack only to be dropped.
            let dropping = self.referee.margin.map_or(0, |_| self.trial_clocks() as usize);
            PIPELINE_CLOCKS + descent + (self.queue_clocks().0 + dropping) * children
        };
        self.tables.nodes.iter().map(|table| expansion_clocks(&table.node)).fold(0, usize::max) as u64
    }
}
