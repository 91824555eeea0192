//! `fixed` = `cycle` = RTL, in cores for several codes.

use std::sync::Arc;

use proptest::prelude::*;

use super::{Checked, stress_encoder, wrong_tables};
use crate::{
    channel::Channel,
    cycle::{
        Parameters,
        multi_code::{
            Bench, Decoder, ENCODER_LATENCY, Encoder,
            stimulus::{Address, Frame, payloads},
        },
        stream::{self, Pace, Shadow},
    },
    design::{CodeList, Design, DesignOptions},
    emit,
    tools::{
        simulator::Simulator,
        tests::lint,
        verilator::{Build, BuildOptions},
    },
};

const EIGHT_CODES: &str = include_str!("../../../examples/eight-codes.yaml");
const PLAIN: BuildOptions = BuildOptions { trace: false, optimize: false };

fn resolve(yaml: &str) -> (Design, Arc<CodeList>) {
    let design = DesignOptions::from_yaml(yaml).unwrap().resolve().unwrap();
    let list = design.list.clone().unwrap();
    (design, list)
}

fn admit(list: &CodeList, flags: &str) -> Design {
    list.admit(&DesignOptions::from_flags(flags)).unwrap().0
}

/// So many frames of each listed code in turn, at `offset_db` from its design Eb/N0.
fn in_turn(model: &Decoder, frames: usize, offset_db: f64) -> Vec<Frame> {
    let addresses = Address::of_each(&model.listed);
    let mut sources: Vec<_> = (addresses.iter())
        .map(|address| address.frames(Channel::Awgn, 2, address.code.design.table_ebn0_db() + offset_db))
        .collect();
    (0..frames * sources.len()).filter_map(|turn| sources[turn % addresses.len()].next()).collect()
}

/// Every status must occur, and each of `strangers` is loaded into a slot.
fn exercise(decoder: &mut Checked<impl Shadow>, list: &CodeList, strangers: &[&str]) {
    let mut tally = decoder.stress(12).unwrap();
    let hard = in_turn(&decoder.bench.device, 3, -3.0);
    tally += decoder.check(hard.into_iter().map(Ok), Pace::default(), |_, _| ()).unwrap();
    if !strangers.is_empty() {
        let codes: Vec<Design> = strangers.iter().map(|flags| admit(list, flags)).collect();
        tally += decoder.stress_slots(&codes).unwrap();
    }
    let events = decoder.bench.device.events();
    assert!(tally.statuses.iter().all(|&count| count > 0), "{tally}");
    assert!(decoder.bench.frames_reset > 0 && events.path_switches > 0 && events.evictions > 0, "{events}");
}

/// Lints both cores, and runs the decoder in lockstep.
fn agree(yaml: &str, strangers: &[&str]) -> (Arc<Build>, Decoder) {
    let (design, list) = resolve(yaml);
    let [rtl, encoder_rtl] = emit::cores(&design).unwrap();
    lint(&design.top_module(), &rtl);
    lint(&design.encoder_module(), &encoder_rtl);
    let model = || Decoder::new(&list).unwrap();
    let build = Build::new(model().geometry.decoder_ports(), &design.top_module(), &rtl, PLAIN).unwrap();
    let power_up = |seed| Checked::new(model(), Simulator::start(&build, seed).unwrap(), seed).unwrap();
    exercise(&mut power_up(1), &list, strangers);
    for seed in 2..5 {
        let frames = in_turn(&model(), 1, 2.0).into_iter().rev().skip(seed as usize - 2);
        power_up(seed).check(frames.map(Ok), Pace::default(), |_, _| ()).unwrap();
    }
    (Arc::clone(&build), model())
}

#[test]
fn eight_codes() {
    agree(&format!("{EIGHT_CODES}stack_size: 8\nmax_expansions: 90"), &[]);
}

#[test]
fn long_and_short_codes_with_the_other_options() {
    let yaml = "
{name: odd, queue: bucket, stack_size: 5, max_expansions: 50, lanes: 8, max_node: 8, flips: 2, metric: cutoff,
 llr_frac: 2, llr_sign: positive-one, llr_scale: 0.6, pruning: both, p_th: 1.0e-3, codes: [
  {n: 11, k: 3, rate_matching: repeat, profile: ga}, {n: 256, k: 20, profile: nr, taps: '111'}, {n: 64, k: 50},
  {standard: nr-downlink, n: 108, k: 12, rnti: 7, crc_trials: 2}]}";
    agree(yaml, &[]);
}

#[test]
fn slots_take_any_code_and_no_table_hangs_them() {
    let yaml = "
{stack_size: 4, max_expansions: 48, lanes: 4, max_node: 4, code_slots: 5,
 codes: [{n: 64, k: 32}, {n: 21, k: 6, crc: crc6, profile: ga}]}";
    let strangers = [
        "--standard nr-uplink --n 54 --k 13",
        "--n 8 --k 1 --taps 1",
        "--standard nr-downlink --n 50 --k 12 --rnti 0x4601",
        "--n 37 --k 9 --rate-matching repeat --taps 1110001 --profile ga",
        "--n 45 --k 32 --crc 0xB --crc-trials 1 --profile ga",
        "--n 41 --k 8 --crc crc8 --rate-matching puncture --profile ga",
    ];
    let (build, model) = agree(yaml, &strangers);
    wrong_tables::never_hang(&build, &model);
}

