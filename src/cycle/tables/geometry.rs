//! The sizes of a core for many codes, and which codes fit them.

use crate::{
    code::{Node, NodeKind, low_mask},
    cycle::{
        address_map::{AddressMap, Entry},
        gauge::GaugeSizes,
        packet::Packet,
        parameters::{Parameters, bits_for},
        result::readout::{GROUP, LAG},
    },
    design::{Design, NodeTable, combinations, spare_frac},
    error::{Error, Result},
};

/// A slot has room for any CRC of 5G NR, and for the trials that NR's parity-check bits call for.
const SLOT_CHECK_BITS: usize = 24;
const SLOT_TRIALS: u32 = 64;
/// No shorter mother code is sent more than twice: NR repeats only below a rate of 1/8, with 18 bits or more.
const SHORTEST_REPEATED: usize = 256;
/// In a node's word: its level, `more`, its kind, and its count of data bits.
pub(crate) const NODE_FLAG_BITS: usize = 8;
/// From a frame's last beat to the clock in which the search sees it, less one.
pub(crate) const RECOVERY_CLOCKS: u64 = 2;

#[derive(Clone, Debug)]
pub(crate) struct Geometry {
    /// The core's constants. Its code and its tables are the first code's. With slots or an NR code,
    /// every frame goes through `pacstack_gather`, and the address map here has its sizes and blank rows.
    pub core: Parameters,
    pub slots: Option<usize>,
    /// The most bits that are sent, and the longest payload.
    pub n: usize,
    pub k: usize,
    /// log2 of the length to which a shorter mother code is padded: four words and four nodes.
    pub min_depth: usize,
    /// The tables pad it only to four beats, so that they do not depend on the stack decoders' lanes.
    /// `pacstack_gather` adds the rest.
    pub min_tabled_depth: usize,
    /// Bit `j`: a code may have a tap at delay `j`.
    pub taps: u64,
    /// Bit `s`: a node may have level `s`.
    pub node_levels: u64,
    pub check_bits: usize,
    pub readout_rows: usize,
    pub repeats: bool,
    /// Whether each code has its budget in a table.
    pub has_own_budgets: bool,
    /// The rows of the address map that a slot keeps. A load may pad the map beyond them.
    pub map_rows: usize,
    /// The table of nodes has a row for every 2^this positions.
    pub node_stride: usize,
    /// The decoder's settings as text, for the signature.
    pub settings: String,
}

impl Geometry {
    pub fn new(design: &Design) -> Result<Self> {
        let all = design.each_alone().map(|code| Parameters::new(&code)).collect::<Result<Vec<_>>>()?;
        let most = |size: fn(&Parameters) -> usize| all.iter().map(size).fold(0, usize::max);
        let has_slots = design.slots().is_some();
        // A slot may get any code of these sizes, so nothing that the listed ones lack is left out.
        let or_any = |listed: usize, any: usize| if has_slots { listed.max(any) } else { listed };

        let (n, k, depth) = (most(|p| p.code.sent()), design.k(), most(|p| p.depth));
        let lanes = design.search.lanes;
        let lane_level = lanes.ilog2() as usize;
        let stack_lane_level = design.stack_lanes().ilog2() as usize;
        let node_level = or_any(most(|p| p.node_level), design.search.max_node.ilog2() as usize);
        let nodes = all.iter().flat_map(|p| &p.tables.nodes);
        let node_levels =
            or_any(nodes.fold(0, |set, table| set | 1 << table.node.level), (2 << node_level) - 1);
        let check_bits = or_any(most(|p| p.code.layout.checks.len()), SLOT_CHECK_BITS).max(1);
        let data_bits = or_any(most(|p| p.code.k()), (k + check_bits).min(1 << depth));
        let any_trials = design.shared_options().crc_trials.unwrap_or(0).max(SLOT_TRIALS);
        let listed_taps = all.iter().fold(0, |taps, p| taps | p.code.taps.word());
        let crc_trials = or_any(most(|p| p.crc_trials as usize), any_trials as usize) as u32;
        let repeats = |p: &&Parameters| p.code.sent() > p.code.n();
        // Rate recovery cannot add a bit to one that came in the same beat, or in the one before.
        let gathers = has_slots
            || all.iter().any(|p| p.gather.is_some())
            || all.iter().filter(repeats).any(|p| p.code.n() < 2 * lanes);
        let mut core = Parameters {
            in_tables: true,
            slack: has_slots.into(),
            cores: None,
            turns: design.turns(),
            rntis: design.shell.rnti_ports.unwrap_or(most(|p| p.rntis)),
            has_rnti_ports: design.shell.rnti_ports.is_some(),
            budget: design.search.max_expansions,
            count_bits: bits_for(design.search.max_expansions as usize),
            depth,
            lanes,
            lane_level,
            stack_lanes: design.stack_lanes(),
            stack_lane_level,
            node_level,
            width: 1 << node_level,
            min_level: (node_levels.trailing_zeros() as usize).min(stack_lane_level),
            memory: most(|p| p.memory),
            words: or_any(most(|p| p.words), 4),
            beats: n.div_ceil(lanes),
            crc_trials: if has_slots { crc_trials.next_power_of_two() } else { crc_trials },
            node_bits: depth as u32 + 1,
            data_bytes: k.div_ceil(8),
            // A gathered word needs a bit beyond a channel LLR's to mark a shortened position.
            bank_bits: if gathers {
                all[0].internal_bits.max(all[0].channel_bits + 1)
            } else {
                all[0].channel_bits
            },
            gather: None,
            root_metric: 0,
            ..all[0].clone()
        };
        let most_metric_bits = 32 - NODE_FLAG_BITS - 2 * node_level;
        if has_slots && core.metric_bits as usize > most_metric_bits {
            let allowed =
                format!("with --code-slots a node is one word of 32 bits; give at most {most_metric_bits}");
            return Err(Error::option("metric-bits", core.metric_bits, &allowed));
        }
        core.result_beats = Packet::decoder_beats(design, &core);
        core.gather = gathers.then(|| widest_map(design, &core, n));
        let most_shift =
            or_any(most(|p| p.sum_shift as usize), spare_frac(n / SHORTEST_REPEATED) as usize) as u32;
        let (frac, scales) = (design.search.llr_frac, most_shift.min(design.search.llr_frac) + 1);
        core.gauge_sizes = core
            .gauge
            .measures
            .then(|| GaugeSizes::new(design, (depth, stack_lane_level.min(lane_level)), frac, scales));
        let mut shared = design.shared_options();
        shared.name = None;
        // Of all the tables, only the gauge's balance depends on the padding.
        shared.stack_lanes = design.lanes_behind_slots().filter(|_| core.gauge.measures);
        Ok(Self {
            slots: design.slots(),
            n,
            k,
            min_depth: min_tabled_depth(&core).max(stack_lane_level + 2),
            min_tabled_depth: min_tabled_depth(&core),
            taps: if has_slots { low_mask(listed_taps.ilog2() as usize + 1) } else { listed_taps },
            node_levels: node_levels as u64,
            check_bits,
            readout_rows: data_bits.div_ceil(GROUP).max(2),
            repeats: all.iter().any(|p| repeats(&p)),
            has_own_budgets: design.has_own_budgets(),
            map_rows: core.gather.as_ref().map_or(0, |room| kept_rows(room, n.max(1 << depth))),
            // Any two positions make a node, so only a code's last node can be shorter.
            node_stride: usize::from(design.search.max_node > 1),
            settings: serde_json::json!(shared).to_string(),
            core,
        })
    }

