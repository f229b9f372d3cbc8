"""Build a pairs table from applicant-by-position matrices, as published data comes."""

import re
import warnings
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from interim.errors import InputError, InputWarning, suggestion
from interim.market.priors import RULED_OUT, Floats, require_listable
from interim.tables.cells import NO, names_in, numbers_in, tidy
from interim.tables.pairs import NAMES, PRIORS, VALUES
from interim.tables.sheet import Source, drop_empty_rows, read_sheet
from interim.tables.text import Row

Matrix = Source | NDArray[Any]
BLANK = "blank"


@dataclass(frozen=True)
class _Labelled:
    label: str
    applicants: list[str]
    positions: list[str]
    numbers: Floats


def pairs_from_matrices(
    *,
    applicant_priors: Matrix | None = None,
    position_priors: Matrix | None = None,
    applicant_values: Matrix | None = None,
    position_values: Matrix | None = None,
    unacceptable: float | str | None = None,
    encoding: str | None = None,
) -> pl.DataFrame:
    """The pairs table of some matrices, each with a row per applicant and a column per position.

    A file or frame has the names in its first column and its header. A NumPy array has none, and
    gets a1, a2, ... and p1, p2, ... A pair is left out if any of its cells is `no` or equals
    `unacceptable`, a number or "blank". Without priors, a partner's mean value stands in.

    >>> half = np.full((2, 3), 0.5)
    >>> pairs_from_matrices(applicant_priors=half, position_priors=half).shape
    (6, 6)
    """
    sources = applicant_priors, position_priors, applicant_values, position_values
    given = {
        name: _read(source, name, encoding)
        for name, source in zip(PRIORS + VALUES, sources, strict=True)
        if source is not None
    }
    if not given or any(len(given.keys() & kind) == 1 for kind in (PRIORS, VALUES)):
        raise InputError("give both sides' priors, both sides' values, or all four matrices")
    first = next(iter(given.values()))
    numbers = {name: _aligned(matrix, first) for name, matrix in given.items()}
    listed = ~np.any([_refused(matrix, unacceptable) for matrix in numbers.values()], axis=0)
    for name in PRIORS if applicant_priors is not None else VALUES:
        for i, j in np.argwhere(np.isnan(numbers[name]) & listed)[:1]:
            raise InputError(
                f"{given[name].label}, row of {first.applicants[i]}, column {first.positions[j]}: "
                f"the cell is blank. Fill it in, or pass --unacceptable {BLANK}."
            )
    if applicant_priors is None:
        numbers |= _mean_priors(numbers, listed)

    # An agent with no acceptable partner keeps one ruled-out row, and so stays in the market.
    kept = listed.copy()
    kept[~kept.any(axis=1), 0] = True
    kept[0, ~kept.any(axis=0)] = True
    i, j = np.nonzero(kept)
    frame = pl.DataFrame(
        {NAMES[0]: pl.Series(first.applicants)[i], NAMES[1]: pl.Series(first.positions)[j]}
    )
    for name in PRIORS + VALUES:
        cells = np.where(listed, numbers.get(name, np.nan), np.nan)[kept]
        column = pl.Series(name, cells, nan_to_null=True)
        if name in PRIORS and column.has_nulls():
            column = column.cast(pl.String).fill_null(NO)
        frame = frame.with_columns(column)
    return frame


def _refused(numbers: Floats, unacceptable: float | str | None) -> NDArray[np.bool_]:
    if unacceptable == BLANK:
        return ~(numbers > RULED_OUT)
    try:
        return np.isin(
            numbers, [RULED_OUT, RULED_OUT if unacceptable is None else float(unacceptable)]
        )
    except ValueError:
        problem = f"unacceptable must be a number or '{BLANK}', not '{unacceptable}'"
        raise InputError(problem) from None


def _mean_priors(numbers: dict[str, Floats], listed: NDArray[np.bool_]) -> dict[str, Floats]:
    message = "no priors were given, so each is constructed: that partner's mean value"
    warnings.warn(message, InputWarning, stacklevel=1)
    priors = {}
    for axis, (prior, value) in enumerate(zip(PRIORS, VALUES, strict=True)):
        total = np.sum(numbers[value], axis, where=listed, keepdims=True)
        mean = total / np.maximum(listed.sum(axis, keepdims=True), 1)
        # Rounding error would break true ties.
        priors[prior] = np.reshape([float(f"{each:.12g}") for each in mean.flat], mean.shape)
    return priors


def _find_header(rows: list[Row]) -> tuple[int | None, int]:
    """The first row that is more than a title, and is as wide as the row below it."""
    used = [(place, row) for place, row in enumerate(rows) if any(map(str.strip, row))]
    for (place, row), (_, below) in zip(used, used[1:], strict=False):
        if any(map(str.strip, row[1:])) and not any(map(str.strip, below[len(row) :])):
            return place, len(row)
    return None, 0


def _read(source: Matrix, what: str, encoding: str | None) -> _Labelled:
    if isinstance(source, np.ndarray):
        if source.ndim != 2 or not source.size or source.dtype.kind not in "iuf":
            raise InputError(f"the {what} matrix must be a 2-D array of numbers")
        columns = {f"p{j + 1}": column for j, column in enumerate(source.T)}
        source = pl.DataFrame({"": [f"a{i + 1}" for i in range(len(source))], **columns})
    sheet = read_sheet(source, f"{what} matrix", _find_header, encoding)
    if len(sheet.header) < 2 or sheet.cells.is_empty():
        raise InputError(
            f"{sheet.label}: not a matrix. It needs the positions' names in a header row, and "
            "then a row for each applicant that starts with her name."
        )
    positions = _ids(tidy(pl.Series(sheet.header[1:])).to_list(), sheet.label, "columns")
    require_listable(len(positions) * sheet.cells.height, sheet.label)
    cells = sheet.cells.rename(dict(zip(sheet.cells.columns, ["", *positions], strict=True)))
    sheet = drop_empty_rows(replace(sheet, cells=cells))
    applicants = _ids(names_in(sheet, "", allow_blank=True), sheet.label, "rows")
    return _Labelled(sheet.label, applicants, positions, np.transpose(numbers_in(sheet, positions)))


def _ids(names: list[str], label: str, what: str) -> list[str]:
    """Programs that export matrices often turn the id 1 into 1.0."""
    names = [re.sub(r"^(\d+)\.0+$", r"\1", name) for name in names]
    if "" in names:
        raise InputError(
            f"{label}: number {names.index('') + 1} of the {what} has no name. Add it."
        )
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise InputError(f"{label}: {count} {what} are named '{name}'. Keep one.")
    return names


def _aligned(matrix: _Labelled, first: _Labelled) -> Floats:
    places = []
    for what, names, wanted in (
        ("row", matrix.applicants, first.applicants),
        ("column", matrix.positions, first.positions),
    ):
        place = {name: k for k, name in enumerate(names)}
        for name in sorted(place.keys() ^ set(wanted))[:1]:
            has, lacks = (matrix, first) if name in place else (first, matrix)
            remedy = suggestion(name, place.keys() ^ set(wanted) ^ {name})
            raise InputError(
                f"{lacks.label}: no {what} '{name}', which {has.label} has.{remedy} Every matrix "
                "needs a row for each applicant and a column for each position."
            )
        places.append([place[name] for name in wanted])
    return matrix.numbers[np.ix_(*places)]
