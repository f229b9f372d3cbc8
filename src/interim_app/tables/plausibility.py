"""Warnings about numbers and names that can be read, but are probably not what was meant."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from interim.market.priors import Floats, Indices, indices
from interim_app.notes import Notes, Remedy, Where
from interim_app.tables.sheet import Mask, quoted

_SHOWN = 5
_SAMPLE = 50_000  # cells; ranks show in any part of a table


@dataclass(frozen=True)
class Numbers:
    """One side's priors or values, by pair."""

    cells: Floats
    owner: Indices
    owners: Sequence[str]
    label: Where
    at: Callable[[int], Where]  # a cell's file, row and column
    notes: Notes


def warn_of_cells(numbers: Numbers, suspect: Mask, problem: Callable[[int], str]) -> None:
    places = np.flatnonzero(suspect)
    more = f" ({len(places):,} such cells in all)" if len(places) > _SHOWN else ""
    for place in places[:_SHOWN].tolist():
        numbers.notes.warn("odd-number", numbers.at(place), f"{problem(place)}{more}")


def rows_are_ranks(matrix: Floats) -> bool:
    lists = np.sort(matrix)  # blanks go last
    is_strict = np.all((lists == np.arange(lists.shape[1]) + 1) | np.isnan(lists))
    owner = indices(np.repeat(np.arange(len(matrix)), matrix.shape[1]))
    return bool(is_strict) or _look_like_ranks(matrix.ravel(), owner, len(matrix))


