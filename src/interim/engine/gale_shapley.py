"""Plain applicant-proposing deferred acceptance, on preferences that are fully known."""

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


def _run(
    start: Offsets, lists: Indices, scores: Floats, is_matrix: bool, seats: Indices
) -> Indices:
    matching = np.full(len(start) - 1, NOBODY, np.int32)
    _propose(start, lists, scores, is_matrix, empty_seating(seats), start.copy(), matching)
    return matching


def deferred_acceptance(
    preferences: ArrayLike, scores: ArrayLike, seats: ArrayLike | None = None
) -> Indices:
    """Gale and Shapley's applicant-proposing algorithm. Returns each applicant's position, or -1.

    `preferences[i]` lists the positions that applicant i accepts, best first, padded with -1.
    `scores[j, i]` is position j's score for applicant i. Higher is better, minus infinity or NaN
    is unacceptable, and a tie favours whoever came first. `seats` defaults to one each.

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
    room = np.ones(m, int) if seats is None else np.asarray(seats)
    if room.shape != (m,) or room.dtype.kind not in "iu" or np.any(room < 0):
        raise InputError(f"seats must be {m} whole numbers, none negative")
    start = np.arange(n + 1, dtype=np.int64) * lists.shape[1]
    room = np.minimum(room.astype(np.int64), n)
    return _run(start, indices(lists).ravel(), table.ravel(), True, indices(room))


def match_pairs(
    priors: Priors,
    applicant: Indices,
    position: Indices,
    applicant_value: Floats,
    position_value: Floats,
) -> Indices:
    """Deferred acceptance on these pairs alone. An applicant's ties go to the lower index."""
    order = np.argsort(applicant.astype(np.int64) * priors.m + position, kind="stable")
    order = order[applicant_value[order] > RULED_OUT]
    start = offsets(np.bincount(applicant[order], minlength=priors.n))
    order = order[best_first(start, applicant_value[order])]
    seats = indices(np.minimum(priors.seats, np.bincount(position, minlength=priors.m)))
    return _run(start, indices(position[order]), floats(position_value[order]), False, seats)


def match_met(priors: Priors, interviews: Records) -> Indices:
    """Deferred acceptance on the pairs that have met."""
    columns = "applicant", "position", "applicant_value", "position_value"
    return match_pairs(priors, *(interviews[column] for column in columns))
