"""Our variant of the sequential algorithm, for applicants who are not numbered best first.

1. Order the applicants by the most that any position expects of them. A tie goes by index.
2. Run the sequential algorithm as if they were numbered in that order.

Where the positions agree, a newcomer then seldom displaces those who have already interviewed.
"""

import numpy as np

from interim.compiled import kernel
from interim.engine.contract import Scheduler
from interim.engine.query import best_available, interview_best
from interim.engine.state import State, accept, begin_round
from interim.market.priors import NOBODY, Indices, indices, top_position_priors
from interim.market.values import Oracle
from interim.options import Options


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> None:
    order = np.argsort(-top_position_priors(state.priors), kind="stable")  # step 1
    _propose_in_order(state, oracle, indices(order))  # step 2


@kernel
def _propose_in_order(state: State, oracle: Oracle, order: Indices) -> None:
    for applicant in order:
        while applicant != NOBODY:
            best = best_available(state, applicant)
            while best.position != NOBODY and not best.met:
                begin_round(state)
                best = interview_best(state, oracle, applicant, best)
            if best.position == NOBODY:
                break
            applicant = accept(state, applicant, best.position, best.position_value)


SCHEDULER = Scheduler(run, draws_lots=False)
