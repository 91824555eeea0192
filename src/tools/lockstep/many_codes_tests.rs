//! `fixed` = `cycle` = RTL, in cores for many codes.

use super::{
    check::Checked,
    soak_tests::hurried,
    tests::{in_turn, run_encoder_in_lockstep, run_in_lockstep},
    wrong_tables_tests::never_hang,
};
use crate::{
    cycle::{
        bench::{
            stimulus::noisy_frames,
            stream::{Bench, Delivery, Frame, Pace},
        },
        decoder::{blueprint::Blueprint, top::Decoder},
    },
    design::{Design, DesignOptions, LlrScale},
};

const EIGHT_CODES: &str = include_str!("../../../examples/eight-codes.yaml");
const EVERY_END: [&str; 4] = ["budget", "empty", "switch", "eviction"];

fn resolve(yaml: &str) -> Design {
    DesignOptions::from_yaml(yaml).unwrap().resolve().unwrap()
}

#[test]
fn eight_codes() {
    run_in_lockstep(&resolve(&format!("{EIGHT_CODES}stack_size: 8\nmax_expansions: 90")), &EVERY_END, &[]);
}

#[test]
fn long_and_short_codes_with_the_other_options() {
    let yaml = "
{name: odd, queue: bucket, stack_size: 5, max_expansions: 50, lanes: 8, max_node: 8, flips: 2, metric: cutoff,
 llr_frac: 2, llr_sign: positive-one, llr_scale: 0.6, pruning: both, p_th: 1.0e-3, codes: [
  {n: 11, k: 3, rate_matching: repeat, profile: ga}, {n: 256, k: 20, profile: nr, taps: '111'}, {n: 64, k: 50},
  {standard: nr-downlink, n: 108, k: 12, rnti: 7, crc_trials: 2}]}";
    run_in_lockstep(&resolve(yaml), &EVERY_END, &[]);
}

#[test]
fn slots_take_any_code_and_no_table_hangs_them() {
    let yaml = "
{stack_size: 4, max_expansions: 32, lanes: 4, stack_lanes: 8, max_node: 4, code_slots: 5,
 codes: [{n: 64, k: 32}, {n: 21, k: 6, crc: crc6, profile: ga}]}";
    let strangers = [
        "--standard nr-uplink --n 54 --k 13",
        "--n 8 --k 1 --taps 1",
        "--standard nr-downlink --n 50 --k 12 --rnti 0x4601",
        "--n 37 --k 9 --rate-matching repeat --taps 1110001 --profile ga",
        "--n 45 --k 32 --crc 0xB --crc-trials 1 --profile ga",
        "--n 41 --k 8 --crc crc8 --rate-matching puncture --profile ga",
    ];
    let (build, blueprint) = run_in_lockstep(&resolve(yaml), &EVERY_END, &strangers);
    never_hang(&build, &blueprint);
}

#[test]
fn listed_codes_with_confidence_and_margin() {
    let yaml = "
{stack_size: 8, max_expansions: 36, lanes: 8, min_confidence: 0, margin: 2, confidence: true, codes: [
  {n: 11, k: 2, profile: ga}, {n: 100, k: 40, crc: crc6, profile: ga, rate_matching: shorten},
  {n: 41, k: 8, crc: crc8, rate_matching: puncture, profile: ga}, {n: 70, k: 20, rate_matching: repeat, taps: '111'}]}";
    run_in_lockstep(&resolve(yaml), &EVERY_END, &[]);
}

#[test]
fn slots_with_confidence_and_margin_for_llrs_of_several_scales() {
    let yaml = "
{stack_size: 4, max_expansions: 120, lanes: 4, stack_lanes: 32, llr_bits: 6, internal_bits: 6, llr_frac: 2, min_confidence: 1, margin: 1.5,
 confidence: true, code_slots: 3, codes: [{n: 45, k: 16, profile: ga}, {standard: nr-uplink, n: 520, k: 12}]}";
    let strangers =
        ["--standard nr-downlink --n 50 --k 12 --rnti 0x4601", "--n 12 --k 2 --taps 1101 --profile ga"];
    let (build, blueprint) = run_in_lockstep(&resolve(yaml), &["empty", "switch"], &strangers);
    never_hang(&build, &blueprint);
}

#[test]
fn slots_with_rnti_ports_budgets_and_two_stack_decoders() {
    let yaml = "
{stack_size: 4, max_expansions: 60, lanes: 4, max_node: 4, code_slots: 4, slot_payload: 30, cores: 2, rnti_ports: 3,
 confidence: true, id_bits: 3, llr_scale: auto, codes: [{standard: nr-downlink, n: 64, k: 12, rnti: 0x4601, max_expansions: 24},
  {n: 21, k: 6, crc: crc6, profile: ga}, {n: 32, k: 16, max_expansions: 14}]}";
    let strangers =
        ["--standard nr-downlink --n 64 --k 30", "--standard nr-uplink --n 54 --k 13 --max-expansions 30"];
    let (build, blueprint) = run_in_lockstep(&resolve(yaml), &EVERY_END, &strangers);
    never_hang(&build, &blueprint);
    run_encoder_in_lockstep(&resolve(yaml));
}

