"""Who holds each position's seats. A position's holders form a heap with the worst on top."""

from typing import NamedTuple

import numpy as np

from interim.compiled import inline, kernel, unsigned
from interim.market.priors import NOBODY, Indices, Records

_POSITION = np.dtype([("first", np.uint32), ("seats", np.int32), ("held", np.int32)], align=True)
_SEAT = np.dtype([("value", np.float64), ("applicant", np.int32), ("turn", np.int32)], align=True)


class Seating(NamedTuple):
    positions: Records
    seats: Records


def empty_seating(seats: Indices) -> Seating:
    """Callers cap `seats` at what could ever be filled."""
    positions = np.empty(len(seats), _POSITION)
    return Seating(positions, np.empty(_lay_out(positions, seats), _SEAT))


@kernel
def _lay_out(positions: Records, seats: Indices) -> int:
    total = 0
    for j in range(len(seats)):
        positions[j].first = total
        positions[j].seats = seats[j]
        positions[j].held = 0
        total += seats[j]
    return total


@inline
def bar_of(seating: Seating, position: int) -> float:
    """The value that an applicant must beat to get a seat."""
    capacity = seating.positions[position]
    if capacity.held < capacity.seats:
        return -np.inf
    return float(seating.seats[capacity.first].value) if capacity.seats else np.inf


@inline
def _leaves_before(value: float, turn: int, other_value: float, other_turn: int) -> bool:
    """Of equally bad holders, the one accepted last goes first."""
    return value < other_value or (value == other_value and turn > other_turn)


@inline
def admit(seating: Seating, position: int, applicant: int, value: float, turn: int) -> int:
    """Seat an applicant who beats the bar, and return whom she displaces, or NOBODY."""
    capacity, seats = seating.positions[position], seating.seats
    first = capacity.first
    if capacity.held < capacity.seats:  # she enters at the heap's end, and rises
        displaced = NOBODY
        hole = capacity.held
        capacity.held += 1
        while hole > 0:
            parent = seats[first + (hole - 1) // 2]
            if not _leaves_before(value, turn, parent.value, parent.turn):
                break
            seats[first + hole] = parent
            hole = (hole - 1) // 2
    else:  # she replaces the worst, on top, and sinks
        displaced = seats[first].applicant
        hole = 0
        while 2 * hole + 1 < capacity.seats:
            child = 2 * hole + 1
            if child + 1 < capacity.seats:
                left, right = seats[first + child], seats[first + child + 1]
                if _leaves_before(right.value, right.turn, left.value, left.turn):
                    child += 1
            worst = seats[first + child]
            if _leaves_before(value, turn, worst.value, worst.turn):
                break
            seats[first + hole] = worst
            hole = child
    seat = seats[unsigned(first + hole)]
    seat.value = value
    seat.applicant = applicant
    seat.turn = turn
    return displaced
