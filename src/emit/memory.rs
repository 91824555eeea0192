//! The bits that a core stores.

use serde::Serialize;

use crate::{
    cycle::{Architecture, Parameters, multi_code::Decoder},
    design::{Design, Queue},
    error::Result,
};

/// Storage in bits, whether it becomes RAM or flip-flops. Pipeline registers are not counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct MemoryBits {
    /// The banks of channel LLRs, and the bytes that wait for their gain, their repetition or their turn.
    pub channel: u64,
    /// The internal LLRs and the partial sums.
    pub tree: u64,
    /// The path RAM: data bits and next node.
    pub paths: u64,
    pub queue: u64,
    /// `paths` and `queue` over the stack size, rounded up.
    pub per_path: u64,
    /// In a core for several codes: their tables, in ROM and in the slots.
    pub tables: u64,
    /// With two tiers: the frames that are in the greedy pass or wait for a stack decoder.
    pub waiting: u64,
    /// The reorder buffer, and what keeps the deadline.
    pub ordering: u64,
    /// With the tree, the paths and the queue of every stack decoder.
    pub total: u64,
}

impl MemoryBits {
    pub(super) fn new(p: &Parameters, architecture: &Architecture) -> Self {
        Self::sized(p, architecture, p.code.k(), p.code.sent().saturating_sub(p.code.n()))
    }

    /// For a core in which a path is all of `v`.
    pub(super) fn with_tables(Decoder { geometry, listed, .. }: &Decoder) -> Self {
        let core = Parameters { gather: geometry.gather.clone(), ..geometry.core.clone() };
        let repeated = usize::from(geometry.repeats) << core.depth;
        let search = Self::sized(&core, &Architecture::OneTier(None), 1 << core.depth, repeated);
        let slot = listed[0].tables.iter().map(|table| table.width() * table.length.next_power_of_two());
        let rom = listed.iter().flat_map(|entry| &entry.tables).map(|table| table.width() * table.rom_rows());
        let tables = (rom.sum::<usize>() + geometry.slots.unwrap_or(0) * slot.sum::<usize>()) as u64;
        Self { tables, total: search.total + tables, ..search }
    }

    fn sized(p: &Parameters, architecture: &Architecture, path_bits: usize, repeated: usize) -> Self {
        let (n, stack) = (1 << p.depth, p.paths as u64);
        let [llr, slot, metric] = [p.llr_bits, p.slot_bits, p.metric_bits].map(u64::from);
        let recovering = p.gather.as_ref().map_or(repeated, |map| map.ports << map.index_bits);
        let waiting_bytes = recovering + p.gain_capacity() * p.lanes;
        let (frame, cores) = (n * u64::from(p.bank_bits), p.cores.unwrap_or(1) as u64);
        let (banks, waiting, ordering) = match architecture {
            Architecture::OneTier(watch) => {
                (2, 0, watch.as_ref().map_or(0, |watch| u64::from(watch.time_bits) << watch.entry_bits))
            }
            Architecture::TwoTiers(tiers) => {
                let beside_greedy = tiers.first_tier_clocks * p.lanes as u64 * u64::from(p.channel_bits);
                let queued = (frame + u64::from(tiers.tag_bits)) << tiers.entry_bits;
                // The payload, `m_axis_tuser`, and the mark of a wrong length.
                let result = p.code.payload() as u64 + u64::from(p.count_bits) + 3;
                (cores, beside_greedy + queued, (result << tiers.slot_bits) + p.deadline.unwrap_or(0))
            }
        };
        let channel = banks * frame + 8 * waiting_bytes as u64;
        let tree = (n - (2 << p.min_level) + p.width as u64) * llr + n - (1 << p.min_level);
        let paths = stack * (path_bits as u64 + u64::from(p.node_bits));
        let queue = match p.queue {
            Queue::Systolic => stack * (1 + metric + slot),
            // The links and the heads, and the bitmap.
            Queue::Bucket => (stack + (1 << metric)) * (1 + slot) + (1 << metric),
        };
        Self {
            channel,
            tree,
            paths,
            queue,
            per_path: (paths + queue).div_ceil(stack),
            waiting,
            ordering,
            tables: 0,
            total: channel + cores * (tree + paths + queue) + waiting + ordering,
        }
    }
}

impl Design {
    /// What the core for this design stores.
    pub(crate) fn memory_bits(&self) -> Result<MemoryBits> {
        if let Some(list) = &self.list {
            return Ok(MemoryBits::with_tables(&Decoder::new(list)?));
        }
        let parameters = Parameters::new(&self.without_constant_gain())?;
        Ok(MemoryBits::new(&parameters, &Architecture::of(&parameters)?))
    }
}
