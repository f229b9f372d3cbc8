"""Each position's seats, group and minimum: from a table of their own, or from a column."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import polars as pl

from interim.errors import InputError, suggestion
from interim.market.priors import MAX_AGENTS, Floats, indices
from interim_app.tables import headings
from interim_app.tables.cells import names_in, numbers_in, tidy
from interim_app.tables.formats.pages import as_text
from interim_app.tables.headings import POSITION, SEATS
from interim_app.tables.mapped import MappedTable
from interim_app.tables.picking import pick_columns
from interim_app.tables.readers.grid import require_no_cells_past_header
from interim_app.tables.readers.names import Spellings
from interim_app.tables.readers.owners import newest_rows
from interim_app.tables.sheet import Sheet, listing, quoted
from interim_app.tables.stated import Seats


def one_seat_each(positions: list[str]) -> Seats:
    return Seats(positions, np.ones(len(positions), np.int32), given=False)


def column_beside_lists(
    table: MappedTable, role: str, positions: list[str], spellings: Spellings
) -> Sheet | None:
    """Each position, and the cell that has this role in its newest rows."""
    if not (column := table.column(role)):
        return None
    names, is_newest = newest_rows(table, positions, spellings)
    sheet = table.block.sheet({role: column})
    cells = sheet.cells.with_columns(pl.Series(POSITION, names, pl.String))
    rows = np.flatnonzero(is_newest & (np.array(names) != ""))
    return replace(sheet, cells=cells, notes=spellings.notes).take(rows)


def with_rules(
    seats: Seats, table: MappedTable, spellings: Spellings, uses: Collection[str]
) -> Seats:
    """With the groups and minimums in this table. Only a role that the caller `uses` can fail."""
    if sheet := column_beside_lists(table, "group", seats.positions, spellings):
        groups = zip(sheet.cells[POSITION], tidy(as_text(sheet.cells["group"])), strict=True)
        seats = replace(seats, groups={name: group for name, group in groups if group})
    try:
        if sheet := column_beside_lists(table, "minimum", seats.positions, spellings):
            counts = zip(sheet.cells[POSITION], _counts(sheet, "minimum", True), strict=True)
            seats = replace(seats, minimums={name: int(n) for name, n in counts if n > 0})
    except InputError:
        if "minimum" in uses:
            raise
    return seats


def warn_if_they_differ(column: Sheet, seats: Seats, label: str) -> None:
    counts = dict(zip(seats.positions, map(str, seats.counts), strict=True))
    stated = zip(as_text(column.cells[POSITION]), as_text(column.cells[SEATS]), strict=True)
    names = [name for name, cell in stated if cell.isdecimal() and counts.get(name, cell) != cell]
    if names:
        differing = listing(list(dict.fromkeys(names)))
        problem = f"ignoring the seats of {differing}, since {label} gives others"
        column.notes.warn("seats-differ", column.label, problem)


def _counts(sheet: Sheet, column: str = SEATS, blank_is_fine: bool = False) -> Floats:
    (counts,) = numbers_in(sheet, [column])
    is_count = (counts >= 0) & (counts <= MAX_AGENTS) & (counts == np.floor(counts))
    is_refused_already = counts == np.inf
    sheet.refuse_where(
        ~(is_count | is_refused_already | (np.isnan(counts) & blank_is_fine)),
        column,
        lambda place: (
            f"{quoted(as_text(sheet.cells[column])[place])} seats. "
            f"Write a whole number from 0 to {MAX_AGENTS:,}."
        ),
    )
    return counts


def seats_of_table(table: MappedTable, positions: list[str], spellings: Spellings) -> Seats:
    require_no_cells_past_header(table)
    columns, (seats_column,) = table.block.columns, table.columns(SEATS)
    sheet = table.block.sheet({str(column.number): column for column in columns})
    header, cells = [column.heading for column in columns], sheet.cells
    if len(table.columns("names")) == 1:
        place = columns.index(table.columns("names")[0])
    else:  # they are joined, or numbered
        place, header = len(columns), [*header, POSITION]
        cells = cells.with_columns(pl.Series(POSITION, table.row_names, pl.String))
    sheet = replace(sheet, header=header, cells=cells, notes=spellings.notes)
    sheet = pick_columns(sheet, {POSITION: place, SEATS: columns.index(seats_column)})
    sheet = sheet.without_empty_rows()
    known = set(positions)
    with sheet.gathering_faults():
        names = _as_in_market(sheet, names_in(sheet, POSITION), known, spellings)
        counts = _counts(sheet)
        rows = _rows_by_name(sheet, names, positions, spellings)
    if names and not table.block.header and not table.mapping.gives("header"):
        if names[0] not in known and counts[0] > len(known) + 1000:
            sheet.warn(0, POSITION, f"{quoted(names[0])} counts as a position, not as a heading")
    seats = _seats(sheet, positions, {name: int(counts[k]) for name, k in rows.items()})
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


def _rows_by_name(
    sheet: Sheet, names: list[str], positions: list[str], spellings: Spellings
) -> dict[str, int]:
    rows: dict[str, int] = {}
    known = set(positions)
    lacking = known.difference(names)
    for place, name in enumerate(names):
        if name not in known and headings.is_total(name):
            sheet.warn(place, POSITION, f"{quoted(name)} looks like a total, and is ignored")
        elif name and rows.setdefault(name, place) != place:
            problem = f"{quoted(name)} is also in row {sheet.rows[rows[name]]}. Keep one."
            sheet.refuse([(place, POSITION, problem)])
    places = {name: sheet.at(place, POSITION) for name, place in rows.items()}
    spellings.ask_about_unshared(POSITION, places, positions, sheet.label)
    strangers = [name for name in rows if name not in known]
    for name in strangers[:100] if lacking else ():
        # P10 is no misspelling of P1.
        alike = [each for each in lacking if headings.number_in(each) == headings.number_in(name)]
        alike = [each for each in alike if not spellings.is_settled(name, each)]
        near = suggestion(name, alike, cutoff=0.8)
        if near or (len(strangers) == len(rows) and name == strangers[0]):
            remedy = near or f" Nor is any other, whereas it has {listing(sorted(lacking))}."
            problem = f"{quoted(name)} is not a position of the market.{remedy}"
            sheet.refuse([(rows[name], POSITION, problem)])
    return rows


def _seats(sheet: Sheet, positions: list[str], counts: dict[str, int]) -> Seats:
    lacking = [name for name in positions if name not in counts]
    if lacking:
        tell = sheet.notes.doubt if 2 * len(lacking) > len(positions) else sheet.notes.warn
        tell(
            "no-seats", sheet.label, f"no seats are given for {listing(lacking)}, so each has one."
        )
    everyone = list(dict.fromkeys([*positions, *counts]))
    return Seats(everyone, indices([counts.get(name, 1) for name in everyone]), assumed=lacking)


def seats_of_column(sheet: Sheet, positions: list[str]) -> Seats:
    """Seats beside the pairs or lists. A position's rows agree, or leave the cell blank."""
    counts = _counts(sheet, blank_is_fine=True)
    filled = np.flatnonzero(~np.isnan(counts))
    if not len(filled):
        return one_seat_each(positions)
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
    sheet.notes.say("seats", sheet.label, "the seats are read from its own column")
    return _seats(sheet, positions, {name: seats for name, (_, seats) in first.items()})
