use std::sync::Arc;

use proptest::{prelude::*, sample::select};

use crate::{
    cycle::{
        Architecture, Parameters,
        stimulus::{noisy_frames, pure_noise},
        stream::{Bench, ClockedDecoder, Pace},
    },
    decode::{
        Outcome,
        tests::{any_design, any_link},
    },
    design::{Design, LlrScale, Queue},
    tools::{
        lockstep::{check, stress},
        overload::overload,
    },
};

fn bench(design: &Design) -> Bench<()> {
    Bench::new(Arc::new(Parameters::new(design).unwrap()), (), 1).unwrap()
}

fn architecture(design: &Design) -> crate::error::Result<Architecture> {
    Architecture::of(&Parameters::new(design)?)
}

/// `design` with the shortest deadline that it takes, and `slack` more.
fn hurried(design: Design, slack: u64) -> Design {
    let with = |deadline| Design { deadline: Some(deadline), ..design.clone() };
    let refusal = architecture(&with(0)).unwrap_err().to_string();
    let shortest: u64 = refusal.split("give ").last().unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!(architecture(&with(shortest - 1)).is_err());
    with(shortest + slack)
}

fn any_core() -> impl Strategy<Value = Design> {
    let code = prop_oneof![any_design(), any_link().prop_map(|options| options.resolve().unwrap())];
    let search =
        (select(vec![Queue::Systolic, Queue::Bucket]), select(vec![2, 9, 300]), "gap|both|none", 1..=4usize);
    let shape = (0..7usize, 0..7usize, select(vec![LlrScale::UNIT, LlrScale::Auto]));
    let timing = (prop::option::weighted(0.7, 1..6usize), select(vec![None, Some(0), Some(40), Some(700)]));
    (code, search, shape, timing).prop_map(|(design, search, (lanes, node, llr_scale), (cores, slack))| {
        let (queue, stack_size, pruning, flips) = search;
        let pruning = clap::ValueEnum::from_str(&pruning, false).unwrap();
        // Long codes get wide beats, or a flood of frames would take too long.
        let lanes = (design.code.n() / 4).min(design.code.n().div_ceil(64) << lanes);
        let (max_node, max_expansions) = ((design.code.n() / 4).min(1 << node), 2 * design.code.n() as u32);
        let design = Design {
            queue,
            stack_size,
            pruning,
            flips,
            lanes,
            max_node,
            max_expansions,
            llr_scale,
            cores,
            ..design
        };
        let slack = slack.or(cores.is_none().then_some(200));
        slack.map_or(design.clone(), |slack| hurried(design, slack))
    })
}

/// All that a sweep can see of each frame.
fn results(bench: &mut Bench<()>, frames: &[Vec<i8>], pace: Pace) -> Vec<(Outcome, u32, u64)> {
    let mut results = Vec::new();
    let keep = |delivery: crate::cycle::stream::Delivery<'_>| {
        results.push((delivery.outcome, delivery.tuser, delivery.clock));
        Ok(())
    };
    bench.stream(frames.iter().cloned().map(Ok), pace, keep).unwrap();
    results
}

proptest! {
    #![proptest_config(crate::seeded_cases(48))]

    /// The bench holds each result to its deadline, and `s_axis_tready` high.
    #[test]
    fn any_core_equals_fixed_and_keeps_its_promises(design in any_core()) {
        let mut bench = bench(&design);
        let mut tally = stress(&design, &mut bench, 10, 1).unwrap();
        tally += overload(&design, &mut bench, 1).unwrap();
        prop_assert!(tally.statuses[3] > 4 && (design.deadline.is_some() || tally.cut_short == 0));
    }

    #[test]
    fn the_replay_equals_the_cycle_accurate_model(
        design in any_core(),
        (offset_db, frame_clocks, sink_stalls) in (-1.5..1.5, select(vec![0, 100]), select(vec![0.0, 0.97])),
    ) {
        let frames: Vec<_> = noisy_frames(&design, 1, design.table_ebn0_db() + offset_db).take(60).collect();
        let pace = Pace { frame_clocks, sink_stalls, ..Pace::default() };
        let mut cycle = Bench::new(Arc::new(Parameters::new(&design).unwrap()), (), 0).unwrap();
        let mut replay = ClockedDecoder::replaying(&design).unwrap().bench;
        prop_assert_eq!(results(&mut replay, &frames, pace), results(&mut cycle, &frames, pace));
    }
}

