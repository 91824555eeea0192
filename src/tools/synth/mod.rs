//! Area and timing from open tools.

mod asic;
mod families;
mod floorplan;
mod fpga;
mod layout;
mod netlist;
mod xc7;

use std::path::Path;

pub(crate) use asic::DEFAULT_LIBERTY;
pub(crate) use families::{ECP5, FAMILIES, Family, GOWIN, NEXUS};
pub(crate) use fpga::Placement;
pub(crate) use layout::{Layout, Route};
use serde::{Serialize, de::DeserializeOwned};

use super::{program::Program, workspace::Workspace};
use crate::{
    cycle::decoder::blueprint::Blueprint,
    design::Design,
    emit,
    error::{Error, Result},
    files::note,
};

const YOSYS: Program =
    Program { names: &["yosys", "yowasp-yosys"], setup_group: "synth", install: "apt install yosys" };
/// All that the tools print.
const LOG: &str = "tools.log";

/// What to build for.
#[derive(Clone, Copy)]
pub(crate) enum Target<'a> {
    Fpga(Placement),
    Xc7,
    Asic { liberty: &'a Path },
    RoutedAsic(Route<'a>),
}

impl Target<'_> {
    fn programs(self) -> Vec<Program> {
        match self {
            Self::Fpga(placement) => vec![fpga::YOSYS, placement.family.nextpnr],
            Self::Xc7 => vec![YOSYS],
            Self::Asic { .. } => vec![YOSYS, asic::OPENSTA],
            Self::RoutedAsic(_) => [&layout::PROGRAMS[..], &[YOSYS, asic::OPENSTA]].concat(),
        }
    }
}

/// What some logic takes. A target fills the fields that it has.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Area {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub luts: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ffs: Option<u64>,
    /// In blocks of 18 kbit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub brams: Option<u64>,
    /// Without the RAMs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gate_equivalents: Option<u64>,
    /// The bits left to RAM macros.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ram_bits: Option<u64>,
}

