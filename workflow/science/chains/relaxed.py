"""The excess with the relaxed tie-break, as a chain on the first few unhappy positions.

An applicant who dislikes every free position tries the unhappy ones in index order, so the same few
are tried again and again, and their bars rise.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from math import comb
from typing import NamedTuple

from science.chains.merging import merge_unlikely

_NEGLIGIBLE = 1e-8
_MOST_FREE = 16  # with more free positions, disliking them all is too rare to count


class _Position(NamedTuple):
    low_values: int  # its bar is the best of so many values below the prior; 0 once it is happy
    first_holder: bool  # who, unlike any later one, has not met the free positions


class _Search(NamedTuple):
    positions: tuple[_Position, ...]  # from the first unhappy one; those beyond are untouched
    place: int  # the position that the seeker comes to next
    left: int  # the position that she held, if she was its first holder, or else -1


_UNTOUCHED, _HAPPY = _Position(1, True), _Position(0, False)


def excess(unlikely: float) -> float:
    """Twice the mean number of likes at taken positions, at m = n. See `merge_unlikely`."""
    likes = 0.0
    markets: dict[tuple[_Position, ...], float] = {(): 1.0}
    for free in range(_MOST_FREE, 0, -1):
        dislikes_all = 0.5**free
        searches = {_Search(key, 0, -1): chance * dislikes_all for key, chance in markets.items()}
        markets = defaultdict(float, {key: p * (1 - dislikes_all) for key, p in markets.items()})
        while searches:
            following: dict[_Search, float] = defaultdict(float)
            for search, chance in merge_unlikely(searches, _later_holders, unlikely).items():
                likes += chance * _like_chance(search)
                for step_chance, after, tries_free in _steps(search):
                    goes_on = dislikes_all if tries_free else 1.0
                    following[after] += chance * step_chance * goes_on
                    if tries_free:
                        markets[after.positions] += chance * step_chance * (1 - goes_on)
            searches = {key: chance for key, chance in following.items() if chance > _NEGLIGIBLE}
    return 2 * likes


def _later_holders(search: _Search) -> int:
    return sum(position != _HAPPY and not position.first_holder for position in search.positions)


def _position(search: _Search) -> _Position:
    return search.positions[search.place] if search.place < len(search.positions) else _UNTOUCHED


def _like_chance(search: _Search) -> float:
    if _position(search) == _HAPPY or search.place == search.left:
        return 0.0
    met_before = _filled_later(search.left - search.place) if search.place < search.left else 0.0
    return (1 - met_before) / 2


def _steps(search: _Search) -> Iterator[tuple[float, _Search, bool]]:
    """Each chance, the next search, and whether its seeker first tries the free positions."""
    likes, (low_values, first_holder) = _like_chance(search), _position(search)
    yield 1 - likes, search._replace(place=search.place + 1), False
    if not likes:
        return
    # Half its values are high. A low one is the best of those so far with chance 1 in their number.
    low_and_best = 0.5 / (low_values + 1)
    refused = _changed(search, _Position(low_values + 1, first_holder))
    yield likes * (0.5 - low_and_best), _Search(refused, search.place + 1, search.left), False
    for chance, position in (0.5, _HAPPY), (low_and_best, _Position(low_values + 1, False)):
        positions, place = _changed(search, position), search.place
        while positions[:1] == (_HAPPY,):
            positions, place = positions[1:], place - 1
        if first_holder:
            yield likes * chance, _Search(positions, 0, max(place, -1)), True
        else:
            yield likes * chance, _Search(positions, max(place + 1, 0), -1), False


def _changed(search: _Search, position: _Position) -> tuple[_Position, ...]:
    positions = search.positions + (_UNTOUCHED,) * (search.place - len(search.positions))
    return (*positions[: search.place], position, *positions[search.place + 1 :])


@cache
def _filled_later(gap: int) -> float:
    """The chance that an unhappy position was filled after the one `gap` unhappy ones beyond it."""
    return sum(
        comb(distance - 1, gap - 1) * 0.5**distance * inversion_chance(distance)
        for distance in range(gap, 4 * gap + 40)
    )


def inversion_chance(distance: int) -> float:
    """The chance that a position is filled after the one so far beyond it in index order."""
    return 1 - (distance + 1) / (1 - 0.5 ** (distance + 1)) + distance / (1 - 0.5**distance)