#[test]
fn listed_codes_with_rntis_of_their_own() {
    let yaml = "
{stack_size: 4, max_expansions: 40, lanes: 4, max_node: 4, confidence: true, codes: [{n: 32, k: 16},
  {standard: nr-downlink, n: 60, k: 12, rnti: [3, 0xFFFF]}, {standard: nr-downlink, n: 64, k: 9, rnti: any},
  {standard: nr-downlink, n: 50, k: 12, rnti: 5}]}";
    run_in_lockstep(&resolve(yaml), &["empty", "switch"], &[]);
}

#[test]
fn stack_decoders_in_turn_multiply_the_rate() {
    let clocks = |cores: usize| {
        let list = resolve(&format!("{{cores: {cores}, codes: [{{n: 128, k: 64}}, {{n: 128, k: 99}}]}}"));
        let mut decoder = Checked::new(&Blueprint::new(&list).unwrap(), (), 1).unwrap();
        decoder.check(in_turn(&decoder.blueprint, 60, 3.0), Pace::default()).unwrap();
        decoder.bench.clocks as f64
    };
    assert!(clocks(1) / clocks(3) > 2.7);
}

#[test]
fn a_load_does_not_depend_on_the_lanes_of_the_stack_decoder() {
    let writes = |stack_lanes: usize| {
        let core =
            Design::from_flags(&format!("--n 256 --profile ga --code-slots 2 --stack-lanes {stack_lanes}"));
        let short = core.admit(&DesignOptions::from_flags("--n 32 --k 8")).unwrap().0;
        let code = Blueprint::new(&core).unwrap().fit(&short).unwrap();
        (code.parameters.stack_lanes, code.writes(1))
    };
    let usual = writes(16).1;
    assert!([1, 8, 64, 128].map(writes) == [4, 8, 64, 64].map(|lanes| (lanes, usual.clone())));
}

#[test]
fn a_load_is_as_long_as_its_code_needs() {
    let core = Design::from_flags("--model nr-control");
    let blueprint = Blueprint::new(&core).unwrap();
    for (standard, k) in [("uplink", 12), ("uplink", 19), ("uplink", 97), ("downlink", 39), ("downlink", 84)]
    {
        let asked = DesignOptions::from_flags(&format!("--standard nr-{standard} --k {k} --n 108"));
        let code = blueprint.fit(&core.admit(&asked).unwrap().0).unwrap();
        assert!(code.writes(0).len() <= 400 && code.writes_for(1, 0).len() > 1800, "{standard} {k}");
    }
}

#[test]
fn a_frame_whose_side_band_changes_gets_status_3_and_the_next_is_decoded() {
    for yaml in [
        "{codes: [{n: 64}, {n: 64, k: 22}]}",
        "{n: 64, id_bits: 8, llr_scale: auto}",
        "{n: 64, id_bits: 8, cores: 1}",
    ] {
        let blueprint = Blueprint::new(&resolve(yaml)).unwrap();
        let (mut bench, mut seen) = (Bench::new(Decoder::new(&blueprint), (), 1).unwrap(), [0; 2]);
        let pace = Pace { stray_beats: 0.2, ..Pace::default() };
        let frames = in_turn(&blueprint, 40, 6.0).into_iter().map(Ok);
        let check = |delivery: Delivery<'_, Decoder>| {
            assert_eq!(
                delivery.device.output().result.status,
                if delivery.is_mixed { 3 } else { 0 },
                "{yaml}"
            );
            seen[usize::from(delivery.is_mixed)] += 1;
            Ok(())
        };
        bench.stream(frames, pace, check).unwrap();
        assert!(seen[0] > 5 && seen[1] > 5, "{yaml}: {seen:?}");
    }
}

#[test]
fn clean_frames_come_back_at_every_deadline_that_is_accepted() {
    for yaml in [
        "{n: 128}",
        "{n: 64, lanes: 2, llr_scale: auto, queue: bucket, min_confidence: 3}",
        "{standard: nr-downlink, k: 12, n: 60, llr_scale: auto}",
        "{codes: [{n: 32}, {n: 100, k: 40, crc: crc6, profile: ga}], margin: 2}",
        "{n: 64, cores: 1, llr_scale: auto, confidence: true}",
    ] {
        let shortest = hurried(&resolve(yaml), 0);
        for slack in (0..12).map(|step| 4 * step * step) {
            let design =
                shortest.with(|own| own.shell.deadline = own.shell.deadline.map(|least| least + slack));
            let mut decoder = Checked::new(&Blueprint::new(&design).unwrap(), (), 1).unwrap();
            let addresses = decoder.addresses();
            decoder
                .check_clean_frames(&addresses)
                .unwrap_or_else(|error| panic!("{yaml}, {slack} to spare: {error}"));
        }
    }
}

