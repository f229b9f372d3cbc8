"""A baseline: the interview match proposed by Wapnir, Ashlagi, Roth, Melcher and others.

1. Run a many-to-many DA on the priors, with `slots` places for each applicant and
   `position_slots` for each seat.
2. Its pairs meet, in one wave.
3. DA on those pairs gives the matching.

Source: "Explaining a Potential Interview Match for Graduate Medical Education", Journal of
Graduate Medical Education 13(6), 2021. It is a proposal, not today's practice.
"""

import numpy as np

from interim.engine.all_interviews import rematch
from interim.engine.contract import Preview, Scheduler
from interim.engine.interview_match import interview_match
from interim.engine.state import State, hold_round, require_holdable
from interim.market.limits import Limits
from interim.market.priors import NOBODY
from interim.market.values import Oracle
from interim.options import Options


def run(
    state: State,
    oracle: Oracle,
    options: Options,
    rng: np.random.Generator,
    limits: Limits | None = None,
) -> None:
    nobody_matched = np.full(state.priors.n, NOBODY, np.int32)
    pairs = interview_match(state, nobody_matched, options, rng, limits)  # step 1
    hold_round(state, oracle, pairs.applicant, pairs.position)  # step 2
    rematch(state)  # step 3


def _vet_model(market: Preview, options: Options) -> None:
    if market.sample().shared:
        by_applicants = market.n * min(options.slots, market.m)
        require_holdable(min(by_applicants, market.m * options.slots_per_seat), "one-shot")


SCHEDULER = Scheduler(
    run, takes=("slots", "position_slots", "limits"), always_stable=False, vet_model=_vet_model
)
