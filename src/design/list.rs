//! Several codes in one design: the `codes` list, `--code` and `--code-slots`.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use super::{
    Design, DesignOptions, FixedTables, Listing, Queue, combinations,
    resolve::{MAX_LANES, Progress, power_of_two},
    shared_llrs::{self, Needs},
    tables::MAX_BUCKET_METRIC_BITS,
};
use crate::{
    code::Code,
    error::{Error, Message, Note, Result, Spelling, message, within},
};

/// The list is limited because each code adds its own network to the encoder.
const MAX_CODES: usize = 64;
/// The number of slots that `tdest` can address.
const MAX_SLOTS: usize = 256;
/// The most LLRs that a core gathers in a clock. Each costs a copy of the frame's RAM, and with four, loading is
/// faster than the search at most sizes.
pub(crate) const GATHERED_LANES: usize = 4;

/// What the options say of the slots.
#[derive(Clone, Copy)]
struct Slots {
    count: Option<usize>,
    payload: Option<usize>,
    stack_lanes: Option<usize>,
}

impl Slots {
    /// Refuses slots that cannot serve the `codes` of their design.
    fn check(self, codes: &[Design]) -> Result<()> {
        self.count.map(|slots| within("code-slots", slots, codes.len()..=MAX_SLOTS)).transpose()?;
        self.stack_lanes.map(|lanes| power_of_two("stack-lanes", lanes, MAX_LANES)).transpose()?;
        let Some(bits) = self.payload else { return Ok(()) };
        if self.count.is_none() {
            return Err(Error::option("slot-payload", bits, &message!("it needs --code-slots")));
        }
        let most =
            |size: fn(&Code) -> usize| codes.iter().map(|design| size(design.code())).fold(0, usize::max);
        within("slot-payload", bits, most(Code::payload)..=most(Code::n)).map(drop)
    }

    /// Those of the stack decoders of a `list`, if they differ from a beat's. A word must hold the LLRs that are
    /// gathered in a clock, and as with `--lanes`, the longest code must have four words.
    fn stack_lanes(self, list: &Design) -> Option<usize> {
        let longest = list.codes.iter().map(|entry| entry.code.n()).max()?;
        let lanes = self.stack_lanes?.min(longest / 4).max(list.search.lanes.min(GATHERED_LANES));
        Some(lanes).filter(|&lanes| lanes != list.search.lanes)
    }
}

impl DesignOptions {
    /// The keys that are set, with their values.
    pub(super) fn keys(&self) -> Map<String, Value> {
        if let Ok(Value::Object(keys)) = serde_json::to_value(self) { keys } else { Map::new() }
    }

    /// Refuses a key of a code beside `codes`, where it would be mistaken for a key of every entry.
    pub(super) fn check_beside_list(&self) -> Result<()> {
        match self.clone().take_code().keys().keys().next().filter(|_| self.codes.is_some()) {
            Some(key) => Err(misplaced(key, "belongs to a code; move it into the entries of `codes`")),
            None => Ok(()),
        }
    }