    /// The parameters with which this core decodes `design`, or why it cannot.
    pub(super) fn fit(&self, design: &Design) -> Result<Parameters> {
        combinations::check_fits_tables(design.code())?;
        let (mut own, core, code) = (Parameters::new(design)?, &self.core, design.code());
        let refuse = |why: String| Err(Error::Input(format!("this core cannot hold {code}: {why}")));
        let mut sizes = vec![
            ("bits to send", code.sent(), self.n),
            ("payload bits", code.payload(), self.k),
            ("bits in its mother code", code.n(), 1 << core.depth),
            ("taps", code.taps.memory() + 1, self.taps.ilog2() as usize + 1),
            ("check bits", code.layout.checks.len(), self.check_bits),
            ("CRC trials", own.crc_trials as usize, core.crc_trials as usize),
            ("expansions in its budget", own.budget as usize, core.budget as usize),
            ("RNTIs", own.rntis, core.rntis.max(1)),
        ];
        let shifts = core.gauge_sizes.iter().map(|sizes| sizes.scales as usize - 1);
        sizes.extend(shifts.map(|room| ("bits to round off a sum of copies", own.sum_shift as usize, room)));
        let gather = self.core.gather.as_ref().map(|room| {
            let mut map = own_map(design, core);
            sizes.push(("rows in its address map", map.rows.len(), self.map_rows));
            sizes.push(("bits in a sum of copies", map.sum_bits as usize, room.sum_bits as usize));
            map.rows.extend(vec![map.row_of(Entry::Shortened); self.padding(own.depth) / map.ports]);
            AddressMap { rows: map.rows, shift: map.shift, ..room.clone() }
        });
        if let Some((what, wanted, room)) = sizes.into_iter().find(|(_, wanted, room)| wanted > room) {
            return refuse(format!("it has {wanted} {what}, and there is room for {room}"));
        }
        if own.rntis > core.rntis {
            return refuse(
                "it checks any RNTI, and the core was built for one; it needs --rnti-ports".into(),
            );
        }
        if (own.metric_shift, &own.tables.corrections) != (core.metric_shift, &core.tables.corrections) {
            return refuse("its sums are rounded, which needs --metric penalty".into());
        }
        // The root's metric differs from code to code, so the first node's bias brings it.
        own.tables.nodes[0].bias += std::mem::take(&mut own.root_metric);
        let Parameters { lanes, lane_level, node_level, width, min_level, .. } = *core;
        let (depth, beats) = (own.depth.max(self.min_depth), code.sent().div_ceil(lanes));
        Ok(Parameters {
            depth,
            lanes,
            lane_level,
            stack_lanes: core.stack_lanes,
            stack_lane_level: core.stack_lane_level,
            node_level,
            width,
            min_level,
            beats,
            gather,
            gauge_sizes: core.gauge_sizes.clone(),
            in_tables: true,
            slack: core.slack,
            cores: None,
            turns: core.turns,
            ..own
        })
    }

