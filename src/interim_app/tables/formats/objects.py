"""Python objects as pages: frames of any library, arrays, dicts, and lists of rows."""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from numbers import Number, Real
from typing import Any
from uuid import UUID

import numpy as np
import polars as pl

from interim.errors import InputError
from interim_app.tables.formats.pages import FramePage, Page, SparsePage, cells_of
from interim_app.tables.headings import NAME_COLUMNS, key

_MISSING = ("NoneType", "NAType", "NaTType")  # by name, since pandas may not be installed


def is_pandas(thing: object, kind: str) -> bool:
    classes = type(thing).__mro__
    return any(each.__name__ == kind and each.__module__.startswith("pandas") for each in classes)


def is_list(thing: object) -> bool:
    is_sequence = isinstance(thing, Sequence) and not isinstance(thing, str | bytes)
    is_array = isinstance(thing, np.ndarray) and thing.ndim > 0
    return is_sequence or is_array or isinstance(thing, pl.Series) or is_pandas(thing, "Series")


def is_dict_of_dicts(thing: Any) -> bool:
    return isinstance(thing, Mapping) and all(isinstance(row, Mapping) for row in thing.values())


def cell_text(cell: Any) -> str:
    """A value as a person would have typed it. A list becomes JSON."""
    if isinstance(cell, str):
        return str(cell)
    if isinstance(cell, float | np.floating):
        return "" if np.isnan(cell) else repr(float(cell)).removesuffix(".0")
    if is_list(cell):
        return json.dumps(_nested_text(cell), ensure_ascii=False)
    return "" if type(cell).__name__ in _MISSING else str(cell)


def _nested_text(cell: Any) -> Any:
    if isinstance(cell, set | frozenset):  # whose own order changes from run to run
        return sorted(map(cell_text, cell))
    if is_list(cell):
        return [each if type(each) is str else _nested_text(each) for each in cell]
    return cell_text(cell)


def _column(cells: Any) -> pl.Series:
    """Typed if its values share a type, and else text, which is parsed like a file's."""
    if isinstance(cells, pl.Series):
        return cells
    if is_pandas(cells, "Series") or is_pandas(cells, "Index"):
        cells = cells.to_numpy() if cells.dtype.kind in "iuf" else cells.tolist()
    if isinstance(cells, np.ndarray) and cells.ndim == 1 and cells.dtype.kind in "iuf":
        return pl.Series(cells)
    cells = list(cells)
    if {type(cell) for cell in cells} <= {float, type(None)}:
        return pl.Series(cells, dtype=pl.Float64)
    return pl.Series([cell_text(cell) for cell in cells], dtype=pl.String)


def frame_of(columns: Iterable[tuple[Any, Any]], label: str) -> pl.DataFrame:
    named: dict[str, Any] = {}
    for heading, cells in columns:
        name = cell_text(heading)
        if name in named:
            raise InputError(f"{label}: two columns are headed {name}. Keep one.")
        is_single = isinstance(cells, str) or not isinstance(cells, Iterable)
        named[name] = cells if is_single else _column(cells)
    return pl.DataFrame(named)


def _pandas_columns(frame: Any) -> list[tuple[Any, Any]]:
    """With the index in front, unless it only numbers the rows."""
    index, columns = frame.index, list(frame.items())
    only_numbers_rows = index.names == [None] and index.dtype.kind in "iu"
    if only_numbers_rows and columns and columns[0][1].dtype.kind in "iuf":
        only_numbers_rows = index.tolist() == list(range(len(index)))
    if only_numbers_rows:
        return columns
    levels = [
        (name or " " * (k + 1), index.get_level_values(k)) for k, name in enumerate(index.names)
    ]
    return [level for level in levels if level[0] not in frame.columns] + columns


def rows_page(rows: Sequence[Sequence[Any]], label: str) -> Page:
    texts = pl.Series([cell_text(cell) for row in rows for cell in row], dtype=pl.String)
    lengths = pl.Series([len(row) for row in rows], dtype=pl.Int32)
    return SparsePage(label, "", lambda: cells_of(texts, lengths))


def strange_type(ranking: Any, is_inside: bool = False) -> str:
    """The first type in a list that is neither a name nor a list. A set may only be a tie."""
    if is_list(ranking) or (is_inside and isinstance(ranking, set | frozenset)):
        others = (each for each in ranking if type(each) not in (str, int))
        return next(filter(None, (strange_type(each, True) for each in others)), "")
    is_name = isinstance(ranking, str | Number | date | UUID) or not cell_text(ranking)
    return "" if is_name else type(ranking).__name__


def as_numbers(thing: Any) -> Any:
    """A matrix that has no names as an array, and None for anything else."""
    if is_pandas(thing, "DataFrame"):
        nameless = all(axis.tolist() == list(range(len(axis))) for axis in thing.axes)
        thing = thing.to_numpy().tolist() if nameless else None
    if isinstance(thing, np.ndarray) and not thing.dtype.names:
        return thing
    if not is_list(thing) or not all(map(is_list, thing)):
        return None
    cells = (cell for row in thing for cell in row)
    if not all(cell in (None, "no") or isinstance(cell, Real) for cell in cells):
        return None
    return np.array(thing, dtype=object)


def page_of(thing: Any, label: str) -> Page:
    try:
        return _page_of(thing, label)
    except InputError:
        raise
    except (TypeError, ValueError, pl.exceptions.PolarsError):
        problem = "cannot be read as a table. Its columns must be lists of one length."
        raise InputError(f"{label} {problem}") from None


def _page_of(thing: Any, label: str) -> Page:
    if isinstance(thing, pl.DataFrame | pl.LazyFrame):
        return FramePage(label, "", thing.lazy().collect())
    if is_pandas(thing, "DataFrame"):
        return FramePage(label, "", frame_of(_pandas_columns(thing), label))
    if isinstance(thing, Mapping):
        if all(map(is_list, thing.values())) and len(set(map(len, thing.values()))) > 1:
            if {key(str(name)) for name in thing}.isdisjoint(
                NAME_COLUMNS
            ):  # lists, then, not columns
                return rows_page([[name, *cells] for name, cells in thing.items()], label)
        return FramePage(label, "", frame_of(thing.items(), label))
    if hasattr(thing, "__arrow_c_stream__") or getattr(getattr(thing, "dtype", 0), "names", None):
        return FramePage(label, "", pl.DataFrame(thing))
    if is_list(thing) or isinstance(thing, Iterable) and not isinstance(thing, bytes):
        rows = [row._asdict() if hasattr(row, "_asdict") else row for row in thing]
        if rows and all(isinstance(row, pl.Series) for row in rows):
            return FramePage(label, "", pl.DataFrame(rows))
        if rows and all(isinstance(row, Mapping) for row in rows):
            headings = dict.fromkeys(heading for row in rows for heading in row)
            columns = ((heading, [row.get(heading) for row in rows]) for heading in headings)
            return FramePage(label, "", frame_of(columns, label))
        if all(map(is_list, rows)):
            return rows_page(rows, label)
    raise InputError(
        f"{label} must be a path, a frame, a dict or a list of rows, not {type(thing).__name__}"
    )