    /// Resolves to the whole list of codes, to the entry that these options pick, or to a code that they
    /// give in place of the list.
    pub(super) fn resolve_list(&self, mut model: Self, progress: Progress) -> Result<(Design, Vec<Note>)> {
        let mut flags = self.clone();
        let picked = flags.code.take().or(model.code.take());
        let count = flags.code_slots.take().or(model.code_slots.take());
        let slots = Slots {
            count,
            payload: flags.slot_payload.take().or(model.slot_payload.take()),
            stack_lanes: count.and_then(|_| flags.stack_lanes.take().or(model.stack_lanes.take())),
        };
        let Some(entries) = flags.codes.take().or(model.codes.take()) else {
            return flags.resolve_unlisted(model, picked, slots);
        };
        if picked.is_none() {
            self.check_beside_list()?;
        }
        // A design file that starts from a list changes the code in the same way as flags do.
        let (asked_code, models_code) = (flags.take_code(), model.take_code());
        let own_code = if self.codes.is_some() { asked_code } else { asked_code.over(models_code) };
        if self.codes.is_some() {
            // Beside its own list a setting is only the default for the entries, as it is in a design file.
            model = Self { max_expansions: flags.max_expansions.take(), ..flags.take_entry() }.over(model);
        }
        if !(1..=MAX_CODES).contains(&entries.len()) {
            return Err(Error::Input(format!(
                "`codes` has {} entries; give 1 to {MAX_CODES}",
                entries.len()
            )));
        }
        if let Some(index) = picked.filter(|&index| index >= entries.len()) {
            let allowed = format!("give 0 to {}, for the entries of `codes`", entries.len() - 1);
            return Err(Error::option("code", index, &allowed));
        }

        let (mut alone, mut notes) = (Vec::new(), BTreeMap::<Note, Vec<String>>::new());
        for (index, entry) in entries.iter().enumerate() {
            progress("choosing the rate profiles", index, entries.len());
            let (design, own_notes) =
                flags.resolve_entry(entry, &model).map_err(|error| in_entry(index, error))?;
            for note in own_notes.into_iter().filter(|_| picked.is_none_or(|picked| picked == index)) {
                notes.entry(note).or_default().push(index.to_string());
            }
            alone.push(design);
        }
        let mut list = Design::listing(&alone, flags.over(model), slots, progress)?;
        // A flag gives every code the same budget.
        for (index, entry) in entries.iter().enumerate().filter(|_| flags.max_expansions.is_none()) {
            let set = entry.max_expansions.map(|budget| list.set_budget(index, budget));
            set.transpose().map_err(|error| in_entry(index, error))?;
        }
        for (index, note) in shared_llrs::warnings(&list, &list.needs()?) {
            if picked.is_none_or(|picked| picked == index) {
                notes.entry(note).or_default().push(index.to_string());
            }
        }
        let with_codes = |(mut note, codes): (Note, Vec<String>)| {
            note.message = message!("{} (code {})", note.message, codes.join(", "));
            note
        };
        let notes = notes.into_iter().map(with_codes).collect();
        match (picked, own_code == Self::default()) {
            (None, true) => combinations::check(&list).map(|()| (list, notes)),
            (Some(index), true) => Ok((list.alone(index), notes)),
            (Some(index), false) => {
                let changed =
                    own_code.over(Self { max_expansions: flags.max_expansions, ..flags.take_entry() });
                changed.resolve_over(entries[index].over(list.shared_options()))
            }
            (None, false) => {
                let (design, mut notes) = own_code.resolve_over(list.shared_options())?;
                notes.push(Note::remark(
                    "note: this is one code in place of the `codes` list, with the settings of its decoder",
                ));
                Ok((list.with_like_budget(design, &flags), notes))
            }
        }
    }

    /// Resolves a design without `codes`. If it has slots, its only code becomes a list of one.
    fn resolve_unlisted(
        &self,
        model: Self,
        picked: Option<usize>,
        slots: Slots,
    ) -> Result<(Design, Vec<Note>)> {
        if let Some(index) = picked.filter(|&index| index > 0) {
            return Err(Error::option(
                "code",
                index,
                "this design has no `codes` list, so its one code is 0",
            ));
        }
        let mut top = self.over(model.clone());
        let (design, notes) = self.resolve_over(model)?;
        if slots.count.is_none() {
            slots.check(std::slice::from_ref(&design))?;
            combinations::check_rnti_ports(&design, top.rnti_ports)?;
            return Ok((design, notes));
        }
        top.take_code();
        let list = Design::listing(&[design], top, slots, &|_, _, _| ())?;
        let design = if picked.is_some() { list.alone(0) } else { list };
        combinations::check(&design).map(|()| (design, notes))
    }

