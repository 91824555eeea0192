//! Every instance of `pacstack_ram` in a decoder, for whoever has to order RAM macros.
//!
//! It follows the parameters through `hdl/`, and a test holds it to the elaborated Verilog.

use serde::{Deserialize, Serialize};

use crate::{
    code::RNTI_BITS,
    cycle::{
        bus::counters::COUNTER_BITS,
        decoder::blueprint::{Architecture, Blueprint},
        interface::Field,
        line_rate::{Block, Layout, READ_CLOCKS, Stage, Tiers},
        parameters::Parameters,
        result_word::ResultWord,
        side_band::SideBand,
    },
    design::Queue,
};

/// A delay of more registers than this is a RAM.
const MOST_DELAY_STAGES: usize = 4;
/// With a wider metric, the bucket queue's bitmap is in RAM.
const WIDEST_FLAT_METRIC: usize = 8;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ram {
    /// Its path from the top module.
    pub instance: String,
    pub width: usize,
    pub depth: usize,
}

struct Rams<'a> {
    p: &'a Parameters,
    found: Vec<Ram>,
}

pub(crate) fn rams(blueprint: &Blueprint) -> Vec<Ram> {
    let p = &blueprint.parameters;
    let mut rams = Rams { p, found: Vec::new() };
    rams.tables(blueprint, "", false);
    rams.front_end(blueprint);
    match &blueprint.architecture {
        Architecture::OneTier(watch) => {
            for unit in 0..p.turns {
                rams.unit(blueprint, &if p.turns > 1 { format!("g_stack[{unit}].") } else { String::new() });
            }
            if let Some(watch) = watch {
                rams.add("u_deadline.u_ends", watch.time_bits as usize, 1 << watch.entry_bits);
            }
        }
        Architecture::TwoTiers(tiers) => {
            tiers.layout.stages.iter().for_each(|stage| rams.greedy_stage(stage));
            rams.greedy_verdict(&tiers.layout);
            rams.second_tier(tiers);
        }
    }
    match Field::width(&SideBand::fields(&blueprint.design)) {
        0 => {}
        bits => rams.add("u_side_band.u_words", bits as usize, 1 << blueprint.side_band_address_bits()),
    }
    if blueprint.design.shell.counters {
        rams.add("u_counters.u_ends.u_words", COUNTER_BITS, 1 << blueprint.side_band_address_bits());
    }
    rams.found
}

