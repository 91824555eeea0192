//! `fixed` = `cycle` = RTL, over a matrix of designs.

use std::sync::Arc;

use super::{
    lockstep::{check, stress, stress_encoder},
    loopback::loopback,
    overload::overload,
    program::{self, python_tools},
    simulator::Simulator,
    verilator::{self, Build, BuildOptions},
    workspace::Workspace,
};
use crate::{
    cycle::{
        Parameters,
        encoder::{EncoderBench, random_payloads},
        stimulus::noisy_frames,
        stream::{Bench, Pace},
    },
    design::Design,
    emit::{self, File},
};

/// Neither Verilator nor slang may have a word to say.
pub(super) fn lint(top: &str, rtl: &[File]) {
    let workspace = Workspace::new(rtl).unwrap();
    let mut arguments = vec!["--lint-only", "-Wall", "--default-language", "1364-2005"];
    arguments.extend(workspace.rtl.iter().map(String::as_str));
    let printed = program::run(&verilator::find().unwrap(), workspace.path(), &arguments).unwrap();
    assert!(!printed.contains("%Warning"), "{printed}");

    let mut arguments =
        vec![concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/slang.py"), "-Werror", "--top", top];
    arguments.extend(workspace.rtl.iter().map(String::as_str));
    program::run(&python_tools().unwrap().join("python"), workspace.path(), &arguments).unwrap();
}

/// Lints the design and runs it in lockstep. Each of `must_occur` has to have happened.
fn agree(flags: &str, must_occur: &[&str]) {
    let design = Design::from_flags(flags);
    let parameters = Arc::new(Parameters::new(&design).unwrap());
    let rtl = emit::rtl(&design, &parameters).unwrap();
    lint(&design.top_module(), &rtl);

    let options = BuildOptions { trace: false, optimize: false };
    let build = Build::new(parameters.ports(), &design.top_module(), &rtl, options).unwrap();
    let mut bench = Bench::new(Arc::clone(&parameters), Simulator::start(&build, 1).unwrap(), 1).unwrap();
    let frames = (2048 / design.n()).clamp(6, 100);
    let mut tally = stress(&design, &mut bench, frames, 1).unwrap();
    if design.keeps_time() {
        tally += overload(&design, &mut bench, 1).unwrap();
    }
    for offset_db in [-3.0, 1.0] {
        let noisy = noisy_frames(&design, 2, design.table_ebn0_db() + offset_db).take(frames);
        tally += check(&design, &mut bench, noisy.map(Ok), Pace::default()).unwrap();
    }
    for power_up in 2..6 {
        let mut bench =
            Bench::new(Arc::clone(&parameters), Simulator::start(&build, power_up).unwrap(), power_up)
                .unwrap();
        let first_frame = noisy_frames(&design, power_up, design.table_ebn0_db() + 2.0).take(1);
        check(&design, &mut bench, first_frame.map(Ok), Pace::default()).unwrap();
    }

    let (statuses, events, traffic) =
        (tally.statuses, bench.core.events(), bench.core.traffic().unwrap_or_default());
    for &event in ["decoded", "wrong length", "reset"].iter().chain(must_occur) {
        let count = match event {
            "decoded" => statuses[0],
            "budget" => statuses[1],
            "empty" => statuses[2],
            "wrong length" => statuses[3],
            "reset" => bench.frames_reset,
            "switch" => events.path_switches,
            "eviction" => events.evictions,
            "lowest metric" => events.lowest_metrics,
            "highest metric" => events.highest_metrics,
            "cut" => tally.cut_short,
            "full queue" => traffic.dropped,
            "late result" => traffic.late,
            _ => panic!("unknown event {event}"),
        };
        assert!(count > 0, "no {event} in {statuses:?}, {events:?}");
    }
}

/// Lints the encoder and runs it in lockstep, then sends clean frames on to the decoder's model.
fn encoder_agrees(flags: &str) {
    let design = Design::from_flags(flags);
    let (code, top) = (&design.code, design.encoder_module());
    let parameters = Arc::new(Parameters::new(&design).unwrap());
    let rtl = emit::encoder_rtl(&design, &parameters).unwrap();
    lint(&top, &rtl);

    let options = BuildOptions { trace: false, optimize: false };
    let build = Build::new(code.encoder_ports(), &top, &rtl, options).unwrap();
    let power_up = |seed| EncoderBench::new(code, Simulator::start(&build, seed).unwrap(), seed).unwrap();
    let mut bench = power_up(1);
    stress_encoder(code, &mut bench, 1).unwrap();
    assert!(bench.frames_reset > 0);
    for seed in 2..6 {
        let mut bench = power_up(seed);
        bench.stream(random_payloads(code, seed).take(10), Pace::default()).unwrap();
        // The reset, a clock until the input is ready, and a frame in every clock
        assert_eq!(bench.clocks, 2 + 10 + code.encoder_latency());
    }
    let link =
        loopback(&design, (&mut bench, &mut Bench::new(parameters, (), 1).unwrap()), 5, 20.0, 1).unwrap();
    assert_eq!((link.frames, link.failed, link.undetected), (5, 0, 0));
}

macro_rules! matrix {
    ($check:ident; $($(#[$mark:meta])* $name:ident: $flags:literal $(, [$($event:literal),*])?;)*) => {$(
        #[test]
        $(#[$mark])*
        fn $name() {
            $check($flags $(, &[$($event),*])?);
        }
    )*};
}

matrix! {
    encoder_agrees;
    encoder_of_the_default_design: "";
    encoder_of_one_bit_without_a_convolution: "--n 8 --k 1 --taps 1";
    encoder_that_shortens_with_a_crc: "--n 45 --k 19 --crc crc11 --rate-matching shorten --name odd";
    encoder_that_punctures_with_long_taps: "--n 203 --k 70 --crc crc6 --rate-matching puncture --profile ga --taps 1000000000000000000000000000000000000000100000000000000000000011";
    encoder_that_repeats_with_no_frozen_bit: "--n 27 --k 16 --rate-matching repeat --llr-scale 0.25";
    encoder_of_an_nr_uplink_with_parity_checks: "--standard nr-uplink --k 13 --n 1101";
    encoder_of_a_shortened_nr_downlink: "--standard nr-downlink --k 40 --n 75 --rnti 0x4601";
    #[ignore = "slow: on demand"]
    encoder_of_the_longest_code: "--n 1024 --k 777 --crc crc24c --profile nr";
}

matrix! {
    agree;
    default_design: "", ["switch", "eviction", "highest metric"];
    near_ml: "--model near-ml --max-expansions 1500", ["switch", "eviction", "budget", "highest metric"];
    small: "--model small", ["switch", "eviction"];
    the_papers_hardware: "--model paper-64-57", ["switch", "eviction", "budget"];
    shortest_code_with_a_stack_of_two: "--n 8 --stack-size 2 --lanes 1 --pruning both --p-th 0.2", ["switch", "eviction"];
    systolic_queue_that_runs_empty: "--n 16 --k 11 --stack-size 2 --pruning both --p-th 0.5", ["empty"];
    bucket_queue_that_runs_empty: "--n 32 --k 26 --queue bucket --stack-size 4 --pruning both --p-th 0.5", ["empty"];
    one_data_bit: "--n 16 --k 1 --stack-size 3 --flips 1 --llr-bits 8 --internal-bits 8", [];
    no_frozen_bit: "--n 16 --k 16 --stack-size 5 --flips 6 --llr-bits 2 --max-node 2 --pruning none", ["eviction"];
    plain_polar_code: "--n 64 --profile nr --taps 1 --lanes 4 --stack-size 12 --max-expansions 10 --llr-sign positive-one",
        ["switch", "eviction", "budget"];
    irregular_profile_and_nodes_wider_than_the_lanes:
        "--profile 0120845F7EFFFEFF --poly 3211 --lanes 2 --stack-size 7 --flips 2 --metric cutoff --name odd", ["switch", "eviction"];
    tiny_bucket_queue_with_a_narrow_metric:
        "--n 32 --queue bucket --stack-size 2 --metric-bits 4 --max-node 1 --max-expansions 60 --p-th 0.05",
        ["switch", "eviction", "budget", "lowest metric", "highest metric"];
    bucket_queue_that_overflows: "--n 64 --queue bucket --stack-size 24 --metric-bits 5 --lanes 8 --pruning none --spc off",
        ["switch", "eviction", "lowest metric", "highest metric"];
    bucket_queue_with_its_bitmap_in_ram: "--n 32 --queue bucket --stack-size 12 --metric-bits 9 --llr-bits 7 --lanes 4 --pruning none",
        ["switch", "eviction", "lowest metric", "highest metric"];
    systolic_queue_with_a_narrow_metric: "--n 32 --k 26 --stack-size 16 --metric-bits 3 --llr-bits 3 --pruning chebyshev",
        ["switch", "eviction", "lowest metric", "highest metric"];
    #[ignore = "slow: on demand"]
    low_rate: "--n 256 --k 37 --profile ga --lanes 32 --max-node 32 --stack-size 8 --max-expansions 17", ["switch", "eviction", "budget"];
    widest_lanes_and_nodes: "--n 256 --k 219 --llr-bits 3 --internal-bits 3 --lanes 64 --max-node 64 --flips 1 --stack-size 4 --max-expansions 26", ["switch", "eviction", "budget"];
    shortened_with_a_crc_and_automatic_gain: "--n 45 --k 20 --profile rm --crc crc6 --crc-trials 3 --rate-matching shorten --llr-scale auto --stack-size 8",
        ["switch", "eviction", "empty"];
    punctured_with_a_crc_in_a_bucket_queue:
        "--n 21 --k 6 --profile ga --crc 0xB --rate-matching puncture --lanes 4 --llr-scale 0.3 --queue bucket --stack-size 3 --max-expansions 6",
        ["switch", "eviction", "empty", "budget"];
    repeated_with_automatic_gain: "--n 27 --k 9 --rate-matching repeat --lanes 2 --llr-scale auto --llr-sign positive-one --stack-size 4", ["switch"];
    nr_downlink_shortened: "--standard nr-downlink --k 12 --n 37 --rnti 0x4601 --stack-size 8 --lanes 8", ["switch", "empty"];
    nr_uplink_punctured_with_one_lane: "--standard nr-uplink --k 12 --n 53 --lanes 1 --stack-size 8 --crc-trials 5 --llr-sign positive-one",
        ["switch", "empty"];
    #[ignore = "slow: on demand"]
    nr_uplink_repeated_with_automatic_gain: "--standard nr-uplink --k 14 --n 1403 --lanes 4 --stack-size 4 --llr-scale auto", ["switch"];
    line_rate: "--model line-rate --deadline 2048", ["switch", "cut", "full queue", "late result"];
    #[ignore = "slow: on demand"]
    two_tiers_with_the_papers_rules_and_no_deadline:
        "--profile 0120845F7EFFFEFF --poly 3211 --lanes 2 --stack-size 4 --metric cutoff --pruning both --p-th 0.02 --cores 2 --max-expansions 20",
        ["switch", "budget"];
    two_tiers_shortened_with_a_crc_and_automatic_gain:
        "--n 21 --k 9 --profile rm --crc 0xB --rate-matching shorten --llr-scale auto --stack-size 4 --pruning both --p-th 0.1 --cores 1 --deadline 90",
        ["switch", "empty", "cut", "late result"];
    two_tiers_for_the_shortest_code_punctured: "--n 11 --k 4 --rate-matching puncture --max-node 1 --stack-size 2 --cores 2 --deadline 200",
        ["switch", "cut"];
    one_tier_with_a_deadline: "--n 20 --k 9 --rate-matching repeat --llr-scale auto --queue bucket --stack-size 5 --deadline 280", ["switch", "cut"];
    nr_with_a_deadline: "--standard nr-uplink --k 20 --n 70 --stack-size 4 --lanes 8 --deadline 400", ["switch", "cut"];
    #[ignore = "slow: on demand"]
    longest_code: "--n 1024 --k 768 --profile nr --queue bucket --stack-size 40 --max-expansions 120", ["switch", "eviction", "budget"];
}
