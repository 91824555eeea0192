//! What the user asked for: options, named models, and the validated design.

mod auto;
mod budgets;
mod channel;
mod choices;
mod code;
pub(crate) mod combinations;
mod flips;
mod layers;
mod list;
mod llr_scale;
mod matrices;
mod model;
mod name;
mod options;
mod p_th;
mod parts;
mod profile;
mod resolve;
mod rntis;
mod rules;
mod shared_llrs;
mod standard;
mod tables;
#[cfg(test)]
mod tests;
mod yaml;

pub use channel::DesignChannel;
pub use choices::{DesignEbn0, LlrSign, Metric, ProfileKind, ProfileOrder, Queue};
pub(crate) use flips::MAX_FLIPS;
pub(crate) use list::GATHERED_LANES;
pub use llr_scale::LlrScale;
pub(crate) use model::model_names;
pub(crate) use options::CODE;
pub use options::DesignOptions;
pub use p_th::PruneProbability;
pub(crate) use parts::{Entry, Listing, Search, Shell};
pub(crate) use resolve::{MAX_CORES, spare_frac};
pub use rntis::Rntis;
pub(crate) use tables::{FixedTables, NodeTable};
pub(crate) use yaml::DesignFile;

use crate::{
    channel::{BitChannel, Channel, Pruning, mean_llr, mean_magnitude},
    code::{Code, Node, RntiSet},
    error::{Error, Result, message},
};

/// One or more codes and their decoder, with every setting resolved and checked.
///
/// With [`DesignOptions::codes`] it is a core for many codes, which [`generate`](crate::generate)
/// takes. Encoding, decoding and sweeps need one of them, which [`DesignOptions::code`] picks.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    pub(crate) name: String,
    /// There is at least one.
    pub(crate) codes: Vec<Entry>,
    pub(crate) search: Search,
    pub(crate) shell: Shell,
}

impl Design {
    /// N, the number of bits that are sent for a frame. With many codes, this is the largest N.
    pub fn n(&self) -> usize {
        self.codes.iter().map(|entry| entry.code.shape().sent).fold(0, usize::max)
    }

    /// K, the number of payload bits in a frame, without its CRC. With many codes, this is the largest
    /// K that the core can hold.
    pub fn k(&self) -> usize {
        self.codes
            .iter()
            .map(|entry| entry.code.shape().payload)
            .fold(self.slot_payload().unwrap_or(0), usize::max)
    }

    /// The first code with its settings. Most jobs take a design that has no other.
    pub(crate) fn entry(&self) -> &Entry {
        &self.codes[0]
    }

    /// The code of [`Design::entry`].
    pub(crate) fn code(&self) -> &Code {
        &self.entry().code
    }

    /// The code at `index` in a core of its own, which is what `--code` gives.
    pub(crate) fn alone(&self, index: usize) -> Self {
        let mut entry = self.codes[index].clone();
        let max_expansions = entry.budget.take().unwrap_or(self.search.max_expansions);
        let search = Search { max_expansions, ..self.search.within(&entry.code) };
        let rnti_ports = self.shell.rnti_ports.filter(|_| entry.code.rntis.is_some());
        let shell = Shell { listing: None, rnti_ports, ..self.shell };
        Self { name: self.name.clone(), codes: vec![entry], search, shell }
    }

    pub(crate) fn each_alone(&self) -> impl Iterator<Item = Self> {
        (0..self.codes.len()).map(|index| self.alone(index))
    }

    /// Refuses a design with many codes.
    pub(crate) fn check_one_code(&self) -> Result<()> {
        match self.codes.len() {
            1 => Ok(()),
            count => Err(Error::refused(message!(
                "this design has {} codes, and this job needs one; pick it with --code 0 to {}",
                count,
                count - 1
            ))),
        }
    }

    /// The design for a job that needs one code.
    pub(crate) fn one_code(&self) -> Result<Self> {
        self.check_one_code().map(|()| self.alone(0))
    }

    /// The slots into which codes can be loaded, if there are any.
    pub(crate) fn slots(&self) -> Option<usize> {
        self.shell.listing.as_ref()?.slots
    }

    pub(crate) fn slot_payload(&self) -> Option<usize> {
        self.shell.listing.as_ref()?.slot_payload
    }

    /// A copy whose decoder listens for other RNTIs. Its encoder keeps its own.
    pub(crate) fn listening_for(&self, rntis: RntiSet) -> Self {
        self.with(|design| design.codes.iter_mut().for_each(|entry| entry.code.listen_for(rntis)))
    }

