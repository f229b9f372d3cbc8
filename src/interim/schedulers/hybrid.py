"""The paper's hybrid adaptive algorithm: parallel rounds for most, then one at a time."""

import math

import numpy as np

from interim.compiled import kernel
from interim.engine.contract import Phases, Scheduler
from interim.engine.query import best_met, top_unmet_value
from interim.engine.round_matching import book_round, new_diary
from interim.engine.state import State, accept, hold_round
from interim.market.priors import NOBODY, RULED_OUT, Floats, Indices
from interim.market.values import Oracle
from interim.options import Options
from interim.schedulers.all_pairs import meet_everyone, rematch
from interim.schedulers.sequential import finish_sequentially


def parallel_group_size(n: int, m: int) -> int:
    reserve = max(math.ceil(10 * math.log2(n)), m - n + 1)  # the paper's k
    return max(0, min(n, m - reserve + 1))


@kernel
def _truncated_da(state: State, seekers: Indices, level: Floats) -> int:
    """Deferred acceptance on lists cut at each applicant's best unmet position.

    Those left unmatched, and not rejected everywhere, move to the front.
    """
    count = 0
    for applicant in seekers:
        while applicant != NOBODY:
            best = best_met(state, applicant)
            level[applicant] = top_unmet_value(state, applicant)
            if best.value <= level[applicant]:
                break
            applicant = accept(state, applicant, best.position, best.position_value)
        if applicant != NOBODY and level[applicant] > RULED_OUT:
            seekers[count] = applicant
            count += 1
    return count


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> Phases:
    diary = new_diary(state)
    seekers = np.arange(parallel_group_size(state.priors.n, state.priors.m), dtype=np.int32)
    phases = {"parallel": 0, "sequential": 0, "fallback": 0}
    while count := _truncated_da(state, seekers, diary.level):
        seekers = np.sort(seekers[:count])
        applicants, positions = book_round(state, diary, seekers, free_only=True)
        if len(applicants) < len(seekers):
            meet_everyone(state, oracle, "hybrid's fallback to all interviews")
            rematch(state)
            return phases | {"fallback": int(state.tally.rounds) - phases["parallel"]}
        hold_round(state, oracle, applicants, positions)
        phases["parallel"] += 1
    finish_sequentially(state, oracle)
    return phases | {"sequential": int(state.tally.rounds) - phases["parallel"]}


SCHEDULER = Scheduler(
    run, takes=("tie_break", "rule"), allows_seats=False, short_side_proposes=True
)
