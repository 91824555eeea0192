//! Seeded random designs that combine the options: in the model alone, and as a soak of the RTL.

use std::{env, fmt::Write as _, sync::Arc};

use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::{
    check::{Checked, Tally},
    matrix_tests::{random_matrix, random_pre_transform},
    stress::{ALLOWANCE, stress_encoder},
    tests::{check_rams, lint},
};
use crate::{
    cycle::{
        bench::{
            mixture::{Share, mixture},
            stream::{Bench, Pace, Shadow},
        },
        decoder::blueprint::Blueprint,
        encoder::top::Encoder,
        ports::{Contract, Device},
    },
    design::{Design, DesignEbn0, DesignOptions, LlrScale, PruneProbability, Shell},
    emit,
    emit::File,
    error::Result,
    tools::{
        simulator::Simulator,
        verilator::{Build, BuildOptions},
    },
};

fn pick<T: Copy>(rng: &mut Xoshiro256PlusPlus, choices: &[T]) -> T {
    *choices.choose(rng).unwrap()
}

fn any_code(rng: &mut Xoshiro256PlusPlus) -> String {
    let n = if rng.random() { 16 << rng.random_range(0..4) } else { rng.random_range(16..150) };
    match rng.random_range(0..9) {
        0 => format!("standard: nr-uplink, k: {}, n: {}", rng.random_range(12..30), n + 40),
        1 | 2 => {
            let rnti = pick(rng, &["77", "77", "[77, 0xFFFF]", "any"]);
            format!("standard: nr-downlink, k: {}, n: {}, rnti: {rnti}", rng.random_range(12..30), n + 56)
        }
        _ => {
            let k = ((f64::from(n) * rng.random_range(0.1..0.75)) as usize).saturating_sub(6).max(1);
            let (crc, matching) =
                (pick(rng, &["none", "none", "0xB", "crc6"]), pick(rng, &["shorten", "puncture", "repeat"]));
            let taps = pick(rng, &["1", "111", "1011011", "11010001001"]);
            format!("n: {n}, k: {k}, crc: '{crc}', rate_matching: {matching}, taps: '{taps}', profile: ga")
        }
    }
}

fn any_options(rng: &mut Xoshiro256PlusPlus) -> String {
    let mut yaml = match rng.random_range(0..5) {
        0 => any_code(rng),
        1 => format!("{}, cores: {}", any_code(rng), rng.random_range(1..4)),
        2 => format!("{}, cores: 2, stack_lanes: {}", any_code(rng), pick(rng, &[1, 4, 16])),
        kind => {
            let count = rng.random_range(1..5);
            let mut entry =
                || format!("{{{}{}}}", any_code(rng), pick(rng, &["", "", ", max_expansions: 150"]));
            let codes: Vec<_> = (0..count).map(|_| entry()).collect();
            let lanes = ["", "", ", stack_lanes: 4", ", stack_lanes: 32"];
            let slots =
                if kind == 3 { format!(", code_slots: 5{}", pick(rng, &lanes)) } else { String::new() };
            format!("codes: [{}]{slots}{}", codes.join(", "), pick(rng, &["", "", ", cores: 2"]))
        }
    };
    if yaml.contains("downlink") {
        yaml += pick(rng, &["", ", rnti_ports: 2"]);
    }
    let choices: [(&str, &[&str]); 18] = [
        ("llr_scale", &["1", "auto", "auto", "0.6"]),
        ("id_bits", &["", "1", "7", "32"]),
        ("out_bytes", &["", "", "1", "3", "8", "64"]),
        ("counters", &["", "true"]),
        ("llr_sign", &["positive-zero", "positive-one"]),
        ("queue", &["systolic", "bucket"]),
        ("stack_size", &["2", "5", "16"]),
        ("max_expansions", &["160", "400"]),
        ("lanes", &["1", "2", "4", "8", "16"]),
        ("max_node", &["2", "4", "8", "16"]),
        ("flips", &["1", "2", "3"]),
        ("pruning", &["gap", "gap", "both", "none"]),
        ("metric", &["penalty", "penalty", "cutoff"]),
        ("min_confidence", &["", "", "-4", "1.5"]),
        ("margin", &["", "", "0", "3.5"]),
        ("confidence", &["false", "true"]),
        ("internal_bits", &["", "", "", "7"]),
        ("llr_bits", &["", "", "4", "7"]),
    ];
    for (key, value) in choices.map(|(key, values)| (key, pick(rng, values))) {
        if !value.is_empty() {
            write!(yaml, ", {key}: {value}").unwrap();
        }
    }
    format!("{{{yaml}}}")
}