    /// A copy with some settings changed. They are not checked again.
    pub(crate) fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut changed = self.clone();
        change(&mut changed);
        changed
    }

    /// Encodes K payload bits into the N bits that are sent.
    ///
    /// # Errors
    /// If `data` does not hold K bits, or the design has many codes.
    pub fn encode(&self, data: &[bool]) -> Result<Vec<bool>> {
        self.check_one_code().map_err(Error::with_flags)?;
        if data.len() != self.k() {
            let (code, k, found) = (self.code(), self.k(), data.len());
            return Err(Error::Input(format!("{code} takes {k} payload bits a frame, not {found}")));
        }
        let positions: Vec<usize> = self.code().rate_matching.positions().collect();
        Ok(self.code().frame_bits(&positions, self.code().shape().split(data).each_ref()))
    }

    /// The design for one segment of a frame. Most codes have only one segment, and then nothing changes.
    pub(crate) fn segment(&self) -> Self {
        self.with(|design| design.codes.iter_mut().for_each(|entry| entry.code.segmented = None))
    }

    /// The stack decoders behind a greedy pass. That pass is built for one code, and needs its bits in order.
    pub(crate) fn second_tier(&self) -> Option<usize> {
        self.shell.cores.filter(|_| self.shell.listing.is_none() && self.code().rate_matching.is_natural())
    }

    /// The stack decoders that take the frames in turn, if there is no greedy pass.
    pub(crate) fn turns(&self) -> usize {
        self.shell.cores.filter(|_| self.second_tier().is_none()).unwrap_or(1)
    }

    /// The LLRs that a stack decoder computes in a clock.
    pub(crate) fn stack_lanes(&self) -> usize {
        let behind_greedy_pass = self.shell.stack_lanes.unwrap_or(usize::MAX).min(self.search.lanes);
        self.lanes_behind_slots().unwrap_or(behind_greedy_pass)
    }

    pub(crate) fn lanes_behind_slots(&self) -> Option<usize> {
        self.shell.listing.as_ref()?.stack_lanes
    }

    /// Whether the core's frames affect one another, through a queue or a deadline.
    pub(crate) fn keeps_time(&self) -> bool {
        self.shell.cores.is_some() || self.shell.deadline.is_some()
    }

    /// The design as it stands at one simulated point: `track` becomes that Eb/N0. A core for
    /// many codes has no single point, so it stays as it is.
    pub(crate) fn at_point(&self, ebn0_db: f64) -> Self {
        match (self.entry().design_ebn0, &self.shell.listing) {
            (DesignEbn0::Track, None) => {
                self.with(|design| design.codes[0].design_ebn0 = DesignEbn0::Db(ebn0_db))
            }
            _ => self.clone(),
        }
    }

    /// The design for a caller that applies a constant `--llr-scale` itself.
    pub(crate) fn without_constant_gain(&self) -> Self {
        let llr_scale = if self.shell.llr_scale == LlrScale::Auto { LlrScale::Auto } else { LlrScale::UNIT };
        self.with(|design| design.shell.llr_scale = llr_scale)
    }

    /// The Eb/N0 for which the bias and the thresholds are computed. Outside a sweep, `track` has no point
    /// to follow, so it falls back to the code's default.
    pub(crate) fn table_ebn0_db(&self) -> f64 {
        self.entry().design_ebn0.or_default_for(&self.code().framing())
    }

    pub(crate) fn table_mean_llr(&self) -> f64 {
        mean_llr(self.table_ebn0_db(), self.code().rate())
    }

    pub(crate) fn bit_channels(&self) -> Vec<BitChannel> {
        self.table_channel().bit_channels(&self.code().rate_matching, self.table_mean_llr())
    }

    /// How many bits are rounded off after the repeated copies of a position are summed. The input has this
    /// many more fractional bits than the code tree, so that rounding each copy adds little noise.
    pub(crate) fn sum_shift(&self) -> u32 {
        spare_frac(self.code().rate_matching.rounds()).min(self.search.llr_frac)
    }

    /// The fractional bits of the LLRs in the tree.
    pub(crate) fn tree_frac(&self) -> u32 {
        self.search.llr_frac - self.sum_shift()
    }

    /// The LLR that the lowest bit of the core's input bytes stands for.
    pub fn llr_step(&self) -> f64 {
        1.0 / f64::from(1 << self.search.llr_frac)
    }

    /// The largest magnitude of a channel LLR, in steps.
    pub(crate) fn channel_max(&self) -> i32 {
        (1 << (self.search.llr_bits - 1)) - 1
    }

    /// The mean magnitude that `--llr-scale auto` gives each frame.
    pub(crate) fn llr_target(&self) -> f64 {
        self.entry().llr_target.unwrap_or_else(|| mean_magnitude(self.table_mean_llr()))
    }

    /// The pruning threshold on the bit metric of each of `channels`.
    pub(crate) fn thresholds(&self, channels: &[BitChannel]) -> Vec<f64> {
        let p_th = self.entry().p_th.at(self.code(), self.table_ebn0_db());
        // Chernoff's bound holds on every channel, but the fit to the varentropy is that of AWGN.
        let is_fitted = self.table_channel() == Channel::Awgn;
        let rule = match self.search.pruning {
            Pruning::Both | Pruning::Gap if !is_fitted => Pruning::Chernoff,
            rule => rule,
        };
        channels.iter().map(|&channel| rule.threshold(channel, p_th)).collect()
    }

    /// The nodes of the hardware's algorithm.
    pub(crate) fn nodes(&self) -> Vec<Node> {
        self.code().nodes(self.search.max_node, self.search.spc)
    }

    /// The nodes of the paper's algorithm.
    pub(crate) fn paper_nodes(&self) -> Vec<Node> {
        self.code().nodes(self.code().n() / 4, false)
    }

    /// Refuses a budget that a `search` of `nodes` nodes would spend on every frame.
    pub(crate) fn check_budget(&self, search: &str, nodes: usize) -> Result<()> {
        if self.search.max_expansions as usize >= nodes {
            return Ok(());
        }
        let allowed = format!("{search} takes {nodes} expansions even for a noiseless frame");
        Err(Error::option("max-expansions", self.search.max_expansions, &allowed))
    }

    /// Describes the stack decoders and the deadline. Each part starts with a comma, so that it can follow
    /// other text.
    pub(crate) fn describe_timing(&self) -> String {
        let cores = self.shell.cores.map(|cores| {
            let place = if self.second_tier().is_some() { "behind a greedy pass" } else { "in turn" };
            format!(", {cores} stack decoder{} {place}", if cores == 1 { "" } else { "s" })
        });
        let deadline = self.shell.deadline.map(|deadline| format!(", a deadline of {deadline} clocks"));
        [cores, deadline].into_iter().flatten().collect()
    }

    /// Describes the tests that a result must pass, in the same way.
    fn describe_detection(&self) -> String {
        let confidence =
            self.shell.min_confidence.map(|bits| format!(", a confidence of at least {bits} bits"));
        let margin = self.search.margin.map(|bits| format!(", a margin of {bits} bits"));
        [confidence, margin].into_iter().flatten().collect()
    }

    /// One line that tells the user how the options were understood. The taps matter most, because they are
    /// easily given in the wrong order.
    pub(crate) fn summary(&self) -> String {
        if self.shell.listing.is_some() {
            return self.list_summary();
        }
        let map = self.code().rate_matching;
        let crc =
            self.code().crc.map(|crc| format!(", a CRC of {} bits ({:#X})", crc.bits(), crc.polynomial()));
        let matching = map.kind.map(|kind| format!(", rate matching `{kind}` from {} bits", map.mother));
        let scale =
            (self.shell.llr_scale != LlrScale::UNIT).then(|| format!(" at scale {}", self.shell.llr_scale));
        let rnti = self.code().rntis.map(|rntis| {
            let checked = if rntis.is_single() { String::new() } else { format!(" and checked for {rntis}") };
            format!(" masked by RNTI {:#06X}{checked}", rntis.first())
        });
        let segments = self.code().segmented.map(|_| {
            format!(" in two segments of ({},{}), each with its own checks", map.sent, self.code().payload())
        });
        let [segments, crc, rnti, matching, scale] =
            [segments, crc, rnti, matching, scale].map(Option::unwrap_or_default);
        format!(
            "{}{segments}{crc}{rnti}{matching}, {}, {} stack of {}, budget {}{}{}, {}-bit LLRs{scale}, tables at {}",
            self.code(),
            self.code().describe_pre_transform(),
            self.search.queue,
            self.search.stack_size,
            self.search.max_expansions,
            self.describe_timing(),
            self.describe_detection(),
            self.search.llr_bits,
            self.describe_tables()
        )
    }
}
