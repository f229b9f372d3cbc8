"""Each position's seats: from a table of any headings or none, a dict, a sheet or a column."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from interim.errors import InputError, suggestion
from interim.market.priors import MAX_AGENTS, Floats, indices
from interim_app.tables import headings, shapes
from interim_app.tables.cells import as_ids, names_in, numbers_in, tidy
from interim_app.tables.columns import pick_columns, warn_of_ignored
from interim_app.tables.formats.objects import is_list, rows_page
from interim_app.tables.formats.pages import Page, as_text
from interim_app.tables.formats.sources import Book, as_typed
from interim_app.tables.headings import SEATS, is_number, key
from interim_app.tables.sheet import Row, Sheet, listing, quoted, say, warn
from interim_app.tables.table import Seats as Seats

_COLUMNS = ("position", SEATS)
_RELEASED = (SEATS, "capacity")  # these win over any other heading


def seats_for(
    positions: list[str], given: Book | None, beside: list[Book], column: Sheet | None = None
) -> Seats:
    """From the seats table if `given`, else a sheet of a workbook `beside`, else a `column`."""
    if given:
        return _read(given.part(SEATS) or given, positions)
    try:
        for book in beside:
            if part := book.part(SEATS):
                return _read(part, positions, announce=True)
            sheets = [page for page in book.sheets if _is_seats_sheet(page)]
            if sheets:
                return _read(replace(book, found=sheets), positions, announce=not book.ours)
        if column:
            return _from_column(column, positions)
    except InputError as error:
        if any(book.ours for book in beside):
            raise
        # Nobody asked for these seats, so they are no reason to refuse the rest.
        warn(f"each position has one seat, because the seats could not be read: {error}")
    return Seats(positions, np.ones(len(positions), np.int32), given=False)


def seats_words(given: Book | None, beside: list[Book]) -> dict[str, None]:
    """The cells of the seats table in order, which help to tell how lists are laid out."""
    if given and isinstance(given.thing, Mapping) and not any(map(is_list, given.thing.values())):
        pages = [rows_page([list(given.thing)], given.label)]
    elif given and not given.sheets:
        pages = [max(as_typed(given).pages, key=shapes.wide_rows)]
    else:
        books = [given] if given else beside
        pages = [page for book in books for page in book.sheets if _is_seats_sheet(page)]
    return dict.fromkeys(cell for page in pages for cell in as_ids(tidy(page.cells()["text"])))


def without_seats_sheets(book: Book) -> Book:
    pages = [page for page in book.pages if not page.title or not _is_seats_sheet(page)]
    return replace(book, found=pages or book.pages)


def _is_seats_sheet(page: Page) -> bool:
    if shapes.is_pairs_table(page.head) or key(page.title) == "limits":
        return False
    for row in page.head[:10]:
        if any(map(headings.is_plainly_choices, row)) or "applicant" in map(key, row):
            return False
        if shapes.width(row) > 1 and any(headings.is_seats(cell) for cell in row):
            # A matrix with a column of seats has many numbers in a row.
            return all(sum(map(is_number, below)) < 5 for below in page.head)
    return headings.is_titled(page.title, SEATS)


def _find_header(rows: list[Row]) -> tuple[int | None, int]:
    """The row with a heading for seats, or else one above the first number, which may be -1."""
    headed = [
        (2 + all(name in map(key, row) for name in _COLUMNS) + _has_released_heading(row), place)
        for place, row in enumerate(rows)
        if len(row) > 1 and any(map(headings.is_seats, row))
        if "position" in map(key, row) or not any(map(is_number, row))
    ]
    if headed:
        merit, place = max(headed, key=lambda each: each[0])
        return place, merit - 3 * shapes.is_pairs_table(rows)
    for place, row in enumerate(rows):
        if shapes.width(row) > 1 and any(map(is_number, row)):
            above = [k for k in range(place) if shapes.width(rows[k][1:])]
            return (above[-1] if above else place - 1), 0
    return (0, 0) if len(rows) == 1 and shapes.width(rows[0]) > 1 else (None, 0)


def _has_released_heading(row: Row) -> bool:
    return any(key(cell) in _RELEASED for cell in row)


def _seats_page(book: Book, positions: Collection[str]) -> tuple[Page, int]:
    thing = book.thing
    if isinstance(thing, Mapping) and not any(map(is_list, thing.values())):
        if set(_COLUMNS) - {key(str(name)) for name in thing}:
            return rows_page(list(thing.items()), book.label), -1
    book = as_typed(book)
    # Under the wrong separator, a later row may pass for the first of a table with no header.
    most = max(map(shapes.wide_rows, book.pages))
    pages = [page for page in book.pages if page.title or 2 * shapes.wide_rows(page) >= most]
    headed = [page for page in book.pages if _find_header(page.head)[1] > 0]
    page, place = replace(book, found=headed or pages).choose(_find_header, SEATS)
    rows = [row for row in page.head if shapes.width(row)]
    if len(rows) == 2 and sum(cell.strip() in positions for cell in rows[0]) > 1:
        if not any(map(is_number, rows[0])) or len(rows[0]) > 2:  # a row of names over the seats
            columns = [pair for pair in zip(*rows, strict=False) if is_number(pair[1])]
            return rows_page(columns, page.label), -1
    if place is None:
        raise InputError(
            f"{page.label}: not a seats table, which has a column of positions and a column of "
            f"seats.{shapes.hint(book, 'a seats table')}"
        )
    return page, place


def _find_columns(sheet: Sheet, positions: Collection[str], book: Book) -> tuple[int, int]:
    """The places of the names and of the seats."""
    keys = [key(heading) for heading in sheet.header]
    if keys.count("position") == 1 and keys.count(SEATS) == 1 and "capacity" not in keys:
        return keys.index("position"), keys.index(SEATS)
    texts = [tidy(as_text(cells)) for cells in sheet.cells]
    places = range(len(keys))
    numeric = [
        k
        for k in places
        if 2 * sum(map(is_number, texts[k])) >= max((texts[k] != "").sum(), 1)
        and not headings.is_constraint(sheet.header[k])
    ]
    counts = [k for k in places if keys[k] in _RELEASED]
    counts = counts or [k for k in places if headings.is_seats(sheet.header[k])]
    rest = [k for k in places if k not in counts]
    if "position" in keys:
        names = keys.index("position")
    else:
        found = [len(set(positions).intersection([*cells, *as_ids(cells)])) for cells in texts]
        first_is_id = len(keys) == 2 and not counts and 0 in numeric and 1 in numeric
        names = 0 if first_is_id else max(rest, key=found.__getitem__, default=0)
    counts = counts or [k for k in numeric if k != names]
    if len(counts) > 1 and any(keys):  # pandas and R write a nameless column of row numbers
        counts = [k for k in counts if keys[k]] or counts
    if len(counts) > 1 and counts[0] == 0 and texts[0].to_list() == _row_numbers(sheet):
        counts = counts[1:]
    if len(counts) != 1 or not rest:
        several = f"{listing([sheet.header[k] or f'column {k + 1}' for k in counts])} could each be"
        raise InputError(
            f"{sheet.label}: {several if counts else 'no column is'} the seats. Head the columns "
            f"position and seats.{shapes.hint(book, 'a seats table')}"
        )
    return names, counts[0]


def _row_numbers(sheet: Sheet) -> list[str]:
    return [str(number + 1) for number in range(len(sheet.rows))]


def _counts(sheet: Sheet, blank_is_fine: bool = False) -> Floats:
    (counts,) = numbers_in(sheet, [SEATS])
    fine = ((counts >= 0) & (counts <= MAX_AGENTS) & (counts == np.floor(counts))) | (
        counts == np.inf
    )
    sheet.refuse_where(
        ~(fine | (np.isnan(counts) & blank_is_fine)),
        SEATS,
        lambda place: (
            f"{quoted(as_text(sheet.cells[SEATS])[place])} seats. "
            f"Write a whole number from 0 to {MAX_AGENTS:,}."
        ),
    )
    return counts


def _read(book: Book, positions: list[str], announce: bool = False) -> Seats:
    known = set(positions)
    page, place = _seats_page(book, known)
    sheet = page.under(place)
    has_header = any(sheet.header)
    places = _find_columns(sheet, known, book)
    names_from, seats_from = (
        quoted(sheet.header[k]) if sheet.header[k].strip() else f"column {k + 1}" for k in places
    )
    usual = [key(sheet.header[k]) for k in places] == list(_COLUMNS)
    sheet = pick_columns(sheet, dict(zip(_COLUMNS, places, strict=True))).without_empty_rows()
    with sheet.gathering_faults():
        names = names_in(sheet, "position")
        ids = as_ids(pl.Series(names, dtype=pl.String))
        names = [name if name in known else id_ for name, id_ in zip(names, ids, strict=True)]
        counts = _counts(sheet)
        rows = _rows_by_name(sheet, names, known)
    if not has_header and names and names[0] not in known and counts[0] > len(known) + 1000:
        sheet.warn(0, "position", f"{quoted(names[0])} counts as a position, not as a heading")
    warn_of_ignored(sheet.label, sheet.whole.drop(_COLUMNS))
    seats = _seats(sheet.label, positions, {name: int(counts[k]) for name, k in rows.items()})
    if announce or not usual:
        unchosen = seats.positions[len(positions) :]
        say(
            f"{sheet.label}: read as seats, positions in {names_from} and seats in {seats_from}"
            + (f"; nobody chose {listing(unchosen)}" if unchosen else "")
        )
    return replace(seats, cells=sheet.whole)


def _rows_by_name(sheet: Sheet, names: list[str], known: set[str]) -> dict[str, int]:
    rows: dict[str, int] = {}
    lacking = known.difference(names)
    for place, name in enumerate(names):
        if name not in known and headings.is_total(name):
            sheet.warn(place, "position", f"{quoted(name)} looks like a total, and is ignored")
        elif name and rows.setdefault(name, place) != place:
            problem = f"{quoted(name)} is also in row {sheet.rows[rows[name]]}. Keep one."
            sheet.refuse([(place, "position", problem)])
    strangers = [name for name in rows if name not in known]
    for name in strangers[:100] if lacking else ():
        # P10 is no misspelling of P1.
        alike = [each for each in lacking if headings.number_in(each) == headings.number_in(name)]
        near = suggestion(name, alike, cutoff=0.8)
        if near or (len(strangers) == len(rows) and name == strangers[0]):
            remedy = near or f" Nor is any other, whereas it has {listing(sorted(lacking))}."
            problem = f"{quoted(name)} is not a position of the market.{remedy}"
            sheet.refuse([(rows[name], "position", problem)])
    return rows


def _seats(label: str, positions: list[str], counts: dict[str, int]) -> Seats:
    lacking = [name for name in positions if name not in counts]
    if lacking:
        near = suggestion(lacking[0], list(counts)[:10_000], cutoff=0.8)
        near = near.replace("Did you mean", f"Is {quoted(lacking[0])} the same as")
        warn(f"{label}: no seats are given for {listing(lacking)}, so each has one.{near}")
    everyone = list(dict.fromkeys([*positions, *counts]))
    return Seats(everyone, indices([counts.get(name, 1) for name in everyone]), assumed=lacking)


def _from_column(sheet: Sheet, positions: list[str]) -> Seats:
    """Seats beside the pairs or lists. A position's rows agree, or leave the cell blank."""
    counts = _counts(sheet, blank_is_fine=True)
    filled = np.flatnonzero(~np.isnan(counts))
    if not len(filled):
        return Seats(positions, np.ones(len(positions), np.int32), given=False)
    stated = (
        pl.DataFrame({"name": as_text(sheet.cells["position"]), "count": counts})
        .with_row_index()[filled]
        .unique(["name", "count"], keep="first", maintain_order=True)
    )
    first: dict[str, tuple[int, int]] = {}
    with sheet.gathering_faults():
        for place, name, count in stated.with_columns(tidy(stated["name"])).iter_rows():
            earlier, seats = first.setdefault(name, (place, int(count)))
            if seats != count:
                problem = f"{quoted(name)} has {seats} seats in row {sheet.rows[earlier]}."
                sheet.refuse([(place, SEATS, f"{problem} Make them agree.")])
    say(f"{sheet.label}: the seats are read from its own column")
    return _seats(sheet.label, positions, {name: seats for name, (_, seats) in first.items()})