    /// The shortened positions that `pacstack_gather` adds to the map of a mother code of this `depth`.
    pub fn padding(&self, depth: usize) -> usize {
        (1usize << self.min_depth).saturating_sub(1 << depth.max(self.min_tabled_depth))
    }

    /// The bits of `tdest` that index the tables.
    pub fn index_bits(&self, codes: usize) -> usize {
        bits_to_count(self.slots.unwrap_or(codes))
    }

    pub fn beat_bits(&self) -> usize {
        self.core
            .gather
            .as_ref()
            .map_or(self.core.depth - self.core.lane_level + 1, |map| map.beat_bits as usize)
    }

    /// Whether a frame must be in its bank before the next may start. The gain stage and the gathering
    /// follow the tables of the newest frame, so they cannot hold two. The turn passes as a frame is banked.
    pub fn one_at_a_time(&self) -> bool {
        self.core.gather.is_some() || self.core.gain_capacity() > 0 || self.core.turns > 1
    }

    /// Parameters whose bounds on clocks hold for any tables that the core accepts.
    pub fn slowest(&self) -> Parameters {
        let mut slowest = self.core.clone();
        if let Some(map) = &mut slowest.gather {
            // A wrong table may name any length.
            let padding = if self.padding(0) > 0 { (1 << self.min_depth) / map.ports } else { 0 };
            map.rows.resize((1 << map.row_bits) + padding, map.row_of(Entry::Nothing));
        }
        let level = self.core.min_level;
        let node =
            Node { kind: NodeKind::TypeIv, start: 0, level, data: vec![0; self.core.flips.max(3) - 1] };
        slowest.tables.nodes = vec![NodeTable { node, ..slowest.tables.nodes[0].clone() }];
        slowest
    }

    /// The most clocks for which one path keeps `pacstack_readout` busy, if the output is free.
    pub fn readout_clocks(&self) -> u64 {
        (self.readout_rows + LAG + 3) as u64
    }

    /// As [`Parameters::worst_case_clocks`], for the frames of one code.
    pub fn worst_case_clocks_of(&self, p: &Parameters) -> u64 {
        // The readout serves each trial, the result, and the result before it.
        p.worst_case_clocks() + RECOVERY_CLOCKS + (u64::from(p.crc_trials) + 2) * self.readout_clocks()
    }

    /// The same for any tables that the core accepts.
    pub fn worst_case_clocks(&self) -> u64 {
        self.worst_case_clocks_of(&self.slowest())
    }
}

pub(super) fn bits_to_count(count: usize) -> usize {
    count.max(2).next_power_of_two().ilog2() as usize
}

fn min_tabled_depth(core: &Parameters) -> usize {
    core.lane_level.max(core.node_level) + 2
}

/// A code's address map for the beats of this `core`, with the shortened positions that pad a short code.
fn own_map(design: &Design, core: &Parameters) -> AddressMap {
    let mut map = AddressMap::new(&design.with(|own| own.search.lanes = core.lanes));
    let padding = (1usize << min_tabled_depth(core)).saturating_sub(design.code().n());
    map.rows.extend(vec![map.row_of(Entry::Shortened); padding / map.ports]);
    map
}

/// The rows that any real map needs, in a core with this `room` for so many bits, sent or in the mother code.
/// The copies of neighbouring positions differ in number in only one group, except in a very short NR code.
fn kept_rows(room: &AddressMap, bits: usize) -> usize {
    (bits.max(2 * SHORTEST_REPEATED) / room.ports + 2).next_power_of_two().min(room.rows.len())
}

fn widest_map(design: &Design, core: &Parameters, n: usize) -> AddressMap {
    let maps: Vec<AddressMap> = design.each_alone().map(|code| own_map(&code, core)).collect();
    let longest = maps.iter().max_by_key(|map| map.beat_bits).unwrap_or(&maps[0]);
    let mut rows = maps.iter().map(|map| map.rows.len()).fold(2, usize::max);
    let mut sum_bits = maps.iter().map(|map| map.sum_bits).fold(0, u32::max);
    if design.slots().is_some() {
        // A group of positions may have a copy more than its share.
        rows = rows.max((n + (1 << core.depth)) / longest.ports);
        sum_bits = sum_bits.max(8 + bits_to_count(n.div_ceil(SHORTEST_REPEATED)) as u32);
    }
    let row_bits = bits_to_count(rows) as u32;
    AddressMap { rows: vec![longest.row_of(Entry::Nothing); rows], row_bits, sum_bits, ..longest.clone() }
}