impl Area {
    fn plus(&self, other: &Self) -> Self {
        let sum = |field: fn(&Self) -> Option<u64>| Some(field(self)? + field(other)?);
        Self {
            luts: sum(|area| area.luts),
            ffs: sum(|area| area.ffs),
            brams: sum(|area| area.brams),
            gate_equivalents: sum(|area| area.gate_equivalents),
            ram_bits: sum(|area| area.ram_bits),
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ModuleArea {
    pub module: String,
    #[serde(flatten)]
    pub area: Area,
}

/// The slowest path between two registers.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct CriticalPath {
    pub from: String,
    pub to: String,
    pub delay_ns: f64,
    /// The wires' share, where the design was routed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub routing_ns: Option<f64>,
    /// The RTL's signals along the way, as far as their names survived.
    pub through: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Synthesis {
    /// The part or the cell library.
    pub technology: String,
    pub tools: Vec<String>,
    #[serde(flatten)]
    pub area: Area,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fmax_mhz: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub critical_path: Option<CriticalPath>,
    /// From a second run that keeps the top module's instances apart. Nothing is optimized across
    /// them, so they add up to more than the whole.
    pub modules: Vec<ModuleArea>,
    #[serde(flatten)]
    pub layout: Option<Layout>,
}

/// One of a design's two cores.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Core {
    Decoder,
    Encoder,
}

/// If a tool fails, its working folder stays, and the error names the log in it.
pub(crate) fn synthesize(design: &Design, core: Core, target: Target<'_>) -> Result<Synthesis> {
    // A tool that is needed only after an hour must not be missed only then.
    target.programs().into_iter().try_for_each(|program| program.find().map(drop))?;
    let [decoder, encoder] = emit::cores(&*Blueprint::new(design)?)?;
    let (files, top, prefix) = match core {
        Core::Decoder => (decoder, design.top_module(), design.name.clone()),
        Core::Encoder => (encoder, design.encoder_module(), design.encoder_module()),
    };
    let has_tables = matches!(core, Core::Decoder) && design.shell.listing.is_some();
    let job = Job { workspace: Workspace::new(&files)?, top, prefix: prefix + "_", has_tables };
    let outcome = match target {
        Target::Fpga(placement) => fpga::synthesize(&job, placement),
        Target::Xc7 => xc7::synthesize(&job),
        Target::Asic { liberty } => asic::synthesize(&job, liberty),
        Target::RoutedAsic(route) => layout::synthesize(&job, design, core, route),
    };
    let log = job.workspace.path().join(LOG);
    match outcome {
        Err(Error::Failed(cause)) if log.exists() => {
            // Dropping the workspace would remove its folder.
            std::mem::forget(job.workspace);
            Err(Error::Failed(format!("{cause}\nthe log is {}, beside the tools' files", log.display())))
        }
        other => other,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Hierarchy {
    Flat,
    ByModule,
}

struct Job {
    workspace: Workspace,
    top: String,
    prefix: String,
    /// Whether the core is a decoder for many codes.
    has_tables: bool,
}

impl Job {
    /// Runs a tool in the workspace, and returns what it printed.
    fn run(&self, program: Program, arguments: &[&str]) -> Result<String> {
        self.run_unless(program, arguments, |_| false).map(Option::unwrap_or_default)
    }

    fn run_unless(
        &self,
        program: Program,
        arguments: &[&str],
        is_stuck: impl FnMut(&str) -> bool,
    ) -> Result<Option<String>> {
        program.run_logged(self.workspace.path(), arguments, &self.workspace.path().join(LOG), is_stuck)
    }

    fn read_json<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        serde_json::from_str(&self.workspace.read(name)?)
            .map_err(|cause| Error::Failed(format!("cannot read the tools' {name}: {cause}")))
    }

    /// Runs `script` on the RTL, and leaves the result in `netlist.json`.
    fn run_yosys(&self, yosys: Program, hierarchy: Hierarchy, script: &str) -> Result<netlist::Netlist> {
        let (top, files) = (&self.top, self.workspace.rtl.join(" "));
        let (what, keep) = match hierarchy {
            Hierarchy::Flat => ("the whole", String::new()),
            Hierarchy::ByModule => (
                "each module",
                format!("setattr -set keep_hierarchy 1 {top}/t:*{0}* {0}stack/t:*{0}*", self.prefix),
            ),
        };
        note(&format!("synthesizing {what} of {top} with Yosys"));
        let script = format!(
            "read_verilog {files}\nhierarchy -top {top}\n{keep}\n{script}\nwrite_json netlist.json\n"
        );
        self.workspace.write("synth.ys", script)?;
        self.run(yosys, &["-q", "-s", "synth.ys"])?;
        netlist::Netlist::parse(&self.workspace.read("netlist.json")?, top, &self.prefix)
    }
}

/// The RTL's name for a cell or net that Yosys named after it, as `u_search.rival_q`.
fn rtl_name(name: &str) -> Option<String> {
    let name = name.trim_start_matches("$flatten").trim_start_matches('\\');
    let generated_part = name.find(|c: char| c.is_ascii_uppercase() || c == '$').unwrap_or(name.len());
    let own = name[..generated_part].trim_end_matches(['_', '.']);
    own.starts_with(|c: char| c.is_ascii_lowercase()).then(|| own.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cell_names_lead_back_to_the_rtl() {
        assert_eq!(rtl_name("u_search.rival_q_TRELLIS_FF_Q_1").unwrap(), "u_search.rival_q");
        assert_eq!(rtl_name("u_queue.g_cell[3].slot_q[1]$_DFF_P_").unwrap(), "u_queue.g_cell[3].slot_q[1]");
        assert_eq!(rtl_name("$nextpnr_CCU2C_691"), None);
        assert_eq!(rtl_name("_04711_"), None);
    }
}
