"""One round's interviews as a maximum matching of applicants to their best unmet positions.

The graph is never built: a position that is full, or already searched, is closed, and the query
then yields an applicant's next neighbour. A position holds one interview for each seat.
"""

from typing import NamedTuple

import numpy as np

from interim.compiled import inline, kernel
from interim.engine.query import best_unmet
from interim.engine.state import State, bar, close, reopen
from interim.market.priors import NOBODY, Floats, Indices


class Workspace(NamedTuple):
    """A seeker is an unmatched applicant, numbered by her place in this round's list of them."""

    best_value: Floats  # by applicant: the value of her best positions
    booked: Indices  # by seeker: her position
    seat: Indices  # by seeker
    queue: Indices  # seekers to search from
    seated: Indices  # by seat: its seeker
    taken: Indices  # by position: seats in use
    reached_by: Indices  # by position: the seeker from whom the search came
    closed: Indices  # a stack of positions


def new_workspace(state: State) -> Workspace:
    n, m = state.priors.n, state.priors.m
    return Workspace(
        best_value=np.empty(n),
        booked=np.empty(n, np.int32),
        seat=np.zeros(n, np.int32),
        queue=np.empty(n, np.int32),
        seated=np.empty(len(state.seating.seats), np.int32),
        taken=np.zeros(m, np.int32),
        reached_by=np.empty(m, np.int32),
        closed=np.empty(m, np.int32),
    )


def match_round(
    state: State, work: Workspace, unmatched: Indices, *, free_only: bool
) -> tuple[Indices, Indices]:
    """As many interviews as can be held, each at a position worth the applicant's `best_value`.

    As many as possible are at free positions, and the rest go to the lowest bars first.
    """
    booked = work.booked[: len(unmatched)]
    if not _match_round(state, work, unmatched, free_only):
        return unmatched, booked
    served = booked != NOBODY
    return unmatched[served], booked[served]


@kernel
def _match_round(state: State, work: Workspace, unmatched: Indices, free_only: bool) -> int:
    """Returns how many are left out."""
    left_out = len(unmatched)
    for seeker in range(len(unmatched)):
        work.booked[seeker] = NOBODY
    stages = 1 if free_only else 2  # at free positions, and then at any
    for stage in range(stages):
        at_free = stage == 0
        if left_out:
            left_out = _match_greedily(state, work, unmatched, at_free)
        if left_out:
            left_out = _match_by_augmenting(state, work, unmatched, at_free)
    for position in work.booked[: len(unmatched)]:
        if position != NOBODY:
            work.taken[position] = 0
    return left_out


@inline
def _neighbour(state: State, work: Workspace, applicant: int, free_only: bool) -> int:
    best = best_unmet(state, applicant, work.best_value[applicant])
    if best.position == NOBODY or (free_only and bar(state, best.position) > -np.inf):
        return NOBODY
    return int(best.position)


@inline
def _is_full(state: State, work: Workspace, position: int) -> bool:
    return bool(work.taken[position] == state.seating.positions[position].seats)


@inline
def _close(state: State, work: Workspace, position: int) -> None:
    work.closed[state.tally.closed] = position
    close(state, position)


@inline
def _reopen_down_to(state: State, work: Workspace, closed: int) -> None:
    while state.tally.closed > closed:
        reopen(state, work.closed[state.tally.closed - 1])


@inline
def _augment(state: State, work: Workspace, seeker: int, position: int) -> None:
    """Give her a spare seat. Whoever reached the seat that she leaves takes it, and so on."""
    seat = state.seating.positions[position].first + work.taken[position]
    work.taken[position] += 1
    while True:
        left, left_seat = work.booked[seeker], work.seat[seeker]
        work.booked[seeker] = position
        work.seat[seeker] = seat
        work.seated[seat] = seeker
        if left == NOBODY:
            return
        seeker = work.reached_by[left]
        position, seat = left, left_seat


@inline
def _match_greedily(state: State, work: Workspace, unmatched: Indices, free_only: bool) -> int:
    """First come, first served. Returns how many are left out."""
    for position in work.booked[: len(unmatched)]:
        if position != NOBODY and _is_full(state, work, position):
            if bar(state, position) < np.inf:
                _close(state, work, position)
    left_out = 0
    for seeker, applicant in enumerate(unmatched):
        if work.booked[seeker] == NOBODY:
            position = _neighbour(state, work, applicant, free_only)
            if position == NOBODY:
                left_out += 1
                continue
            _augment(state, work, seeker, position)
            if _is_full(state, work, position):
                _close(state, work, position)
    _reopen_down_to(state, work, 0)
    return left_out


@inline
def _match_by_augmenting(state: State, work: Workspace, unmatched: Indices, free_only: bool) -> int:
    """Search breadth first for an augmenting path from each who is left out. Count the failures."""
    left_out = 0
    for root in range(len(unmatched)):
        if work.booked[root] != NOBODY:
            continue
        # What a failed search closed can never lead to a spare seat, and stays closed.
        dead_ends = state.tally.closed
        work.queue[0] = root
        head, tail = 0, 1
        while head < tail and work.booked[root] == NOBODY:
            seeker = work.queue[head]
            head += 1
            while True:
                position = _neighbour(state, work, unmatched[seeker], free_only)
                if position == NOBODY:
                    break
                if not _is_full(state, work, position):
                    _augment(state, work, seeker, position)
                    _reopen_down_to(state, work, dead_ends)
                    break
                _close(state, work, position)
                work.reached_by[position] = seeker
                capacity = state.seating.positions[position]
                for seat in range(capacity.first, capacity.first + capacity.seats):
                    work.queue[tail] = work.seated[seat]
                    tail += 1
        if work.booked[root] == NOBODY:
            left_out += 1
    _reopen_down_to(state, work, 0)
    return left_out
