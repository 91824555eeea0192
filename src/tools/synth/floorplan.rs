//! Chooses a site for each ECP5 block RAM, around which the placer then gathers the logic.
//!
//! nextpnr's static placer cannot part the blocks of one wide memory, since the same forces act on
//! each, and it tries for ever.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::Job;
use crate::{error::Result, tools::program::Program};

const BLOCK_RAM: &str = "DP16KD";
/// How a core with `--cores` names each stack decoder.
const STACK_PREFIX: &str = "g_stack[";
/// Shares of the way from the first row of block RAMs to the last.
const TOP: f64 = 0.0;
const MIDDLE: f64 = 0.4;
const LOWER: f64 = 0.8;
const BOTTOM: f64 = 0.9;
const LAST: f64 = 1.0;
/// Where the memories of a core with tables lie. Those in the tightest loops choose their sites first.
const ZONES: [(&str, f64); 8] = [
    ("u_queue.", MIDDLE),
    ("u_node_table.", TOP),
    ("u_paths.", MIDDLE),
    ("u_limits_table.", TOP),
    ("u_gather.", LOWER),
    ("u_gain.", MIDDLE),
    ("u_map_table.", LAST),
    ("u_readout_table.", LOWER),
];
/// A zone would rather grow so many sites wider than reach one site's height into another row.
const ROW_WEIGHT: f64 = 4.0;

/// A block RAM's place, such as `X4/Y22/EBR0`.
struct Site {
    name: String,
    x: f64,
    y: f64,
}

/// Fixes the block RAMs of `module` on the part that `options` name, which has `count` of them.
pub(super) fn plan(
    job: &Job,
    nextpnr: Program,
    options: &str,
    count: usize,
    module: &mut Value,
) -> Result<()> {
    if module["cells"].as_object().is_some_and(|cells| cells.values().any(|cell| cell["type"] == BLOCK_RAM)) {
        job.workspace.write("probe.json", probe(count).to_string())?;
        let arguments = format!("{options} --json probe.json --no-route --write sites.json");
        job.run(nextpnr, &arguments.split(' ').collect::<Vec<_>>())?;
        let fix = if job.has_tables { fix_beside_tables } else { fix_around_the_middle };
        fix(blocks(module), sites(&job.read_json("sites.json")?));
    }
    Ok(())
}

/// A netlist of `count` loose block RAMs. Placing it shows where a part has them.
fn probe(count: usize) -> Value {
    let cells: BTreeMap<String, Value> = (0..count)
        .map(|index| {
            (format!("ram{index}"), json!({"type": BLOCK_RAM, "connections": {}, "port_directions": {}}))
        })
        .collect();
    json!({"modules": {"top": {"attributes": {"top": 1}, "cells": cells}}})
}

/// The sites of the placed [`probe`], in the order of their names.
fn sites(placed: &Value) -> Vec<Site> {
    let site = |cell: &Value| {
        let name = cell["attributes"]["NEXTPNR_BEL"].as_str().filter(|_| cell["type"] == BLOCK_RAM)?;
        let mut numbers = name.split('/').map(|part| part.get(1..)?.parse().ok());
        Some(Site { name: name.into(), x: numbers.next()??, y: numbers.next()?? })
    };
    let cells = placed["modules"]["top"]["cells"].as_object();
    let mut sites: Vec<Site> = cells.into_iter().flat_map(|cells| cells.values()).filter_map(site).collect();
    sites.sort_by(|a, b| a.name.cmp(&b.name));
    sites
}

/// A block RAM of the netlist.
struct Block<'a> {
    name: &'a str,
    /// The stack decoder that it belongs to, if there are several.
    stack: Option<usize>,
    cell: &'a mut Value,
}

impl Block<'_> {
    fn fix(self, site: Site) {
        self.cell["attributes"]["BEL"] = site.name.into();
    }

    /// Sorts a memory's blocks from its low bits to its high ones. A table is many blocks deep, and those that are
    /// written from the same wire meet in one multiplexer.
    fn order(&self) -> (&str, Option<u64>, Option<usize>) {
        let (memory, number) = self.name.rsplit_once('.').unwrap_or((self.name, ""));
        let wire = self.cell["connections"]["DIA0"][0].as_u64().filter(|_| memory.contains("_table."));
        (memory, wire, number.parse().ok())
    }
}

fn blocks(module: &mut Value) -> Vec<Block<'_>> {
    let cells = module["cells"].as_object_mut().into_iter().flatten();
    let stack = |name: &str| name.split_once(STACK_PREFIX)?.1.split(']').next()?.parse().ok();
    let block_rams = cells.filter(|(_, cell)| cell["type"] == BLOCK_RAM);
    block_rams.map(|(name, cell)| Block { name, stack: stack(name), cell }).collect()
}

/// Turns shares of the way across the `sites` and down them into a place.
fn scale(sites: &[Site]) -> impl Fn(f64, f64) -> (f64, f64) + use<> {
    let span = |axis: fn(&Site) -> f64| {
        let (least, most) = sites.iter().map(axis).fold((f64::MAX, 0.0), |(a, b), at| (at.min(a), at.max(b)));
        move |share: f64| least + share * (most - least)
    };
    let (across, down) = (span(|site| site.x), span(|site| site.y));
    move |x, y| (across(x), down(y))
}

