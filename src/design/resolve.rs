//! Fills in what the options leave open, and refuses what cannot be built.

use super::{
    Design, DesignEbn0, DesignOptions, Entry, FixedTables, LlrScale, LlrSign, Metric, PruneProbability,
    Queue, Search, Shell, channel, code, combinations,
    flips::{DEEP_STACK, MAX_FLIPS},
    model::Model,
    name, yaml,
};
use crate::{
    channel::{Pruning, check_ebn0, mean_llr},
    code::{Code, MAX_N, MOST_RNTIS},
    error::{Error, Note, Result, Spelling, message, within},
};

const MAX_STACK: usize = 1 << 20;
const MAX_SYSTOLIC_STACK: usize = 1024;
const MAX_EXPANSIONS: u32 = 1 << 24;
const MAX_CRC_TRIALS: u32 = 1 << 16;
pub(super) const MAX_LLR_BITS: u32 = 8;
/// If LLRs saturate below this multiple of their mean, that is what keeps a deep search from maximum likelihood.
const AMPLE_RANGE: f64 = 1.5;
const MAX_INTERNAL_BITS: u32 = 12;
pub(crate) const MAX_CORES: usize = 32;
pub(super) const MAX_LANES: usize = 256;
const MAX_ID_BITS: u32 = 32;
/// The widest stream that AMD's and Intel's DMA engines take.
const MAX_OUT_BYTES: usize = 128;
/// No confidence is higher, and no distance in likelihood that matters is longer.
const MOST_BITS: f64 = MAX_N as f64;

