"""A shortcut through `sequential`'s steps, for a fresh market whose priors are all equal."""

import numpy as np

from interim.compiled import kernel, unsigned
from interim.engine.state import State, accept, bar, begin_round, interview
from interim.market.priors import RULED_OUT, Indices
from interim.market.values import Oracle

_WORTH_IT = 100  # applicants


def skip_ahead(state: State, oracle: Oracle) -> None:
    """Do just what `sequential` would, for as long as that is simple. Elsewhere do nothing."""
    priors = state.priors
    if priors.n < _WORTH_IT or not priors.shared or state.tally.interviews:
        return
    best, worst = priors.applicant_prior[state.ranking[[0, -1]]]
    if best == worst and priors.seats.all():
        next_free = np.arange(1, priors.m + 2, dtype=np.int32)
        next_free[-1] = 0
        _try_free_positions(state, oracle, next_free)
        state.tally.first_free = next_free[-1]


@kernel
def _try_free_positions(state: State, oracle: Oracle, next_free: Indices) -> None:
    """Each applicant tries the free positions in order, and the first that she likes takes her.

    It stops as soon as anything else could happen. `next_free` is a ring that starts at m.
    """
    m = state.priors.m
    prior = max(state.priors.applicant_prior[0], state.unmet_floor)
    for applicant in range(state.priors.n):
        position, value = unsigned(m), RULED_OUT
        while value < prior:
            previous = position
            position = unsigned(next_free[position])
            if position == m:
                return
            begin_round(state)
            value, position_value = interview(state, oracle, applicant, position)
        if value == prior or position_value == RULED_OUT:
            return
        accept(state, applicant, position, position_value)
        if bar(state, position) > -np.inf:
            next_free[previous] = next_free[position]
