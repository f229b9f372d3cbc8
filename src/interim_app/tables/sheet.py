"""A table under its header, with rows numbered as the user sees them, and messages about it."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np
import polars as pl
from numpy.typing import NDArray

from interim_app.notes import Notes, Place, Refusal, Remedy, refusal


class ArrayOrFrame(Protocol):
    @property
    def shape(self) -> tuple[int, ...]: ...


Source = str | os.PathLike[str] | ArrayOrFrame | Mapping[Any, Any] | Sequence[Any]
Row = list[str]
Mask = NDArray[np.bool_]

MAX_FAULTS = 20
BROKEN = "\0"  # starts the text of a workbook's cell that holds an error or no result


def quoted(cell: object) -> str:
    """A cell or name for a message: cut short, and with control characters escaped."""
    return repr(str(cell).removeprefix(BROKEN)[:60])


def listing(cells: Sequence[object], most: int = 5) -> str:
    more = f" and {len(cells) - most:,} more" if len(cells) > most else ""
    return ", ".join(map(quoted, cells[:most])) + more


def refuse_all(faults: Sequence[tuple[Place, str]], count: int, *remedies: Remedy) -> None:
    """Raise one error with a line for each bad cell, if there is any."""
    if count:
        (where, problem), *rest = faults[:MAX_FAULTS]
        more = [f"and {count - MAX_FAULTS:,} more bad cells"] * (count > MAX_FAULTS)
        lines = [problem, *(f"{place}: {each}" for place, each in rest), *more]
        raise refusal("bad-cells", where, "\n".join(lines), *remedies)


@dataclass
class _Faults:
    first: list[tuple[int, Place, str]] = field(default_factory=list)
    count: int = 0
    deferred: bool = False


@dataclass(frozen=True)
class Sheet:
    label: str
    header: Row
    cells: pl.DataFrame
    rows: pl.Series
    separator: str | None = None  # if it was text
    whole: pl.DataFrame = field(default_factory=pl.DataFrame)  # with the user's own columns too
    notes: Notes = field(default_factory=lambda: Notes(aloud=True))
    _faults: _Faults = field(default_factory=_Faults, init=False)

    def at(self, place: int, column: str) -> Place:
        return Place(self.label, f"row {self.rows[int(place)]}, column {column}")

    def error(self, place: int, column: str, problem: str) -> Refusal:
        return refusal("bad-cells", self.at(place, column), problem)

    def warn(self, place: int, column: str, problem: str, kind: str = "odd-cell") -> None:
        self.notes.warn(kind, self.at(place, column), problem)

    def refuse(self, faults: Iterable[tuple[int, str, str]]) -> None:
        """Raise for all of these (place, column, problem) at once, if there are any."""
        for place, column, problem in faults:
            self._faults.first.append((place, self.at(place, column), problem))
            self._faults.count += 1
        if not self._faults.deferred:
            first, count = sorted(self._faults.first), self._faults.count
            self._faults.first, self._faults.count = [], 0
            refuse_all([fault[1:] for fault in first], count)

    def refuse_where(self, bad: Mask, column: str, problem: str | Callable[[int], str]) -> None:
        places = np.flatnonzero(bad)
        self._faults.count += len(places[MAX_FAULTS:])
        self.refuse(
            (place, column, problem if isinstance(problem, str) else problem(place))
            for place in places[:MAX_FAULTS].tolist()
        )

    @contextmanager
    def gathering_faults(self) -> Iterator[None]:
        """Hold refusals back until the block ends, so that one error names every bad cell."""
        outer, self._faults.deferred = self._faults.deferred, True
        try:
            yield
        finally:
            self._faults.deferred = outer
        self.refuse(())

    def take(self, places: NDArray[Any]) -> "Sheet":
        whole = self.whole[places] if self.whole.width else self.whole
        return replace(self, cells=self.cells[places], rows=self.rows.gather(places), whole=whole)

    def without_empty_rows(self) -> "Sheet":
        empty = np.flatnonzero(is_blank(self.cells.to_series(0)))
        for column in self.cells.iter_columns():
            if len(empty):
                empty = empty[is_blank(column.gather(empty))]
        return self.take(np.delete(np.arange(len(self.rows)), empty)) if len(empty) else self


def is_blank(cells: pl.Series) -> Mask:
    if cells.dtype == pl.String:
        if not ((cells < "!") | (cells > "~")).any():  # each starts with a visible character
            return cells.is_null().to_numpy()
        return (cells.str.strip_chars() == "").fill_null(True).to_numpy()
    return (cells.fill_nan(None) if cells.dtype.is_float() else cells).is_null().to_numpy()
