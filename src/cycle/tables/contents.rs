//! A code as the tables that `table.v.j2` holds.

use sha2::{Digest, Sha256};

use super::geometry::{Geometry, bits_to_count};
use crate::{
    code::{Bits, Evidence, NodeKind, rnti_mask},
    cycle::{address_map::AddressMap, parameters::Parameters, result::readout::GROUP},
    design::{Design, NodeTable},
    error::Result,
};

/// It changes with the meaning of any table, so that no core takes tables that it would misread.
const TABLE_VERSION: u32 = 1;

/// Fields, the lowest first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Row(pub Vec<bool>);

impl Row {
    fn with(mut self, bits: usize, value: u64) -> Self {
        self.0.extend((0..bits).map(|bit| bit < 64 && value >> bit & 1 == 1));
        self
    }

    fn number(self, bits: usize, value: usize) -> Self {
        self.with(bits, value as u64)
    }

    fn flags(mut self, flags: impl IntoIterator<Item = bool>) -> Self {
        self.0.extend(flags);
        self
    }

    fn words(&self) -> impl Iterator<Item = u32> {
        self.0.chunks(32).map(|word| word.iter().rev().fold(0, |word, &bit| word << 1 | u32::from(bit)))
    }
}

#[derive(Clone)]
pub(crate) struct Table {
    pub name: &'static str,
    /// A row in words, its top field first.
    pub layout: &'static str,
    /// The code's own rows, each with the addresses that it takes.
    pub rows: Vec<(Row, usize)>,
    /// The rows of a load that is padded, or for the nodes, their positions.
    pub length: usize,
    /// The rows that a slot keeps.
    pub kept: usize,
}

impl Table {
    fn new(
        name: &'static str,
        layout: &'static str,
        length: usize,
        rows: impl IntoIterator<Item = Row>,
    ) -> Self {
        Self { name, layout, length, kept: length, rows: rows.into_iter().map(|row| (row, 1)).collect() }
    }

    pub fn width(&self) -> usize {
        self.rows[0].0.0.len()
    }

    /// The code's block of a ROM.
    pub fn rom_rows(&self) -> usize {
        self.rows.iter().map(|(_, addresses)| addresses).sum::<usize>().next_power_of_two()
    }

    /// Whether the search reads it, so that each stack decoder needs a copy.
    pub fn is_searched(&self) -> bool {
        !["framing", "gain", "map"].contains(&self.name)
    }

    pub fn words(&self) -> impl Iterator<Item = u32> {
        self.rows.iter().flat_map(|(row, _)| row.words())
    }

    /// The words after which a load goes on to the next table by itself.
    pub fn padded_words(&self) -> usize {
        self.length * self.width().div_ceil(32)
    }
}

/// A code that fits a core.
#[derive(Clone)]
pub(crate) struct FittedCode {
    /// With the core's lanes, so that it makes frames of the core's beats.
    pub design: Design,
    pub parameters: Parameters,
    /// In the order of loading, the nodes last. A core for one code has constants instead.
    pub tables: Vec<Table>,
    /// Where the checksum starts. It is the same for all codes of a core.
    pub signature: u32,
}

impl FittedCode {
    /// The only code of a core.
    pub fn constant(design: &Design) -> Result<Self> {
        Ok(Self {
            design: design.clone(),
            parameters: Parameters::new(design)?,
            tables: Vec::new(),
            signature: 0,
        })
    }

    pub fn new(geometry: &Geometry, design: &Design) -> Result<Self> {
        let p = geometry.fit(design)?;
        let channel = address_map(geometry, &p).unwrap_or_else(|| absent(geometry, &p));
        let others = [framing, coding, limits, readout, nodes].map(|table| table(geometry, &p));
        let tables: Vec<Table> = std::iter::once(channel)
            .chain(gain(geometry, &p))
            .chain(detection(geometry, &p))
            .chain(budget(geometry, &p))
            .chain(rntis(geometry, &p))
            .chain(others)
            .collect();
        let shapes: Vec<_> = tables.iter().map(|table| (table.layout, table.width(), table.length)).collect();
        let digest =
            Sha256::digest(serde_json::json!([TABLE_VERSION, geometry.settings, shapes]).to_string());
        let signature = u32::from_le_bytes([digest[0], digest[1], digest[2], digest[3]]);
        Ok(Self { design: design.with(|own| own.search.lanes = p.lanes), parameters: p, tables, signature })
    }

    /// The tables before the nodes.
    pub fn fixed_tables(&self) -> &[Table] {
        &self.tables[..self.tables.len() - 1]
    }
}

