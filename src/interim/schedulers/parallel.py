"""The fully parallel algorithm that the paper simulates but only sketches: our reading of it."""

import numpy as np

from interim.compiled import kernel
from interim.engine.contract import Scheduler
from interim.engine.query import best_available
from interim.engine.round_matching import book_round, new_diary
from interim.engine.state import State, accept, hold_round
from interim.market.priors import NOBODY, Floats, Indices
from interim.market.values import Oracle
from interim.options import Options


@kernel
def _settle(state: State, seekers: Indices, level: Floats) -> int:
    """Make every proposal that needs no interview. Those who need one move to the front."""
    count, acceptances = len(seekers), -1
    # A bar that rises may put an earlier seeker's choice out of reach, so go round again.
    while acceptances != state.tally.acceptances:
        acceptances, unsettled, count = state.tally.acceptances, count, 0
        for applicant in seekers[:unsettled]:
            while applicant != NOBODY:
                best = best_available(state, applicant)
                if not best.met:
                    break
                applicant = accept(state, applicant, best.position, best.position_value)
            if applicant != NOBODY and best.position != NOBODY:
                seekers[count], level[applicant] = applicant, best.value
                count += 1
    return count


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> None:
    diary = new_diary(state)
    seekers = np.arange(state.priors.n, dtype=np.int32)
    while count := _settle(state, seekers, diary.level):
        seekers = np.sort(seekers[:count])
        hold_round(state, oracle, *book_round(state, diary, seekers, free_only=False))


SCHEDULER = Scheduler(run, takes=("tie_break",))