#[test]
fn the_encoder_changes_its_code_in_every_clock() {
    let (design, list) = resolve(&format!("{EIGHT_CODES}  - {{standard: nr-uplink, n: 301, k: 13}}"));
    let [_, rtl] = emit::cores(&design).unwrap();
    let model = Decoder::new(&list).unwrap();
    let build = Build::new(model.geometry.encoder_ports(), &design.encoder_module(), &rtl, PLAIN).unwrap();
    let mut bench = Bench::new(Encoder::new(&list), Simulator::start(&build, 1).unwrap(), 1).unwrap();
    bench.stream(payloads(&model.geometry, 9, 1).take(50).map(Ok), Pace::default(), |_| Ok(())).unwrap();
    // The reset, a clock until the input is ready, and a frame in every clock
    assert_eq!(bench.clocks, 2 + 50 + ENCODER_LATENCY as u64);
    stress_encoder(&mut bench, (&list, &model.geometry), 1).unwrap();
    assert!(bench.frames_reset > 0);

    let addresses: Vec<_> =
        Address::of_each(&model.listed).into_iter().map(|address| (address, 20.0)).collect();
    let link = Checked::new(model, (), 1).unwrap().loopback(&mut bench, &addresses, 27).unwrap();
    assert_eq!((link.frames, link.failed, link.undetected), (27, 0, 0));
}

#[test]
fn changing_the_code_costs_no_clock() {
    let (_, list) = resolve("codes: [{n: 128, k: 64}, {n: 64, k: 32}, {n: 100, k: 70}, {n: 72, k: 22}]");
    let frames = in_turn(&Decoder::new(&list).unwrap(), 20, 0.0);
    let mut results = Vec::new();
    let mut bench = Bench::new(Decoder::new(&list).unwrap(), (), 1).unwrap();
    let stream = frames.iter().chain(&frames[..1]).cloned().map(Ok);
    (bench.stream(stream, Pace::default(), |delivery| {
        results.push(delivery.clock);
        Ok(())
    }))
    .unwrap();

    let in_own_core = |frame: &Frame| {
        let (design, mut clocks) = (&list.codes[usize::from(frame.tdest)], 0);
        let mut bench = stream::Bench::new(Arc::new(Parameters::new(design).unwrap()), (), 1).unwrap();
        (bench.stream([Ok(frame.bytes.clone())], Pace::default(), |delivery| {
            clocks = delivery.outcome.clocks.unwrap();
            Ok(())
        }))
        .unwrap();
        clocks
    };
    // The first and the last result are of the same code, so their readouts cancel.
    assert_eq!(results[frames.len()] - results[0], frames.iter().map(in_own_core).sum::<u64>());
}

#[test]
fn no_code_loses_its_range_to_the_finer_steps_of_others() {
    let alone = Design::from_flags("--standard nr-downlink --k 40 --n 108");
    let shared = Design::from_flags("--model nr-control --code 0");
    assert_eq!((shared.llr_frac, shared.llr_bits), (alone.llr_frac + 1, alone.llr_bits + 1));

    let (_, list) = resolve("{code_slots: 2, codes: [{n: 128, k: 29}]}");
    let warns =
        |flags| list.admit(&DesignOptions::from_flags(flags)).unwrap().1.concat().contains("saturate");
    assert!(warns("--n 32 --k 26") && !warns("--n 128 --k 20 --profile ga"));
}

fn any_code() -> impl Strategy<Value = String> {
    let crc = prop::sample::select(vec!["none", "0xB", "crc6"]);
    let matching = prop::sample::select(vec!["shorten", "puncture", "repeat"]);
    (16..150usize, 0.05..0.5, crc, matching, "1[01]{0,9}").prop_map(|(n, rate, crc, matching, taps)| {
        let k = ((n as f64 * rate) as usize).saturating_sub(6).max(1);
        format!("{{n: {n}, k: {k}, crc: '{crc}', rate_matching: {matching}, taps: '{taps}', profile: ga}}")
    })
}

proptest! {
    #![proptest_config(crate::seeded_cases(12))]

    #[test]
    fn the_model_of_any_list_decodes_as_fixed_does(
        codes in prop::collection::vec(any_code(), 1..5),
        (lane_level, node_level, has_slots) in (0..6u32, 0..6u32, any::<bool>()),
    ) {
        let slots = if has_slots { "code_slots: 4," } else { "" };
        let (lanes, max_node, codes) = (1 << lane_level, 1 << node_level, codes.join(", "));
        let (design, list) = resolve(&format!(
            "{{{slots} stack_size: 6, max_expansions: 300, lanes: {lanes}, max_node: {max_node}, codes: [{codes}]}}"
        ));
        prop_assert_eq!(&resolve(&design.to_yaml().unwrap()).0, &design);
        let mut decoder = Checked::new(Decoder::new(&list).unwrap(), (), 1).unwrap();
        prop_assert!(decoder.stress(8).unwrap().statuses[0] > 0);
        if has_slots {
            decoder.stress_slots(&list.codes).unwrap();
        }
    }
}
