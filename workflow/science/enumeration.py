"""`sequential` on small markets, exactly: every way that a run can go, with its chance.

It shares no code with the simulator. Only comparisons matter, so a value is drawn as its rank among
those drawn before, and only when it is first compared.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import inf
from typing import NamedTuple, TypeVar

from interim import InputError

MODELS = ("uniform", "two-point")
_UNMET, _DISLIKED, _LIKED, _PROPOSED = range(4)
_HALF = Fraction(1, 2)
Item = TypeVar("Item")


class _PartialRun(NamedTuple):
    """A bar is a rank counted from the prior, 0: negative below it, and -inf if free."""

    status: tuple[tuple[int, ...], ...]  # by applicant and position
    holders: tuple[int | None, ...]
    bars: tuple[float, ...]
    drawn_below: int  # by all positions, since the tie-break compares their bars
    drawn_above: tuple[int, ...]  # by position


@cache
def interview_chances(model: str, n: int, m: int) -> dict[int, Fraction]:
    """The chance of each number of interviews. Above 12 pairs it takes seconds to minutes."""
    if model not in MODELS:
        raise InputError(f"only {' and '.join(MODELS)} can be enumerated, not {model}")
    runs = {_PartialRun(((_UNMET,) * m,) * n, (None,) * m, (-inf,) * m, 0, (0,) * m): Fraction(1)}
    ended: dict[int, Fraction] = defaultdict(Fraction)
    while runs:
        following: dict[_PartialRun, Fraction] = defaultdict(Fraction)
        for run, chance in runs.items():
            steps = list(_steps(run, tied=model == "two-point"))
            if not steps:
                ended[n * m - sum(row.count(_UNMET) for row in run.status)] += chance
            for step_chance, after in steps:
                following[after] += chance * step_chance
        runs = following
    return dict(sorted(ended.items()))


def mean_interviews(model: str, n: int, m: int) -> Fraction:
    """The exact mean.

    >>> mean_interviews("uniform", 2, 2), mean_interviews("two-point", 2, 2)
    (Fraction(361, 128), Fraction(89, 32))
    """
    chances = interview_chances(model, n, m)
    return sum((count * chance for count, chance in chances.items()), Fraction())


def _steps(run: _PartialRun, tied: bool) -> Iterator[tuple[Fraction, _PartialRun]]:
    """The next interview or proposal, by the first unmatched applicant who has one to make."""
    by_bar = sorted(range(len(run.bars)), key=run.bars.__getitem__)
    for applicant, row in enumerate(run.status):
        if applicant in run.holders:
            continue
        willing = [j for j in by_bar if row[j] == _UNMET and run.bars[j] < 0]
        disliked = [j for j in by_bar if row[j] == _DISLIKED]
        if _LIKED in row:
            yield from _propose(run, applicant, row.index(_LIKED), tied)
        elif willing:
            for opinion in _DISLIKED, _LIKED:
                yield _HALF, _marked(run, applicant, willing[0], opinion)
        elif disliked:
            favourites = disliked[:1] if tied else disliked
            for position in favourites:
                for chance, after in _propose(run, applicant, position, tied):
                    yield chance / len(favourites), after
        else:
            continue
        return


def _propose(
    run: _PartialRun, applicant: int, position: int, tied: bool
) -> Iterator[tuple[Fraction, _PartialRun]]:
    run = _marked(run, applicant, position, _PROPOSED)
    draws = [(_HALF, -1, run), (_HALF, 1, run)] if tied else _ranks(run, position)
    for chance, value, after in draws:
        if value > after.bars[position]:
            holders = _with(after.holders, position, applicant)
            after = after._replace(holders=holders, bars=_with(after.bars, position, value))
        yield chance, after


def _ranks(run: _PartialRun, position: int) -> Iterator[tuple[Fraction, int, _PartialRun]]:
    """Each rank that a new continuous value can take, with the bars that it passes moved out."""
    below, above = run.drawn_below + 1, run.drawn_above[position] + 1
    for rank in range(-below, 0):
        bars = tuple(bar - 1 if bar <= rank else bar for bar in run.bars)
        yield _HALF / below, rank, run._replace(bars=bars, drawn_below=below)
    for rank in range(1, above + 1):
        bar = run.bars[position]
        bars = _with(run.bars, position, bar + 1 if bar >= rank else bar)
        drawn_above = _with(run.drawn_above, position, above)
        yield _HALF / above, rank, run._replace(bars=bars, drawn_above=drawn_above)


def _marked(run: _PartialRun, applicant: int, position: int, status: int) -> _PartialRun:
    row = _with(run.status[applicant], position, status)
    return run._replace(status=_with(run.status, applicant, row))


def _with(items: tuple[Item, ...], index: int, item: Item) -> tuple[Item, ...]:
    return (*items[:index], item, *items[index + 1 :])