/// log2 of the mother code's length in the tables.
fn tabled_depth(geometry: &Geometry, p: &Parameters) -> usize {
    p.code.depth().max(geometry.min_tabled_depth)
}

fn tabled_rows(geometry: &Geometry, p: &Parameters, map: &AddressMap) -> usize {
    map.rows.len() - geometry.padding(p.code.depth()) / map.ports
}

fn address_map(geometry: &Geometry, p: &Parameters) -> Option<Table> {
    let (room, map) = geometry.core.gather.as_ref().zip(p.gather.as_ref())?;
    let rows = map.rows[..tabled_rows(geometry, p, map)]
        .iter()
        .map(|row| Row::default().with(room.row_width, map.word(row)));
    let table = Table::new("map", "The address map; pacstack_gather describes a row", room.rows.len(), rows);
    Some(Table { kept: geometry.map_rows, ..table })
}

fn framing(geometry: &Geometry, p: &Parameters) -> Table {
    let depth = geometry.core.depth;
    let row =
        Row::default().number(geometry.beat_bits(), p.beats - 1).number(3, depth - tabled_depth(geometry, p));
    if let Some(map) = &p.gather {
        let row =
            row.number(map.row_bits as usize, tabled_rows(geometry, p, map) - 1).with(2, map.shift.into());
        let layout = "{bits rounded off a sum, last row of the map, levels skipped, last beat}";
        return Table::new("framing", layout, 1, [row]);
    }
    let (sent, mother) = (p.code.sent(), p.code.n());
    let words = (if sent > mother { mother } else { 1 << depth }) / p.lanes;
    let spare = (0..p.lanes).map(|lane| sent > mother && (p.beats - 1) * p.lanes + lane >= sent);
    let row = row.number(depth, p.code.rate_matching.usable().start).number(depth - p.lane_level, words - 1);
    let layout = "{spare lanes, last word before a repetition, first position, levels skipped, last beat}";
    Table::new("framing", layout, 1, [row.flags(spare)])
}

/// An address map says the same, so a core has one table or the other.
fn absent(geometry: &Geometry, p: &Parameters) -> Table {
    let (mut evidence, half) = (p.code.rate_matching.evidence(), 1 << (p.depth - 1));
    evidence.resize(2 * half, Evidence::Shortened);
    let row = |first: usize| {
        let lanes = || evidence[first..][..p.lanes].iter().chain(&evidence[half + first..][..p.lanes]);
        Row::default()
            .flags(lanes().map(|evidence| matches!(evidence, Evidence::Shortened | Evidence::Copies(0))))
            .flags(lanes().map(|&evidence| evidence == Evidence::Shortened))
    };
    let layout = "For a word of each half of the frame: {shortened, not sent}";
    Table::new("absent", layout, p.chunks(geometry.core.depth - 1), (0..half).step_by(p.lanes).map(row))
}

fn gain(geometry: &Geometry, p: &Parameters) -> Option<Table> {
    let gain = p.gain_inputs(&geometry.core)?;
    let row =
        Row::default().number(gain.beat_bits, gain.last_beat).flags(gain.spare).with(4, gain.shift.into());
    let row = gain.bounds.into_iter().fold(row, |row, bound| row.with(gain.bound_bits, bound));
    Some(Table::new("gain", "For pacstack_auto_gain: {bounds, shift, spare lanes, last beat}", 1, [row]))
}

fn detection(geometry: &Geometry, p: &Parameters) -> Option<Table> {
    let margin =
        Row::default().with(p.metric_bits as usize, p.referee.margin.unwrap_or(0).unsigned_abs().into());
    let Some(sizes) = &p.gauge_sizes else {
        return p.referee.margin.map(|_| Table::new("detection", "The margin in metric steps", 1, [margin]));
    };
    let row = margin
        .number(geometry.core.depth + 1, p.code.rate_matching.end())
        .with(2, p.sum_shift.into())
        .with(sizes.sum_bits, p.gauge.core_balance(1 << p.depth).unsigned_abs());
    let layout = "For pacstack_gauge: {full balance, scale, end}; below them, the margin in metric steps";
    Some(Table::new("detection", layout, 1, [row]))
}

fn budget(geometry: &Geometry, p: &Parameters) -> Option<Table> {
    let row = Row::default().with(geometry.core.count_bits as usize, p.budget.saturating_sub(2).into());
    geometry.has_own_budgets.then(|| Table::new("budget", "Two less than the budget", 1, [row]))
}