/// Hears of each step in the work on a list, which takes seconds if its codes are many and long. It gets
/// what is being done, for how many codes that is done, and how many there are.
pub(super) type Progress<'a> = &'a dyn Fn(&'static str, usize, usize);

impl DesignOptions {
    /// Applies these options over their model, derives the rest, and checks the whole.
    ///
    /// # Errors
    /// [`Error::Input`] names the option, its value and what is allowed.
    pub fn resolve(&self) -> Result<Design> {
        self.resolve_with_notes().map(|(design, _)| design)
    }

    /// Also returns the lines that the command line prints: how a rate profile was read, and
    /// any warning about it.
    ///
    /// # Errors
    /// As [`DesignOptions::resolve`].
    pub fn resolve_with_notes(&self) -> Result<(Design, Vec<String>)> {
        let (design, notes) = self.resolve_noted().map_err(Error::with_flags)?;
        Ok((design, notes.iter().map(|note| note.line(Spelling::Flags)).collect()))
    }

    /// As [`DesignOptions::resolve_with_notes`], before anything is put into words.
    pub(crate) fn resolve_noted(&self) -> Result<(Design, Vec<Note>)> {
        self.resolve_with_progress(&|_, _, _| ())
    }

    pub(crate) fn resolve_with_progress(&self, progress: Progress) -> Result<(Design, Vec<Note>)> {
        yaml::check_version(self.version)?;
        let model = Model::load(self.model_name())?;
        self.resolve_list(model.options(), progress).map_err(|error| model.locate(error, self))
    }

    /// The design of one code, whatever these options and their `model` say of a list.
    pub(super) fn resolve_over(&self, model: Self) -> Result<(Design, Vec<Note>)> {
        let options = self.over(model);
        if let Some(DesignEbn0::Db(db)) = options.design_ebn0 {
            check_ebn0(db).map_err(|allowed| Error::option("design-ebn0", db, &allowed))?;
        }
        let (code, mut notes) = code::resolve(self, &options)?;
        if code.crc.is_none() && self.crc_trials.is_some() {
            notes.push(Note::warning(message!("--crc-trials does nothing without --crc")));
        }
        let design = complete(options, code)?;
        combinations::check(&design)?;
        design.check_budget("this code", design.nodes().len())?;
        if design.search.metric_bits.is_some() && design.entry().design_ebn0 != DesignEbn0::Track {
            FixedTables::new(&design)?;
        }
        notes.extend(design.column_order_warning());
        // The paper's metric marks a design that is meant to be the paper's.
        if design.search.metric == Metric::Penalty && design.has_error_floor() {
            notes.push(Note::warning(message!(
                "--pruning {} can drop the correct path on one strong, wrong LLR; --pruning gap does not",
                design.search.pruning
            )));
        }
        Ok((design, notes))
    }
}

fn complete(options: DesignOptions, code: Code) -> Result<Design> {
    let design_ebn0 = channel::design_ebn0(options.design_channel, options.design_ebn0, code.rate())?;
    let stack_size = within("stack-size", options.paths(), 2..=MAX_STACK)?;
    let name = options.name.unwrap_or_else(|| "pacstack".into());
    name::check(&name)?;
    let p_th = options.p_th.unwrap_or(PruneProbability::Fixed(1e-6));
    p_th.check()?;

    let queue = options.queue.unwrap_or(if stack_size <= 256 { Queue::Systolic } else { Queue::Bucket });
    if queue == Queue::Systolic && stack_size > MAX_SYSTOLIC_STACK {
        let allowed =
            message!("a systolic queue holds 2 to {} paths; use --queue bucket", MAX_SYSTOLIC_STACK);
        return Err(Error::option("stack-size", stack_size, &allowed));
    }
    let max_expansions = options.max_expansions.unwrap_or((8 * code.n() as u32).max(1024));

    let ebn0_db = design_ebn0.unwrap_or(DesignEbn0::Track).or_default_for(&code.framing());
    let llr_bits = within("llr-bits", options.llr_bits.unwrap_or(5), 2..=MAX_LLR_BITS)?;
    let summed_mean = mean_llr(ebn0_db, code.rate()) * (code.sent() as f64 / code.n() as f64).max(1.0);
    let summed_frac = fitted_frac(llr_bits, summed_mean);
    // The extra bit widens the range and keeps the step, so the input bytes mean the same.
    let is_open = options.llr_bits.is_none() && options.llr_frac.is_none() && options.internal_bits.is_none();
    let is_cramped = largest_word(llr_bits) < AMPLE_RANGE * summed_mean * f64::from(1 << summed_frac);
    let llr_bits = llr_bits + u32::from(is_open && is_cramped && stack_size >= DEEP_STACK);
    let fitted_frac = summed_frac + spare_frac(code.rate_matching.rounds());
    let llr_frac = within("llr-frac", options.llr_frac.unwrap_or(fitted_frac), 0..=7)?;
    let tree_frac = llr_frac.saturating_sub(spare_frac(code.rate_matching.rounds()));
    let internal_bits = options.internal_bits.unwrap_or((llr_bits + 1).max(tree_frac + 5));
    let llr_scale = options.llr_scale.unwrap_or(LlrScale::UNIT);
    check_scale(llr_scale, options.llr_target)?;
    // Each parity-check bit halves a wrong path's chance, so twice the trials give the same false alarms.
    let ample_trials = 8 << code.parity_checks().len();
    let crc_trials = within("crc-trials", options.crc_trials.unwrap_or(ample_trials), 1..=MAX_CRC_TRIALS)?;

    let search = Search {
        stack_size,
        max_expansions: within("max-expansions", max_expansions, 1..=MAX_EXPANSIONS)?,
        queue,
        lanes: power_of_two("lanes", options.lanes.unwrap_or(16), MAX_LANES)?,
        llr_bits,
        llr_frac,
        internal_bits: within("internal-bits", internal_bits, llr_bits..=MAX_INTERNAL_BITS)?,
        metric_bits: options.metric_bits.map(|bits| within("metric-bits", bits, 3..=24)).transpose()?,
        metric: options.metric.unwrap_or(Metric::Penalty),
        spc: options.spc.unwrap_or(true),
        flips: within("flips", options.flips.unwrap_or(MAX_FLIPS), 1..=MAX_FLIPS)?,
        max_node: power_of_two("max-node", options.max_node.unwrap_or(16), 64)?,
        pruning: options.pruning.unwrap_or(Pruning::Gap),
        margin: bits("margin", options.margin, 0.0)?,
        crc_reach: bits("crc-reach", options.crc_reach, 0.0)?,
    };
    let rnti_ports =
        options.rnti_ports.map(|count| within("rnti-ports", count, 1..=MOST_RNTIS)).transpose()?;
    let shell = Shell {
        llr_sign: options.llr_sign.unwrap_or(LlrSign::PositiveZero),
        llr_scale,
        cores: options.cores.map(|cores| within("cores", cores, 1..=MAX_CORES)).transpose()?,
        stack_lanes: options
            .stack_lanes
            .map(|lanes| power_of_two("stack-lanes", lanes, MAX_LANES))
            .transpose()?,
        deadline: options.deadline,
        id_bits: options.id_bits.map(|bits| within("id-bits", bits, 1..=MAX_ID_BITS)).transpose()?,
        // A code of a list may have no use for the ports of its core.
        rnti_ports: rnti_ports.filter(|_| code.rntis.is_some()),
        out_bytes: options
            .out_bytes
            .map(|bytes| within("out-bytes", bytes, 1..=MAX_OUT_BYTES))
            .transpose()?,
        counters: options.counters.unwrap_or(false),
        min_confidence: bits("min-confidence", options.min_confidence, -MOST_BITS)?,
        confidence: options.confidence.unwrap_or(false),
        listing: None,
    };
    let entry = Entry {
        crc_trials: if code.crc.is_some() { crc_trials } else { 1 },
        budget: None,
        bias_gain: within("bias-gain", options.bias_gain.unwrap_or(1.5), 0.0..=8.0)?,
        p_th,
        design_ebn0: design_ebn0.unwrap_or(DesignEbn0::Db(ebn0_db)),
        design_channel: options.design_channel.map(|asked| asked.channel),
        llr_target: options.llr_target,
        code,
    };
    let mut design = Design { name, search: search.within(&entry.code), shell, codes: vec![entry] };
    // The default depends on the design's nodes, so it is the last setting to be filled in.
    design.search.flips = options.flips.unwrap_or_else(|| design.ample_flips());
    Ok(design)
}

fn bits(option: &str, value: Option<f64>, least: f64) -> Result<Option<f64>> {
    value.map(|bits| within(option, bits, least..=MOST_BITS)).transpose()
}

fn check_scale(scale: LlrScale, target: Option<f64>) -> Result<()> {
    match (scale, target) {
        (LlrScale::Factor(factor), _) if !(factor > 0.0 && factor.is_finite()) => Err(Error::option(
            "llr-scale",
            scale,
            &message!("give auto or a number above 0; --llr-sign sets the sign"),
        )),
        (LlrScale::Factor(_), Some(target)) => {
            Err(Error::option("llr-target", target, &message!("it needs --llr-scale auto")))
        }
        (_, Some(target)) => within("llr-target", target, 0.1..=100.0).map(drop),
        (_, None) => Ok(()),
    }
}

/// The fractional bits that one copy needs beyond a sum, whose spread is larger by the root of the count.
pub(crate) fn spare_frac(rounds: usize) -> u32 {
    rounds.next_power_of_two().ilog2().div_ceil(2)
}

fn largest_word(llr_bits: u32) -> f64 {
    f64::from((1 << (llr_bits - 1)) - 1)
}

/// The fractional bits that put full scale nearest to 2.8 standard deviations of the LLR.
fn fitted_frac(llr_bits: u32, mean_llr: f64) -> u32 {
    libm::log2(largest_word(llr_bits) / (2.8 * (2.0 * mean_llr).sqrt())).round().clamp(0.0, 4.0) as u32
}

pub(super) fn power_of_two(option: &str, value: usize, max: usize) -> Result<usize> {
    if value.is_power_of_two() && value <= max {
        return Ok(value);
    }
    Err(Error::option(option, value, &format!("give a power of two from 1 to {max}")))
}