    /// The design that an `entry` would resolve to if it were the only code.
    fn resolve_entry(&self, entry: &Self, model: &Self) -> Result<(Design, Vec<Note>)> {
        let mut rest = entry.clone();
        rest.take_entry();
        rest.max_expansions = None;
        if let Some(key) =
            rest.keys().keys().next().map(String::as_str).or(rest.model.as_ref().map(|_| "model"))
        {
            let why = "belongs to the decoder, which all codes share; move it to the top level";
            return Err(misplaced(key, why));
        }
        // The metric's width is checked later, once all codes have the same LLR step.
        let open = |options: &Self| Self { metric_bits: None, ..options.clone() };
        let (mut asked, mut model) = (open(self).over(entry.clone()), open(model));
        // The trials are meant for the entries that have a CRC. Passed as the model's setting, they raise
        // no warning in the other entries.
        model.crc_trials = asked.crc_trials.take().or(model.crc_trials);
        asked.resolve_over(model)
    }
}

fn misplaced(key: &str, why: &str) -> Error {
    Error::Input(format!("`{key}` {why}")).amend(|refusal| refusal.key = Some(key.into()))
}

fn in_entry(index: usize, error: Error) -> Error {
    error.amend(|refusal| refusal.entry = Some(index))
}

impl Design {
    /// Joins codes into one design. `alone` is the design that each code would get by itself, and `top` is
    /// what the user gave for all of them.
    fn listing(alone: &[Design], mut top: DesignOptions, slots: Slots, progress: Progress) -> Result<Self> {
        slots.check(alone)?;
        alone.iter().try_for_each(|design| combinations::check_fits_tables(design.code()))?;
        let entries: Vec<DesignOptions> = alone.iter().map(|design| design.entry().to_options()).collect();
        let resolve_all = |shared: &DesignOptions| -> Result<Vec<Design>> {
            let resolve = |(index, entry): (usize, &DesignOptions)| {
                progress("making the tables", index, entries.len());
                Ok(entry.resolve_over(shared.clone()).map_err(|error| in_entry(index, error))?.0)
            };
            entries.iter().enumerate().map(resolve).collect()
        };

        let format = shared_llrs::choose(alone, &top)?;
        let mut shared = DesignOptions {
            llr_frac: Some(format.frac),
            llr_bits: Some(format.bits),
            max_expansions: top
                .max_expansions
                .or(alone.iter().map(|design| design.search.max_expansions).max()),
            flips: alone.iter().map(|design| design.search.flips).max(),
            max_node: alone.iter().map(|design| design.search.max_node).max(),
            lanes: alone.iter().map(|design| design.search.lanes).max(),
            internal_bits: top.internal_bits,
            metric_bits: None,
            ..alone[0].shared_options()
        };
        let defaults = top.take_entry();
        shared = defaults.over(shared);
        shared.internal_bits = resolve_all(&shared)?.iter().map(|design| design.search.internal_bits).max();
        shared.metric_bits = match top.metric_bits {
            Some(bits) => Some(bits),
            None => Some(common_metric_bits(&resolve_all(&shared)?, slots.count.is_some(), progress)?),
        };
        let each = resolve_all(&shared)?;
        Ok(each[0].with(|design| {
            design.codes = each.iter().map(|own| own.entry().clone()).collect();
            design.search.lanes = each.iter().map(|own| own.search.lanes).fold(1, usize::max);
            design.search.max_node = each.iter().map(|own| own.search.max_node).fold(1, usize::max);
            design.shell.rnti_ports = top.rnti_ports;
            design.shell.listing = Some(Listing {
                slots: slots.count,
                slot_payload: slots.payload,
                stack_lanes: slots.stack_lanes(design),
                defaults: defaults.into(),
            });
        }))
    }

    /// Resolves the code that `asked` gives, with this decoder's settings, so that it can be loaded into a
    /// slot. If `asked` names a model, only that model's code is used.
    pub(crate) fn admit(&self, asked: &DesignOptions) -> Result<(Design, Vec<String>)> {
        let (design, mut notes) = self.with_own_settings(asked)?;
        let mut codes = self.needs()?;
        codes.push(Needs::of(&design)?);
        let own = shared_llrs::warnings(self, &codes).pop().filter(|(index, _)| *index == self.codes.len());
        notes.extend(own.map(|(_, warning)| warning));
        Ok((design, notes.iter().map(|note| note.line(Spelling::Flags)).collect()))
    }

