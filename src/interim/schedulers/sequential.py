"""The paper's Sequential Adaptive Algorithm (Babaioff, Gil and Romm): one interview a round.

1. Take the first unmatched applicant whom some position would still accept.
2. Find her best such position by her interim values. A tie goes to the one whose present match
   is worst, so to a free one first.
3. If the two have not met, they interview.
4. If they have, it accepts her and rejects its present match.
5. Repeat until no applicant is left for step 1.
"""

import numpy as np

from interim.compiled import kernel
from interim.engine.contract import Scheduler
from interim.engine.equal_priors import skip_ahead
from interim.engine.query import best_available, interview_best
from interim.engine.state import State, accept, begin_round
from interim.market.priors import NOBODY
from interim.market.values import Oracle
from interim.options import Options


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> None:
    skip_ahead(state, oracle)  # the same first steps, done faster if all priors are equal
    finish_sequentially(state, oracle)


@kernel
def finish_sequentially(state: State, oracle: Oracle) -> None:
    """The steps above, from any matching and interviews."""
    for newcomer in range(state.priors.n):
        # Step 1. Those before her are matched or rejected everywhere, unless just displaced.
        applicant = newcomer
        while 0 <= applicant <= newcomer and state.applicants[applicant].match == NOBODY:
            best = best_available(state, applicant)  # step 2
            while best.position != NOBODY and not best.met:  # step 3
                begin_round(state)
                best = interview_best(state, oracle, applicant, best)
            if best.position == NOBODY:
                break
            applicant = accept(state, applicant, best.position, best.position_value)  # step 4


SCHEDULER = Scheduler(
    run, takes=("tie_break", "rule", "start_interviews", "start_matching"), draws_lots=False
)
