//! Lays one set of options over another, and turns a design back into options.

use super::{Design, DesignOptions, LlrScale, Rntis, options::VERSION};

impl DesignOptions {
    /// The stack size, given or not.
    pub(super) fn paths(&self) -> usize {
        self.stack_size.unwrap_or(64)
    }

    /// Takes out the keys that say what the code is.
    pub(super) fn take_code(&mut self) -> Self {
        macro_rules! take {
            ($($field:ident),*) => { Self { $($field: std::mem::take(&mut self.$field),)* ..Self::default() } };
        }
        take!(
            standard,
            rntis,
            rnti,
            one_segment,
            n,
            k,
            crc,
            rate_matching,
            profile,
            profile_kind,
            profile_base,
            profile_order,
            profile_field,
            taps,
            poly,
            pre_transform,
            parity_check,
            systematic
        )
    }

    /// Takes out all that an entry of `codes` may hold: its code, and the settings that affect only that
    /// code's tables.
    pub(super) fn take_entry(&mut self) -> Self {
        Self {
            crc_trials: self.crc_trials.take(),
            bias_gain: self.bias_gain.take(),
            p_th: self.p_th.take(),
            design_ebn0: self.design_ebn0.take(),
            design_channel: self.design_channel.take(),
            llr_target: self.llr_target.take(),
            ..self.take_code()
        }
    }

    /// These options, with what they leave open taken from `base`.
    pub(crate) fn over(&self, mut base: Self) -> Self {
        if self.standard.is_some_and(|standard| base.standard != Some(standard)) {
            (base.rnti, base.one_segment, base.crc, base.rate_matching) = (None, None, None, None);
            (base.rntis, base.profile, base.systematic) = (Rntis::One, None, None);
        }
        let rntis = if self.rnti.is_some() || !self.rntis.is_one() { self.rntis.clone() } else { base.rntis };
        if self.parity_check.is_some() {
            (base.n, base.k, base.rate_matching, base.profile) = (None, None, None, None);
        }
        let fixes_code = self.standard.is_some() || self.parity_check.is_some();
        if self.taps.is_some() || self.poly.is_some() || self.pre_transform.is_some() || fixes_code {
            (base.taps, base.poly, base.pre_transform, base.parity_check) = (None, None, None, None);
        }
        if self.profile.is_some() || fixes_code {
            (base.profile_kind, base.profile_base) = (None, None);
            (base.profile_order, base.profile_field) = (None, None);
        }
        if self.design_channel.is_some_and(|channel| channel.parameter.is_some()) {
            base.design_ebn0 = None;
        }
        if self.design_ebn0.is_some() {
            base.design_channel = base.design_channel.map(|own| own.channel.into());
        }
        if self.llr_scale.is_some_and(|scale| scale != LlrScale::Auto) {
            base.llr_target = None;
        }
        macro_rules! prefer_own {
            ($($field:ident),*) => { Self { rntis, $($field: self.$field.clone().or(base.$field)),* } };
        }
        prefer_own!(
            model,
            version,
            name,
            standard,
            rnti,
            one_segment,
            n,
            k,
            crc,
            crc_trials,
            rate_matching,
            profile,
            profile_kind,
            profile_base,
            profile_order,
            profile_field,
            taps,
            poly,
            pre_transform,
            parity_check,
            systematic,
            codes,
            code,
            code_slots,
            slot_payload,
            stack_size,
            max_expansions,
            queue,
            lanes,
            llr_bits,
            llr_frac,
            internal_bits,
            metric_bits,
            metric,
            bias_gain,
            spc,
            flips,
            max_node,
            pruning,
            p_th,
            design_ebn0,
            design_channel,
            llr_sign,
            llr_scale,
            llr_target,
            cores,
            stack_lanes,
            deadline,
            id_bits,
            rnti_ports,
            out_bytes,
            counters,
            min_confidence,
            margin,
            confidence,
            crc_reach
        )
    }
}

impl Design {
    /// Options that resolve to this very design: what design and result files store.
    pub fn to_options(&self) -> DesignOptions {
        let shared = self.shared_options();
        if self.shell.listing.is_none() {
            return self.entry().to_options().over(shared);
        }
        let codes = self.codes.iter().map(|entry| entry.to_options()).collect();
        DesignOptions {
            codes: Some(codes),
            code_slots: self.slots(),
            slot_payload: self.slot_payload(),
            stack_lanes: self.lanes_behind_slots(),
            ..shared
        }
    }

    /// The options that hold for every code, resolved so that no code can change them.
    pub(crate) fn shared_options(&self) -> DesignOptions {
        let Self { name, search, shell, .. } = self;
        DesignOptions {
            version: Some(VERSION),
            name: Some(name.clone()),
            stack_size: Some(search.stack_size),
            max_expansions: Some(search.max_expansions),
            queue: Some(search.queue),
            lanes: Some(search.lanes),
            llr_bits: Some(search.llr_bits),
            llr_frac: Some(search.llr_frac),
            internal_bits: Some(search.internal_bits),
            metric_bits: search.metric_bits,
            metric: Some(search.metric),
            spc: Some(search.spc),
            flips: Some(search.flips),
            max_node: Some(search.max_node),
            pruning: Some(search.pruning),
            llr_sign: Some(shell.llr_sign),
            llr_scale: Some(shell.llr_scale).filter(|&scale| scale != LlrScale::UNIT),
            cores: shell.cores,
            stack_lanes: shell.stack_lanes,
            deadline: shell.deadline,
            id_bits: shell.id_bits,
            rnti_ports: shell.rnti_ports,
            out_bytes: shell.out_bytes,
            counters: shell.counters.then_some(true),
            min_confidence: shell.min_confidence,
            margin: search.margin,
            confidence: shell.confidence.then_some(true),
            crc_reach: search.crc_reach,
            ..shell.listing.as_ref().map(|listing| (*listing.defaults).clone()).unwrap_or_default()
        }
    }
}