    /// As [`Design::admit`], but a warning about the LLRs names no better format. Finding one takes the
    /// tables of every listed code, which is too slow for a host that loads a code for each frame.
    pub(crate) fn admit_without_advice(&self, asked: &DesignOptions) -> Result<(Design, Vec<Note>)> {
        let (design, mut notes) = self.with_own_settings(asked)?;
        notes.extend(shared_llrs::warning_without_advice(self, &Needs::of(&design)?));
        Ok((design, notes))
    }

    fn needs(&self) -> Result<Vec<Needs>> {
        self.each_alone().map(|code| Needs::of(&code)).collect()
    }

    fn with_own_settings(&self, asked: &DesignOptions) -> Result<(Design, Vec<Note>)> {
        let (design, mut notes) = self.resolve_loaded(asked)?;
        if self.shell.rnti_ports.is_some() && !asked.rntis.joined(asked.rnti).is_one() {
            let why = message!("--rnti does nothing here, since this core takes its RNTIs from s_axis_tuser");
            notes.push(Note::warning(why));
        }
        Ok((design, notes))
    }

    fn resolve_loaded(&self, asked: &DesignOptions) -> Result<(Design, Vec<Note>)> {
        let mut rest = DesignOptions { code: None, ..asked.clone() };
        let (entry, fixed) = (rest.take_entry(), self.shared_options().keys());
        let budget = rest.max_expansions.take_if(|_| self.has_own_budgets());
        let resolve = |code: DesignOptions| {
            let (design, notes) =
                DesignOptions { max_expansions: budget, ..code }.resolve_over(self.shared_options())?;
            Ok((self.with_like_budget(design, asked), notes))
        };
        if let Some((key, _)) = rest.keys().into_iter().find(|(key, value)| fixed.get(key) != Some(value)) {
            let flag = Message::option(&key.replace('_', "-"));
            return Err(Error::refused(message!("{} is fixed in the core; give only a code's flags", flag)));
        }
        if asked.model.is_some() {
            let (design, notes) = asked.resolve_noted()?;
            return resolve(design.one_code()?.entry().to_options()).map(|(design, _)| (design, notes));
        }
        match asked.code {
            Some(_) => asked.resolve_list(self.to_options(), &|_, _, _| ()),
            None if entry == DesignOptions::default() => {
                Err(Error::refused(message!("give the code to load: flags such as --n and --k, or --code")))
            }
            None => resolve(entry),
        }
    }

    /// "PAC(128,64)", or "3 codes".
    pub(crate) fn title(&self) -> String {
        match (&self.shell.listing, self.codes.len()) {
            (None, _) => self.code().to_string(),
            (_, 1) => "1 code".into(),
            (_, count) => format!("{count} codes"),
        }
    }

    pub(super) fn list_summary(&self) -> String {
        let slots = self.slots().map(|slots| format!(" in {slots} slots")).unwrap_or_default();
        let stacks = if self.turns() > 1 { self.describe_timing() } else { String::new() };
        let codes = self.each_alone().map(|code| code.with(|own| own.shell.cores = None));
        let lines = codes.enumerate().map(|(index, code)| format!("\n  {index}: {}", code.summary()));
        lines.fold(format!("{}{slots}{stacks}:", self.title()), |text, line| text + &line)
    }
}

/// The widest metric that any code needs. A design with slots gets one more bit, because a code that is
/// loaded later may have a larger bias.
fn common_metric_bits(designs: &[Design], has_slots: bool, progress: Progress) -> Result<u32> {
    let mut widest = 0;
    for (index, design) in designs.iter().enumerate() {
        progress("fitting the metric", index, designs.len());
        widest = FixedTables::new(design)?.metric_bits.max(widest);
    }
    let is_at_limit = designs[0].search.queue == Queue::Bucket && widest == MAX_BUCKET_METRIC_BITS;
    Ok(widest + u32::from(has_slots && !is_at_limit))
}