def _look_like_ranks(cells: Floats, owner: Indices, owners: int) -> bool:
    """Whether most agents' numbers run 1, 2, 3, ... with at most the ties that ranks have."""
    kept = np.flatnonzero(owner < max(owners * _SAMPLE // max(len(cells), 1), 3))
    kept = kept[np.isfinite(cells[kept]) & (cells[kept] != 0)]
    if not np.any(cells[kept] == 1):
        return False
    cell = pl.col("cell")
    dense = (cell == cell.rank("dense")).all() & (cell.n_unique() >= 0.75 * pl.len())
    agents = (
        pl.DataFrame({"owner": owner[kept], "cell": cells[kept]})
        .group_by("owner")
        .agg(
            length=pl.len(),
            fits=((cell == cell.rank("min")).all() | dense) & (cell.n_unique() > 1),
            counts_down=(cell.diff() == -1).all(),
        )
        .filter(pl.col("length") > 1)
    )
    fitting = agents.filter("fits")
    if fitting["counts_down"].all() and fitting["length"].sum() >= 9:
        return False  # these are points: nobody writes every list worst first
    return 3 * fitting.height >= 2 * agents.height and fitting["length"].sum() >= 4


def doubt_scores(numbers: Numbers, *remedies: Remedy) -> None:
    """That nobody has said to be scores."""
    if _look_like_ranks(numbers.cells, numbers.owner, len(numbers.owners)):
        text = "these look like ranks, but are read as scores, of which higher is better."
        numbers.notes.doubt("guessed-best", numbers.label, text, *remedies)


def check_ranks(numbers: Numbers) -> None:
    suspect = np.isfinite(numbers.cells) & (numbers.cells < 1)
    warn_of_cells(
        numbers,
        suspect,
        lambda place: f"{numbers.cells[place]:g} is read as a rank, and so as better than 1",
    )


def _sizes(numbers: Numbers) -> Floats:
    return np.abs(numbers.cells, where=np.isfinite(numbers.cells), out=np.zeros(len(numbers.cells)))


def _largest(sizes: Floats, numbers: Numbers) -> Floats:
    largest = np.zeros(len(numbers.owners))
    np.maximum.at(largest, numbers.owner, sizes)
    return largest


def check_scale(first: Numbers, *later: Numbers) -> None:
    """An agent's priors set its scale. Its largest prior is held against its other numbers."""
    sizes = _sizes(first)
    top = _largest(sizes, first)
    is_top = sizes == top[first.owner]
    runner_up = _largest(np.where(is_top, 0, sizes), first)
    # With few priors, or only equal ones, an agent shows too little of a scale of its own.
    has_scale = np.bincount(first.owner[(sizes > 0) & ~is_top], minlength=len(top)) >= 3
    others = np.where(np.bincount(first.owner[is_top], minlength=len(top)) > 1, top, runner_up)
    for numbers in later:
        later_sizes = _sizes(numbers)
        _warn_above(numbers, later_sizes, top, has_scale)
        _warn_below(numbers, later_sizes, sizes)
        others = np.maximum(others, _largest(later_sizes, numbers))
    if np.count_nonzero(sizes) >= 4:
        _warn_above(first, sizes, others, has_scale)


def _warn_above(numbers: Numbers, sizes: Floats, scale: Floats, has_scale: Mask) -> None:
    shared = scale.max(initial=0)
    if shared:
        common = _end_of_tail(sizes, 5 * shared)
        limit = np.where(has_scale, np.minimum(6 * scale, common), common)
        if sizes.max() > limit.min():
            _warn_outside(numbers, sizes > limit[numbers.owner])


def _end_of_tail(sizes: Floats, limit: float) -> float:
    """The limit, or higher where a few numbers run on past it with no gap, as a long tail does."""
    above = np.sort(sizes[sizes > limit])
    if not len(above) or 4 * len(above) > np.count_nonzero(sizes):
        return limit
    steps = np.append(sizes.max(where=sizes <= limit, initial=0), above)
    gaps = np.flatnonzero(steps[1:] > 2.5 * steps[:-1])
    return max(limit, float(steps[gaps[0] if len(gaps) else -1]))


def _warn_below(values: Numbers, sizes: Floats, priors: Floats) -> None:
    """Only on a scale like 60 to 100, since on most a value near zero is ordinary."""
    floor = priors.min(where=priors > 0, initial=np.inf) / 8
    if 1 <= floor < np.inf and not np.any((sizes >= floor) & (sizes < 3 * floor)):
        _warn_outside(values, (sizes > 0) & (sizes < floor))


def _warn_outside(numbers: Numbers, suspect: Mask) -> None:
    def problem(place: int) -> str:
        owner = quoted(numbers.owners[numbers.owner[place]])
        return f"{numbers.cells[place]:g} is far outside the scale of the other numbers of {owner}"

    warn_of_cells(numbers, suspect, problem)


def check_zeros(numbers: Numbers, partners: Floats | None = None) -> None:
    """A formula that points at a blank cell shows 0. `partners` are the other side's values."""
    zero = numbers.cells == 0
    count = np.count_nonzero(zero)
    if count < 2:
        return
    rest = numbers.cells[np.isfinite(numbers.cells) & ~zero]
    if len(rest):
        # True zeros do not come on both sides at once, and a scale of 0 and 1 is full of them.
        alone = count if partners is None else np.count_nonzero(np.abs(partners[zero]) > 0)
        if 10 * alone > count or np.all(rest == 1) or np.any(rest < 0):
            return
    numbers.notes.warn(
        "zeros",
        numbers.at(int(np.argmax(zero))),
        f"this and {count - 1:,} more are 0, and count as scores. "
        "If they are formulas that point at blank cells, make them blank.",
    )


def doubt_total(where: Where, name: str, notes: Notes, *remedies: Remedy) -> None:
    text = f"{quoted(name)} looks like a total, but counts as a name. If it is one, delete it."
    notes.doubt("total", where, text, *remedies)


def last_row_is_total(matrix: Floats) -> bool:
    """Whether it is the sum or the mean of the rows above, whatever its name."""
    if len(matrix) < 3 or matrix.shape[1] < 3 or not np.isfinite(matrix[-1]).all():
        return False
    above = np.ma.masked_invalid(matrix[:-1])
    if len(matrix) == 3 and matrix.shape[1] < 5 or not np.any(above.max(0) > above.min(0)):
        return False
    totals = above.sum(0).filled(0), above.mean(0).filled(0)
    return any(np.allclose(matrix[-1], total, rtol=2e-3, atol=0) for total in totals)