fn rntis(Geometry { core, .. }: &Geometry, p: &Parameters) -> Option<Table> {
    let row = Row::default().flags([p.code.rntis.is_some()]);
    let (layout, row) = match core.has_rnti_ports {
        true => ("Whether the code is a DCI", row),
        false => {
            ("{any, RNTIs, is a DCI}", row.flags(p.code.rntis.unwrap_or_default().padded(core.rntis).bits()))
        }
    };
    (core.rntis > 0).then(|| Table::new("rnti", layout, 1, [row]))
}

fn coding(geometry: &Geometry, p: &Parameters) -> Table {
    let (taps, checks) = (p.code.taps, &p.code.layout.checks);
    let constants: Bits = checks.iter().map(|check| check.constant).collect();
    // A core that compares RNTIs wants the syndrome of RNTI 0.
    let own_mask = p.code.own_rnti().filter(|_| geometry.core.rntis > 0).map_or(0, rnti_mask);
    let row = Row::default()
        .with(geometry.core.memory, taps.word() >> 1)
        .with(p.width - 1, taps.deconvolve_word(1, p.width) >> 1)
        .flags([p.crc_trials > 0])
        .with(bits_to_count(geometry.core.crc_trials as usize), p.crc_trials.saturating_sub(1).into())
        .with(geometry.check_bits, constants.0[0] ^ own_mask);
    Table::new(
        "coding",
        "{right syndrome, last trial, has a CRC, inverse taps, taps}, the taps from delay 1",
        1,
        [row],
    )
}

fn limits(geometry: &Geometry, p: &Parameters) -> Table {
    let mut limits = vec![0; 1 << tabled_depth(geometry, p)];
    for table in &p.tables.nodes {
        limits[table.node.start..][..table.limits.len()].copy_from_slice(&table.limits);
    }
    let append = |row: Row, &limit: &i32| row.with(p.internal_bits as usize, limit.unsigned_abs().into());
    let rows = limits.chunks(p.width).map(|block| block.iter().fold(Row::default(), append));
    let layout = "The pruning limits of a block of positions; a node with one has it at its start";
    Table::new("limits", layout, (1 << geometry.core.depth) / p.width, rows)
}

fn readout(geometry: &Geometry, p: &Parameters) -> Table {
    let (layout, positions) = (&p.code.layout, p.code.profile.positions());
    let column = |bit: usize| layout.checks.iter().map(|check| check.terms.get(bit)).collect::<Bits>().0[0];
    let payload = layout.payload_at().enumerate().map(|(bit, place)| (positions[place], true, column(bit)));
    let checks =
        layout.checks.iter().enumerate().map(|(bit, check)| (positions[check.index], false, 1 << bit));
    let lanes: Vec<(usize, bool, u64)> = payload.chain(checks).collect();
    let row = |index: usize| {
        (index * GROUP..).take(GROUP).fold(
            Row::default().flags([(index + 1) * GROUP >= lanes.len()]),
            |row, lane| {
                let (position, is_payload, column) = lanes.get(lane).copied().unwrap_or_default();
                row.number(geometry.core.depth, position)
                    .flags([is_payload])
                    .with(geometry.check_bits, column)
            },
        )
    };
    let rows = (0..lanes.len().div_ceil(GROUP)).map(row);
    Table::new("readout", "Eight data bits; pacstack_readout describes a row", geometry.readout_rows, rows)
}

fn nodes(geometry: &Geometry, p: &Parameters) -> Table {
    let count = p.tables.nodes.len();
    let row = |(index, NodeTable { node, bias, .. }): (usize, &NodeTable<i32>)| {
        let listed = if node.kind.flips() { &[][..] } else { &node.data };
        let offset = |bit: usize| listed.get(bit).copied().unwrap_or(0);
        let row = Row::default()
            .number(3, node.level)
            .flags([index + 1 < count, node.kind.flips(), node.kind == NodeKind::Spc])
            .number(2, listed.len())
            .number(p.node_level, offset(0))
            .number(p.node_level, offset(1))
            .with(p.metric_bits as usize, bias.unsigned_abs().into());
        (row, node.size().div_ceil(1 << geometry.node_stride))
    };
    Table {
        name: "node",
        layout: "By first position: {bias, offsets of two data bits, data bits, is SPC, flips, more follow, level}",
        rows: p.tables.nodes.iter().enumerate().map(row).collect(),
        length: 1 << geometry.core.depth,
        kept: 1 << (geometry.core.depth - geometry.node_stride),
    }
}
