"""The paper's sequential adaptive algorithm: one interview a round."""

import numpy as np

from interim.compiled import kernel
from interim.market import NOBODY
from interim.options import Options
from interim.oracle import Oracle
from interim.query import best_available
from interim.schedulers.contract import Scheduler
from interim.state import State, accept, bar, begin_round, interview


@kernel
def finish_sequentially(state: State, oracle: Oracle) -> None:
    """Carry on from any matching and interviews until no unmatched applicant can propose."""
    for newcomer in range(state.priors.n):
        # Those before her are matched or rejected everywhere, so the first unmatched applicant
        # is she, or else an earlier one who has just been displaced.
        applicant = newcomer
        while 0 <= applicant <= newcomer and state.applicants[applicant].match == NOBODY:
            best = best_available(state, applicant)
            if best.position == NOBODY:
                break
            if best.met:
                applicant = accept(state, applicant, best.position, best.position_value)
                continue
            begin_round(state)
            value, position_value = interview(state, oracle, applicant, best.position)
            # Only for speed: if it is now her clear favourite, the query would return it again.
            if value > best.value and position_value > bar(state, best.position):
                applicant = accept(state, applicant, best.position, position_value)


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> None:
    finish_sequentially(state, oracle)


SCHEDULER = Scheduler(run, takes=("tie_break", "rule", "start_interviews", "start_matching"))