#[test]
fn listed_codes_with_automatic_gain_a_deadline_and_a_tid() {
    let yaml = "
{stack_size: 4, lanes: 4, max_node: 4, llr_scale: auto, id_bits: 9,
 codes: [{n: 64, k: 16}, {n: 21, k: 6, crc: crc6, profile: ga, llr_target: 3}, {n: 38, k: 20, rate_matching: repeat, profile: ga}]}";
    run_in_lockstep(&hurried(&resolve(yaml), 50), &["cut", "switch"], &[]);
}

#[test]
fn slots_with_automatic_gain_and_a_deadline() {
    let yaml = "{stack_size: 4, max_expansions: 48, lanes: 4, max_node: 4, code_slots: 3, llr_scale: auto, n: 64, k: 32}";
    let strangers =
        ["--standard nr-downlink --n 50 --k 12 --rnti 0x4601", "--n 9 --k 2 --taps 1 --profile ga"];
    let (build, blueprint) = run_in_lockstep(&hurried(&resolve(yaml), 100), &["cut", "switch"], &strangers);
    never_hang(&build, &blueprint);
}

#[test]
fn a_slot_refuses_a_code_whose_clean_frame_would_miss_the_deadline() {
    let core = hurried(&resolve("{code_slots: 2, max_node: 4, n: 64, k: 60}"), 0);
    let fit = |flags| {
        Blueprint::new(&core)
            .unwrap()
            .fit(&core.admit(&DesignOptions::from_flags(flags)).unwrap().0)
            .map(drop)
    };
    assert!(fit("--n 16 --k 11").is_ok());
    assert!(fit("--n 64 --k 30 --crc crc6 --profile ga").unwrap_err().to_string().contains("--deadline"));
}

#[test]
fn automatic_gain_serves_each_code_at_any_scale() {
    let errors = |flags: &str, gain: f64| {
        let mut decoder = Checked::new(&Blueprint::new(&Design::from_flags(flags)).unwrap(), (), 1).unwrap();
        let mut frames = Vec::new();
        for address in decoder.addresses() {
            let true_scale = address.code.design.with(|own| own.shell.llr_scale = LlrScale::UNIT);
            let noisy = noisy_frames(&true_scale, 1, true_scale.table_ebn0_db() + 1.0).take(6);
            frames.extend(noisy.map(|bytes| {
                address.frame(bytes.iter().map(|&llr| (f64::from(llr) * gain).round() as i8).collect())
            }));
        }
        42 - decoder.check(frames, Pace::default()).unwrap().statuses[0]
    };
    assert!(errors("--model nr-control", 12.0) > 10);
    assert_eq!(
        [0.5, 1.0, 12.0].map(|gain| errors("--model nr-control --llr-scale auto", gain) <= 1),
        [true; 3]
    );
}

#[test]
fn the_encoder_changes_its_code_in_every_clock() {
    run_encoder_in_lockstep(&resolve(&format!(
        "{EIGHT_CODES}  - {{standard: nr-uplink, n: 301, k: 13}}\nid_bits: 3"
    )));
}

#[test]
fn changing_the_code_costs_no_clock() {
    let list = resolve("codes: [{n: 128, k: 64}, {n: 64, k: 32}, {n: 100, k: 70}, {n: 72, k: 22}]");
    let blueprint = Blueprint::new(&list).unwrap();
    let (frames, mut results) = (in_turn(&blueprint, 20, 0.0), Vec::new());
    let stream = frames.iter().chain(&frames[..1]).cloned().map(Ok);
    (Bench::new(Decoder::new(&blueprint), (), 1).unwrap().stream(stream, Pace::default(), |delivery| {
        results.push(delivery.clock);
        Ok(())
    }))
    .unwrap();

    let on_its_own = |frame: &Frame| {
        let mut clocks = 0;
        let mut bench = Bench::new(Decoder::new(&blueprint), (), 1).unwrap();
        let twice = [frame, frame].map(|frame| Ok(frame.clone()));
        let since_the_last = |delivery: Delivery<'_, Decoder>| {
            clocks = delivery.clock - clocks;
            Ok(())
        };
        bench.stream(twice, Pace::default(), since_the_last).unwrap();
        clocks
    };
    // The first and the last result are of the same code, so their readouts cancel.
    assert_eq!(results[frames.len()] - results[0], frames.iter().map(on_its_own).sum::<u64>());
}

#[test]
fn no_code_loses_its_range_to_the_finer_steps_of_others() {
    let alone = Design::from_flags("--standard nr-downlink --k 40 --n 108");
    let shared = Design::from_flags("--model nr-control --code 0");
    assert_eq!(
        (shared.search.llr_frac, shared.search.llr_bits),
        (alone.search.llr_frac + 1, alone.search.llr_bits + 1)
    );

    let list = resolve("{code_slots: 2, codes: [{n: 128, k: 29}]}");
    let warns =
        |flags| list.admit(&DesignOptions::from_flags(flags)).unwrap().1.concat().contains("saturate");
    assert!(warns("--n 32 --k 26") && !warns("--n 128 --k 20 --profile ga"));
}
