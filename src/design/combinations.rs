//! Which options go together. Every design passes through here, so every command gives the same answer.
//!
//! All options combine, but for the cases below. How short a deadline may be is a matter of clocks,
//! which `cycle::Blueprint` works out.

use super::Design;
use crate::{
    code::{Code, Given},
    error::{Error, Message, Result, message},
};

pub(crate) fn check(design: &Design) -> Result<()> {
    let (shell, codes) = (&design.shell, || design.codes.iter().map(|entry| &entry.code));
    let has_greedy_pass = design.second_tier().is_some();
    if let Some(cores) = shell.cores.filter(|_| shell.deadline.is_some() && design.turns() > 1) {
        let why = message!(
            "with many codes or 5G NR the stack decoders take turns, and then cannot keep a --deadline; give --cores 1"
        );
        return Err(Error::option("cores", cores, &why));
    }
    if let Some(lanes) = shell.stack_lanes.filter(|_| !has_greedy_pass) {
        let why = message!(
            "it needs the greedy pass that --cores gives one code outside NR, or --code-slots; give --lanes"
        );
        return Err(Error::option("stack-lanes", lanes, &why));
    }
    if let Some(deadline) = shell.deadline.filter(|_| codes().any(|code| code.segmented.is_some())) {
        let why = "this block has two segments, and the core cannot time them as one frame; leave it out";
        return Err(Error::option("deadline", deadline, why));
    }
    check_rnti_ports(design, shell.rnti_ports)
}

/// Refuses a code that the tables of a core for many codes cannot hold.
pub(crate) fn check_fits_tables(code: &Code) -> Result<()> {
    let option = match code.given() {
        Some(Given::ParityCheck(_)) => "parity-check",
        Some(Given::PreTransform(_)) => "pre-transform",
        None if code.systematic.is_some() => "systematic",
        None => return Ok(()),
    };
    Err(Error::refused(message!(
        "{} needs a matrix, and a core with `codes` or --code-slots holds only taps; give this code a core of its own",
        Message::option(option)
    )))
}

/// Refuses ports that no code could use, or that are too few for a code's own RNTIs.
pub(super) fn check_rnti_ports(design: &Design, ports: Option<usize>) -> Result<()> {
    let longest = design.codes.iter().filter_map(|entry| Some(entry.code.rntis?.listed().len())).max();
    match (ports, longest) {
        (Some(ports), None) if design.slots().is_none() => {
            let why = message!("only a DCI has an RNTI; give --standard nr-downlink, or --code-slots");
            Err(Error::option("rnti-ports", ports, &why))
        }
        (Some(ports), Some(longest)) if longest > ports => {
            Err(Error::option("rnti-ports", ports, &message!("--rnti lists {} RNTIs; give as many", longest)))
        }
        _ => Ok(()),
    }
}
