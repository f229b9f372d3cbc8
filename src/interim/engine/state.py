"""What a scheduler knows and changes: the interviews held, the tentative matching, the bars.

A position's bar is minus infinity while it has a free seat, else its interim value for the worst
applicant that it holds. Bars only rise, so they stand in for the paper's lists of rejections.
"""

from typing import Any, NamedTuple

import numpy as np

from interim.compiled import inline, kernel, unsigned
from interim.engine import min_tree
from interim.engine.seating import Seating, admit, bar_of, empty_seating
from interim.errors import InputError
from interim.market.priors import (
    INTERVIEW,
    NOBODY,
    Floats,
    Indices,
    Priors,
    Records,
    best_first,
    indices,
)
from interim.market.values import Oracle, reveal

UNLIMITED = 2**31 - 1
MAX_INTERVIEWS = 200_000_000
_NO_LABELS = indices([])
_WORTH_TESTING_IF_SORTED = 100  # positions

_APPLICANT = np.dtype(
    [
        ("match", np.int32),
        ("latest", np.int32),  # her last interview in the log
        ("passed", np.uint32),  # how many positions atop her ranking are met or out of reach
    ],
    align=True,
)
_POSITION = np.dtype(
    [
        ("place", np.uint32),  # its leaf in the tree of bars
        ("met_by", np.int32),  # one applicant whom it has met: see `query._mark_met`
    ],
    align=True,
)
_TALLY_FIELDS = [
    "interviews",
    "rounds",
    "max_interviews",
    "max_rounds",
    "acceptances",
    "closed",  # how many positions are hidden from queries
    "first_free",  # no place before this one is free
    "marked",  # the applicant for whom `met_by` is complete, or NOBODY
]
_TALLY = np.dtype((np.record, [(name, np.int64) for name in _TALLY_FIELDS]))


class DeadlineError(Exception):
    """The scheduler asked for more rounds or interviews than it was allowed."""


class LogFullError(Exception):
    """Kernels cannot allocate, so the run must start again with a longer log."""


class BlankValueError(Exception):
    """The last interview in the log asked for a value that the table lacks."""


class State(NamedTuple):
    priors: Priors
    ranking: Indices  # by falling prior: the positions if priors are shared, else each one's pairs
    applicants: Records
    positions: Records
    seating: Seating
    bars: Floats
    log: Records
    tally: Any
    unmet_floor: float  # an unmet position counts as at least this: V_H, or minus infinity
    relaxed: bool  # ties tell free positions from taken ones, and no more
    labels: Indices  # by position, if given: of two equals the lower wins, and not the lower index


def require_holdable(interviews: int, purpose: str) -> None:
    if interviews > MAX_INTERVIEWS:
        limit = f"the limit is {MAX_INTERVIEWS:,}"
        raise InputError(f"{purpose} needs {interviews:,} interviews, and {limit}")


def new_state(
    priors: Priors,
    log_length: int,
    *,
    unmet_floor: float = -np.inf,
    relaxed: bool = False,
    ranking: Indices | None = None,
) -> State:
    """No interviews and no matches. Equal priors rank by index, unless a `ranking` is given."""
    listed_by = priors.n if priors.shared else np.bincount(priors.position, minlength=priors.m)
    state = State(
        priors,
        _rank(priors) if ranking is None else ranking,
        np.empty(priors.n, _APPLICANT),
        np.empty(priors.m, _POSITION),
        empty_seating(indices(np.minimum(priors.seats, listed_by))),
        min_tree.empty_tree(priors.m),
        np.empty(log_length, INTERVIEW),
        np.zeros(1, _TALLY)[0],
        float(unmet_floor),
        relaxed,
        _NO_LABELS,
    )
    _initialise(state)
    return state


def _rank(priors: Priors) -> Indices:
    prior = priors.applicant_prior
    if priors.shared:
        if priors.m > _WORTH_TESTING_IF_SORTED and np.all(prior[:-1] >= prior[1:]):
            return np.arange(priors.m, dtype=np.int32)
        return indices((-prior).argsort(kind="stable"))
    return best_first(priors.start, prior)


@kernel
def _initialise(state: State) -> None:
    for applicant in range(state.priors.n):
        state.applicants[applicant].latest = NOBODY
    for place in range(state.priors.m):
        position = state.ranking[place] if state.priors.shared else place
        state.positions[position].place = place
        state.positions[position].met_by = NOBODY
    state.tally.max_interviews = state.tally.max_rounds = UNLIMITED
    state.tally.marked = NOBODY
    unmatch_all(state)


