"""The paper's Hybrid Adaptive Algorithm (Babaioff, Gil and Romm): in parallel, then one by one.

1. Set aside the last applicants, so that at least k = ⌈10 log₂ n⌉ positions stay free.
2. Give each unmatched applicant of the rest an interview at a free position among her best.
3. If that cannot be done, fall back: everyone meets everyone, and deferred acceptance ends it.
4. Otherwise hold that round. Run deferred acceptance on lists cut at each applicant's best unmet
   position, and go to step 2 while any of them is unmatched.
5. Finish with the sequential algorithm.
"""

import math

import numpy as np

from interim.compiled import kernel
from interim.engine.all_interviews import meet_everyone, rematch
from interim.engine.contract import Phases, Preview, Scheduler
from interim.engine.query import best_met, top_unmet_value
from interim.engine.round_matching import match_round, new_workspace
from interim.engine.state import State, accept, hold_round
from interim.market.priors import NOBODY, RULED_OUT, Floats, Indices, require_listable
from interim.market.values import Oracle
from interim.options import Options
from interim.schedulers.sequential import finish_sequentially

_RESERVE_PER_DOUBLING = 10  # the paper's constant in step 1
_MANY_PRIORS = 50  # distinct ones, in a preview of 100 a side


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> Phases:
    group = parallel_group_size(state.priors.n, state.priors.m, options.reserve)  # step 1
    unmatched, work = np.arange(group, dtype=np.int32), new_workspace(state)
    phases = {"parallel": 0, "sequential": 0, "fallback": 0}
    while count := _truncated_da(state, unmatched, work.best_value):  # step 4
        unmatched = np.sort(unmatched[:count])
        applicants, positions = match_round(state, work, unmatched, free_only=True)  # step 2
        if len(applicants) < len(unmatched):  # step 3
            meet_everyone(state, oracle, "hybrid's fallback to all interviews")
            rematch(state)
            return phases | {"fallback": int(state.tally.rounds) - phases["parallel"]}
        hold_round(state, oracle, applicants, positions)
        phases["parallel"] += 1
    finish_sequentially(state, oracle)  # step 5
    return phases | {"sequential": int(state.tally.rounds) - phases["parallel"]}


def parallel_group_size(n: int, m: int, reserve: int | None = None) -> int:
    k = max(reserve or math.ceil(_RESERVE_PER_DOUBLING * math.log2(n)), m - n + 1)
    return max(0, min(n, m - k + 1))


@kernel
def _truncated_da(state: State, unmatched: Indices, best_value: Floats) -> int:
    """Those still unmatched, and not rejected everywhere, move to the front. Returns how many."""
    count = 0
    for applicant in unmatched:
        while applicant != NOBODY:
            best = best_met(state, applicant)
            best_value[applicant] = top_unmet_value(state, applicant)
            if best.value <= best_value[applicant]:
                break
            applicant = accept(state, applicant, best.position, best.position_value)
        if applicant != NOBODY and best_value[applicant] > RULED_OUT:
            unmatched[count] = applicant
            count += 1
    return count


def _vet_model(market: Preview, options: Options) -> None:
    """Where the proposing side has many distinct priors, step 3 is all but certain."""
    if options.rule == "standard" and min(market.n, market.m) > 1:
        sample = market.sample()
        swapped = market.n > market.m or options.proposing == "positions"
        proposers_priors = sample.position_prior if swapped else sample.applicant_prior
        if len(np.unique(proposers_priors)) > _MANY_PRIORS:
            purpose = f"hybrid falls back to all interviews on {market.model}, and that"
            require_listable(market.n * market.m, purpose)


SCHEDULER = Scheduler(
    run,
    takes=("tie_break", "rule", "reserve"),
    allows_seats=False,
    short_side_proposes=True,
    draws_lots=False,
    vet_model=_vet_model,
)
