"""A blind search of the PDCCH, in whole slots on the cycle-accurate model of `nr-pdcch`.

A phone does not know where its DCI is, how long it was sent, which of its RNTIs it is for, or whether
there is one. It tries each candidate of its search space with each DCI size. In the core a candidate is
a frame, its `tdest` is the slot of its size and aggregation level, and its `tuser` has the RNTIs.

The CORESET here holds LLRs after demodulation and descrambling. Most candidates hold only noise.
"""

import argparse
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import pacstack

CCES = 32
BITS_PER_CCE = 108
# The candidates at each aggregation level. The core has a code for each level, for one size after the other.
CANDIDATES = {1: 6, 2: 5, 4: 4, 8: 2, 16: 1}
SIZES = 2
# Beside its own, a phone listens for those of system information, of paging and of a random-access response.
COMMON_RNTIS = [0xFFFF, 0xFFFE, 0x0039]
SLOT_MS = 0.5


class Candidate(NamedTuple):
    tdest: int
    level: int
    first_cce: int

    @property
    def bits(self) -> slice:
        return slice(self.first_cce * BITS_PER_CCE, (self.first_cce + self.level) * BITS_PER_CCE)


def search_space(rnti: int, slot: int) -> Iterator[Candidate]:
    """The UE-specific search space of 3GPP TS 38.213 clause 10.1, in CORESET 0 modulo 3."""
    offset = rnti * pow(39827, slot + 1, 65537) % 65537
    for tdest, (level, count) in enumerate(SIZES * list(CANDIDATES.items())):
        for index in range(count):
            yield Candidate(
                tdest, level, level * ((offset + index * CCES // (level * count)) % (CCES // level))
            )


def receive(
    sent: Candidate, codeword: NDArray[np.int8], snr_db: float, rng: np.random.Generator
) -> NDArray[np.float64]:
    """The LLRs of a CORESET with one PDCCH. `snr_db` is that of a QPSK symbol."""
    signal = np.zeros(CCES * BITS_PER_CCE)
    signal[sent.bits] = 1 - 2 * codeword
    variance = 10 ** (-snr_db / 10)
    return np.asarray(2 * (signal + rng.normal(0, np.sqrt(variance), signal.size)) / variance)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rnti", type=lambda text: int(text, 0), default=0x4601)
    parser.add_argument(
        "--level", type=int, choices=list(CANDIDATES), default=4, help="of the DCI that is sent"
    )
    parser.add_argument("--snr", type=float, default=-1.0, help="Es/N0 in dB")
    parser.add_argument("--slots", type=int, default=20)
    parser.add_argument("--mhz", type=float, default=98.0, help="the core's clock, as on an ECP5")
    arguments = parser.parse_args()

    core = pacstack.Design("nr-pdcch")
    rntis = [arguments.rnti, *COMMON_RNTIS]
    codes = [
        pacstack.Design("nr-pdcch", code=tdest, rnti=arguments.rnti)
        for tdest in range(SIZES * len(CANDIDATES))
    ]
    rng = np.random.default_rng(1)
    found = false_alarms = tried = longest = 0
    for slot in range(arguments.slots):
        candidates = list(search_space(arguments.rnti, slot % 20))
        places = [candidate for candidate in candidates if candidate.level == arguments.level]
        sent = places[rng.integers(len(places))]
        dci = rng.integers(0, 2, codes[sent.tdest].k)
        llrs = receive(sent, codes[sent.tdest].encode(dci), arguments.snr, rng)

        frames = [(each.tdest, codes[each.tdest].quantize(llrs[each.bits])) for each in candidates]
        results, clocks = core.decode_stream(frames, rnti=rntis)
        # The levels 4, 8 and 16 share a mother code, so one DCI may pass at several.
        hits = [
            result.rnti == arguments.rnti and np.array_equal(result.data, dci)
            for result in results
            if result.status == pacstack.Status.DECODED
        ]
        found += any(hits)
        false_alarms += hits.count(False)
        tried += len(candidates)
        longest = max(longest, clocks)

    print(f"found {found} of {arguments.slots} DCIs, with {false_alarms} false alarms in {tried} candidates")
    ms = longest / arguments.mhz / 1e3
    print(
        f"the longest slot took {longest} clocks: {ms:.2f} ms at {arguments.mhz:g} MHz, where the limit is {SLOT_MS} ms"
    )


if __name__ == "__main__":
    main()
