"""The ways in which one source can be read as ranked lists."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import polars as pl

from interim.errors import InputError
from interim.market.priors import Floats, Indices, indices
from interim.tables import headings, list_header, shapes
from interim.tables.cells import numbered, numbers_in
from interim.tables.headings import SEATS, is_number, key
from interim.tables.inputs import COLUMNS, ROWS
from interim.tables.list_cells import Pieces, clean, split_lists, split_tie, words_of
from interim.tables.list_header import CERTAIN, NONE, Line, Roles
from interim.tables.objects import cell_text, is_list
from interim.tables.pages import Page, TextPage
from interim.tables.seats import without_seats_sheets
from interim.tables.sheet import Sheet, listing, quoted
from interim.tables.sources import Book

_HEAD_LINES = 12
_SAMPLE = 200


@dataclass(frozen=True)
class Reading:
    """A source's lists on one view of its layout. Nothing is yet checked or dropped."""

    label: str
    how: str
    owners: list[str]  # a name for each list, which may be blank or repeat
    owner_cells: tuple[Indices, Indices] | None  # their rows and columns
    pieces: Pieces  # the names in each distinct cell
    owner: Indices  # from here, by cell in use
    content: Indices  # its place in `pieces`
    turn: Floats | Indices
    cells: tuple[Indices, Indices] | None = None
    layout: str = ROWS
    certainty: int = CERTAIN  # that it has a header
    is_long: bool = False  # an owner has a row for each entry
    seats: Sheet | None = None
    ignored: list[pl.Series] = field(default_factory=list)
    lines: int = 0  # that its separator cuts

    def faults(self) -> int:
        """Lists without a name or with another's, agents who are also listed, and no entries."""
        owners = set(self.owners) - {""}
        both = [name for name in owners.intersection(self.pieces.names) if not is_number(name)]
        repeats = self.owners.count("") if self.is_long else len(self.owners) - len(owners)
        return repeats + len(both) + (not len(self.owner))


@dataclass(frozen=True)
class _Cells:
    """A page's cells in use. A line is a row and a slot a column, or the reverse."""

    page: Page
    texts: list[str]
    line: Indices
    slot: Indices
    text: Indices

    @classmethod
    def of(cls, page: Page) -> "_Cells":
        cells = page.cells()
        texts, text = numbered(cells["text"], clean)
        whole = cls(page, texts, cells["row"].to_numpy(), cells["column"].to_numpy(), text)
        return whole.where(text != texts.index("")) if "" in texts else whole

    def where(self, kept: Any) -> "_Cells":
        return replace(self, line=self.line[kept], slot=self.slot[kept], text=self.text[kept])

    def turned(self) -> "_Cells":
        return replace(self, line=self.slot, slot=self.line)

    def first_lines(self, count: int) -> dict[int, Line]:
        numbers = np.flatnonzero(np.bincount(self.line - self.line.min()))[:count] + self.line.min()
        top = self.where(self.line <= numbers[-1])
        return {number: top.read_line(number, _SAMPLE) for number in numbers.tolist()}

    def read_line(self, number: int, most: int | None = None) -> Line:
        places = np.flatnonzero(self.line == number)[:most]
        texts = (self.texts[k] for k in self.text[places])
        return dict(zip(self.slot[places].tolist(), texts, strict=True))


