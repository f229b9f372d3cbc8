"""One round's interviews as a maximum matching of applicants to their best unmet positions.

The graph is never built: a position that is full, or already searched, is closed, and the query
then yields an applicant's next neighbour. A position has one chair for each of its seats.
"""

from typing import NamedTuple

import numpy as np

from interim.compiled import inline, kernel
from interim.engine.query import best_met, best_unmet
from interim.engine.state import State, bar, close, reopen
from interim.market.priors import NOBODY, Floats, Indices


class Diary(NamedTuple):
    """Working space. Those who seek an interview are numbered by their place in the round."""

    level: Floats  # by applicant: the value of her best positions
    booked: Indices  # by seeker: her position
    chair: Indices  # by seeker
    queue: Indices  # seekers to search from
    guest: Indices  # by chair: its seeker
    taken: Indices  # by position: chairs in use
    reached_by: Indices  # by position: the seeker from whom the search came
    closed: Indices  # a stack of positions


def new_diary(state: State) -> Diary:
    n, m, chairs = state.priors.n, state.priors.m, len(state.seating.seats)
    return Diary(np.empty(n), *(np.zeros(size, np.int32) for size in (n, n, n, chairs, m, m, m)))


def book_round(
    state: State, diary: Diary, seekers: Indices, *, free_only: bool
) -> tuple[Indices, Indices]:
    """As many interviews as can be held, each at a position worth the applicant's `level`.

    As many as possible are at free positions, and the rest go to the lowest bars first.
    """
    booked = diary.booked[: len(seekers)]
    booked[:] = NOBODY
    for only_free in (True,) if free_only else (True, False):
        if np.any(booked == NOBODY) and _book_directly(state, diary, seekers, only_free):
            _book_by_rearranging(state, diary, seekers, only_free)
    served = booked != NOBODY
    diary.taken[booked[served]] = 0
    return seekers[served], booked[served]


@inline
def _neighbour(state: State, diary: Diary, applicant: int, free_only: bool) -> int:
    best = best_unmet(state, applicant, diary.level[applicant])
    if best.position == NOBODY or (free_only and bar(state, best.position) > -np.inf):
        return NOBODY
    return int(best.position)


@inline
def _is_full(state: State, diary: Diary, position: int) -> bool:
    return bool(diary.taken[position] == state.seating.positions[position].seats)


@inline
def _close(state: State, diary: Diary, position: int) -> None:
    diary.closed[state.tally.closed] = position
    close(state, position)


@inline
def _reopen_down_to(state: State, diary: Diary, closed: int) -> None:
    while state.tally.closed > closed:
        reopen(state, diary.closed[state.tally.closed - 1])


@inline
def _seat(state: State, diary: Diary, seeker: int, position: int) -> None:
    """Give her a spare chair. Whoever reached the chair that she leaves takes it, and so on."""
    chair = state.seating.positions[position].first + diary.taken[position]
    diary.taken[position] += 1
    while True:
        left, left_chair = diary.booked[seeker], diary.chair[seeker]
        diary.booked[seeker], diary.chair[seeker], diary.guest[chair] = position, chair, seeker
        if left == NOBODY:
            return
        seeker, position, chair = diary.reached_by[left], left, left_chair


@kernel
def _book_directly(state: State, diary: Diary, seekers: Indices, free_only: bool) -> int:
    """First come, first served. Returns how many are left out."""
    for position in diary.booked[: len(seekers)]:
        if position != NOBODY and _is_full(state, diary, position):
            if bar(state, position) < np.inf:
                _close(state, diary, position)
    left_out = 0
    for seeker, applicant in enumerate(seekers):
        if diary.booked[seeker] == NOBODY:
            best_met(state, applicant)
            position = _neighbour(state, diary, applicant, free_only)
            if position == NOBODY:
                left_out += 1
                continue
            _seat(state, diary, seeker, position)
            if _is_full(state, diary, position):
                _close(state, diary, position)
    _reopen_down_to(state, diary, 0)
    return left_out


@kernel
def _book_by_rearranging(state: State, diary: Diary, seekers: Indices, free_only: bool) -> None:
    """Search breadth first for an augmenting path from each seeker who is left out."""
    for root in range(len(seekers)):
        if diary.booked[root] != NOBODY:
            continue
        # What a failed search closed can never lead to a spare chair, and stays closed.
        dead_ends = state.tally.closed
        diary.queue[0], head, tail = root, 0, 1
        while head < tail and diary.booked[root] == NOBODY:
            seeker = diary.queue[head]
            head += 1
            best_met(state, seekers[seeker])
            while True:
                position = _neighbour(state, diary, seekers[seeker], free_only)
                if position == NOBODY:
                    break
                if not _is_full(state, diary, position):
                    _seat(state, diary, seeker, position)
                    _reopen_down_to(state, diary, dead_ends)
                    break
                _close(state, diary, position)
                diary.reached_by[position] = seeker
                room = state.seating.positions[position]
                for chair in range(room.first, room.first + room.seats):
                    diary.queue[tail] = diary.guest[chair]
                    tail += 1
    _reopen_down_to(state, diary, 0)
