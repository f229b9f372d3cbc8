"""The paper's sequential adaptive algorithm: one interview a round."""

import numpy as np

from interim.compiled import kernel, unsigned
from interim.engine.contract import Scheduler
from interim.engine.query import best_available
from interim.engine.state import State, accept, bar, begin_round, interview
from interim.market.priors import NOBODY, RULED_OUT, Indices
from interim.market.values import Oracle
from interim.options import Options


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


@kernel
def _main_phase(state: State, oracle: Oracle, next_free: Indices) -> None:
    """A shortcut through the same steps, for a fresh market in which her priors are all equal.

    Each applicant tries the free positions in order, and the first that she likes takes her. It
    hands over as soon as anything else could happen. `next_free` is a ring that starts at m.
    """
    prior, m = max(state.priors.applicant_prior[0], state.unmet_floor), state.priors.m
    for applicant in range(state.priors.n):
        position, value = unsigned(m), RULED_OUT
        while value < prior:
            previous, position = position, unsigned(next_free[position])
            if position == m:
                return
            begin_round(state)
            value, position_value = interview(state, oracle, applicant, position)
        if value == prior or position_value == RULED_OUT:
            return
        accept(state, applicant, position, position_value)
        if bar(state, position) > -np.inf:
            next_free[previous] = next_free[position]


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> None:
    priors = state.priors
    if priors.shared and not state.tally.interviews and priors.seats.all():
        best, worst = priors.applicant_prior[state.ranking[[0, -1]]]
        if best == worst:
            ring = np.arange(1, priors.m + 2, dtype=np.int32)
            ring[-1] = 0
            _main_phase(state, oracle, ring)
            state.tally.first_free = ring[-1]
    finish_sequentially(state, oracle)


SCHEDULER = Scheduler(run, takes=("tie_break", "rule", "start_interviews", "start_matching"))
