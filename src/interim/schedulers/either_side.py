"""Our scheduler for equal priors: wait to see which side is luckier, and let that side propose.

1. If one side is shorter, it proposes: go to step 5.
2. Each applicant, from the last to the first, meets her best positions among those not yet set
   aside, until one of the two likes the other. That pair is set aside.
3. The side with more likes proposes. A tie goes to the applicants.
4. Each proposer whose best partner is one that she has met proposes to it.
5. Finish with the sequential algorithm.

To like a partner is to value it above its prior. Whichever side is chosen, no two of its likes
from step 2 compete for one agent. docs/theory/optimum.md proves that nothing does much better.
"""

import numpy as np

from interim.compiled import kernel
from interim.engine.contract import Scheduler
from interim.engine.query import best_available, best_unmet
from interim.engine.state import State, accept, begin_round, interview, unmatch_all
from interim.engine.swapping import sides_swapped
from interim.market.priors import RULED_OUT
from interim.market.values import Oracle
from interim.options import Options
from interim.schedulers import sequential


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> None:
    spare_seats = state.priors.seats.sum() - state.priors.n
    if spare_seats:  # step 1
        applicants_propose = spare_seats > 0
    else:
        applicants_propose = _meet_until_one_likes(state, oracle) >= 0  # steps 2 and 3
    if applicants_propose:
        _propose_to_met(state)  # step 4
        sequential.run(state, oracle, options, rng)  # step 5
    else:
        with sides_swapped(state, oracle) as (swapped, swapped_oracle):
            _propose_to_met(swapped)
            sequential.run(swapped, swapped_oracle, options, rng)


@kernel
def _meet_until_one_likes(state: State, oracle: Oracle) -> int:
    """Returns the applicants' likes less the positions'."""
    lead = 0
    # Backwards, so that the last proposers of step 5 have not met the last free partners already.
    for applicant in range(state.priors.n - 1, -1, -1):
        best = best_unmet(state, applicant, RULED_OUT)
        while best.value > RULED_OUT:
            begin_round(state)
            value, position_value = interview(state, oracle, applicant, best.position)
            likes, is_liked = value > best.value, position_value > best.position_value
            if likes or is_liked:
                lead += int(likes) - int(is_liked)
                accept(state, applicant, best.position, np.inf)  # a bar that nobody passes
                break
            best = best_unmet(state, applicant, RULED_OUT)
    unmatch_all(state)
    return lead


@kernel
def _propose_to_met(state: State) -> None:
    """These go first, or the others would spend interviews on positions that are spoken for."""
    for applicant in range(state.priors.n):
        best = best_available(state, applicant)
        if best.met:
            accept(state, applicant, best.position, best.position_value)


SCHEDULER = Scheduler(run, allows_seats=False, draws_lots=False)
