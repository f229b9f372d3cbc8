"""Let the positions propose from the middle of a run, by casting them as the applicants."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from interim.compiled import kernel
from interim.engine.state import State, new_state
from interim.market.priors import NOBODY
from interim.market.values import Market, Oracle, swap_sides


@contextmanager
def sides_swapped(state: State, oracle: Oracle) -> Iterator[tuple[State, Oracle]]:
    """The same one-seat market and interviews, seen from the other side. Nobody may be matched.

    The two states share a log and a tally, so deadlines hold in both. On leaving, for whatever
    reason, `state` has all the interviews and the matching, but its bars are out of date.
    """
    market = swap_sides(Market(state.priors, oracle))
    swapped = new_state(market.priors, 0)._replace(log=state.log, tally=state.tally)
    _turn_log_toward(swapped)
    try:
        yield swapped, market.oracle
    finally:
        _turn_log_toward(state)
        match = swapped.applicants["match"]
        matched = np.flatnonzero(match != NOBODY)
        state.applicants["match"][match[matched]] = matched


@kernel
def _turn_log_toward(state: State) -> None:
    """Exchange the two sides in every entry, and chain the entries by this state's applicants."""
    for applicant in range(state.priors.n):
        state.applicants[applicant].latest = NOBODY
    for number in range(state.tally.interviews):
        entry = state.log[number]
        entry.applicant, entry.position = entry.position, entry.applicant
        entry.applicant_value, entry.position_value = entry.position_value, entry.applicant_value
        entry.previous = state.applicants[entry.applicant].latest
        state.applicants[entry.applicant].latest = number
    state.tally.marked = NOBODY
