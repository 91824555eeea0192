//! The table that steers `pacstack_gather`: where in a frame the LLRs of each position lie.

use serde::Serialize;

use crate::{
    code::Evidence,
    design::{Design, GATHERED_LANES},
};

/// What a row adds to one position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    Nothing,
    /// The LLR with this index in the frame.
    Take(usize),
    Shortened,
}

/// One copy of each position in a group of neighbours.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub entries: Vec<Entry>,
    pub ends_group: bool,
}

/// The rows, and the sizes of the module that reads them.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct AddressMap {
    #[serde(skip)]
    pub rows: Vec<Row>,
    pub ports: usize,
    pub port_level: u32,
    pub beat_bits: u32,
    pub index_bits: u32,
    pub row_bits: u32,
    pub row_width: usize,
    pub sum_bits: u32,
    pub shift: u32,
}

impl AddressMap {
    pub fn new(design: &Design) -> Self {
        let (map, ports) = (&design.code().rate_matching, design.search.lanes.min(GATHERED_LANES));
        let blank =
            |evidence| if evidence == Evidence::Shortened { vec![Entry::Shortened] } else { Vec::new() };
        let mut copies: Vec<Vec<Entry>> = map.evidence().into_iter().map(blank).collect();
        map.positions().enumerate().for_each(|(index, position)| copies[position].push(Entry::Take(index)));

        let mut rows = Vec::new();
        for group in copies.chunks(ports) {
            let count = group.iter().map(Vec::len).fold(1, usize::max);
            rows.extend((0..count).map(|copy| Row {
                entries: group.iter().map(|list| list.get(copy).copied().unwrap_or(Entry::Nothing)).collect(),
                ends_group: copy + 1 == count,
            }));
        }
        let bits_to_count = |count: usize| count.max(2).next_power_of_two().ilog2();
        let beat_bits = bits_to_count(map.sent.div_ceil(design.search.lanes));
        let index_bits = beat_bits + design.search.lanes.ilog2();
        Self {
            ports,
            port_level: ports.ilog2(),
            beat_bits,
            index_bits,
            row_bits: bits_to_count(rows.len()),
            row_width: ports * (index_bits as usize + 2) + 1,
            sum_bits: 8 + bits_to_count(map.sent.div_ceil(map.mother)),
            shift: design.sum_shift(),
            rows,
        }
    }

    /// A group's only row, with the same for each position.
    pub fn row_of(&self, entry: Entry) -> Row {
        Row { entries: vec![entry; self.ports], ends_group: true }
    }

    /// A row as the RTL reads it.
    pub fn word(&self, row: &Row) -> u64 {
        let field = |entry: &Entry| match *entry {
            Entry::Nothing => 0,
            Entry::Take(index) => 1 << self.index_bits | index as u64,
            Entry::Shortened => 2 << self.index_bits,
        };
        let append = |word: u64, entry| word << (self.index_bits + 2) | field(entry);
        row.entries.iter().rev().fold(row.ends_group.into(), append)
    }

    /// The clocks from the first read of the map to the last word.
    pub fn walk_clocks(&self, slack: usize) -> usize {
        // The map's output, the entry, the beat, the byte and the sum
        self.rows.len() + 5 + 2 * slack
    }
}
