"""The ways in which one source can be read as ranked lists."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from numbers import Number
from typing import Any
from uuid import UUID

import numpy as np
import polars as pl

from interim.errors import InputError
from interim.market.priors import indices
from interim_app.tables import headings, shapes
from interim_app.tables.formats.objects import as_numbers, cell_text, is_list
from interim_app.tables.formats.pages import Page
from interim_app.tables.formats.sources import Book, as_typed
from interim_app.tables.headings import is_number, key
from interim_app.tables.inputs import COLUMNS, ROWS
from interim_app.tables.lists.header import (
    CERTAIN,
    LIKELY,
    NONE,
    Line,
    Roles,
    bare_roles,
    header_certainty,
    roles_of,
)
from interim_app.tables.lists.reading import SAMPLE, Cells, Reading, reading_of
from interim_app.tables.lists.splitting import Pieces, clean, split_lists, words_of
from interim_app.tables.seats import without_seats_sheets
from interim_app.tables.sheet import listing, quoted

_HEAD_LINES = 12


@dataclass
class ListSource:
    book: Book
    side: str
    layout: str | None
    names: str | None
    _loaded: list[Cells] = field(default_factory=list, init=False)

    @cached_property
    def _mapping(self) -> Mapping[Any, Any] | None:
        """The source as a dict of lists by agent. A dict of columns has headings for keys."""
        thing = self.book.thing
        if not isinstance(thing, Mapping):
            return None
        keys = [cell_text(name) for name in list(thing)[:SAMPLE]]
        is_table = any(map(headings.is_name, keys)) and any(map(headings.is_plainly_choices, keys))
        return None if is_table else thing

    def load(self) -> None:
        """Split the file into cells, which is the slowest step, and may run in another thread."""
        if self._mapping is None and not self._loaded:
            self._loaded = self._split()

    @property
    def _pages(self) -> list[Cells]:
        self.load()
        return self._loaded

    def _split(self) -> list[Cells]:
        book = as_typed(without_seats_sheets(self.book))
        most = max(map(shapes.wide_rows, book.pages))
        page = book.pages[0]
        if page.title:
            page, _ = book.choose(lambda rows: (0 if _has_lists(rows) else None, 0), self.side)
            pages = [page]
        else:
            pages = [page for page in book.pages if 2 * shapes.wide_rows(page) >= most]
            pages = [page for page in pages if _is_rectangle(page)] or pages
        cells = [Cells.of(page) for page in (pages if most else pages[:1])]
        if not len(cells[0].text):
            raise InputError(
                f"{pages[0].label}: the file is empty. It needs a list for each agent."
            )
        if not most and any(text.startswith("- ") for text in cells[0].texts[:SAMPLE]):
            raise InputError(
                f"{pages[0].label}: YAML and bullet lists are not read. Put each list on one line, "
                "as in `Ann: Kiln, Loom`, or save them as JSON."
            )
        return cells

    @cached_property
    def words(self) -> set[str]:
        """Whatever in it may be a name."""
        if self._mapping is not None:
            return {*self._from_mapping.owners, *self._from_mapping.pieces.names}
        return set().union(*(words_of(cells.texts) for cells in self._pages))

    @cached_property
    def top_cells(self) -> set[tuple[int, str]]:
        """Those of its first rows, by column."""
        pages = [] if self._mapping is not None else self._pages
        lines = [line for cells in pages for line in cells.first_lines(1).values()]
        return {cell for line in lines for cell in line.items()}

    def agents(self, side: str, known: Collection[str]) -> set[str]:
        """Either side's names, on the likeliest reading."""
        reading = min(self.readings(known), key=Reading.faults)
        return set(reading.owners if side == self.side else reading.pieces.names)

    def readings(self, known: Collection[str]) -> Iterator[Reading]:
        """The usual one first. `known` holds the words of the other files."""
        if self._mapping is not None:
            self._require_lists(may_be_matrix=False)
            return iter([self._from_mapping])
        layouts = [ROWS, COLUMNS] if self.names is None else [ROWS]
        layouts = [self.layout] if self.layout else layouts
        found = [
            (cells, layout, *self._find_header(cells, layout, known))
            for cells in self._pages
            for layout in layouts
        ]
        if any(certainty == CERTAIN for *_, certainty in found):
            found = [each for each in found if each[-1] == CERTAIN]
        elif self.names is not None:
            first = list(self._pages[0].first_lines(1).popitem()[1].values())
            raise InputError(
                f"{self.book.label}: no column {quoted(self.names)} in {listing(first)}"
            )
        self._require_lists(may_be_matrix=found[0][-1] != CERTAIN and not self.layout)
        return (self._read(*each, known) for each in found)

    def _require_lists(self, may_be_matrix: bool) -> None:
        if self._mapping is not None:
            heads = [[[cell_text(name) for name in self._mapping]]]
        else:
            heads = [cells.page.head for cells in self._pages]
        if any(map(shapes.is_pairs_table, heads)):
            raise InputError(f"{self.book.label}: not ranked lists.{shapes.hint(self.book)}")
        if (
            may_be_matrix
            and self.book.thing is not None
            and as_numbers(self.book.thing) is not None
        ):
            raise InputError(
                f"{self.book.label}: rows of numbers do not show whose list each is. Give a dict, "
                f"such as dict(enumerate(rows)), or {self.side}_layout='{ROWS}' if each row starts "
                "with its owner."
            )
        if may_be_matrix and any(map(shapes.is_matrix, heads)):
            raise InputError(
                f"{self.book.label}: its numbers may be ranks, scores or ids. For ranks, add "
                f"--ranks; for scores, pass it as --{self.side}-values; for lists of ids, add "
                f"--{self.side}-layout {ROWS} or {COLUMNS}."
            )

    @cached_property
    def _from_mapping(self) -> Reading:
        assert self._mapping is not None
        label, lists = self.book.label, list(self._mapping.values())
        owners = clean(pl.Series(map(cell_text, self._mapping), dtype=pl.String)).to_list()
        for owner, each in zip(owners, lists, strict=True):
            if strange := _strange_type(each):
                raise InputError(
                    f"{label}: {quoted(owner)} needs a list of names in order, not {strange}"
                )
        written = iter(split_lists([cell_text(each) for each in lists if not is_list(each)], ())[0])
        pieces = Pieces.of([list(each) if is_list(each) else next(written) for each in lists])
        places = indices(np.arange(len(owners)))
        return Reading(
            label, "a list under each name", owners, None, pieces, places, places, 0 * places
        )

    def _find_header(
        self, cells: Cells, layout: str, known: Collection[str]
    ) -> tuple[int | None, int]:
        """The header's line, and how sure that is."""
        if layout == COLUMNS:
            cells = _without_titles(cells, known, COLUMNS)[0].turned()
        lines = cells.first_lines(_HEAD_LINES if layout == ROWS else 2)
        for number, line in lines.items():
            if self.names is not None:
                if key(self.names) in map(key, line.values()):
                    return number, CERTAIN
                continue
            later = [lines[each] for each in lines if each > number]
            below = {cell for each in later for cell in each.values()}
            certainty = header_certainty(line, later, known) if len(line) > 1 else NONE
            if certainty and (layout == ROWS or (certainty == CERTAIN and _numbers_choices(line))):
                return number, certainty
            if layout == COLUMNS and _counts_up(line) and not _starts_with_agent(line, known):
                return number, LIKELY
            if layout == COLUMNS or not below.isdisjoint(line.values()):
                break
        return None, NONE

    def _read(
        self,
        cells: Cells,
        layout: str,
        header_line: int | None,
        certainty: int,
        known: Collection[str],
    ) -> Reading:
        titles: list[str] = []
        if header_line is None or layout == COLUMNS:
            cells, titles = _without_titles(cells, known, layout)
        if layout == COLUMNS:
            cells = cells.turned()
        header: Line = {}
        if header_line is not None:
            header, cells = cells.read_line(header_line), cells.where(cells.line > header_line)
        slots = np.flatnonzero(np.bincount(cells.slot)).tolist()
        roles = self._roles(cells, header, slots, known)
        return reading_of(cells, layout, header, roles, titles, certainty, known)

    def _roles(self, cells: Cells, header: Line, slots: list[int], known: Collection[str]) -> Roles:
        lines = min(SAMPLE, 3 + SAMPLE**2 // max(len(slots), 1))
        sample = cells.where(cells.line <= cells.line.min(initial=2**30) + lines)
        columns = defaultdict(list)
        for slot, text in zip(sample.slot.tolist(), sample.text.tolist(), strict=True):
            columns[slot].append(cells.texts[text])
        column = columns.__getitem__
        if not header:
            return bare_roles(slots, column, self.side)
        try:
            return roles_of(header, slots, column, known, self.side, self.names)
        except InputError as error:
            raise InputError(f"{cells.page.label}: {error}") from None


def _strange_type(ranking: Any, is_inside: bool = False) -> str:
    """The first type in it that is neither a name nor a list. A set may only be a tie."""
    if is_list(ranking) or (is_inside and isinstance(ranking, set | frozenset)):
        others = (each for each in ranking if type(each) not in (str, int))
        return next(filter(None, (_strange_type(each, True) for each in others)), "")
    is_name = isinstance(ranking, str | Number | date | UUID) or not cell_text(ranking)
    return "" if is_name else type(ranking).__name__


def _is_rectangle(page: Page) -> bool:
    """Under the wrong separator, rows seldom come out at one length."""
    lengths = {len(row) for row in page.head if row}
    return len(lengths) == 1 and lengths != {1}


def _has_lists(rows: list[list[str]]) -> bool:
    return any(map(shapes.is_wide, rows))


def _numbers_choices(line: Line) -> bool:
    """A first column of agents may have one whose name reads like a heading, but not many."""
    return 3 * sum(map(headings.is_plainly_choices, line.values())) >= len(line)


def _starts_with_agent(line: Line, known: Collection[str]) -> bool:
    corner = next(iter(line.values()))
    return corner in known and not (is_number(corner) or headings.is_seats(corner))


def _counts_up(line: Line) -> bool:
    """Whether it numbers the choices, after a corner and perhaps the seats."""
    cells = [cell for cell in line.values() if not headings.is_seats(cell)]
    has_corner = bool(cells) and not is_number(cells[0])
    cells = [cell.removesuffix(".") for cell in cells[has_corner:]]
    counts = [[str(k) for k in range(first, first + len(cells))] for first in (0, 1)]
    return len(cells) > 1 and cells in counts and (has_corner or min(line) > 1)


def _without_titles(cells: Cells, known: Collection[str], layout: str) -> tuple[Cells, list[str]]:
    """Without the short rows on top that name nobody, and stand apart or read like a sentence."""
    lines, titles = cells.first_lines(_HEAD_LINES), []
    numbers = list(lines)
    for place, number in enumerate(numbers[:-1]):
        texts = list(lines[number].values())
        below = {cell for later in numbers[place + 1 :] for cell in lines[later].values()}
        gaps = np.diff(numbers[place : place + 3])
        apart = gaps[0] > (gaps[-1] if len(gaps) > 1 else 1)
        alone = len(texts) == 1 and (layout == COLUMNS or not set(" :=#").isdisjoint(texts[0]))
        if any(text in known or text in below or is_number(text) for text in texts[:1]):
            break
        if not (alone or (apart and len(texts) <= 2 and below.isdisjoint(texts))):
            break
        titles.append(texts[0])
    return (cells.where(cells.line >= numbers[len(titles)]) if titles else cells), titles
