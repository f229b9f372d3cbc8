"""Each position's seats: from a table, a dict, a sheet of a workbook, or a column."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from interim.errors import InputError, suggestion
from interim.market.priors import MAX_AGENTS, Floats, indices
from interim_app.tables import headings
from interim_app.tables.cells import names_in, numbers_in, tidy
from interim_app.tables.detect import hints, judge
from interim_app.tables.detect.candidates import Input
from interim_app.tables.detect.kinds import Known
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.formats.objects import is_list, rows_page
from interim_app.tables.formats.pages import as_text
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import APPLICANT, POSITION, SEATS, key
from interim_app.tables.inputs import Request
from interim_app.tables.picking import pick_columns
from interim_app.tables.readers.grid import require_no_cells_past_header
from interim_app.tables.readers.names import Spellings
from interim_app.tables.sheet import Sheet, listing, quoted, say, warn
from interim_app.tables.stated import Seats

_ROOMS = re.compile(r"room|venue|hall|building|space", re.IGNORECASE)
_SEATS_TOO_MANY = 3  # for each applicant, on a sheet whose title does not say that they are seats


def seats_input(request: Request, given: Book | None, beside: list[Book]) -> Input | None:
    """The seats table if it is `given`, or else a key or sheet of seats in the books `beside`."""
    for book in [given] if given else beside:
        part = book.part(SEATS) if given else replace(book, picked=None).part(SEATS)
        sheets = list(filter(hints.is_seats_sheet, book.sheets))
        if sheets and not given:
            return Input(request, replace(book, found=sheets))
        table = part or given
        if table and isinstance(table.thing, Mapping):
            is_one_row = {POSITION, SEATS} <= {key(str(name)) for name in table.thing}
            if not is_one_row and not any(map(is_list, table.thing.values())):
                page = rows_page(list(table.thing.items()), table.label)
                return Input(replace(request, is_keyed=True), replace(table, found=[page]))
        if table:
            return Input(request, table)
    return None


def read_seats(
    table: Input | None,
    is_given: bool,
    column: Sheet | None,
    positions: list[str],
    known: Known,
    spellings: Spellings,
) -> tuple[Seats, Proposal | None]:
    """From the `table` and how it was read, or else from a `column`, or else one seat each."""
    try:
        if table:
            proposal = _choose(table, known)
            seats = _from_table(proposal, positions, spellings)
            if is_given or not _may_be_rooms(proposal, seats, len(known[APPLICANT])):
                if column:
                    _warn_if_they_differ(column, seats, proposal.profile.label)
                return seats, proposal
        if column:
            return _from_column(column, positions), None
    except InputError as error:
        if is_given or (table and table.book.ours):
            raise
        # Nobody asked for these seats, so they are no reason to refuse the rest.
        warn(f"each position has one seat, because the seats could not be read: {error}")
    return Seats(positions, np.ones(len(positions), np.int32), given=False), None


def _choose(table: Input, known: Known) -> Proposal:
    """If no column can be the seats, rows of different widths are the likely cause."""
    try:
        return judge.choose_seats(table, known)
    except InputError as error:
        rows = max(table.pages, key=lambda cells: hints.wide_rows(cells.page)).sample
        widths = {number: max(row) for number, row in rows.items()}
        if max(widths.values()) == 1:  # typed with spaces
            widths = {number: len(row[1].split()) for number, row in rows.items()}
        first, *rest = widths
        odd = [number for number in rest if widths[number] != widths[first]]
        if not odd or not table.pages[0].page.separator or "It looks like" in str(error):
            raise
        raise InputError(
            f"{table.book.label}: the rows differ in width: row {first} has {widths[first]} cells, "
            f"and row {odd[0]} has {widths[odd[0]]}. Write each as position,seats."
        ) from None


def _warn_if_they_differ(column: Sheet, seats: Seats, label: str) -> None:
    counts = dict(zip(seats.positions, map(str, seats.counts), strict=True))
    stated = zip(as_text(column.cells[POSITION]), as_text(column.cells[SEATS]), strict=True)
    names = [name for name, cell in stated if cell.isdecimal() and counts.get(name, cell) != cell]
    if names:
        differing = listing(list(dict.fromkeys(names)))
        warn(f"{column.label}: ignoring the seats of {differing}, since {label} gives others")


def _may_be_rooms(proposal: Proposal, seats: Seats, applicants: int) -> bool:
    """A sheet that nobody asked for may hold other capacities, if its title does not say."""
    page = proposal.profile.cells.page
    is_titled = any(headings.is_titled(page.title, word) for word in (SEATS, POSITION))
    if not page.title or is_titled:
        return False
    says_seats = proposal.seats is not None and key(proposal.seats.heading) == SEATS
    are_many = seats.counts.sum() >= _SEATS_TOO_MANY * applicants
    if not _ROOMS.search(page.title) and (says_seats or not are_many):
        is_untitled = page.title[-1].isdecimal()  # as in Sheet2
        names_rooms = any(map(_ROOMS.search, proposal.profile.header.values()))
        if not says_seats and (names_rooms or not is_untitled):
            warn(f"{page.label}: read as the seats. If that is right, rename the sheet seats.")
        return False
    warn(
        f"{page.label}: not read, since these may be the sizes of rooms. If they are the seats of "
        f"the positions, rename the sheet seats, or pass it with --seats FILE#{page.title}."
    )
    return True


def _counts(sheet: Sheet, blank_is_fine: bool = False) -> Floats:
    (counts,) = numbers_in(sheet, [SEATS])
    is_count = (counts >= 0) & (counts <= MAX_AGENTS) & (counts == np.floor(counts))
    is_refused_already = counts == np.inf
    sheet.refuse_where(
        ~(is_count | is_refused_already | (np.isnan(counts) & blank_is_fine)),
        SEATS,
        lambda place: (
            f"{quoted(as_text(sheet.cells[SEATS])[place])} seats. "
            f"Write a whole number from 0 to {MAX_AGENTS:,}."
        ),
    )
    return counts


def _from_table(proposal: Proposal, positions: list[str], spellings: Spellings) -> Seats:
    require_no_cells_past_header(proposal)
    columns = proposal.profile.columns
    assert proposal.seats
    sheet = proposal.profile.sheet({str(column.number): column for column in columns})
    sheet = replace(sheet, header=[column.heading for column in columns])
    places = {POSITION: columns.index(proposal.names[0]), SEATS: columns.index(proposal.seats)}
    sheet = pick_columns(sheet, dict(places)).without_empty_rows()
    known = set(positions)
    with sheet.gathering_faults():
        names = _as_in_market(sheet, names_in(sheet, POSITION), known, spellings)
        counts = _counts(sheet)
        rows = _rows_by_name(sheet, names, known)
    if names and not proposal.profile.header:
        if names[0] not in known and counts[0] > len(known) + 1000:
            sheet.warn(0, POSITION, f"{quoted(names[0])} counts as a position, not as a heading")
    seats = _seats(sheet.label, positions, {name: int(counts[k]) for name, k in rows.items()})
    return replace(seats, cells=sheet.whole.with_columns(pl.Series(POSITION, names, pl.String)))


def _as_in_market(
    sheet: Sheet, written: list[str], known: set[str], spellings: Spellings
) -> list[str]:
    """A name that the market lacks may be another spelling of one that the table lacks."""
    ids = zip(written, spellings.apply(written), strict=True)
    names = [name if name in known else as_id for name, as_id in ids]
    lacking = sorted(known.difference(names))
    strangers = ["" if name in known else name for name in names]
    meant = spellings.respell(POSITION, strangers, lacking, lambda k: sheet.at(k, POSITION))
    return [new or name for new, name in zip(meant, names, strict=True)]


def _rows_by_name(sheet: Sheet, names: list[str], known: set[str]) -> dict[str, int]:
    rows: dict[str, int] = {}
    lacking = known.difference(names)
    for place, name in enumerate(names):
        if name not in known and headings.is_total(name):
            sheet.warn(place, POSITION, f"{quoted(name)} looks like a total, and is ignored")
        elif name and rows.setdefault(name, place) != place:
            problem = f"{quoted(name)} is also in row {sheet.rows[rows[name]]}. Keep one."
            sheet.refuse([(place, POSITION, problem)])
    strangers = [name for name in rows if name not in known]
    for name in strangers[:100] if lacking else ():
        # P10 is no misspelling of P1.
        alike = [each for each in lacking if headings.number_in(each) == headings.number_in(name)]
        near = suggestion(name, alike, cutoff=0.8)
        if near or (len(strangers) == len(rows) and name == strangers[0]):
            remedy = near or f" Nor is any other, whereas it has {listing(sorted(lacking))}."
            problem = f"{quoted(name)} is not a position of the market.{remedy}"
            sheet.refuse([(rows[name], POSITION, problem)])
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
        pl.DataFrame({"name": as_text(sheet.cells[POSITION]), "count": counts})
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
