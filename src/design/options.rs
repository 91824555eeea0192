//! The design options, as flags and as the keys of a design file.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{
    DesignChannel, DesignEbn0, LlrScale, LlrSign, Metric, ProfileKind, ProfileOrder, PruneProbability, Queue,
    Rntis, rntis,
};
use crate::{
    channel::Pruning,
    code::{RateMatching, Standard},
};

/// The version of the design format.
pub(super) const VERSION: u32 = 1;

// The headings of the options in a command's help.
pub(crate) const CODE: &str = "The code";
const SEARCH: &str = "The search";
const DETECTION: &str = "Detecting errors";
const SHELL: &str = "The shell around the search";

/// A request for a design. What is left as `None` comes from the model, or is derived for the
/// code; [`DesignOptions::resolve`] gives the [`Design`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(remote = "Self", deny_unknown_fields)]
#[command(next_help_heading = "Design", about = None, long_about = None, allow_negative_numbers = true)]
#[non_exhaustive]
pub struct DesignOptions {
    /// The design that the other options override: a named model or a YAML file
    #[arg(long, value_name = "NAME|FILE")]
    // A design file may have this key, but a stored design must not depend on another file.
    #[serde(skip_serializing)]
    pub model: Option<String>,
    /// The version of the design file's format
    #[arg(skip)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) version: Option<u32>,
    /// The prefix of every generated module (default: pacstack)
    #[arg(long)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Use a polar code of 5G NR, as in 3GPP TS 38.212. Its payload size A is --k, and its length E is --n
    /// (default: none)
    #[arg(long, help_heading = CODE)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard: Option<Standard>,
    /// Several RNTIs, or any, in place of `rnti`. The flag `--rnti` and the key `rnti` set this too
    // It comes first, because clap takes the flag's text away when it fills `rnti`.
    #[command(flatten)]
    #[serde(rename = "rnti", default, skip_serializing_if = "Rntis::is_one")]
    pub rntis: Rntis,
    /// The RNTI that masks the CRC of nr-downlink, in decimal or as 0x…. With a list of up to 8, or with any,
    /// one search checks them all, and the result says which one passed (default: 0)
    #[arg(long, help_heading = CODE, value_name = "RNTI,…|any", value_parser = rntis::first)]
    #[serde(skip)]
    pub rnti: Option<u16>,
    /// Treat a frame as one of the two segments of an nr-uplink block. Then --k is A/2 rounded up, and --n
    /// is E/2 rounded down (default: off)
    #[arg(long, help_heading = CODE, value_name = "on|off", num_args = 0..=1, default_missing_value = "on",
          value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub one_segment: Option<bool>,
    /// The bits sent for a frame, from 8 to 1024, or what the standard allows (default: 128)
    #[arg(long, help_heading = CODE, value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub n: Option<usize>,
    /// The payload bits of a frame, without the CRC (default: N/2)
    #[arg(long, help_heading = CODE, value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<usize>,
    /// The CRC that follows the payload, as crc6, crc8, crc11, crc16, crc24a, crc24b, crc24c or crc32, or as
    /// a polynomial with its top bit (default: none)
    #[arg(long, help_heading = CODE, value_name = "NAME|HEX")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crc: Option<String>,
    /// How many complete paths may be checked against the CRC (default: 8, or 64 where NR adds 3
    /// parity-check bits)
    #[arg(long, help_heading = SEARCH, value_name = "COUNT", value_parser = whole_number::<u32>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crc_trials: Option<u32>,
    /// How a length that is not a power of two is reached (default: by the length and the rate)
    #[arg(long, help_heading = CODE, value_name = "HOW")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate_matching: Option<RateMatching>,
    /// The rate profile, which says which positions carry data. Give a rule, hex digits, a 0/1 mask,
    /// indices, or a file. In hex, position 0 is the first digit's top bit, and 1 means data (default: rm,
    /// or auto with a CRC or rate matching)
    #[arg(long, help_heading = CODE, value_name = "rm|ga|nr|auto|HEX|FILE")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<String>,
    /// What the profile's numbers stand for (default: inferred from the numbers)
    #[arg(long, help_heading = CODE, value_name = "KIND")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile_kind: Option<ProfileKind>,
    /// Whether the profile's indices count from 0 or from 1 (default: inferred from the indices)
    #[arg(long, help_heading = CODE, value_name = "0|1", value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile_base: Option<usize>,
    /// How the profile numbers the bit channels (default: natural)
    #[arg(long, help_heading = CODE, value_name = "ORDER")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile_order: Option<ProfileOrder>,
    /// The variable, key or column that holds the profile, in a file that has several
    #[arg(long, help_heading = CODE, value_name = "NAME")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile_field: Option<String>,
    /// The taps of the convolution, with c0 first. A single 1 gives a plain polar code (default: 1011011)
    #[arg(long, help_heading = CODE, value_name = "BITS")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub taps: Option<String>,
    /// The taps in octal with c0 as the top bit (133), or as a polynomial (t^10+t^9+t^7+t^3+1)
    #[arg(long, help_heading = CODE)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub poly: Option<String>,
    /// An upper-triangular matrix T with ones on its diagonal, in place of the taps, so that u = v·T. The file
    /// is dense text, CSV, alist, .npy or .mat (default: none)
    #[arg(long, help_heading = CODE, value_name = "FILE")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pre_transform: Option<String>,
    /// Use the code that this parity-check matrix defines, in a file as for --pre-transform. It fixes N, K,
    /// the profile and the pre-transform (default: none)
    #[arg(long, help_heading = CODE, value_name = "FILE")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parity_check: Option<String>,
    /// Make the payload appear in the codeword, at positions that `inspect` lists (default: off)
    #[arg(long, help_heading = CODE, value_name = "on|off", num_args = 0..=1, default_missing_value = "on",
          value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub systematic: Option<bool>,
    /// Several codes for one core, in which tdest picks a code for each frame. Each entry has the keys that
    /// define a code
    #[arg(skip)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub codes: Option<Vec<DesignOptions>>,
    /// Use only this entry of the design's `codes` list, counted from 0
    #[arg(long, help_heading = CODE, value_name = "INDEX", value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<usize>,
    /// Give the decoder this many slots in RAM, into which `pacstack program` loads codes (default: none)
    #[arg(long, help_heading = SHELL, value_name = "COUNT", value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code_slots: Option<usize>,
    /// Give each slot room for a payload of this many bits (default: the longest of the design's codes)
    #[arg(long, help_heading = SHELL, value_name = "BITS", value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slot_payload: Option<usize>,
    /// How many paths the stack holds (default: 64)
    #[arg(long, help_heading = SEARCH, value_name = "PATHS", value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stack_size: Option<usize>,
    /// The budget: how many expansions a frame may take before the decoder gives up (default: 8N, and at
    /// least 1024)
    #[arg(long, help_heading = SEARCH, value_name = "COUNT", value_parser = whole_number::<u32>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_expansions: Option<u32>,
    /// How the stack is kept in order (default: systolic up to 256 paths, then bucket)
    #[arg(long, help_heading = SEARCH)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub queue: Option<Queue>,
    /// How many LLRs the decoder takes in a beat and computes in a clock. It uses at most N/4 (default: 16)
    #[arg(long, help_heading = SEARCH, value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lanes: Option<usize>,
    /// The width of a channel LLR (default: 5, or 6 for a high-rate code with 1024 paths or more)
    #[arg(long, help_heading = SEARCH, value_name = "BITS", value_parser = whole_number::<u32>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub llr_bits: Option<u32>,
    /// The fractional bits of an LLR (default: fitted to the noise at the design Eb/N0)
    #[arg(long, help_heading = SEARCH, value_name = "BITS", value_parser = whole_number::<u32>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub llr_frac: Option<u32>,
    /// The width of the LLRs inside the decoder (default: at least one bit more than --llr-bits, and enough
    /// for ±15)
    #[arg(long, help_heading = SEARCH, value_name = "BITS", value_parser = whole_number::<u32>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub internal_bits: Option<u32>,
    /// The width of the path metric (default: fitted to the bias)
    #[arg(long, help_heading = SEARCH, value_name = "BITS", value_parser = whole_number::<u32>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metric_bits: Option<u32>,
    /// The path metric (default: penalty)
    #[arg(long, help_heading = SEARCH)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metric: Option<Metric>,
    /// The factor on the bias of the penalty metric (default: 1.5)
    #[arg(long, help_heading = SEARCH, value_name = "GAIN")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bias_gain: Option<f64>,
    /// Decode single-parity-check nodes in one step (default: on)
    #[arg(long, help_heading = SEARCH, value_name = "on|off", num_args = 0..=1, default_missing_value = "on",
          value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spc: Option<bool>,
    /// How many of its least reliable positions a rate-1 or SPC node may flip (default: 3, or 5 if the
    /// payload and a CRC fill more than 7/8 of the frame; with 1024 paths or more, as many as the code needs)
    #[arg(long, help_heading = SEARCH, value_name = "COUNT", value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flips: Option<usize>,
    /// The most positions that a node may have. The decoder uses at most N/4 (default: 16)
    #[arg(long, help_heading = SEARCH, value_name = "SIZE", value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_node: Option<usize>,
    /// The pruning rule (default: gap)
    #[arg(long, help_heading = SEARCH)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pruning: Option<Pruning>,
    /// The accepted probability of pruning the correct path at one bit. Instead of a number, give a bound
    /// or a list of FERs such as 2:1e-2,3:2e-4, and a tenth of that FER is used (default: 1e-6)
    #[arg(long, help_heading = SEARCH, value_name = "P|normal|rcu|DB:FER,…", allow_hyphen_values = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_th: Option<PruneProbability>,
    /// The Eb/N0 for which the bias and the thresholds are computed. With track, they follow each simulated
    /// point (default: where the cutoff rate equals the code's rate)
    #[arg(long, help_heading = SEARCH, value_name = "DB|track", allow_negative_numbers = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub design_ebn0: Option<DesignEbn0>,
    /// The channel for which the bias, the thresholds and the LLR step are made, with its probability or Eb/N0,
    /// as in bsc:0.04, bec:0.35 or qam16:6.5. Without that, it has the cutoff rate of AWGN at the design Eb/N0
    /// (default: awgn, or the BSC, BEC or QAM of a sweep)
    #[arg(long, help_heading = SEARCH, value_name = "CHANNEL[:P|DB]")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub design_channel: Option<DesignChannel>,
    /// Which bit a positive LLR stands for (default: positive-zero)
    #[arg(long, help_heading = SHELL)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub llr_sign: Option<LlrSign>,
    /// The factor that turns the input into true LLRs. With auto, the decoder chooses a gain for each frame
    /// (default: 1)
    #[arg(long, help_heading = SHELL, value_name = "NUMBER|auto", allow_negative_numbers = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub llr_scale: Option<LlrScale>,
    /// The mean magnitude that --llr-scale auto gives a frame's LLRs (default: that of true LLRs
    /// at the design Eb/N0)
    #[arg(long, help_heading = SHELL, value_name = "LLR")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub llr_target: Option<f64>,
    /// Build a decoder that takes a beat in every clock. A greedy pass settles most frames, and this many
    /// stack decoders take the rest. With many codes or NR there is no greedy pass, and they take the frames in
    /// turn (default: one stack decoder takes every frame)
    #[arg(long, help_heading = SHELL, value_name = "COUNT", value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cores: Option<usize>,
    /// The lanes of each stack decoder, while a beat keeps --lanes. Behind the greedy pass of --cores they
    /// may be fewer, and with --code-slots fewer or more (default: --lanes)
    #[arg(long, help_heading = SHELL, value_name = "LANES", value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stack_lanes: Option<usize>,
    /// The most clocks from a frame's last beat to its result. A frame that needs more is cut short with
    /// status 1 (default: none)
    #[arg(long, help_heading = SHELL, value_name = "CLOCKS", value_parser = whole_number::<u64>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<u64>,
    /// Give the decoder and the encoder a tid of this width, from 1 to 32. A frame's tid returns with its
    /// result (default: none)
    #[arg(long, help_heading = SHELL, value_name = "BITS", value_parser = whole_number::<u32>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id_bits: Option<u32>,
    /// Give the decoder an s_axis_tuser with this many RNTIs, from 1 to 8, for the DCI of each frame
    /// (default: none)
    #[arg(long, help_heading = SHELL, value_name = "COUNT", value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rnti_ports: Option<usize>,
    /// Give each result as a packet of beats of this many bytes, with its status after its payload, for a DMA
    /// engine. The encoder then takes and gives such beats too (default: one beat for a result)
    #[arg(long, help_heading = SHELL, value_name = "BYTES", value_parser = whole_number::<usize>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub out_bytes: Option<usize>,
    /// Give the decoder counters of its frames, expansions and latency, and an interrupt, on AXI4-Lite
    /// (default: off)
    #[arg(long, help_heading = SHELL, value_name = "on|off", num_args = 0..=1, default_missing_value = "on",
          value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counters: Option<bool>,
    /// Give status 2 to a result whose confidence is below this. Pure noise then passes with a probability
    /// of at most 2^-BITS (default: none)
    #[arg(long, help_heading = DETECTION, value_name = "BITS", allow_negative_numbers = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_confidence: Option<f64>,
    /// Search on after the first codeword, and give status 2 if another codeword comes within this many
    /// bits of its log-likelihood (default: none)
    #[arg(long, help_heading = DETECTION, value_name = "BITS")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub margin: Option<f64>,
    /// Give the core's m_axis_tuser the field `confidence`, in whole bits (default: off)
    #[arg(long, help_heading = DETECTION, value_name = "on|off", num_args = 0..=1, default_missing_value = "on",
          value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub confidence: Option<bool>,
    /// A codeword that passes the CRC still fails if it is more than this many bits less likely than a
    /// complete path that the search has seen (default: 14, or less where LLRs saturate sooner)
    #[arg(long, help_heading = DETECTION, value_name = "BITS")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crc_reach: Option<f64>,
}

fn whole_number<T: std::str::FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse().map_err(|_| "give a whole number, from 0 and within the option's limit")
}

impl Serialize for DesignOptions {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(&Self { rntis: self.rntis.joined(self.rnti), ..self.clone() }, serializer)
    }
}

impl<'de> Deserialize<'de> for DesignOptions {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let written = Self::deserialize(deserializer)?;
        let (rnti, rntis) = written.rntis.clone().split();
        Ok(Self { rnti, rntis, ..written })
    }
}