/// Sometimes gives a lone code a matrix, makes it systematic, or designs its tables for another channel.
fn vary_the_code(options: &mut DesignOptions, rng: &mut Xoshiro256PlusPlus) {
    options.design_channel = pick(rng, &["", "", "", "", "bsc", "bec", "qam16"]).parse().ok();
    let Some((n, k)) = options.n.zip(options.k).filter(|_| options.standard.is_none()) else { return };
    let matrix = match rng.random_range(0..4) {
        0 => DesignOptions {
            pre_transform: Some(random_pre_transform(n.next_power_of_two(), rng.random())),
            ..DesignOptions::default()
        },
        1 => DesignOptions {
            parity_check: Some(random_matrix((n - k).min(12), n, rng.random(), |_, _| None)),
            ..DesignOptions::default()
        },
        _ => DesignOptions::default(),
    };
    *options = DesignOptions { systematic: Some(rng.random_bool(0.3)), ..matrix }.over(options.clone());
}

/// `design` with the shortest deadline that it takes, and `slack` more.
pub(crate) fn hurried(design: &Design, slack: u64) -> Design {
    // Stack decoders that take turns cannot keep a deadline.
    let cores = design.second_tier();
    let with = |deadline| design.with(|own| (own.shell.cores, own.shell.deadline) = (cores, Some(deadline)));
    let (mut refused, mut taken) = (0, 1 << 15);
    while taken - refused > 1 {
        let middle = u64::midpoint(refused, taken);
        *(if with(middle).check_core().is_ok() { &mut taken } else { &mut refused }) = middle;
    }
    with(taken + slack)
}

/// Options that do not go together are drawn again.
fn any_core(seed: u64) -> Arc<Blueprint> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    loop {
        let mut options = DesignOptions::from_yaml(&any_options(&mut rng)).unwrap();
        vary_the_code(&mut options, &mut rng);
        let Ok(open) = options.resolve().and_then(|design| Blueprint::new(&design)) else { continue };
        return match pick(&mut rng, &[None, None, Some(0), Some(60), Some(900)]) {
            Some(slack) => match Blueprint::new(&hurried(&open.design, slack)) {
                Ok(timed) => timed,
                Err(_) => continue,
            },
            None => open,
        };
    }
}

/// Every kind of run that the core is fit for, until it has had so many `clocks`.
fn exercise(decoder: &mut Checked<impl Shadow>, clocks: u64) -> Result<Tally> {
    let (design, mut tally) = (decoder.blueprint.design.clone(), Tally::default());
    while tally.frames() == 0 || decoder.bench.clocks < clocks {
        tally += decoder.stress(12)?;
        if design.keeps_time() {
            tally += decoder.overload()?;
        }
        if design.slots().is_some() {
            tally += decoder.stress_slots(&design.each_alone().collect::<Vec<_>>())?;
        }
        let share = Share { corners: 0, noisy: 8, offsets_db: &[-2.0, 0.0, 2.0], allowance: ALLOWANCE };
        tally += decoder.check(mixture(&decoder.addresses(), share, decoder.seed)?, Pace::default())?;
    }
    Ok(tally)
}

fn named<T>(result: Result<T>, seed: u64, design: &Design) -> T {
    result.unwrap_or_else(|error| panic!("design {seed}: {error}\n{}", design.to_yaml().unwrap()))
}

#[test]
fn the_model_of_any_core_equals_fixed_and_keeps_its_contract() {
    for seed in 1000..1040 {
        let blueprint = any_core(seed);
        let design = &blueprint.design;
        assert_eq!(&DesignOptions::from_yaml(&design.to_yaml().unwrap()).unwrap().resolve().unwrap(), design);
        // What the core takes, `--code` takes too.
        design.each_alone().for_each(|code| named(code.check_core(), seed, design));
        let tally = named(exercise(&mut Checked::new(&blueprint, (), seed).unwrap(), 0), seed, design);
        assert!(
            tally.statuses[3] > 0 && (design.shell.deadline.is_some() || tally.cut_short == 0),
            "{seed}: {tally}"
        );
    }
}