impl Rams<'_> {
    fn add(&mut self, instance: impl Into<String>, width: usize, depth: usize) {
        self.found.push(Ram { instance: instance.into(), width, depth });
    }

    /// A stack decoder of a core without a greedy pass, with all that lies in its `scope`.
    fn unit(&mut self, blueprint: &Blueprint, scope: &str) {
        let p = self.p;
        for half in ["left", "right"] {
            let word = p.stack_lanes * p.bank_bits as usize;
            self.add(format!("{scope}u_input.u_{half}"), word, p.stack_chunks(p.depth));
        }
        if p.has_rnti_ports {
            self.add(
                format!("{scope}u_rntis.u_words"),
                RNTI_BITS * p.rntis + 1,
                1 << blueprint.side_band_address_bits(),
            );
        }
        self.tables(blueprint, scope, true);
        self.stack(&format!("{scope}u_stack"));
    }

    /// The tables of the search, or those of the front end. A table is as many RAMs as a row has words.
    fn tables(&mut self, blueprint: &Blueprint, scope: &str, are_searched: bool) {
        let Some(slots) = blueprint.design.slots() else { return };
        for table in blueprint.codes[0].tables.iter().filter(|table| table.is_searched() == are_searched) {
            for (part, lowest) in (0..table.width()).step_by(32).enumerate() {
                let (width, depth) = (table.width() - lowest, slots.max(2) * table.kept.next_power_of_two());
                self.add(
                    format!("{scope}u_{}_table.u_slots.g_part[{part}].u_ram", table.name),
                    width.min(32),
                    depth,
                );
            }
        }
    }

    fn front_end(&mut self, blueprint: &Blueprint) {
        let (p, beat) = (self.p, 8 * self.p.lanes);
        if p.gain_capacity() > 0 {
            self.add("u_gain.u_beats", beat + 3, p.gain_capacity() + 1);
            self.add("u_gain.u_gains", 5, p.gain_capacity() + 1);
        }
        match (&p.gather, &blueprint.geometry) {
            (Some(map), _) => (0..map.ports).for_each(|port| {
                self.add(format!("u_gather.g_port[{port}].u_frame"), beat, 1 << map.beat_bits)
            }),
            (None, Some(geometry)) if geometry.repeats => {
                self.add("u_recovery.g_repeats.u_originals", beat, p.chunks(p.depth));
            }
            (None, None) if p.code.sent() > p.code.n() => {
                let repeated_beats = p.beats - p.chunks(p.depth);
                self.add(
                    "u_rate_recovery.g_repeats.u_originals",
                    beat,
                    repeated_beats.next_power_of_two().max(2),
                );
            }
            _ => {}
        }
    }

    fn stack(&mut self, stack: &str) {
        let (p, metric_bits) = (self.p, self.p.metric_bits as usize);
        let (chunks, row) = (p.stack_chunks(p.depth - 1), p.stack_lanes * p.internal_bits as usize);
        for half in ["left", "right"].into_iter().filter(|_| chunks > 2) {
            self.add(format!("{stack}.u_llr_memory.g_rams.u_{half}"), row, 2 * chunks);
        }
        self.add(format!("{stack}.u_search.u_waiting.u_paths"), p.path_word_bits(), p.paths);
        if p.queue == Queue::Bucket {
            let link = 1 + p.address_bits as usize;
            self.add(format!("{stack}.u_queue.u_heads"), link, 1 << metric_bits);
            self.add(format!("{stack}.u_queue.u_links"), link, p.paths);
            if metric_bits > WIDEST_FLAT_METRIC {
                let pages = format!("{stack}.u_queue.g_paged.u_occupied.u_pages");
                self.add(pages, 1 << (metric_bits / 2), 1 << metric_bits.div_ceil(2));
            }
        }
    }

    /// A `pacstack_delay` for bursts of words that start at least `spacing` clocks apart.
    fn delay(&mut self, instance: String, width: usize, clocks: usize, (burst, spacing): (usize, usize)) {
        let stride = if burst == 1 { spacing } else { 1 };
        if clocks.saturating_sub(1).div_ceil(stride) + 1 > MOST_DELAY_STAGES {
            let words = burst * ((clocks - 2) / spacing + 1);
            self.add(instance + ".g_ram.u_words", width, words.next_power_of_two());
        }
    }

    fn greedy_stage(&mut self, stage: &Stage) {
        let (p, llr, lone) = (self.p, self.p.internal_bits as usize, (1, self.p.beats));
        let name = |kind: &str, Block { start, size, .. }, part: &str| {
            format!("u_greedy.u_{kind}_{start}_{}.{part}", start + size - 1)
        };
        match *stage {
            Stage::F { block } if block.lanes == 1 => {
                let half = block.size / 2;
                self.delay(name("f", block, "g_one_lane.u_first_half"), llr, half, (half, block.size));
            }
            Stage::G { block, left_clocks, right_clocks } => {
                let pairs = block.lanes.div_ceil(2);
                let bursts = (block.size / 2 / pairs, p.beats);
                self.delay(name("g", block, "u_pairs"), 2 * pairs * llr, left_clocks + 2, bursts);
                self.delay(name("g", block, "u_left_decision"), block.size, right_clocks + 1, lone);
            }
            Stage::Node { block, wait, clocks, .. } => {
                self.delay(name("node", block, "u_until_start"), p.memory + block.size, wait - 1, lone);
                self.delay(name("node", block, "u_until_decided"), p.memory + block.size, clocks - 1, lone);
                self.delay(
                    name("node", block, "u_old_lead"),
                    1 + (p.metric_bits as usize) * (1 + usize::from(p.referee.margin.is_some())),
                    wait + clocks - 3,
                    lone,
                );
            }
            Stage::F { .. } | Stage::LeftOnly { .. } => {}
        }
    }

    fn greedy_verdict(&mut self, layout: &Layout) {
        let (p, lone) = (self.p, (1, self.p.beats));
        if p.crc_trials > 0 {
            self.delay("u_greedy.u_faint".into(), 1, layout.faint_wait, lone);
        }
        if p.gauge.measures {
            let (word, bursts) = ((p.channel_bits as usize) << layout.root_level, (layout.burst, p.beats));
            self.delay("u_greedy.u_gauge.u_llrs".into(), word, layout.codeword_wait + 1, bursts);
            self.delay("u_greedy.u_verdict".into(), p.code.payload() + 1, layout.gauge_clocks, lone);
        }
    }

    fn second_tier(&mut self, tiers: &Tiers) {
        let (p, places, entries) = (self.p, 1 << tiers.place_bits, 1 << tiers.entry_bits);
        let (word, chunks) = (p.lanes * p.bank_bits as usize, p.chunks(p.depth - 1));
        // A word goes with its index, and with the marks of a last and of a misshapen frame.
        self.delay("u_beside_greedy".into(), word + p.depth - p.lane_level + 2, tiers.layout.clocks, (1, 1));
        for half in 0..2 {
            self.add(format!("u_scheduler.u_queue.g_half[{half}].u_words"), word, entries * chunks);
        }
        self.add("u_scheduler.u_queue.u_tags", tiers.tag_bits as usize, entries);
        let result = p.code.payload() + Field::width(&ResultWord::fields(p)) as usize;
        self.add("u_scheduler.u_reorder.u_results", result, places);
        self.add("u_scheduler.u_reorder.u_marks", 1, places);
        if let Some(deadline) = tiers.deadline {
            // Two clocks of the delay line are registers.
            self.add("u_scheduler.g_deadline.u_overdue.u_line", 1, (deadline - READ_CLOCKS) as usize - 2);
        }
        let (slice, slices) = (p.stack_lanes * p.bank_bits as usize, p.stack_chunks(p.depth - 1));
        for index in 0..tiers.cores {
            self.add(format!("g_stack[{index}].u_bank.u_words"), 2 * slice, slices);
            self.stack(&format!("g_stack[{index}].u_stack"));
        }
    }
}
