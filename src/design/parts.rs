//! The three parts of a design: its codes, its search and its shell.

use super::{DesignEbn0, DesignOptions, LlrScale, LlrSign, Metric, PruneProbability, Queue, Rntis};
use crate::{
    channel::{Channel, Pruning},
    code::{Code, Given},
};

/// One entry of `codes`: a code, with the settings that affect only its own tables.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entry {
    pub code: Code,
    pub crc_trials: u32,
    /// In a list: the code's own budget, which is at most that of the search.
    pub budget: Option<u32>,
    pub bias_gain: f64,
    pub p_th: PruneProbability,
    pub design_ebn0: DesignEbn0,
    /// It has the cutoff rate of AWGN at the design Eb/N0. `None` is AWGN, unless a sweep has another.
    pub design_channel: Option<Channel>,
    /// `None` follows the design Eb/N0.
    pub llr_target: Option<f64>,
}

impl Entry {
    pub(crate) fn to_options(&self) -> DesignOptions {
        let code = &self.code;
        let (rnti, rntis) = code.rntis.map_or(Rntis::One, Rntis::of).split();
        let code_options = match code.standard {
            Some(block) => DesignOptions {
                standard: Some(block.standard),
                rnti,
                rntis,
                one_segment: (block.is_segmented() && code.segmented.is_none()).then_some(true),
                ..DesignOptions::default()
            },
            None => DesignOptions {
                crc: code.crc.map(|crc| crc.to_string()),
                systematic: code.systematic.as_ref().map(|_| true),
                ..generator_options(code)
            },
        };
        DesignOptions {
            n: Some(code.shape().sent),
            k: Some(code.shape().payload),
            crc_trials: code.crc.map(|_| self.crc_trials),
            max_expansions: self.budget,
            bias_gain: Some(self.bias_gain),
            p_th: Some(self.p_th.clone()),
            design_ebn0: Some(self.design_ebn0),
            design_channel: self.design_channel.map(Into::into),
            llr_target: self.llr_target,
            ..code_options
        }
    }
}

/// The options that give the words of a `code` outside a standard. A matrix is given as its rows.
fn generator_options(code: &Code) -> DesignOptions {
    let profiled = DesignOptions {
        rate_matching: code.rate_matching.kind,
        profile: Some(code.profile.to_hex()),
        ..DesignOptions::default()
    };
    match code.given() {
        Some(Given::ParityCheck(checks)) => {
            DesignOptions { parity_check: Some(checks.to_text()), ..DesignOptions::default() }
        }
        Some(Given::PreTransform(matrix)) => {
            DesignOptions { pre_transform: Some(matrix.to_text()), ..profiled }
        }
        None => DesignOptions { taps: Some(code.taps.to_string()), ..profiled },
    }
}

/// The stack decoder's sizes, arithmetic and rules, which all codes of a design share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Search {
    pub stack_size: usize,
    pub max_expansions: u32,
    pub queue: Queue,
    pub lanes: usize,
    pub llr_bits: u32,
    pub llr_frac: u32,
    pub internal_bits: u32,
    /// `None` follows the bias, which under `track` differs from point to point.
    pub metric_bits: Option<u32>,
    pub metric: Metric,
    pub spc: bool,
    pub flips: usize,
    pub max_node: usize,
    pub pruning: Pruning,
    /// Both are in bits. Without a `crc_reach`, the referee fits one to the arithmetic.
    pub margin: Option<f64>,
    pub crc_reach: Option<f64>,
}

impl Search {
    /// Neither a word of LLRs nor a node is longer than a quarter of the mother code.
    pub(super) fn within(self, code: &Code) -> Self {
        Self { lanes: self.lanes.min(code.n() / 4), max_node: self.max_node.min(code.n() / 4), ..self }
    }
}

/// What surrounds the search in a core: the ports, the gain, the gauge, the deadline and the number of stack decoders.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Shell {
    pub llr_sign: LlrSign,
    pub llr_scale: LlrScale,
    /// The stack decoders, behind a greedy pass if the design can have one. `None` is one, without the pass.
    pub cores: Option<usize>,
    /// The most lanes that each of those has. `None` gives them as many as a beat has.
    pub stack_lanes: Option<usize>,
    /// The most clocks from a frame's last beat to its result.
    pub deadline: Option<u64>,
    /// The width of `tid`, if the streams have one.
    pub id_bits: Option<u32>,
    /// The RNTIs in `s_axis_tuser`, if the decoder has that port.
    pub rnti_ports: Option<usize>,
    /// The bytes in a beat of a packet, if results leave as packets.
    pub out_bytes: Option<usize>,
    pub counters: bool,
    pub min_confidence: Option<f64>,
    /// Whether `m_axis_tuser` has the confidence.
    pub confidence: bool,
    /// `Some` if `tdest` picks a code for each frame, even from a list of one.
    pub listing: Option<Listing>,
}

/// How a core for many codes holds them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Listing {
    pub slots: Option<usize>,
    /// The longest payload that a slot can hold, if that is longer than every code's.
    pub slot_payload: Option<usize>,
    /// The lanes of the stack decoders, if they differ from a beat's. Only a core with slots gathers its words
    /// LLR by LLR, and so can give them any width.
    pub stack_lanes: Option<usize>,
    /// The settings of an [`Entry`] that were given for all codes, and so for any that is loaded later.
    pub defaults: Box<DesignOptions>,
}
