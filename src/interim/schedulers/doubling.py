"""Our scheduler for hard instances: `lookahead` on ever more of the applicants.

1. Admit the first applicant.
2. Run DA on the interim values of those admitted, as if unmet pairs could match.
3. If some pairs of that matching have not met, they meet in one round. Go to 2.
4. If every applicant is admitted, stop. The matching is interim stable.
5. Otherwise admit about as many again, by index, and go to 2.

In `lookahead` one late failure can move everyone along by a place, and waste all their interviews.
Here the earlier applicants have mostly settled before the later ones interview.
"""

import math

import numpy as np

from interim.engine.contract import Scheduler
from interim.engine.interim_da import InterimDA
from interim.engine.state import State, hold_round, interviews_held
from interim.market.priors import Priors
from interim.market.values import Oracle
from interim.options import Options


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> None:
    n = state.priors.n
    for halvings in range(math.ceil(math.log2(n)), -1, -1):  # steps 1 and 5
        admitted = _first_applicants(state.priors, math.ceil(n / 2**halvings))
        da = InterimDA(admitted, len(state.log), state.ranking[: len(admitted.applicant_prior)])
        while True:
            da.learn(interviews_held(state))
            needed = da.unmet_matches()  # step 2
            if not len(needed.applicant):
                break
            hold_round(state, oracle, needed.applicant, needed.position)  # step 3
    state.applicants["match"] = da.matching()  # step 4


def _first_applicants(priors: Priors, count: int) -> Priors:
    if priors.shared:
        return priors._replace(n=count, position_prior=priors.position_prior[:count])
    pairs = slice(priors.start[count])
    return priors._replace(
        n=count,
        start=priors.start[: count + 1],
        position=priors.position[pairs],
        applicant_prior=priors.applicant_prior[pairs],
        position_prior=priors.position_prior[pairs],
    )


SCHEDULER = Scheduler(run, draws_lots=False)
