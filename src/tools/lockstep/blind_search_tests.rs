//! The time that `nr-pdcch` takes for an NR slot, whatever its candidates hold.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::check::Checked;
use crate::{
    channel::Channel,
    code::RntiSet,
    cycle::{
        bench::{
            mixture::Address,
            stimulus::pure_noise,
            stream::{Frame, Pace},
        },
        decoder::blueprint::Blueprint,
    },
    design::Design,
};

/// The manual promises this much. Strong QPSK that is no codeword comes nearest to it.
const MOST_CLOCKS: u64 = 50_000;
/// The candidates of one size at each level, in the order of the model's slots.
const CANDIDATES: [usize; 5] = [6, 5, 4, 2, 1];
const KINDS: [&str; 7] =
    ["noise", "weak QPSK", "strong QPSK", "another RNTI", "another RNTI, weakly", "another size", "silence"];

/// What a candidate for the code at `index` holds. None is a DCI for the phone.
fn content(kind: &str, addresses: &[Address], index: usize, seed: u64) -> Vec<i8> {
    let design = &addresses[index].code.design;
    let sent = |index: usize, channel, offset_db| {
        addresses[index].frames(channel, seed, design.table_ebn0_db() + offset_db).next().unwrap().bytes
    };
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    match kind {
        "noise" => sent(index, Channel::Noise, 0.0),
        "weak QPSK" => pure_noise(design, seed).next().unwrap(),
        "strong QPSK" => {
            sent(index, Channel::Awgn, 25.0).iter().map(|llr| llr ^ -i8::from(rng.random::<bool>())).collect()
        }
        "another RNTI" => sent(index, Channel::Awgn, 6.0),
        "another RNTI, weakly" => sent(index, Channel::Awgn, -2.0),
        "another size" => sent((index + CANDIDATES.len()) % (2 * CANDIDATES.len()), Channel::Awgn, 6.0),
        _ => vec![0; design.n().next_multiple_of(design.search.lanes)],
    }
}

/// Returns the clocks of the slowest of so many NR slots of each kind, and of as many mixtures.
fn slowest_slots(slots: u64) -> Vec<u64> {
    let mut decoder =
        Checked::new(&Blueprint::new(&Design::from_flags("--model nr-pdcch")).unwrap(), (), 1).unwrap();
    let (addresses, mut rng) = (decoder.addresses(), Xoshiro256PlusPlus::seed_from_u64(1));
    // The DCIs are sent to RNTI 0, and none of these has codewords close to theirs.
    let rntis = RntiSet::of(&[0x4601, 0xB2C9, 0x3D54, 0x7A1E]);
    let mut clocks = |kind: Option<&str>| {
        let indices =
            CANDIDATES.repeat(2).into_iter().enumerate().flat_map(|(index, count)| vec![index; count]);
        let frames: Vec<Frame> = indices
            .map(|index| {
                let kind = kind.unwrap_or(KINDS[rng.random_range(0..KINDS.len())]);
                Frame { rntis, ..addresses[index].frame(content(kind, &addresses, index, rng.random())) }
            })
            .collect();
        let before = decoder.bench.clocks;
        assert_eq!(
            decoder.check(frames, Pace::default()).unwrap().statuses[0],
            0,
            "a false alarm on {kind:?}"
        );
        decoder.bench.clocks - before
    };
    let kinds = KINDS.map(Some).into_iter().chain([None]);
    kinds.map(|kind| (0..slots).map(|_| clocks(kind)).fold(0, u64::max)).collect()
}

#[test]
fn a_slot_keeps_the_manuals_clocks_whatever_it_holds() {
    let slowest = slowest_slots(1);
    assert!(slowest.iter().all(|&clocks| clocks <= MOST_CLOCKS), "{KINDS:?} and a mixture: {slowest:?}");
}

#[test]
#[ignore = "800 NR slots take a minute"]
fn a_hundred_slots_of_each_kind_keep_them_too() {
    let slowest = slowest_slots(100);
    println!("{KINDS:?} and a mixture: {slowest:?}");
    assert!(slowest.iter().all(|&clocks| clocks <= MOST_CLOCKS));
}
