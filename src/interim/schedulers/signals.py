"""A baseline: one wave, after Allman, Ashlagi, Saberi and Yu's signalling (arXiv:2501.14159).

1. Each applicant signals the `slots` positions that she expects most of.
2. Each position keeps the signals that it expects most of, `position_slots` for each seat.
3. Those pairs meet, and DA on them gives the matching.

We could read only their abstract. There every signal is an interview, so step 2 is our addition,
and a large `position_slots` removes it. Where their positions signal, that is `invitations` with
a large `slots`.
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
    pairs = all_candidates(state.priors, "signals")
    signalled = applicants_keep(pairs, caps.applicant, rng)  # step 1
    kept = positions_keep(signalled, caps.position, rng)  # step 2
    hold_round(state, oracle, kept.applicant, kept.position)  # step 3
    rematch(state)


SCHEDULER = Scheduler(run, takes=("slots", "position_slots", "limits"), always_stable=False)
