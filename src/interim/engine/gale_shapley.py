"""Plain deferred acceptance (Gale and Shapley, 1962), on preferences that are fully known."""

import numpy as np
from numpy.typing import ArrayLike

from interim.compiled import kernel
from interim.engine.seating import Seating, admit, bar_of, empty_seating
from interim.errors import InputError
from interim.market.priors import (
    NOBODY,
    RULED_OUT,
    Floats,
    Indices,
    Offsets,
    Priors,
    Records,
    best_first,
    floats,
    indices,
    offsets,
)


def deferred_acceptance(
    preferences: ArrayLike, scores: ArrayLike, seats: ArrayLike | None = None
) -> Indices:
    """Gale and Shapley's applicant-proposing algorithm. Returns each applicant's position, or -1.

    Parameters
    ----------
    preferences
        Row i lists the positions that applicant i accepts, best first, padded with -1.
    scores
        `scores[j, i]` is position j's score for applicant i. Higher is better, minus infinity or
        NaN is unacceptable, and a tie favours whoever proposed first.
    seats
        Each position's seats; one each by default.

    Examples
    --------
    >>> deferred_acceptance([[0, 1], [0, 1], [0, -1]], [[1, 3, 2], [1, 2, 3]]).tolist()
    [1, 0, -1]
    """
    try:
        lists, table = np.asarray(preferences), floats(scores)
    except (TypeError, ValueError) as error:
        raise InputError(f"preferences and scores must be matrices of numbers: {error}") from None
    if lists.ndim != 2 or table.ndim != 2 or table.shape[1] != len(lists):
        raise InputError(
            "preferences needs a row per applicant, and scores a row per position and a column "
            f"per applicant, but their shapes are {lists.shape} and {table.shape}"
        )
    m, n = table.shape
    if lists.size and (lists.dtype.kind not in "iu" or lists.min() < NOBODY or lists.max() >= m):
        raise InputError(f"preferences must hold position numbers from 0 to {m - 1}, or -1")
    start = np.arange(n + 1, dtype=np.int64) * lists.shape[1]
    return _run(start, indices(lists).ravel(), table.ravel(), True, checked_seats(seats, n, m))


def match_pairs(
    priors: Priors,
    applicant: Indices,
    position: Indices,
    applicant_value: Floats,
    position_value: Floats,
    proposing: str = "applicants",
) -> Indices:
    """Deferred acceptance on these pairs alone, as each applicant's position.

    A proposer's ties go to the lower index, and a receiver's to whoever proposed first.
    """
    n, m = priors.n, priors.m
    seats = indices(np.minimum(priors.seats, np.bincount(position, minlength=m)))
    if proposing == "applicants":
        start, order = _lists(applicant, n, position, m, applicant_value)
        return _run(start, indices(position[order]), floats(position_value[order]), False, seats)
    start, order = _lists(position, m, applicant, n, position_value)
    lists, scores = indices(applicant[order]), floats(applicant_value[order])
    matching = np.full(n, NOBODY, np.int32)
    _offer(start, lists, scores, seats, start.copy(), np.full(n, RULED_OUT), matching)
    return matching


def match_met(priors: Priors, interviews: Records, proposing: str = "applicants") -> Indices:
    """Deferred acceptance on the pairs that have met."""
    pairs = interviews["applicant"], interviews["position"]
    values = interviews["applicant_value"], interviews["position_value"]
    return match_pairs(priors, *pairs, *values, proposing)


def checked_seats(seats: ArrayLike | None, n: int, m: int) -> Indices:
    counts = np.ones(m, int) if seats is None else np.asarray(seats)
    if counts.shape != (m,) or counts.dtype.kind not in "iu" or np.any(counts < 0):
        raise InputError(f"seats must be {m} whole numbers, none negative")
    return indices(np.minimum(counts.astype(np.int64), n))


def _lists(
    owner: Indices, owners: int, partner: Indices, partners: int, value: Floats
) -> tuple[Offsets, Offsets]:
    """Where each owner's list starts, and the pairs in the lists' order."""
    order = np.argsort(owner.astype(np.int64) * partners + partner, kind="stable")
    order = order[value[order] > RULED_OUT]
    start = offsets(np.bincount(owner[order], minlength=owners))
    return start, order[best_first(start, value[order])]


def _run(
    start: Offsets, lists: Indices, scores: Floats, is_matrix: bool, seats: Indices
) -> Indices:
    matching = np.full(len(start) - 1, NOBODY, np.int32)
    _propose(start, lists, scores, is_matrix, empty_seating(seats), start.copy(), matching)
    return matching


@kernel
def _propose(
    start: Offsets,
    lists: Indices,
    scores: Floats,
    is_matrix: bool,
    seating: Seating,
    cursor: Offsets,
    matching: Indices,
) -> None:
    """`scores` is a flat position-by-applicant matrix, or else runs beside `lists`."""
    n, turn = len(matching), 0
    for newcomer in range(n):
        applicant = newcomer
        while applicant != NOBODY and cursor[applicant] < start[applicant + 1]:
            entry = cursor[applicant]
            cursor[applicant] += 1
            position = lists[entry]
            if position == NOBODY:
                continue
            score = scores[position * n + applicant if is_matrix else entry]
            if score > bar_of(seating, position):
                turn += 1
                matching[applicant] = position
                applicant = admit(seating, position, applicant, score, turn)
                if applicant != NOBODY:
                    matching[applicant] = NOBODY


@kernel
def _offer(
    start: Offsets,
    lists: Indices,
    scores: Floats,
    seats: Indices,
    cursor: Offsets,
    best_offer: Floats,
    matching: Indices,
) -> None:
    """Positions propose, a seat at a time. `scores` are the applicants', and run beside `lists`."""
    for newcomer in range(len(seats)):
        for _ in range(seats[newcomer]):
            position = newcomer
            while position != NOBODY and cursor[position] < start[position + 1]:
                entry = cursor[position]
                cursor[position] += 1
                applicant = lists[entry]
                if scores[entry] > best_offer[applicant]:
                    best_offer[applicant] = scores[entry]
                    rejected = matching[applicant]
                    matching[applicant] = position
                    position = rejected
