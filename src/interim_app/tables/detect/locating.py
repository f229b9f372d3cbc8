"""Where an input's table is: on which sheet, under which key, and cut at which separator."""

from collections import abc
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from interim.errors import InputError
from interim_app.notes import Refusal, refusal
from interim_app.tables import headings
from interim_app.tables.block import SAMPLE_ROWS, Cells
from interim_app.tables.detect import hints, typed
from interim_app.tables.detect.request import Request
from interim_app.tables.formats.objects import (
    as_numbers,
    cell_text,
    is_dict_of_dicts,
    is_list,
    rows_page,
    strange_type,
)
from interim_app.tables.formats.pages import Page, TextPage
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import APPLICANT, POSITION, key
from interim_app.tables.mapping import (
    COLUMNS,
    GRID,
    LISTS,
    ROWS,
    SEATS,
    SEPARATORS,
    Mapping,
)
from interim_app.tables.sheet import Row, listing, quoted

_SEPARATOR_NAMES = {mark: name for name, mark in SEPARATORS.items()}
_NEEDS = {
    LISTS: ("ranked lists", "a row for each list, with a name and then the choices"),
    SEATS: ("a seats table", "a column of positions and a column of seats"),
}


@dataclass(frozen=True, eq=False)
class Input:
    request: Request
    book: Book
    is_keyed: bool = False
    is_unasked: bool = False  # seats that were found beside the preferences

    @cached_property
    def pages(self) -> list[Cells]:
        """One sheet of a workbook, or text cut at each separator that may be the right one."""
        first = self.book.pages[0]
        pages: dict[str | None, Page]
        if isinstance(first, TextPage):
            pages = self._by_separator(first)
        else:
            pages = {None: self._sheet() if first.title else first}
        found = [
            Cells(page, page.cells(), name, page.title or self.book.title or None, self.is_keyed)
            for name, page in pages.items()
        ]
        if found[0].frame.is_empty() or not found[0].sample:
            problem = "the file is empty. It needs a row for each name."
            raise refusal("empty", found[0].page.label, problem)
        is_pairs = any(hints.is_pairs_table(page.head) for page in pages.values())
        if is_pairs and self.request.kind != SEATS and not self.request.given.shape:
            raise self.not_as_given()
        return found

    @property
    def title(self) -> str:
        """Of its sheet or key."""
        return self.book.title or self.book.pages[0].title

    def _by_separator(self, first: TextPage) -> dict[str | None, Page]:
        named = {_SEPARATOR_NAMES[page.separator or ","]: page for page in self.book.pages}
        name = self.request.given.separator
        if not name and not self.request.is_matrix:
            name = typed.separator_of(first)
        if name:
            return {name: named.get(name) or typed.cut(first, name)}
        most = max(map(hints.wide_rows, named.values()))
        names = [name for name in named if 2 * hints.wide_rows(named[name]) >= most]
        names = [name for name in names if not _leaves_names_uncut(named[name])] or names
        names = [name for name in names if _is_rectangle(named[name])] or names
        return {name: named[name] for name in (names if most else names[:1])}

    def _sheet(self) -> Page:
        """The one titled for this input, or else the only one that could be it."""
        book, wants_seats = self.book, self.request.kind == SEATS
        if len(book.pages) == 1:
            return book.pages[0]
        sheets = [page for page in book.pages if hints.is_seats_sheet(page) == wants_seats]

        def merit(rows: list[Row]) -> tuple[int | None, int]:
            width = max(map(hints.width, rows), default=0)
            return (0 if width > 1 else None), (width if self.request.is_matrix else 0)

        title = SEATS if wants_seats else self.request.side
        titled = [page for page in sheets if headings.is_titled(page.title, title)]
        if len(titled) == 1 and titled[0].head:
            return titled[0]
        return replace(book, found=sheets or book.pages).choose(merit, title)[0]

    def not_as_given(self) -> Refusal:
        of_a_matrix = "a matrix", "names along the top and down the side"
        shape, needs = _NEEDS.get(self.request.kind, of_a_matrix)
        problem = f"not {shape}, which would have {needs}.{hints.hint(self.book, unless=shape)}"
        stated = self.request.given.stated()
        told = [name for name in ("shape", "names", "choices", "number", "seats") if name in stated]
        if told:
            problem += f" Or else it does not fit what was given: {', '.join(told)}."
        return refusal("wrong-shape", self.book.label, problem)

    def remembering(self, earlier: Mapping) -> "Input":
        """To be read as an earlier file was, if it has the same headings."""
        # These belong to that one file.
        loose = ("sheet", "separator", "encoding", "first_row", "last_row", "skip_rows")
        kept = earlier.giving(**dict.fromkeys(loose), same_names=None, different_names=None)
        if not earlier.gives("ignore"):
            kept = kept.giving(ignore=None)
        if not earlier.gives("list_separator"):
            kept = kept.giving(list_separator=None)
        book, given = self.book, self.request.given
        if sheet := [page for page in book.found if page.title == earlier.sheet]:
            book = replace(book, found=sheet)
        wanted = {number: each for number, each in enumerate(earlier.headings, 1) if each}
        is_turned = earlier.layout == COLUMNS and earlier.shape != GRID
        with suppress(InputError):
            for cells in replace(self, book=book).pages if wanted else ():
                if (cells.turned if is_turned else cells).sample.get(earlier.header or 0) == wanted:
                    request = replace(self.request, given=given.over(kept))
                    return replace(self, request=request, book=book)
        return self


