//! One table of every listed code, packed into a ROM.

use std::{cmp::Reverse, collections::BTreeMap};

use minijinja::{Value, context};

use super::hex::hex;
use crate::cycle::{
    interface::bytes_of,
    tables::contents::{Row, Table},
};

const LABELS_PER_LINE: usize = 8;

/// `tables` are the same table of each code. Each gets an aligned block, so that no address needs an adder.
pub(super) fn rom(tables: &[&Table]) -> Value {
    let size = |code: usize| tables[code].rom_rows();
    let mut order: Vec<usize> = (0..tables.len()).collect();
    order.sort_by_key(|&code| Reverse(size(code)));
    let (mut bases, mut end) = (vec![0; tables.len()], 0);
    for &code in &order {
        bases[code] = end;
        end += size(code);
    }

    let Table { name, layout, length, kept, .. } = *tables[0];
    let address_bits = end.max(2).next_power_of_two().ilog2();
    let cases = order.iter().flat_map(|&code| cases(code, tables[code], bases[code], address_bits));
    context! {
        name => name,
        layout => layout,
        width => tables[0].width(),
        rows => length,
        row_bits => kept.next_power_of_two().ilog2(),
        is_searched => tables[0].is_searched(),
        address_bits => address_bits,
        blocks => (0..tables.len()).map(|code| vec![bases[code], size(code) - 1]).collect::<Vec<_>>(),
        cases => cases.collect::<Vec<_>>(),
    }
}

/// A case for each distinct row of a code. Every address has a label, or synthesis would see no ROM.
fn cases(code: usize, table: &Table, base: usize, address_bits: u32) -> Vec<Value> {
    let mut addresses: BTreeMap<&Row, Vec<usize>> = BTreeMap::new();
    let rows = table.rows.iter().flat_map(|(row, count)| std::iter::repeat_n(row, *count));
    rows.zip(base..).for_each(|(row, address)| addresses.entry(row).or_default().push(address));
    let mut cases: Vec<_> = addresses.into_iter().collect();
    cases.sort_by_key(|(_, addresses)| addresses[0]);

    let line = |addresses: &[usize]| {
        addresses.iter().map(|address| format!("{address_bits}'d{address}")).collect::<Vec<_>>().join(", ")
    };
    let case = |(row, addresses): &(&Row, Vec<usize>)| {
        let (width, digits) = (table.width(), hex(bytes_of(&row.0)));
        context! {
            opens => (addresses[0] == base).then_some(code),
            labels => addresses.chunks(LABELS_PER_LINE).map(line).collect::<Vec<_>>(),
            row => format!("{width}'h{}", &digits[digits.len() - width.div_ceil(4)..]),
        }
    };
    cases.iter().map(case).collect()
}
