"""A table under its header, with rows numbered as the user sees them, and messages about it."""

import logging
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np
import polars as pl
from numpy.typing import NDArray

from interim.errors import InputError, InputWarning
from interim_app.notes import DOUBT, REMARK, WARNING, Notes, listening
from interim_app.tables.reading import Question, Reading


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


_RECORDS: ContextVar[tuple[tuple[Reading, bool], ...]] = ContextVar("records", default=())


@contextmanager
def recording(quiet: bool = False) -> Iterator[Reading]:
    """Keep what this thread says and warns of. If `quiet`, nothing further out hears of it."""
    reading = Reading()
    outer = () if quiet else _RECORDS.get()
    token = _RECORDS.set((*outer, (reading, quiet)))
    try:
        with listening() if quiet else nullcontext(Notes()) as heard:
            yield reading
    finally:
        _RECORDS.reset(token)
        reading.warnings += map(str, heard.at(WARNING, DOUBT))
        reading.notes += map(str, heard.at(REMARK))


def _is_quiet() -> bool:
    return any(quiet for _, quiet in _RECORDS.get())


def warn(message: str, question: Question | None = None) -> None:
    for reading, _ in _RECORDS.get():
        reading.warnings.append(message)
        if question:
            reading.questions.append(question)
    if not _is_quiet():
        warnings.warn(message, InputWarning, stacklevel=1)


def say(message: str) -> None:
    """Tell how a file was read. The command prints these lines, and Python logs them."""
    for reading, _ in _RECORDS.get():
        reading.notes.append(message)
    if not _is_quiet():
        logging.getLogger("interim").info("%s", message)


def doubt(message: str) -> None:
    """Note a sign that the files were misread, to be shown beside the verdict."""
    for reading, _ in _RECORDS.get():
        reading.doubts.append(message)


def record_remedies(remedies: list[tuple[str, dict[str, Any]]]) -> None:
    for reading, _ in _RECORDS.get():
        reading.remedies = remedies


def refuse_all(messages: Sequence[str], count: int) -> None:
    """Raise one error with a line for each bad cell, if there is any."""
    if count:
        more = [f"and {count - MAX_FAULTS:,} more bad cells"] * (count > MAX_FAULTS)
        raise InputError("\n".join([*messages[:MAX_FAULTS], *more]))


@dataclass
class _Faults:
    first: list[tuple[int, str]] = field(default_factory=list)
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
    _faults: _Faults = field(default_factory=_Faults, init=False)

    def at(self, place: int, column: str) -> str:
        return f"{self.label}, row {self.rows[int(place)]}, column {column}"

    def error(self, place: int, column: str, problem: str) -> InputError:
        return InputError(f"{self.at(place, column)}: {problem}")

    def warn(self, place: int, column: str, problem: str) -> None:
        warn(f"{self.at(place, column)}: {problem}")

    def refuse(self, faults: Iterable[tuple[int, str, str]]) -> None:
        """Raise for all of these (place, column, problem) at once, if there are any."""
        for place, column, problem in faults:
            self._faults.first.append((place, f"{self.at(place, column)}: {problem}"))
            self._faults.count += 1
        if not self._faults.deferred:
            first, count = sorted(self._faults.first), self._faults.count
            self._faults.first, self._faults.count = [], 0
            refuse_all([message for _, message in first], count)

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
        return (cells.str.strip_chars() == "").fill_null(True).to_numpy()
    return (cells.fill_nan(None) if cells.dtype.is_float() else cells).is_null().to_numpy()