#[test]
fn any_legal_design_decodes_clean_frames_back_to_back_or_is_refused() {
    let (mut rng, mut built) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
    for _ in 0..300 {
        let mut options = DesignOptions::from_yaml(&any_options(&mut rng)).unwrap();
        options.llr_bits = Some(rng.random_range(2..=8));
        options.llr_frac = rng.random_bool(0.5).then(|| rng.random_range(0..=7));
        options.internal_bits = options.llr_bits.filter(|_| rng.random_bool(0.3));
        options.metric_bits = rng.random_bool(0.2).then(|| rng.random_range(3..12));
        options.bias_gain = Some(pick(&mut rng, &[0.0, 0.5, 1.5, 8.0]));
        options.p_th = Some(PruneProbability::Fixed(pick(&mut rng, &[0.5, 1e-2, 1e-6])));
        options.design_ebn0 = pick(&mut rng, &[None, None, Some(-10.0), Some(15.0)]).map(DesignEbn0::Db);
        options.llr_scale = Some(pick(&mut rng, &[LlrScale::Auto, LlrScale::UNIT, LlrScale::Factor(0.01)]));
        options.llr_target = pick(&mut rng, &[None, Some(0.2), Some(0.6), Some(90.0)])
            .filter(|_| options.llr_scale == Some(LlrScale::Auto));
        let Ok(open) = options.resolve() else { continue };
        let is_timed = rng.random_bool(0.3) && open.check_core().is_ok();
        let design = if is_timed { hurried(&open, rng.random_range(0..200)) } else { open };
        let Ok(blueprint) = Blueprint::new(&design) else { continue };
        let mut decoder = Checked::new(&blueprint, (), 1).unwrap();
        let addresses = decoder.addresses();
        named(decoder.check_clean_frames(&addresses), built, &design);
        built += 1;
    }
    assert!(built > 80, "{built}");
}

/// Lints both cores of a design, and runs them in lockstep. Returns the decoder's clocks and frames.
fn soak_one(seed: u64, clocks: u64) -> (u64, Tally) {
    let blueprint = any_core(seed);
    let (design, [rtl, encoder_rtl]) = (&blueprint.design, emit::cores(&blueprint).unwrap());
    check_rams(&blueprint, &rtl);
    let start = |top: String, rtl: &[File], contract: Contract, optimize| {
        lint(&top, rtl);
        let build = Build::new(contract.ports(), &top, rtl, BuildOptions { trace: false, optimize });
        Simulator::start(&named(build, seed, design), seed).unwrap()
    };
    let shadow = start(design.top_module(), &rtl, blueprint.contract(), clocks > 400_000);
    let mut decoder = Checked::new(&blueprint, shadow, seed).unwrap();
    let tally = named(exercise(&mut decoder, clocks), seed, design);

    let shadow = start(design.encoder_module(), &encoder_rtl, Encoder::new(design).contract(), false);
    named(
        stress_encoder(&mut Bench::new(Encoder::new(design), shadow, seed).unwrap(), design, seed),
        seed,
        design,
    );
    let Shell { llr_scale, cores, deadline, id_bits, .. } = design.shell;
    let (title, slots) = (design.title(), design.slots());
    println!(
        "design {seed}: {title}, slots {slots:?}, scale {llr_scale}, cores {cores:?}, deadline {deadline:?}, tid {id_bits:?}: {tally}"
    );
    (decoder.bench.clocks, tally)
}

#[test]
#[ignore = "slow: scripts/test.sh --all runs it"]
fn soak() {
    let setting =
        |name, default| env::var(name).map_or(default, |text| text.parse::<f64>().expect(name) as u64);
    let (designs, clocks) =
        (setting("PACSTACK_SOAK_DESIGNS", 12), setting("PACSTACK_SOAK_CLOCKS", 2_000_000));
    let first = setting("PACSTACK_SOAK_FIRST", 0);
    let runs: Vec<_> = (first..first + designs)
        .into_par_iter()
        .map(|seed| soak_one(seed, clocks.div_ceil(designs)))
        .collect();
    let (mut compared, mut tally) = (0, Tally::default());
    for (clocks, frames) in runs {
        compared += clocks;
        tally += frames;
    }
    println!("soak: {designs} designs agree in {compared} clocks: {tally}");
    assert!(compared >= clocks && tally.statuses[0] > 0 && tally.statuses[3] > 0);
}
