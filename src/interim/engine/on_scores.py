"""Deferred acceptance on two matrices of scores, with no sorting in advance."""

import numpy as np
from numpy.typing import ArrayLike

from interim.compiled import inline, kernel, unsigned
from interim.engine.gale_shapley import checked_seats
from interim.engine.seating import Seating, admit, bar_of, empty_seating
from interim.errors import InputError
from interim.market.priors import (
    NOBODY,
    RULED_OUT,
    Floats,
    Indices,
    floats,
    indices,
)

_CHOICES_AT_A_TIME = 24
_UNSEARCHED = -1
_SAMPLED_ROWS = 8
# Repeated searches, for each applicant, after which a costlier preparation pays.
_SEARCHES_BEFORE_TRANSPOSING = 1 / 6
_SEARCHES_BEFORE_SORTING = 6


def deferred_acceptance_on_scores(
    applicant_scores: ArrayLike, position_scores: ArrayLike, seats: ArrayLike | None = None
) -> Indices:
    """Applicant-proposing DA on two score matrices. Returns each applicant's position, or -1.

    It sorts nothing in advance: an applicant's next few choices are found when she needs them.
    Higher is better, minus infinity or NaN is unacceptable, and a tie goes to the lower index.

    Parameters
    ----------
    applicant_scores
        `applicant_scores[i, j]` is applicant i's score for position j.
    position_scores
        `position_scores[j, i]` is position j's score for applicant i.
    seats
        Each position's seats; one each by default.

    Examples
    --------
    >>> deferred_acceptance_on_scores([[9, 5], [9, 5], [9, 1]], [[1, 3, 2], [3, 2, 1]]).tolist()
    [1, 0, -1]
    """
    try:
        wanted, offered = floats(applicant_scores), floats(position_scores)
    except (TypeError, ValueError) as error:
        raise InputError(f"the scores must be matrices of numbers: {error}") from None
    if wanted.ndim != 2 or offered.shape != wanted.shape[::-1]:
        raise InputError(
            "each side's scores need a row for each of its agents and a column for each agent of "
            f"the other side, but their shapes are {wanted.shape} and {offered.shape}"
        )
    n, m = wanted.shape
    seat_counts = checked_seats(seats, n, m)
    # These change no result. But if the well-liked come first, few are displaced later.
    # Rows are read from one end or the other, since any other order would miss the cache.
    favourites = _most_liked_first(wanted)[: m // 2]
    backwards = 2 * favourites.sum() > m * len(favourites)
    positions = np.arange(m)
    if backwards:
        positions = positions[::-1]
    orders = _most_liked_first(offered), indices(positions)

    def run(offered: Floats, searches: int, lists: Indices | None = None) -> Indices | None:
        if lists is None:
            choices = np.empty((n, _CHOICES_AT_A_TIME), np.int32)
            cursor = np.full(n, _UNSEARCHED, np.int32)
        else:
            choices = lists
            cursor = np.zeros(n, np.int32)
        matching = np.full(n, NOBODY, np.int32)
        seating, bars = empty_seating(seat_counts), np.full(m, RULED_OUT)
        finished = _propose_on_demand(
            wanted, offered, *orders, searches, seating, bars, choices, cursor, matching
        )
        return matching if finished else None

    # Each attempt gives up once the next, which costs more to prepare, would be quicker.
    matching = run(offered.T, int(_SEARCHES_BEFORE_TRANSPOSING * n))
    if matching is None:
        by_applicant = floats(offered.T)
        matching = run(by_applicant, _SEARCHES_BEFORE_SORTING * n)
        if matching is None:
            matching = run(by_applicant, n, indices(np.argsort(-wanted, axis=1, kind="stable")))
    assert matching is not None  # with whole lists, only the unmatched search, once each
    return matching


def _most_liked_first(scores: Floats) -> Indices:
    """The columns in the order of a few rows' totals."""
    step = len(scores) // _SAMPLED_ROWS + 1
    sample = np.nan_to_num(scores[::step], nan=0, posinf=0, neginf=0)
    totals = (sample / (2 * _SAMPLED_ROWS)).sum(axis=0)  # scaled so that it cannot overflow
    return indices(np.argsort(-totals, kind="stable"))


@inline
def _accepts(seating: Seating, position: int, applicant: int, score: float) -> bool:
    bar = bar_of(seating, position)
    if score != bar or score == RULED_OUT:
        return score > bar
    capacity = seating.positions[position]
    return bool(capacity.held > 0 and applicant < seating.seats[capacity.first].applicant)


@inline
def _prefers(wanted: Floats, applicant: int, position: int, other: int) -> bool:
    score, other_score = wanted[applicant, position], wanted[applicant, other]
    return bool(score > other_score or (score == other_score and position < other))


@inline
def _search(
    wanted: Floats,
    offered: Floats,
    applicant: int,
    positions: Indices,
    seating: Seating,
    bars: Floats,
    choices: Indices,
    again: bool,
) -> None:
    """Fill her row of `choices` with her best positions; `again`, of those that would accept her.

    Bars only rise, so she loses nothing by skipping the others.
    """
    size, found = choices.shape[1], 0
    worst, worst_position = RULED_OUT, NOBODY
    for position in positions:
        row, column = unsigned(applicant), unsigned(position)
        score = wanted[row, column]
        # One test that nearly always holds, in place of several that cannot be predicted.
        if again and (score < worst) | (offered[row, column] < bars[column]):
            continue
        if not score >= worst or (score == worst and position > worst_position):
            continue
        if again and not _accepts(seating, position, applicant, offered[applicant, position]):
            continue
        place = min(found, size - 1)
        while place > 0 and _prefers(wanted, applicant, position, choices[applicant, place - 1]):
            choices[applicant, place] = choices[applicant, place - 1]
            place -= 1
        choices[applicant, place] = position
        found += 1
        if found >= size:
            worst_position = choices[applicant, size - 1]
            worst = wanted[applicant, worst_position]
    if found < size:
        choices[applicant, found] = NOBODY


@kernel
def _propose_on_demand(
    wanted: Floats,
    offered: Floats,
    applicants: Indices,
    positions: Indices,
    searches: int,
    seating: Seating,
    bars: Floats,
    choices: Indices,
    cursor: Indices,
    matching: Indices,
) -> bool:
    """Whether it finished within so many repeated searches. Both matrices are by applicant."""
    for newcomer in applicants:
        applicant = newcomer
        while applicant != NOBODY:
            place = cursor[applicant]
            again = place != _UNSEARCHED
            if not again or place == choices.shape[1] or choices[applicant, place] == NOBODY:
                place = 0
                if again:
                    searches -= 1
                if searches < 0:
                    return False
                _search(wanted, offered, applicant, positions, seating, bars, choices, again)
                if choices[applicant, 0] == NOBODY:
                    break
            cursor[applicant] = place + 1
            position = choices[applicant, place]
            score = offered[applicant, position]
            if not _accepts(seating, position, applicant, score):
                continue
            if wanted[applicant, position] > RULED_OUT:
                matching[applicant] = position
                applicant = admit(seating, position, applicant, score, applicant)
                bars[position] = bar_of(seating, position)
                if applicant != NOBODY:
                    matching[applicant] = NOBODY
    return True
