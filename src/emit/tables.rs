//! What the templates of a core for many codes are filled with, beyond those of its search.

use std::{collections::BTreeMap, sync::Arc};

use minijinja::{Value, context, value::Serde};

use super::{hex::sized_hex, rom::rom};
use crate::{
    code::low_mask,
    cycle::tables::{contents::FittedCode, geometry::Geometry},
};

pub(super) fn context(geometry: &Geometry, listed: &[Arc<FittedCode>]) -> Value {
    let (p, first) = (&geometry.core, &listed[0]);
    let table = |index| rom(&listed.iter().map(|entry| &entry.tables[index]).collect::<Vec<_>>());
    let widths: BTreeMap<_, _> = first.tables.iter().map(|table| (table.name, table.width())).collect();
    let places: BTreeMap<_, _> = first.tables.iter().map(|table| table.name).zip(0..).collect();
    let taps = || listed.iter().map(|code| code.parameters.code.taps);
    let listed_taps = taps().fold(0, |any, taps| any | taps.word());
    let inverses = taps().map(|taps| taps.deconvolve_word(1, p.width));
    // A slot may get any taps within the core's memory, and their inverse never ends.
    let any_inverse = if geometry.taps > 1 { low_mask(p.width) } else { 1 };
    let in_slots = |any: u64| geometry.slots.map(|_| [1, any]).into_iter().flatten();

    context! {
        slots => geometry.slots,
        index_bits => geometry.index_bits(listed.len()),
        min_depth => geometry.min_depth,
        pads_walks => geometry.padding(0) > 0,
        beat_bits => geometry.beat_bits(),
        check_bits => geometry.check_bits,
        readout_rows => geometry.readout_rows,
        repeats => geometry.repeats,
        one_at_a_time => geometry.one_at_a_time(),
        tables => (0..first.tables.len()).map(table).collect::<Vec<_>>(),
        widths => Serde(widths),
        places => Serde(places),
        listed_taps => sized_hex(64, listed_taps),
        taps => any_and_all(taps().map(|taps| taps.word()).chain(in_slots(geometry.taps))),
        inverse_taps => any_and_all(inverses.chain(in_slots(any_inverse))),
        most_taps => geometry.taps.ilog2() + 1,
        signature => format!("{:08x}", first.signature),
        node_stride => geometry.node_stride,
        worst_case_clocks => listed.iter().map(|code| geometry.worst_case_clocks_of(&code.parameters)).collect::<Vec<_>>(),
        writes => listed.iter().map(|code| code.writes(0).len()).collect::<Vec<_>>(),
    }
}

/// The bits that some of the `words` have, and those that all have.
fn any_and_all(words: impl Iterator<Item = u64>) -> Value {
    let (any, all) = words.fold((0, u64::MAX), |(any, all), word| (any | word, all & word));
    context! { any => sized_hex(64, any), all => sized_hex(64, all) }
}
