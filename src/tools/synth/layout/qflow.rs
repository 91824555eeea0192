//! Debian's qflow on the OSU 0.18 µm cells: it adds buffers, graywolf places, and qrouter routes.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
};

use crate::{
    error::{Error, Result},
    files::note,
    tools::{
        program::Program,
        synth::{Job, YOSYS, rtl_name},
    },
};

pub(super) const QFLOW: Program =
    Program { names: &["qflow"], setup_group: "route", install: "apt install qflow" };
const TECHNOLOGY: &str = "osu018";
const PLACER_SETTINGS: &str = "/usr/share/qflow/tech/osu018/osu018.par";
/// graywolf anneals so many times faster than by default, at which a core of some size takes hours.
const PLACER_HASTE: u32 = 4;

/// A core that is routed.
pub(super) struct Routed {
    /// Verilog, without the cells that only fill the rows.
    pub netlist: String,
    pub def: String,
    /// qrouter's tree of resistances and capacitances for each net.
    pub rc_trees: String,
    /// The net that each cell drives.
    pub outputs: BTreeMap<String, String>,
    /// The pins of cells on each net, such as `INVX1_7/A`.
    pub pins: BTreeMap<String, Vec<String>>,
    /// Yosys's name for each net that was given a plain one.
    original_names: BTreeMap<String, String>,
}

impl Routed {
    /// The RTL's name for the register that `cell` is a part of.
    pub fn signal_of(&self, cell: &str) -> String {
        let original = self.outputs.get(cell).map(|net| self.original_names.get(net).unwrap_or(net));
        original.and_then(|name| rtl_name(name)).unwrap_or_else(|| cell.to_owned())
    }

    pub fn die_mm2(&self) -> Result<f64> {
        let numbers = |keyword: &str| -> Vec<f64> {
            let line = self.def.lines().find(|line| line.starts_with(keyword)).unwrap_or_default();
            line.split_whitespace().filter_map(|word| word.parse().ok()).collect()
        };
        match (&numbers("UNITS DISTANCE MICRONS")[..], &numbers("DIEAREA")[..]) {
            ([per_micron], [left, bottom, right, top]) => {
                Ok((right - left) * (top - bottom) / (1000.0 * per_micron).powi(2))
            }
            _ => Err(Error::Failed("qflow's layout gives no die area".into())),
        }
    }
}

pub(super) fn version(job: &Job) -> Result<String> {
    let printed = job.run(QFLOW, &["--version"])?;
    let words: Vec<&str> = printed.split_whitespace().collect();
    let after = |label| words.iter().skip_while(|word| **word != label).nth(1).copied();
    Ok(format!(
        "qflow {}",
        [after("version"), after("revision")].into_iter().flatten().collect::<Vec<_>>().join(".")
    ))
}

pub(super) fn place_and_route(job: &Job, density: f64, seed: u32) -> Result<Routed> {
    let top = &job.top;
    if job.workspace.path().to_string_lossy().contains(char::is_whitespace) {
        return Err(Error::Failed(
            "qflow cannot work under a path with a space; set TMPDIR to another".into(),
        ));
    }
    let (blif, original_names) = with_plain_names(&map_to_cells(job)?);
    set_up_project(job, &blif, density, seed)?;
    let cells = blif.lines().filter(|line| line.starts_with(".subckt")).count();
    let logs = job.workspace.path().join("log");
    note(&format!("placing and routing {cells} cells with qflow, whose logs grow in {}", logs.display()));
    let ran = job.run(QFLOW, &["synthesize", "place", "route", "-T", TECHNOLOGY, top]);

    // qflow's exit code does not tell a finished route from one that left nets open.
    let route_log = job.workspace.read("log/route.log").unwrap_or_default();
    match route_log.lines().rev().find_map(|line| line.strip_prefix("Final: ")) {
        Some("No failed routes!") => ran?,
        Some(failures) => {
            let count = failures.rsplit(' ').next().unwrap_or_default();
            return Err(Error::Failed(format!(
                "the route of {top} failed: {count} nets stay open at a density of {density}; try a lower --density"
            )));
        }
        None => {
            let cause = ran.err().map_or("qflow stopped early".into(), |cause| cause.to_string());
            return Err(Error::Failed(format!("the route of {top} failed: {cause}")));
        }
    };
    let netlist = tidied(&job.workspace.read(&format!("synthesis/{top}.rtlnopwr.v"))?);
    let (mut outputs, mut pins) = (BTreeMap::new(), BTreeMap::<String, Vec<String>>::new());
    for (cell, pin, net) in netlist.lines().flat_map(connections) {
        pins.entry(net.into()).or_default().push(format!("{cell}/{pin}"));
        if ["Y", "Q"].contains(&pin) {
            outputs.insert(cell.into(), net.into());
        }
    }
    Ok(Routed {
        outputs,
        pins,
        netlist,
        def: job.workspace.read(&format!("layout/{top}.def"))?,
        rc_trees: job.workspace.read(&format!("layout/{top}.rc"))?,
        original_names,
    })
}

