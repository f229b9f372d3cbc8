"""Our scheduler that uses the distributions: meet the pairs that are likeliest to be needed.

A market's certificate is its applicant-optimal stable matching, and every pair whose priors block
that matching. docs/theory/open-questions.md has the proofs, and a market that defeats this.

1. Draw values for the unmet pairs, none above its prior, and find that market's certificate.
2. If all of its pairs have met, stop. Its matching is interim stable.
3. Do so 32 times, and count the certificates that each unmet pair is in.
4. Fill a round, most frequent first. Once it has about n / (4 log n) pairs, take only those that
   are at least half as frequent as the first. Go to 1.
"""

import numpy as np

from interim.engine.contract import Scheduler
from interim.engine.drawn_certificate import DrawnCertificates
from interim.engine.state import State, hold_round
from interim.market.priors import Indices, Offsets, Priors, indices
from interim.market.values import Draw, Oracle
from interim.options import Options

DRAWS = 32
FREQUENT = 0.5  # of the highest count
SMALL_ROUND = 0.25  # of n / log n. Rounds of that size number O(log n) if interviews number O(n)


def run(
    state: State, oracle: Oracle, options: Options, rng: np.random.Generator, draw: Draw
) -> None:
    certificates = DrawnCertificates(state)
    while True:
        found = []
        for _ in range(DRAWS):
            found.append(certificates.unmet_pairs(draw(rng)))  # step 1
            if not len(found[-1]):  # step 2
                return
        pairs, counts = np.unique(np.concatenate(found), return_counts=True)  # step 3
        hold_round(state, oracle, *_fill_round(state.priors, pairs, counts))  # step 4


def _fill_round(priors: Priors, pairs: Offsets, counts: Offsets) -> tuple[Indices, Indices]:
    enough, frequent = SMALL_ROUND * priors.n / priors.n.bit_length(), FREQUENT * counts.max()
    order = np.argsort(-counts, kind="stable")
    booked: dict[int, int] = {}
    slots = priors.seats.tolist()
    for pair, count in zip(pairs[order].tolist(), counts[order].tolist(), strict=True):
        if count < frequent and len(booked) >= enough:
            break
        applicant, position = divmod(pair, priors.m)
        if applicant not in booked and slots[position]:
            booked[applicant] = position
            slots[position] -= 1
    return indices([*booked]), indices([*booked.values()])


SCHEDULER = Scheduler(run, takes=("start_interviews",), runs_once=True, draws_values=True)
