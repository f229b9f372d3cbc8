"""A baseline: one wave of invitations that nobody coordinates.

1. Each position invites the applicants that it expects most of, `position_slots` for each seat.
2. Each applicant accepts the invitations that she expects most of, up to `slots`.
3. Those pairs meet, and DA on them gives the matching.

An invitation that is declined is not passed on. With waiting lists, step 2 repeats until it is a
many-to-many DA, as in `one-shot`. This is our own sketch of a market with no clearing house.
"""

import numpy as np

from interim.engine.all_interviews import rematch
from interim.engine.contract import Scheduler
from interim.engine.planning import (
    all_candidates,
    applicants_keep,
    caps_of_final_wave,
    positions_keep,
)
from interim.engine.state import State, hold_round, interviews_held
from interim.market.limits import Limits
from interim.market.values import Oracle
from interim.options import Options


def run(
    state: State,
    oracle: Oracle,
    options: Options,
    rng: np.random.Generator,
    limits: Limits | None = None,
) -> None:
    caps = caps_of_final_wave(state.priors, options, limits, interviews_held(state))
    pairs = all_candidates(state.priors, "invitations")
    invited = positions_keep(pairs, caps.position, rng)  # step 1
    accepted = applicants_keep(invited, caps.applicant, rng)  # step 2
    hold_round(state, oracle, accepted.applicant, accepted.position)  # step 3
    rematch(state)


SCHEDULER = Scheduler(run, takes=("slots", "position_slots", "limits"), always_stable=False)