def input_of(request: Request, book: Book) -> Input:
    """Finds the side's part of an object, and makes a dict or a list a table like any other."""
    book = _with_key_picked(book, request.given.sheet)
    if part := book.part(request.side):
        keys = tuple(str(name) for name in book.thing if name != part.title)
        book, request = part, replace(request, other_keys=keys)
    tables = book.tables()
    if len(tables) == 1:  # as in {"data": {"Ann": [...], "Bo": [...]}}
        book = replace(book, picked=tables[0]).part(request.side) or book
    elif tables:
        example = quoted(f"{Path(book.label).name}#{tables[0]}")
        problem = f"{listing(tables)} each hold lists. Pick one, as in {example}."
        raise refusal("several-tables", book.label, problem)
    thing = book.thing
    if items := _items_with_a_list_each(request, thing):
        return _keyed(request, book, items)
    if thing is not None and is_dict_of_dicts(thing):
        return _of_records(request, book)
    if is_list(thing) and all(isinstance(name, str | int) for name in thing):
        book = replace(book, found=[rows_page([[name] for name in thing], book.label)])
    elif as_numbers(thing) is not None and not request.given.stated().keys() - {"best"}:
        raise refusal(
            "no-names",
            book.label,
            "rows of numbers do not show whose list each is. Give a dict, such as "
            "dict(enumerate(rows)).",
            request.remedy("If each row starts with its owner", layout=ROWS),
            request.remedy("If the first row is the list of 0", numbered_from=0),
        )
    return Input(request, book)


def _with_key_picked(book: Book, name: str | None) -> Book:
    is_key = isinstance(book.thing, abc.Mapping) and name is not None and name in book.thing
    return replace(book, picked=name) if is_key and not book.picked else book


def _items_with_a_list_each(request: Request, thing: Any) -> list[tuple[Any, Any]]:
    """If the keys are agents, and not headings."""
    if isinstance(thing, list):  # as in [{"Ann": [...]}, {"Bo": [...]}]
        are_single = all(isinstance(row, abc.Mapping) and len(row) == 1 for row in thing)
        items = [item for row in thing for item in row.items()] if are_single else []
        return items if len({name for name, _ in items}) > 1 else []
    if not isinstance(thing, abc.Mapping) or is_dict_of_dicts(thing):
        return []
    keys = [cell_text(name) for name in islice(thing, SAMPLE_ROWS)]
    are_headings = any(map(headings.is_name, keys)) and any(map(headings.is_plainly_choices, keys))
    are_headings |= any(
        isinstance(name, str) and name in keys for name in request.given.names or ()
    )
    has_columns = any(map(is_list, thing.values())) and (request.is_matrix or are_headings)
    return [] if has_columns or hints.is_pairs_table([keys]) else list(thing.items())


def _keyed(request: Request, book: Book, items: list[tuple[Any, Any]]) -> Input:
    """A dict has no rows or columns, so what a side's keywords say of those is for its files."""
    for name, ranking in items:
        if strange := strange_type(ranking):
            problem = f"{quoted(name)} needs a list of names in order, not {strange}"
            raise refusal("not-a-list", book.label, problem)
    usual = {"layout": ROWS, "header": 0, "names": (1,), "choices": (2,)}
    unused = [name for name in usual if getattr(request.given, name) not in (None, usual[name])]
    given = request.given.giving(**dict.fromkeys(unused))
    request = replace(request, given=given, unused=tuple(unused))
    return Input(request, replace(book, found=[rows_page(items, book.label)]), is_keyed=True)


def _of_records(request: Request, book: Book) -> Input:
    rows = book.thing
    is_grid = not any(is_list(cell) for row in rows.values() for cell in row.values())
    records = [{"" if is_grid else request.side: name, **row} for name, row in rows.items()]
    given = request.given
    if is_grid and request.side != APPLICANT and request.is_alone and not given.layout:
        given = given.giving(layout=ROWS)
    return Input(replace(request, given=given, says_numbers=is_grid), replace(book, thing=records))


def seats_input(request: Request, given: Book | None, beside: list[Book]) -> Input | None:
    """The seats table if it is `given`, or else a key or sheet of seats in the books `beside`."""
    title = request.given.sheet
    if request.given.seats == () and not given:
        return None
    if given:
        return _seats_in(request, _with_key_picked(given, title).part(SEATS) or given, False)
    is_unasked = not (title or request.given.seats)
    for book in beside:
        wanted = title or (SEATS if book.ours else None)  # and not our sheet of caps
        sheets = [page for page in book.sheets if page.title == wanted]
        if sheets := sheets or list(filter(hints.is_seats_sheet, book.sheets)):
            return Input(request, replace(book, found=sheets), is_unasked=is_unasked)
        if part := _with_key_picked(replace(book, picked=None), title).part(SEATS):
            return _seats_in(request, part, is_unasked)
    return None


def _seats_in(request: Request, book: Book, is_unasked: bool) -> Input:
    if isinstance(book.thing, abc.Mapping):
        is_one_row = {POSITION, SEATS} <= {key(str(name)) for name in book.thing}
        if not is_one_row and not any(map(is_list, book.thing.values())):
            page = rows_page(list(book.thing.items()), book.label)
            return Input(request, replace(book, found=[page]), True, is_unasked)
    return Input(request, book, is_unasked=is_unasked)


def _leaves_names_uncut(page: Page) -> bool:
    """A name may have a comma in it, but hardly another separator."""
    firsts = [row[0] for row in page.head if row]
    if page.head and any(map(headings.is_name, page.head[0])):
        return False
    return 2 * sum(any(mark in cell for mark in "\t;|") for cell in firsts) > len(firsts)


def _is_rectangle(page: Page) -> bool:
    """Under the wrong separator, rows seldom come out at one length."""
    lengths = {len(row) for row in page.head if row}
    return len(lengths) == 1 and lengths != {1}