@kernel
def unmatch_all(state: State) -> None:
    """Return to the empty matching, keeping the interviews."""
    for applicant in range(state.priors.n):
        state.applicants[applicant].match = NOBODY
        state.applicants[applicant].passed = 0
    for position in range(state.priors.m):
        state.seating.positions[position].held = 0
        node = min_tree.leaf(state.bars, state.positions[position].place)
        state.bars[node] = bar_of(state.seating, position)
    min_tree.reset(state.bars, state.priors.m)
    state.tally.acceptances = state.tally.first_free = 0


def interviews_held(state: State) -> Records:
    """The interviews so far, in order."""
    return state.log[: state.tally["interviews"]]


@inline
def bar(state: State, position: int) -> float:
    return float(state.bars[min_tree.leaf(state.bars, state.positions[position].place)])


@inline
def _raise_bar(state: State, position: int, value: float) -> None:
    state.bars[min_tree.leaf(state.bars, state.positions[position].place)] = value


@inline
def close(state: State, position: int) -> None:
    """Hide a position from queries until `reopen`."""
    state.tally.closed += 1
    _raise_bar(state, position, np.inf)


@inline
def reopen(state: State, position: int) -> None:
    state.tally.closed -= 1
    place = state.positions[position].place
    state.tally.first_free = min(state.tally.first_free, place)
    min_tree.lower(state.bars, place, bar_of(state.seating, position))


@inline
def accept(state: State, applicant: int, position: int, position_value: float) -> int:
    """The position takes the applicant. Returns whom it lets go, now unmatched, or NOBODY."""
    state.tally.acceptances += 1
    displaced = admit(state.seating, position, applicant, position_value, state.tally.acceptances)
    state.applicants[applicant].match = position
    if displaced != NOBODY:
        state.applicants[displaced].match = NOBODY
    _raise_bar(state, position, bar_of(state.seating, position))
    return displaced


@inline
def record(
    state: State, applicant: int, position: int, applicant_value: float, position_value: float
) -> None:
    tally = state.tally
    if tally.interviews == len(state.log):
        raise LogFullError
    entry = state.log[unsigned(tally.interviews)]
    entry.applicant = applicant
    entry.position = position
    entry.round = tally.rounds
    entry.applicant_value = applicant_value
    entry.position_value = position_value
    entry.previous = state.applicants[applicant].latest
    state.applicants[applicant].latest = tally.interviews
    tally.interviews += 1
    tally.marked = NOBODY


@kernel
def forget_since(state: State, interviews: int) -> None:
    """Drop the entries recorded after the first `interviews`, which were only supposed."""
    while state.tally.interviews > interviews:
        state.tally.interviews -= 1
        entry = state.log[state.tally.interviews]
        state.applicants[entry.applicant].latest = entry.previous
        state.positions[entry.position].met_by = NOBODY
    state.tally.marked = NOBODY


@inline
def begin_round(state: State) -> None:
    tally = state.tally
    if tally.rounds >= tally.max_rounds or tally.interviews == tally.max_interviews:
        raise DeadlineError
    tally.rounds += 1


@inline
def interview(state: State, oracle: Oracle, applicant: int, position: int) -> tuple[float, float]:
    """Hold one interview in the current round: the only way to learn her value and its value."""
    if state.tally.interviews == state.tally.max_interviews:
        raise DeadlineError
    applicant_value, position_value = reveal(oracle, state.priors, applicant, position)
    record(state, applicant, position, applicant_value, position_value)
    if np.isnan(applicant_value) or np.isnan(position_value):
        raise BlankValueError
    return applicant_value, position_value


@kernel
def _hold(
    state: State, oracle: Oracle, applicant: Indices, position: Indices, new_round: bool
) -> None:
    if new_round and len(applicant):
        begin_round(state)
    for k in range(len(applicant)):
        interview(state, oracle, applicant[k], position[k])


def hold_round(state: State, oracle: Oracle, applicant: Indices, position: Indices) -> None:
    """Hold these interviews as the next round."""
    _hold(state, oracle, indices(applicant), indices(position), True)


def resume(state: State, oracle: Oracle, applicant: Indices, position: Indices) -> None:
    """Learn the results of interviews that were held before the scheduler started."""
    _hold(state, oracle, indices(applicant), indices(position), False)
