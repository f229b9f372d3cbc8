"""The one question that schedulers ask: which is this applicant's best available position?

A position is available to her if its interim value for her is above its bar. She ranks those by
her interim value, then by the lowest bar, then by the lowest index.
"""

from typing import NamedTuple

import numpy as np

from interim.compiled import inline, unsigned
from interim.engine import min_tree
from interim.engine.state import State, bar
from interim.market.priors import NOBODY, RULED_OUT

_ONLY_FREE = float(np.finfo(np.float64).min)  # no bar but a free position's is below this


class Choice(NamedTuple):
    position: int  # NOBODY if none is available
    value: float  # her interim value for it
    position_value: float  # its interim value for her
    met: bool


@inline
def best_available(state: State, applicant: int) -> Choice:
    met = best_met(state, applicant)
    unmet = best_unmet(state, applicant, met.value)
    return unmet if _beats(state, unmet.position, unmet.value, met) else met


@inline
def best_met(state: State, applicant: int) -> Choice:
    """Her best among those that she has met. It marks them all, for the queries below."""
    best = _nothing()
    latest = state.applicants[applicant].latest
    while latest != NOBODY:
        entry = state.log[unsigned(latest)]
        position, latest = unsigned(entry.position), entry.previous
        state.positions[position].met_by = applicant
        available = entry.position_value > bar(state, position)
        if available and _beats(state, position, entry.applicant_value, best):
            best = Choice(position, entry.applicant_value, entry.position_value, True)
    return best


@inline
def best_unmet(state: State, applicant: int, at_least: float) -> Choice:
    """Her best among the others, if it is worth `at_least`. Call `best_met` first."""
    if state.priors.shared:
        return _search_tree(state, applicant, at_least)
    return _scan_list(state, applicant, at_least)


@inline
def top_unmet_value(state: State, applicant: int) -> float:
    """Her value for the best position not yet met, available or not. Call `best_met` first."""
    priors = state.priors
    start = 0 if priors.shared else priors.start[applicant]
    stop = priors.m if priors.shared else priors.start[applicant + 1]
    for place in range(start, stop):
        pair = _ranked(state, place)
        position = pair if priors.shared else priors.position[pair]
        if state.positions[position].met_by != applicant and priors.seats[position]:
            if priors.applicant_prior[pair] == RULED_OUT:
                break
            return _worth(state, place)
    return RULED_OUT


@inline
def _nothing() -> Choice:
    return Choice(NOBODY, RULED_OUT, RULED_OUT, False)


@inline
def _ranked(state: State, place: int) -> int:
    return unsigned(state.ranking[unsigned(place)])


@inline
def _worth(state: State, place: int) -> float:
    return max(float(state.priors.applicant_prior[_ranked(state, place)]), state.unmet_floor)


@inline
def _tie_key(state: State, position: int) -> float:
    height = bar(state, position)
    return 0.0 if state.relaxed and height > -np.inf else height


@inline
def _beats(state: State, position: int, value: float, best: Choice) -> bool:
    if value != best.value or value == RULED_OUT:
        return value > best.value
    key, best_key = _tie_key(state, position), _tie_key(state, best.position)
    if key != best_key:
        return key < best_key
    if len(state.labels):
        return bool(state.labels[position] < state.labels[best.position])
    return position < best.position


@inline
def _scan_list(state: State, applicant: int, at_least: float) -> Choice:
    priors, her = state.priors, state.applicants[applicant]
    best, best_key = _nothing(), np.inf
    for place in range(priors.start[applicant] + her.passed, priors.start[applicant + 1]):
        worth = _worth(state, place)
        if worth < max(at_least, best.value) or best_key == -np.inf:
            break
        pair = _ranked(state, place)
        position = unsigned(priors.position[pair])
        unmet = state.positions[position].met_by != applicant
        if unmet and priors.position_prior[pair] > bar(state, position):
            key = _tie_key(state, position)
            if key < best_key:
                best = Choice(position, worth, priors.position_prior[pair], False)
                best_key = key
        elif best.position == NOBODY and not state.tally.closed:
            her.passed += 1
    return best


@inline
def _first_unmet(state: State, applicant: int, place: int, threshold: float) -> int:
    """The first place from here that she has not met and whose bar is below the threshold."""
    while True:
        place = min_tree.first_below(state.bars, place, threshold)
        if place >= state.priors.m or state.positions[_ranked(state, place)].met_by != applicant:
            return place
        place += 1


@inline
def _search_tree(state: State, applicant: int, at_least: float) -> Choice:
    m, her, tally = state.priors.m, state.applicants[applicant], state.tally
    if her.passed >= m or _worth(state, her.passed) < at_least:
        return _nothing()
    worth = _worth(state, her.passed)
    standing = state.priors.position_prior[applicant]

    # Nothing beats a free position at the best prior left: the usual case if priors are equal.
    if worth == _worth(state, m - 1):
        place = tally.first_free = min_tree.first_below(state.bars, tally.first_free, _ONLY_FREE)
        if place < m and state.positions[_ranked(state, place)].met_by == applicant:
            place = _first_unmet(state, applicant, place + 1, _ONLY_FREE)
        if place < m:
            return Choice(_ranked(state, place), worth, standing, False)

    place = _first_unmet(state, applicant, her.passed, standing)
    if not tally.closed:
        her.passed = place
    if place >= m or _worth(state, place) < at_least:
        return _nothing()
    worth = _worth(state, place)
    # Among equal priors, hop to ever lower bars.
    while place + 1 < m and _worth(state, place + 1) == worth:
        height = bar(state, _ranked(state, place))
        if height == -np.inf:
            break
        lower = _first_unmet(state, applicant, place + 1, _ONLY_FREE if state.relaxed else height)
        if lower >= m or _worth(state, lower) != worth:
            break
        place = lower
    return Choice(_ranked(state, place), worth, standing, False)
