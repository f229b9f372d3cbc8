"""Every reading of one input that some shape proposes, on each page and in each layout."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from interim.errors import InputError
from interim_app.tables import headings
from interim_app.tables.detect import hints, shapes
from interim_app.tables.detect.hints import is_seats_sheet
from interim_app.tables.detect.kinds import Known
from interim_app.tables.detect.profile import SAMPLE_ROWS, Cells, Profile
from interim_app.tables.detect.proposal import GRID, LISTS, SEATS, Proposal
from interim_app.tables.detect.shapes import order
from interim_app.tables.formats.objects import (
    as_numbers,
    cell_text,
    is_dict_of_dicts,
    is_list,
    rows_page,
    strange_type,
)
from interim_app.tables.formats.pages import Page
from interim_app.tables.formats.sources import Book, as_typed
from interim_app.tables.headings import APPLICANT
from interim_app.tables.inputs import COLUMNS, ROWS, Request
from interim_app.tables.sheet import Row, listing, quoted

_FEW_FAULTS = 10  # in the sample of a large file, which is then not read a second way


@dataclass(frozen=True, eq=False)
class Input:
    request: Request
    book: Book

    @cached_property
    def pages(self) -> list[Cells]:
        """One sheet of a workbook, or text cut at each separator that may be the right one."""
        book = self.book if self.request.is_matrix else as_typed(self.book)
        if any(page.title for page in book.pages):
            pages = [self._sheet(book)]
        else:
            most = max(map(hints.wide_rows, book.pages))
            pages = [page for page in book.pages if 2 * hints.wide_rows(page) >= most]
            pages = [page for page in pages if not _leaves_names_uncut(page)] or pages
            pages = [page for page in pages if _is_rectangle(page)] or pages
            pages = pages if most else pages[:1]
        found = [Cells(page, page.cells()) for page in pages]
        if found[0].frame.is_empty() or not found[0].sample:
            raise InputError(f"{pages[0].label}: the file is empty. It needs a row for each agent.")
        if self.request.kind != SEATS and any(hints.is_pairs_table(page.head) for page in pages):
            raise self.not_as_given()
        return found

    @property
    def title(self) -> str:
        """Of its sheet or key."""
        return self.book.title or self.book.pages[0].title

    def _sheet(self, book: Book) -> Page:
        """The one titled for this input, or else the only one that could be it."""
        wants_seats = self.request.kind == SEATS
        sheets = [page for page in book.pages if is_seats_sheet(page) == wants_seats]

        def merit(rows: list[Row]) -> tuple[int | None, int]:
            width = max(map(hints.width, rows), default=0)
            return (0 if width > 1 else None), (width if self.request.is_matrix else 0)

        title = SEATS if wants_seats else self.request.side
        titled = [page for page in sheets if headings.is_titled(page.title, title)]
        if len(titled) == 1 and titled[0].head:
            return titled[0]
        return replace(book, found=sheets or book.pages).choose(merit, title)[0]

    def not_as_given(self) -> InputError:
        shape, needs = {
            LISTS: ("ranked lists", "a row for each agent, with her name and then her choices"),
            SEATS: ("a seats table", "a column of positions and a column of seats"),
        }.get(self.request.kind, ("a matrix", "names along the top and down the side"))
        hint = hints.hint(self.book, unless=shape)
        return InputError(f"{self.book.label}: not {shape}, which would have {needs}.{hint}")

    def propose(self, known: Known) -> list[Proposal]:
        """`known` has the names that the other files were read to have."""
        found: list[Proposal] = []
        errors = []
        for cells in self.pages:
            try:
                found += self._in_each_layout(cells, known)
            except InputError as error:  # a column that was asked for may be on another page
                errors.append(error)
        if not found:
            raise errors[0] if errors else self.not_as_given()
        plain = {proposal.profile.cells for proposal in found if _leaves_no_doubt(proposal)}
        return [proposal for proposal in found if proposal.profile.cells in plain or not plain]

    def _in_each_layout(self, cells: Cells, known: Known) -> list[Proposal]:
        request, profile = self.request, Profile.of(cells, self.request, known)
        if orders := list(order.propose(profile)):
            return orders
        found = list(shapes.of_each_shape(profile))
        if request.layout == COLUMNS:
            found = [proposal for proposal in found if proposal.shape == GRID]
        if self._may_have_a_column_each(profile, found):
            found += shapes.of_each_shape(Profile.of(cells.turned, request, known))
        return found

    def _may_have_a_column_each(self, by_rows: Profile, found: list[Proposal]) -> bool:
        request = self.request
        is_grid = any(one.shape == GRID and _leaves_no_doubt(one) for one in found)
        if is_grid or request.is_matrix or request.is_keyed:
            return False
        if request.layout or request.names or request.choices:
            return request.layout == COLUMNS
        if request.kind == SEATS:  # a row of positions over a row of seats
            return len(by_rows.cells.sample) - len(by_rows.titles) <= 2
        is_large = len(by_rows.rows) > SAMPLE_ROWS
        return not (is_large and any(proposal.faults < _FEW_FAULTS for proposal in found))


def _leaves_no_doubt(proposal: Proposal) -> bool:
    """Of the separator and the layout. A grid with faults may be a column of ids for each list."""
    return proposal.is_plain and not (proposal.shape == GRID and proposal.faults)


def input_of(request: Request, book: Book) -> Input:
    """Finds the side's part of an object, and makes a dict or a list a table like any other."""
    book = book.part(request.side) or book
    tables = book.tables()
    if len(tables) == 1:  # as in {"data": {"Ann": [...], "Bo": [...]}}
        book = replace(book, picked=tables[0]).part(request.side) or book
    elif tables:
        example = quoted(f"{Path(book.label).name}#{tables[0]}")
        raise InputError(
            f"{book.label}: {listing(tables)} each hold lists. Pick one, as in {example}."
        )
    thing = book.thing
    if isinstance(thing, list) and all(isinstance(row, Mapping) and len(row) == 1 for row in thing):
        keys_differ = len({name for row in thing for name in row}) > 1
        if keys_differ:  # as in [{"Ann": [...]}, {"Bo": [...]}]
            return _keyed(request, book, [item for row in thing for item in row.items()])
    if thing is not None and is_dict_of_dicts(thing):
        is_grid = not any(is_list(cell) for row in thing.values() for cell in row.values())
        records = [{"" if is_grid else request.side: name, **row} for name, row in thing.items()]
        is_alone = is_grid and request.side != APPLICANT and request.is_alone
        layout = ROWS if is_alone and not request.layout else request.layout
        request = replace(request, says_grid=is_grid, layout=layout)
        return Input(request, replace(book, thing=records))
    if isinstance(thing, Mapping):
        keys = [cell_text(name) for name in islice(thing, SAMPLE_ROWS)]
        has_columns = any(map(headings.is_name, keys)) and any(
            map(headings.is_plainly_choices, keys)
        )
        if not any(map(is_list, thing.values())) or not (request.is_matrix or has_columns):
            if not hints.is_pairs_table([keys]):
                return _keyed(request, book, list(thing.items()))
    elif is_list(thing) and all(isinstance(name, str | int) for name in thing):
        book = replace(book, found=[rows_page([[name] for name in thing], book.label)])
    elif request.layout is None and as_numbers(thing) is not None:
        raise InputError(
            f"{book.label}: rows of numbers do not show whose list each is. Give a dict, such as "
            f"dict(enumerate(rows)), or {request.side}_layout='{ROWS}' if each row starts with "
            "its owner."
        )
    return Input(request, book)


def _keyed(request: Request, book: Book, items: list[tuple[Any, Any]]) -> Input:
    for name, ranking in items:
        if strange := strange_type(ranking):
            problem = f"{quoted(name)} needs a list of names in order, not {strange}"
            raise InputError(f"{book.label}: {problem}")
    request = replace(request, is_keyed=True, layout=None, names=(), choices=())
    return Input(request, replace(book, found=[rows_page(items, book.label)]))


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
