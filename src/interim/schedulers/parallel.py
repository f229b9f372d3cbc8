"""The fully parallel algorithm that Babaioff, Gil and Romm simulate and sketch: our reading of it.

1. Each unmatched applicant proposes, as in the sequential algorithm, until her best available
   position is one that she has not met.
2. As many of them as possible get an interview at one of their best, free positions first.
3. Hold that round, and repeat until nobody needs an interview.
"""

import numpy as np

from interim.compiled import kernel
from interim.engine.contract import Scheduler
from interim.engine.query import best_available
from interim.engine.round_matching import match_round, new_workspace
from interim.engine.state import State, accept, hold_round
from interim.market.priors import NOBODY, Floats, Indices
from interim.market.values import Oracle
from interim.options import Options


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> None:
    unmatched, work = np.arange(state.priors.n, dtype=np.int32), new_workspace(state)
    while count := _propose_to_met(state, unmatched, work.best_value):  # step 1
        unmatched = np.sort(unmatched[:count])
        applicants, positions = match_round(state, work, unmatched, free_only=False)  # step 2
        hold_round(state, oracle, applicants, positions)  # step 3


@kernel
def _propose_to_met(state: State, unmatched: Indices, best_value: Floats) -> int:
    """Those who then need an interview move to the front. Returns how many."""
    count, acceptances = len(unmatched), -1
    # A bar that rises may put an earlier applicant's choice out of reach, so go round again.
    while acceptances != state.tally.acceptances:
        acceptances = state.tally.acceptances
        remaining = count
        count = 0
        for applicant in unmatched[:remaining]:
            while applicant != NOBODY:
                best = best_available(state, applicant)
                if not best.met:
                    break
                applicant = accept(state, applicant, best.position, best.position_value)
            if applicant != NOBODY and best.position != NOBODY:
                unmatched[count] = applicant
                best_value[applicant] = best.value
                count += 1
    return count


SCHEDULER = Scheduler(run, takes=("tie_break",), draws_lots=False)