#[test]
fn the_replay_simulates_few_of_the_searches() {
    for flags in
        ["--model line-rate", "--k 56 --crc crc8 --profile rm --cores 6 --deadline 8000", "--deadline 9000"]
    {
        let design = Design::from_flags(flags);
        let frames: Vec<_> = noisy_frames(&design, 1, 3.7).take(1000).collect();
        let (mut cycle, mut replay) = (bench(&design), ClockedDecoder::replaying(&design).unwrap().bench);
        assert_eq!(
            results(&mut replay, &frames, Pace::default()),
            results(&mut cycle, &frames, Pace::default())
        );
        let [all, simulated] = [cycle, replay].map(|mut bench| bench.core.events().path_switches);
        assert!(all > 50 && 2 * simulated < all, "{flags}: {simulated} of {all}");
    }
}

#[test]
fn the_greedy_pass_calls_hardly_more_frames_hard_than_switch_paths() {
    for (flags, ebn0_db) in [("--model near-ml", 3.5), ("--model small", 3.0), ("--model paper-64-57", 5.0)] {
        let alone = Design::from_flags(flags);
        let frames: Vec<_> = noisy_frames(&alone, 1, ebn0_db).take(600).collect();
        let (mut one_tier, mut two_tiers) =
            (bench(&alone), bench(&Design { cores: Some(4), ..alone.clone() }));
        let switches = |frame: &&Vec<i8>| {
            let before = one_tier.core.events().path_switches;
            let (outcome, ..) = results(&mut one_tier, std::slice::from_ref(frame), Pace::default())[0];
            one_tier.core.events().path_switches > before || outcome.status.code() != 0
        };
        let switching = frames.iter().filter(switches).count() as u64;
        results(&mut two_tiers, &frames, Pace::default());
        let hard = two_tiers.core.traffic().unwrap().hard;
        assert!(
            switching > 10 && (switching..=switching + 6).contains(&hard),
            "{flags}: {hard} for {switching}"
        );
    }
}

#[test]
fn a_burst_of_noise_costs_no_frame_that_follows_it() {
    let design = Design::from_flags("--cores 4 --deadline 4000");
    let (mut bench, good) = (bench(&design), noisy_frames(&design, 1, 5.0));
    let frames: Vec<_> = pure_noise(&design, 2).take(300).chain(good.take(3000)).collect();
    let results = results(&mut bench, &frames, Pace::default());
    let cut = |results: &[(Outcome, u32, u64)]| results.iter().filter(|result| result.1 & 3 == 1).count();
    let traffic = bench.core.traffic().unwrap();
    assert!(cut(&results[..300]) > 200 && traffic.dropped > 0, "{traffic:?}");
    assert_eq!(cut(&results[330..]), 0);
}

#[test]
fn an_easy_frame_takes_exactly_the_shortest_deadline() {
    for flags in
        ["--cores 1", "--n 24 --lanes 1 --cores 2", "--n 100 --k 40 --crc crc8 --cores 1 --llr-scale auto"]
    {
        let design = hurried(Design::from_flags(flags), 0);
        let clean = noisy_frames(&design, 1, 12.0).take(20).map(Ok);
        let tally = check(&design, &mut bench(&design), clean, Pace::default()).unwrap();
        assert_eq!((tally.statuses[0], Some(tally.longest_latency)), (20, design.deadline), "{flags}");
    }
}

#[test]
fn without_a_deadline_the_source_waits_and_nothing_is_cut() {
    let design = Design::from_flags("--n 32 --cores 1 --max-expansions 100");
    let frames = noisy_frames(&design, 1, -1.0).take(400).map(Ok);
    let tally = check(&design, &mut bench(&design), frames, Pace::default()).unwrap();
    assert!(tally.frames() == 400 && tally.cut_short == 0 && tally.clocks > 5 * 4 * 400, "{tally:?}");
}

#[test]
fn one_stack_decoder_cuts_only_the_frames_that_are_late() {
    let design = Design::from_flags("--deadline 500");
    let frames: Vec<_> =
        noisy_frames(&design, 1, 1.0).take(200).chain(pure_noise(&design, 1).take(50)).collect();
    let pace = Pace { frame_clocks: 500, ..Pace::default() };
    let timed = results(&mut bench(&design), &frames, pace);
    let patient = results(&mut bench(&Design { deadline: None, ..design.clone() }), &frames, pace);
    let Ok(Architecture::OneTier(Some(watch))) = architecture(&design) else { panic!("no deadline") };
    let mut late = 0;
    for ((timed, ..), (patient, ..)) in timed.iter().zip(&patient) {
        let clocks = patient.clocks.unwrap();
        assert!(if clocks > 500 {
            timed.status.code() == 1
        } else {
            timed == patient || clocks > watch.clocks
        });
        late += u32::from(clocks > 500);
    }
    assert!(late > 5 && watch.clocks > 350, "{late}, {watch:?}");
}