@dataclass
class ListSource:
    book: Book
    side: str
    layout: str | None
    names: str | None

    @cached_property
    def _mapping(self) -> Mapping[Any, Any] | None:
        """The source as a dict of lists by agent. A dict of columns has headings for keys."""
        thing = self.book.thing
        if not isinstance(thing, Mapping):
            return None
        keys = [cell_text(name) for name in list(thing)[:_SAMPLE]]
        is_table = any(map(headings.is_name, keys)) and any(map(headings.is_plainly_choices, keys))
        return None if is_table else thing

    @cached_property
    def _pages(self) -> list[_Cells]:
        book = without_seats_sheets(self.book)
        most = max(map(shapes.wide_rows, book.pages))
        page = book.pages[0]
        if page.title:
            page, _ = book.choose(lambda rows: (0 if _has_lists(rows) else None, 0), self.side)
            pages = [page]
        elif isinstance(page, TextPage) and _is_colon_list(page):
            pages = [replace(page, separator=":")]
        else:
            pages = [page for page in book.pages if 2 * shapes.wide_rows(page) >= most]
        cells = [_Cells.of(page) for page in (pages if most else pages[:1])]
        if not len(cells[0].text):
            raise InputError(
                f"{pages[0].label}: the file is empty. It needs a list for each agent."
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

    def readings(self, known: Collection[str]) -> list[Reading]:
        """`known` holds the words of the other files."""
        if self._mapping is not None:
            self._require_lists(may_be_matrix=False)
            return [self._from_mapping]
        found = [
            (cells, layout, *self._find_header(cells, layout, known))
            for cells in self._pages
            for layout in ([self.layout] if self.layout else [ROWS, COLUMNS])
        ]
        if any(certainty == CERTAIN for *_, certainty in found):
            found = [each for each in found if each[-1] == CERTAIN]
        elif self.names is not None:
            first = list(self._pages[0].first_lines(1).popitem()[1].values())
            raise InputError(
                f"{self.book.label}: no column {quoted(self.names)} in {listing(first)}"
            )
        self._require_lists(may_be_matrix=found[0][-1] != CERTAIN and not self.layout)
        return [self._read(*each, known) for each in found]

    def _require_lists(self, may_be_matrix: bool) -> None:
        if self._mapping is not None:
            heads = [[[cell_text(name) for name in self._mapping]]]
        else:
            heads = [cells.page.head for cells in self._pages]
        if any(map(shapes.is_pairs_table, heads)):
            raise InputError(f"{self.book.label}: not ranked lists.{shapes.hint(self.book)}")
        if may_be_matrix and any(map(shapes.is_matrix, heads)):
            raise InputError(
                f"{self.book.label}: this looks like a matrix of numbers, not ranked lists: try "
                f"`interim match --{self.side}-values FILE`, with --ranks if 1 is best. If the "
                f"numbers are ids in lists, pass --{self.side}-layout {ROWS} or {COLUMNS}."
            )

    @cached_property
    def _from_mapping(self) -> Reading:
        assert self._mapping is not None
        label, lists = self.book.label, list(self._mapping.values())
        owners = clean(pl.Series(map(cell_text, self._mapping), dtype=pl.String)).to_list()
        for owner, each in zip(owners, lists, strict=True):
            if not (is_list(each) or each is None or isinstance(each, str | int)):
                remedy = f" Pass scores as {self.side}_values." if isinstance(each, Mapping) else ""
                raise InputError(
                    f"{label}: {quoted(owner)} needs a list of names in order, not a "
                    f"{type(each).__name__}.{remedy}"
                )
        written = iter(split_lists([cell_text(each) for each in lists if not is_list(each)], ())[0])
        pieces = Pieces.of([list(each) if is_list(each) else next(written) for each in lists])
        places = indices(np.arange(len(owners)))
        return Reading(
            label, "a list under each name", owners, None, pieces, places, places, 0 * places
        )

    def _find_header(
        self, cells: _Cells, layout: str, known: Collection[str]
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
            below = {cell for later in lines if later > number for cell in lines[later].values()}
            certainty = list_header.header_certainty(line, below, known) if len(line) > 1 else NONE
            if certainty == CERTAIN or (certainty and (layout == ROWS or _counts_up(line))):
                return number, certainty
            if layout == COLUMNS or not below.isdisjoint(line.values()):
                break
        return None, NONE

    def _read(
        self,
        cells: _Cells,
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
        if header:
            roles = self._roles(cells, header, slots, known)
        else:
            roles = Roles(slots[0], {slot: slot for slot in slots[1:]})
        return _reading(cells, layout, header, roles, titles, certainty, known)

    def _roles(
        self, cells: _Cells, header: Line, slots: list[int], known: Collection[str]
    ) -> Roles:
        sample = cells.where(cells.line <= cells.line.min(initial=2**30) + _SAMPLE)

        @cache
        def column(slot: int) -> list[str]:
            return [cells.texts[k] for k in sample.text[sample.slot == slot]]

        try:
            return list_header.roles_of(header, slots, column, known, self.side, self.names)
        except InputError as error:
            raise InputError(f"{cells.page.label}: {error}") from None


def _has_lists(rows: list[list[str]]) -> bool:
    return sum(shapes.width(row) > 1 for row in rows) > 0


def _is_colon_list(page: TextPage) -> bool:
    """Lines such as `A1: Kiln, Loom`."""
    lines = [line for line in page.raw[:10_000].decode(errors="ignore").split("\n")[:-1] if line]
    starts = [line.partition(":") for line in lines]
    return bool(lines) and all(
        colon and rest[:1] in ("", " ") and not set(name) & set(',;\t"')
        for name, colon, rest in starts
    )


def _counts_up(line: Line) -> bool:
    return all(map(is_number, list(line.values())[1:]))


def _without_titles(cells: _Cells, known: Collection[str], layout: str) -> tuple[_Cells, list[str]]:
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


def _reading(
    cells: _Cells,
    layout: str,
    header: Line,
    roles: Roles,
    titles: list[str],
    certainty: int,
    known: Collection[str],
) -> Reading:
    width = max([cells.slot.max(initial=0), roles.names, *roles.choices]) + 1
    turn_of = np.full(width, -1, np.int32)
    turn_of[list(roles.choices)] = list(roles.choices.values())
    entries = cells.where(turn_of[cells.slot] >= 0)
    in_use = np.zeros(cells.line.max(initial=0) + 1, bool)
    in_use[entries.line] = in_use[cells.line[cells.slot == roles.names]] = True
    lines, place_of = indices(np.flatnonzero(in_use)), indices(np.cumsum(in_use) - 1)

    def column(slot: int, name: str) -> pl.Series:
        found = cells.where(cells.slot == slot)
        texts = [""] * len(lines)
        for line, text in zip(found.line.tolist(), found.text.tolist(), strict=True):
            if in_use[line]:
                texts[place_of[line]] = cells.texts[text]
        return pl.Series(name, texts, pl.String)

    def sheet(*columns: pl.Series) -> Sheet:
        return Sheet(cells.page.label, [], pl.DataFrame(columns), pl.Series(lines))

    used = np.bincount(entries.text, minlength=len(cells.texts)) > 0
    contents = [cells.texts[k] for k in np.flatnonzero(used)]
    separator = ""
    if len(roles.choices) == 1 and roles.ranks is None:
        lists, separator = split_lists(contents, known)
    else:
        names = {*known, *(text for text in contents if set(text).isdisjoint(",/;|=([{\n"))}
        tiers = (split_tie(text, names) for text in contents)
        lists = [tier if len(tier) == 1 else [tier] for tier in tiers]

    owner, owners = place_of[entries.line], column(roles.names, "position")
    turn: Floats | Indices = turn_of[entries.slot]
    is_long = roles.ranks is not None
    if roles.ranks is not None:
        (ranks,) = numbers_in(
            sheet(column(roles.ranks, header[roles.ranks])), [header[roles.ranks]]
        )
        entries, owner = entries.where(np.isfinite(ranks[owner])), owner[np.isfinite(ranks[owner])]
        turn = ranks[owner]
    elif (
        len(roles.choices) == 1
        and not separator
        and layout == ROWS
        and owners.is_duplicated().any()
    ):
        turn, is_long = entries.line, True
    order = slice(None, None, 1 if layout == ROWS else -1)
    owner_cells = (lines, np.full(len(lines), roles.names, np.int32))[order]
    return Reading(
        label=cells.page.label,
        how="".join(_describe(layout, header, roles, separator, is_long, titles)),
        owners=owners.to_list(),
        owner_cells=(owner_cells[0], owner_cells[1]),
        pieces=Pieces.of(lists),
        owner=owner,
        content=indices(np.cumsum(used) - 1)[entries.text],
        turn=turn,
        cells=(entries.line, entries.slot) if layout == ROWS else (entries.slot, entries.line),
        layout=layout,
        certainty=certainty,
        is_long=is_long,
        seats=None if roles.seats is None else sheet(owners, column(roles.seats, SEATS)),
        ignored=[column(slot, header[slot]) for slot in roles.ignored if slot in header],
        lines=shapes.wide_rows(cells.page),
    )


def _describe(
    layout: str, header: Line, roles: Roles, separator: str, is_long: bool, titles: list[str]
) -> Iterator[str]:
    line, slot = ("row", "column") if layout == ROWS else ("column", "row")

    def heading(place: int) -> str:
        return quoted(header[place]) if place in header else f"{slot} {place}"

    yield f"a {line} for each {'entry' if is_long else 'list'}"
    yield f", {'names' if header else 'no header, names'} in {heading(roles.names)}"
    choices = sorted(roles.choices, key=roles.choices.__getitem__)
    if len(choices) > 1:
        yield f", choices from {heading(choices[0])} to {heading(choices[-1])}"
    elif choices:
        yield f", choices in {heading(choices[0])}"
    if separator:
        yield f" parted by {quoted(separator)}"
    if is_long:
        yield f", ranked by {'their order' if roles.ranks is None else heading(roles.ranks)}"
    if ignored := [header[place] for place in roles.ignored if place in header] + titles:
        yield f", ignoring {listing(ignored)}"