/// Takes the free sites that are nearest to a place, the nearest first. If too few are left, nextpnr reports that the
/// design does not fit.
fn take_nearest(free: &mut Vec<Site>, count: usize, (x, y): (f64, f64), row_weight: f64) -> Vec<Site> {
    let distance = |site: &Site| (site.x - x).abs() + row_weight * (site.y - y).abs();
    free.sort_by(|a, b| distance(a).total_cmp(&distance(b)).then_with(|| a.name.cmp(&b.name)));
    free.drain(..count.min(free.len())).collect()
}

/// The stack decoders of a two-tier core line the top and the bottom of the chip, and all else lies in the middle.
/// Small memories come nearest, since they are in the tightest loops.
fn fix_around_the_middle(blocks: Vec<Block<'_>>, mut free: Vec<Site>) {
    let stacks = blocks.iter().filter_map(|block| block.stack).max().map_or(0, |last| last + 1);
    let mut memories = BTreeMap::<(usize, &str), Vec<Block<'_>>>::new();
    for block in blocks {
        let memory = block.name.split(".words").next().unwrap_or(block.name);
        memories.entry((block.stack.unwrap_or(stacks), memory)).or_default().push(block);
    }
    let mut memories: Vec<_> = memories.into_iter().collect();
    memories.sort_by_key(|((stack, name), blocks)| (*stack, name.contains("u_gather."), blocks.len()));

    let place = scale(&free);
    for ((stack, name), blocks) in memories {
        let column = (stack / 2 * 2 + 1) as f64 / stacks.next_multiple_of(2) as f64;
        let place = match () {
            () if stack < stacks => place(column, [TOP, BOTTOM][stack % 2]),
            () if name.contains("u_gather.") => place(0.5, BOTTOM),
            () => place(0.5, MIDDLE),
        };
        let sites = take_nearest(&mut free, blocks.len(), place, 1.0);
        blocks.into_iter().zip(sites).for_each(|(block, site)| block.fix(site));
    }
}

/// Stack decoders with tables are large, and stand side by side above what they share. Each of the [`ZONES`] is a run
/// of sites along a row.
fn fix_beside_tables(blocks: Vec<Block<'_>>, mut free: Vec<Site>) {
    let stacks = blocks.iter().filter_map(|block| block.stack).max().map_or(1, |last| last + 1);
    let mut zones = BTreeMap::<(usize, Option<usize>), Vec<Block<'_>>>::new();
    for block in blocks {
        let zone = ZONES.iter().position(|(part, _)| block.name.contains(part)).unwrap_or(ZONES.len());
        zones.entry((zone, block.stack)).or_default().push(block);
    }

    let place = scale(&free);
    for ((zone, stack), mut blocks) in zones {
        let column = stack.map_or(0.5, |stack| (2 * stack + 1) as f64 / (2 * stacks) as f64);
        let row = ZONES.get(zone).map_or(MIDDLE, |&(_, row)| row);
        let mut sites = take_nearest(&mut free, blocks.len(), place(column, row), ROW_WEIGHT);
        sites.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        blocks.sort_by(|a, b| a.order().cmp(&b.order()));
        blocks.into_iter().zip(sites).for_each(|(block, site)| block.fix(site));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each name comes with the wire of its first data bit.
    fn sites_of<const N: usize>(fix: fn(Vec<Block<'_>>, Vec<Site>), names: [(&str, u64); N]) -> [String; N] {
        let cell = |wire: u64| json!({"type": BLOCK_RAM, "connections": {"DIA0": [wire]}});
        let cells: BTreeMap<_, _> = names.iter().map(|&(name, wire)| (name, cell(wire))).collect();
        let mut module = json!({"cells": cells});
        let grid = (0..9).flat_map(|x| (0..11).map(move |y| (x, y)));
        let site = |(x, y): (u8, u8)| Site { name: format!("X{x}/Y{y}"), x: x.into(), y: y.into() };
        fix(blocks(&mut module), grid.map(site).collect());
        names.map(|(name, _)| module["cells"][name]["attributes"]["BEL"].as_str().unwrap().into())
    }

    #[test]
    fn each_stack_decoder_gets_its_own_corner_and_the_rest_the_middle() {
        let names = [
            "g_stack[0].u.words.0.0",
            "g_stack[0].u.words.0.1",
            "g_stack[3].u.words.0.0",
            "u_queue.words.0.0",
        ];
        let sites = sites_of(fix_around_the_middle, names.map(|name| (name, 0)));
        assert_eq!(sites, ["X2/Y0", "X1/Y0", "X6/Y9", "X4/Y4"]);
    }

    #[test]
    fn stack_decoders_with_tables_stand_side_by_side_each_with_its_roms() {
        let names = [
            "g_stack[0].u_paths.words.0.0",
            "$flatten\\g_stack[1].u_node_table.$auto$proc_rom.cc:155:do_switch$7.0.0",
            "u_gather.u_frame.words.0.0",
        ];
        assert_eq!(sites_of(fix_beside_tables, names.map(|name| (name, 0))), ["X2/Y4", "X6/Y0", "X4/Y8"]);
    }

    #[test]
    fn the_blocks_that_hold_the_same_bits_of_a_table_are_neighbours() {
        let names = [0, 1, 2, 3, 10].map(|number| format!("u_map_table.u_ram.words.0.{number}"));
        let blocks = [0, 1, 2, 3, 4].map(|index| (names[index].as_str(), index as u64 % 2));
        assert_eq!(sites_of(fix_beside_tables, blocks), ["X2/Y10", "X5/Y10", "X3/Y10", "X6/Y10", "X4/Y10"]);
    }
}