/// The flat netlist as BLIF. qflow has no RAM macros, so the RAMs become flip-flops. It adds the buffers itself.
fn map_to_cells(job: &Job) -> Result<String> {
    let script = format!(
        "read_verilog {}\nsynth -flatten -noabc -top {}\nopt_clean -purge\ndfflibmap -liberty cells.lib\n\
         abc -liberty cells.lib -script +strash;dch;map;topo\nsetundef -zero\nread_liberty -lib cells.lib\n\
         setattr -unset keep\nsplitnets\nopt_clean -purge\niopadmap -bits -outpad BUFX2 A:Y\nopt_clean -purge\n\
         write_blif -buf BUFX2 A Y flat.blif\n",
        job.workspace.rtl.join(" "),
        job.top
    );
    job.workspace.write("flat.ys", script)?;
    job.run(YOSYS, &["-q", "-s", "flat.ys"])?;
    job.workspace.read("flat.blif")
}

/// qflow's scripts stumble over most of the characters in Yosys's names. So every net but the ports and the
/// constants gets a number. The second result leads from each new name to the old one.
fn with_plain_names(blif: &str) -> (String, BTreeMap<String, String>) {
    let declares = |line: &&str| [".inputs", ".outputs", ".names"].iter().any(|word| line.starts_with(word));
    let kept: BTreeSet<&str> = blif.lines().filter(declares).flat_map(str::split_whitespace).collect();
    let (mut plain, mut text) = (BTreeMap::<&str, String>::new(), String::new());
    for line in blif.lines() {
        let words = line.split(' ').map(|word| match word.split_once('=') {
            Some((pin, net)) if !kept.contains(net) => {
                let number = plain.len();
                format!("{pin}={}", plain.entry(net).or_insert_with(|| format!("n{number}")))
            }
            _ => word.to_owned(),
        });
        text += &(words.collect::<Vec<_>>().join(" ") + "\n");
    }
    (text, plain.into_iter().map(|(old, new)| (new, old.to_owned())).collect())
}

/// The folders and settings that qflow expects. Its call of Yosys only puts our netlist in place.
fn set_up_project(job: &Job, blif: &str, density: f64, seed: u32) -> Result<()> {
    let (workspace, top) = (&job.workspace, &job.top);
    for folder in ["source", "synthesis", "layout", "log"].map(|name| workspace.path().join(name)) {
        fs::create_dir(&folder).map_err(|cause| Error::writing(&folder, &cause))?;
    }
    let defaults = fs::read_to_string(PLACER_SETTINGS)
        .map_err(|cause| Error::Failed(format!("cannot read qflow's {PLACER_SETTINGS}: {cause}")))?;
    let others: Vec<&str> = defaults.lines().filter(|line| !line.contains("random.seed")).collect();
    // graywolf reads its seed as a positive int.
    let seed = (seed % i32::MAX.cast_unsigned()).max(1);
    let placer = format!("{}\n*random.seed : {seed}\nTWSC*fast : {PLACER_HASTE}\n", others.join("\n"));
    workspace.write(&format!("layout/{top}.par"), placer)?;
    // The last argument leaves out two rounds that only shorten wires, and would route every net again.
    workspace.write(
        &format!("layout/{top}.cfg2"),
        format!("qrouter::standard_route {top}_route.def false true\nquit\n"),
    )?;
    workspace.write(&format!("source/{top}.v"), format!("module {top};\nendmodule\n"))?;
    workspace.write("source/plain.blif", blif)?;
    workspace.write("source/copy.ys", format!("!cp plain.blif {top}_mapped.blif\n"))?;
    workspace.write(
        "project_vars.sh",
        format!("set yosys_options = \"-s copy.ys\"\nset initial_density = {density}\nset graywolf_options = \"-n\"\n"),
    )
}

/// qflow's Verilog without its fillers, and with its constants in a form that OpenSTA reads.
fn tidied(netlist: &str) -> String {
    let tidy = |line: &str| match line.strip_prefix("wire ").and_then(|rest| rest.split_once(" = ")) {
        Some((name, value)) => format!("wire {name};\nassign {name} = {value}\n"),
        None => format!("{line}\n"),
    };
    netlist.lines().filter(|line| !line.starts_with("FILL ")).map(tidy).collect()
}

/// The cell, with each pin and its net, from a line such as `INVX1 INVX1_7 ( .A(n4), .Y(n5) );`.
fn connections(line: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    line.split(" .").skip(1).filter_map(|connection| {
        let (pin, rest) = connection.split_once('(')?;
        Some((line.split(' ').nth(1)?, pin, rest.split_once(')')?.0))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nets_get_plain_names_but_ports_and_constants_keep_theirs() {
        let head = ".inputs a[0]\n.outputs y\n.names $false\n";
        let cells =
            |net: &str| format!("{head}.subckt NOR2X1 A=a[0] B=$false Y={net}\n.subckt BUFX2 A={net} Y=y\n");
        let (blif, names) = with_plain_names(&cells("u.g[1].x_q[2]"));
        assert_eq!(blif, cells("n0"));
        assert_eq!(names["n0"], "u.g[1].x_q[2]");
    }
}
