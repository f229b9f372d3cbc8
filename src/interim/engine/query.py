"""The one question that schedulers ask: which is this applicant's best available position?

A position is available to her if its interim value for her is above its bar. She ranks those by
her interim value, then by the lowest bar, then by the lowest index. The queries may be called in
any order.
"""

from typing import NamedTuple

import numpy as np

from interim.compiled import inline, unsigned
from interim.engine import min_tree
from interim.engine.state import State, bar, interview
from interim.market.priors import NOBODY, RULED_OUT
from interim.market.values import Oracle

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
def interview_best(state: State, oracle: Oracle, applicant: int, best: Choice) -> Choice:
    """Hold her interview at her best available position. Returns which is her best now."""
    value, position_value = interview(state, oracle, applicant, best.position)
    if value > best.value and position_value > bar(state, best.position):
        return Choice(best.position, value, position_value, True)  # it has only got better
    return best_available(state, applicant)


@inline
def best_met(state: State, applicant: int) -> Choice:
    """Her best among those that she has met."""
    best = _nothing()
    latest = state.applicants[applicant].latest
    while latest != NOBODY:
        entry = state.log[unsigned(latest)]
        latest = entry.previous
        position = unsigned(entry.position)
        state.positions[position].met_by = applicant  # spares `_mark_met` the same walk
        available = entry.position_value > bar(state, position)
        if available and _beats(state, position, entry.applicant_value, best):
            best = Choice(position, entry.applicant_value, entry.position_value, True)
    state.tally.marked = applicant
    return best


@inline
def best_unmet(state: State, applicant: int, at_least: float) -> Choice:
    """Her best among the others, if it is worth `at_least`."""
    _mark_met(state, applicant)
    if state.priors.shared:
        return _search_tree(state, applicant, at_least)
    return _scan_list(state, applicant, at_least)


@inline
def top_unmet_value(state: State, applicant: int) -> float:
    """Her value for the best position not yet met, available or not."""
    _mark_met(state, applicant)
    priors = state.priors
    start = 0 if priors.shared else priors.start[applicant]
    stop = priors.m if priors.shared else priors.start[applicant + 1]
    for place in range(start, stop):
        pair = _ranked(state, place)
        position = pair if priors.shared else priors.position[pair]
        if state.positions[position].met_by != applicant and priors.seats[position]:
            if priors.applicant_prior[pair] == RULED_OUT:
                break
            return _unmet_value(state, place)
    return RULED_OUT


@inline
def _mark_met(state: State, applicant: int) -> None:
    """Make `met_by` equal the applicant at just those positions that she has met."""
    if state.tally.marked != applicant:
        latest = state.applicants[applicant].latest
        while latest != NOBODY:
            entry = state.log[unsigned(latest)]
            state.positions[unsigned(entry.position)].met_by = applicant
            latest = entry.previous
        state.tally.marked = applicant


@inline
def _nothing() -> Choice:
    return Choice(NOBODY, RULED_OUT, RULED_OUT, False)


@inline
def _ranked(state: State, place: int) -> int:
    return unsigned(state.ranking[unsigned(place)])


@inline
def _unmet_value(state: State, place: int) -> float:
    return max(float(state.priors.applicant_prior[_ranked(state, place)]), state.unmet_floor)


@inline
def _tie_key(state: State, position: int) -> float:
    """Of two positions that she values equally, she prefers the one with the lower key."""
    position_bar = bar(state, position)
    return 0.0 if state.relaxed and position_bar > -np.inf else position_bar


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
    """`best_unmet` where each applicant has a list of her own."""
    priors, proposer = state.priors, state.applicants[applicant]
    best, best_key = _nothing(), np.inf
    for place in range(priors.start[applicant] + proposer.passed, priors.start[applicant + 1]):
        value = _unmet_value(state, place)
        if value < max(at_least, best.value) or best_key == -np.inf:
            break
        pair = _ranked(state, place)
        position = unsigned(priors.position[pair])
        unmet = state.positions[position].met_by != applicant
        if unmet and priors.position_prior[pair] > bar(state, position):
            key = _tie_key(state, position)
            if key < best_key:
                best = Choice(position, value, priors.position_prior[pair], False)
                best_key = key
        elif best.position == NOBODY and not state.tally.closed:
            proposer.passed += 1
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
    """`best_unmet` where priors are shared, by the tree of bars."""
    m, proposer, tally = state.priors.m, state.applicants[applicant], state.tally
    if proposer.passed >= m or _unmet_value(state, proposer.passed) < at_least:
        return _nothing()
    value = _unmet_value(state, proposer.passed)
    position_prior = state.priors.position_prior[applicant]

    # Nothing beats a free position at the best prior left: the usual case if priors are equal.
    if value == _unmet_value(state, m - 1):
        place = min_tree.first_below(state.bars, tally.first_free, _ONLY_FREE)
        tally.first_free = place
        if place < m and state.positions[_ranked(state, place)].met_by == applicant:
            place = _first_unmet(state, applicant, place + 1, _ONLY_FREE)
        if place < m:
            return Choice(_ranked(state, place), value, position_prior, False)

    place = _first_unmet(state, applicant, proposer.passed, position_prior)
    if not tally.closed:
        proposer.passed = place
    if place >= m or _unmet_value(state, place) < at_least:
        return _nothing()
    value = _unmet_value(state, place)
    # Among equal priors, hop to ever lower bars.
    while place + 1 < m and _unmet_value(state, place + 1) == value:
        position_bar = bar(state, _ranked(state, place))
        if position_bar == -np.inf:
            break
        threshold = _ONLY_FREE if state.relaxed else position_bar
        lower = _first_unmet(state, applicant, place + 1, threshold)
        if lower >= m or _unmet_value(state, lower) != value:
            break
        place = lower
    return Choice(_ranked(state, place), value, position_prior, False)
