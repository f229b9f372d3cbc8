"""The pairs table: a row for each pair, with both sides' scores or ranks."""

import re
from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from interim.errors import InputError, suggestion
from interim.market.priors import RULED_OUT, Floats, Indices, Offsets
from interim_app.notes import Notes, Place, Remedy, say, warn
from interim_app.store import statuses
from interim_app.store.columns import find_table, header_finder, places_of, read_columns
from interim_app.store.own_headings import with_own_columns_renamed
from interim_app.store.people import read_people, without_withdrawn
from interim_app.store.recorded import records_ranks
from interim_app.store.season_book import LIMITS_SHEET, STATUS_SHEET, as_season_book, sheet_called
from interim_app.store.statuses import BOOKING_COLUMNS
from interim_app.store.table import NamedPair, Table, to_table
from interim_app.tables import headings, plausibility
from interim_app.tables.cells import NO, number_names, numbers_in
from interim_app.tables.detect import unread
from interim_app.tables.files import Files
from interim_app.tables.formats.pages import Page, as_text
from interim_app.tables.formats.sources import Book, open_source
from interim_app.tables.headings import (
    BOOKED,
    MET,
    NAME_COLUMNS,
    POSITION,
    PRIORS,
    RANKS,
    SEATS,
    STATUS,
    TIE_ORDER,
    VALUES,
    key,
)
from interim_app.tables.inputs import Inputs
from interim_app.tables.kinds import KnownNames
from interim_app.tables.picking import pick_columns
from interim_app.tables.plausibility import Numbers
from interim_app.tables.readers.names import Spellings, renumbered, share_a_partner
from interim_app.tables.sheet import Mask, Sheet, Source, is_blank, listing, quoted
from interim_app.tables.stated import Seats, StatedPairs, stable_order

__all__ = [
    "BOOKED",
    "MET",
    "NAME_COLUMNS",
    "PRIORS",
    "RANKS",
    "STATUS",
    "TIE_ORDER",
    "VALUES",
    "NamedPair",
    "Table",
    "read_companion",
    "read_table",
]

_NUMBERS = list(zip(PRIORS, VALUES, RANKS, strict=True))
_GROUPS = [*zip(NAME_COLUMNS), *_NUMBERS]
# What a season writes or reads beside the pairs.
_SEASON_COLUMNS = re.compile("|".join(["status|seats|tie_order|advice|.*_by", *BOOKING_COLUMNS]))
_WHOLE_TIME = r"^$|^\d{4}-\d\d-\d\d \d\d:\d\d"
_SEASON_SHEETS = ("limits", "people", "times", "away", "matching", "status")


def read_table(
    pairs: Source,
    seats: Source | None = None,
    encoding: str | None = None,
    *,
    ranks: bool = False,
    sheet: str | None = None,
    has_limits: bool = False,
    notes: Notes | None = None,
    uses: Collection[str] = (),
) -> Table:
    """`ranks` says that 1 is best in the priors and values. `sheet` picks a workbook's.

    With `has_limits`, the caller has a limits table, so a workbook needs no sheet of them.
    """
    inputs = Inputs.parse({SEATS: seats, "encoding": encoding, "ranks": ranks, "sheet": sheet})
    return table_of_files(pairs, Files(inputs, notes, uses), has_limits)


def table_of_files(pairs: Source, files: Files, has_limits: bool = False) -> Table:
    """The `files` have any seats, and all that was said of how to read."""
    told = files.inputs.keywords
    book = open_source(pairs, "pairs table", told.get("encoding"), told.get("sheet"), files.notes)
    given = [SEATS] * (SEATS in files.inputs.sources) + [LIMITS_SHEET] * has_limits
    book = as_season_book(book, given)
    ranks = files.inputs.ranks or records_ranks(book)
    page, place = find_table(book, "pairs", _GROUPS)
    found = with_own_columns_renamed(_pick(replace(page.under(place), notes=files.notes)))
    found = _with_times_by_value(found, page, place)
    workbook = book if book.sheets else None
    del book, page  # a large file's bytes
    stated, order = _stated_pairs(found, ranks)
    room = _seats_and_the_rest(found, stated, files, workbook)
    table = replace(
        to_table(statuses.with_blank_ranks_last(stated), room, order),
        stated=stated.numbers,
        rows=found.rows.to_numpy()[order],
        cells=found.whole,
        workbook=workbook,
    )
    return without_withdrawn(statuses.with_statuses(table), read_people(table, files.notes))


def _with_times_by_value(sheet: Sheet, page: Page, place: int) -> Sheet:
    """A date cell's format may hide a part of it. A second reading is slow, so only if it might."""
    columns = [name for name in (statuses.START, statuses.END) if name in sheet.whole.columns]
    if all(as_text(sheet.whole[name]).str.contains(_WHOLE_TIME).all() for name in columns):
        return sheet
    by_value = _pick(page.with_dates_by_value().under(place)).whole
    return replace(sheet, whole=sheet.whole.with_columns(by_value[name] for name in columns))


def _seats_and_the_rest(
    sheet: Sheet, stated: StatedPairs, files: Files, workbook: Book | None
) -> Seats:
    """The seats, and a warning for each unread column or sheet that may matter."""
    agents = {NAME_COLUMNS[0]: stated.applicants, POSITION: stated.positions}
    column = None
    if SEATS in sheet.whole.columns:
        column = replace(sheet, cells=sheet.whole.select(POSITION, SEATS))
    files.open(with_seats=True, beside=workbook)
    files.detect(agents, has_seats=True)
    seats = files.seats(stated.positions, column)
    files.finish()

    remedy = f"Only {', '.join(sheet.header[2:])} are read."
    if sheet.header[2:] == list(PRIORS):
        remedy = f"{remedy[:-1]}, and {VALUES[0]} and {VALUES[1]} if present."
    others = sheet.whole.drop(sheet.header)
    own = [each for each in others if not _SEASON_COLUMNS.fullmatch(each.name)]
    if not own and not workbook:
        return seats
    names = {side: as_text(sheet.whole[side]) for side in NAME_COLUMNS}
    known = {side: KnownNames(agents[side]) for side in NAME_COLUMNS}
    around = unread.Surroundings(known, seats.given, files.uses, sheet.notes, names)
    unread.account_for_pairs(own, sheet.label, remedy, around)
    if workbook and not workbook.ours and not sheet_called(workbook, STATUS_SHEET):
        read = [page.title for page in workbook.sheets if _is_read(page, sheet)]
        unread.account_for_parts(
            workbook, [*read, files.seats_title], replace(around, has_seats=True)
        )
    return seats


def _is_read(page: Page, pairs: Sheet) -> bool:
    has_limits = header_finder([NAME_COLUMNS, ("slots", "budget")])(page.head)[0] is not None
    return page.label == pairs.label or key(page.title) in _SEASON_SHEETS or has_limits


def read_companion(
    table: Table, source: Source | None, title: str, *groups: tuple[str, ...], encoding: str | None
) -> Sheet | None:
    """A table that has a column from each group, from `source` or else from the pairs' workbook."""
    if source is not None:
        return read_columns(open_source(source, f"{title} table", encoding), title, groups)
    if table.workbook is None:
        return None
    sheets = [page for page in table.workbook.sheets if page.label != table.label]
    fitting = [page for page in sheets if header_finder(groups)(page.head)[0] is not None]
    titled = [page for page in sheets if key(page.title) == title]
    if fitting and (titled or not table.workbook.ours):
        companion = read_columns(replace(table.workbook, found=fitting), title, groups)
        if not table.workbook.ours:
            say(f"{companion.label}: read as the {title}")
        return companion
    if titled and len(titled[0].head) > 1:
        needs = ", and ".join(" or ".join(group) for group in groups)
        warn(f"{titled[0].label}: ignored, because it needs the columns {needs}")
    return None


def _number_columns(sheet: Sheet) -> list[str]:
    """Priors, values or both; or else ranks. Each kind comes for both sides or for neither."""
    keys = [key(heading) for heading in sheet.header]
    strangers = set(keys).difference(map(key, NAME_COLUMNS + PRIORS + VALUES + RANKS))

    def given(kind: tuple[str, str]) -> list[str]:
        return list(kind) if any(key(name) in keys for name in kind) else []

    # A misspelt column must not pass for an extra one.
    misspelt = any(suggestion(key(name), strangers, cutoff=0.8) for name in VALUES)
    wanted = given(PRIORS) + (list(VALUES) if misspelt else given(VALUES))
    wanted = wanted if given(PRIORS) or given(VALUES) else list(RANKS)
    for name in wanted:
        if key(name) not in keys:
            raise InputError(
                f"{sheet.label}: no column {name}. The pairs table needs the columns "
                f"{', '.join([*NAME_COLUMNS, *wanted])}, and its header is: "
                f"{listing(sheet.header, 12)}"
            )
    return wanted


def _pick(sheet: Sheet) -> Sheet:
    """The names and numbers, in the order that decides ties."""
    columns = [*NAME_COLUMNS, *_number_columns(sheet)]
    places = places_of(sheet, columns)
    keys = [SEATS if key(heading) == "capacity" else key(heading) for heading in sheet.header]
    places |= {
        name: keys.index(key(name)) for name in (STATUS, SEATS, TIE_ORDER) if key(name) in keys
    }
    picked = pick_columns(sheet, places)
    picked = replace(
        picked, header=columns, cells=picked.cells.select(columns)
    ).without_empty_rows()
    if picked.cells.is_empty():
        raise InputError(f"{sheet.label}: no pairs below the header. Add a row for each pair.")
    if TIE_ORDER in places:
        turn = as_text(picked.whole[TIE_ORDER]).str.strip_chars().cast(pl.Float64, strict=False)
        picked = picked.take(np.argsort(turn.to_numpy(), kind="stable"))
    return picked


def _stated_pairs(sheet: Sheet, ranks: bool) -> tuple[StatedPairs, Offsets]:
    """With each pair's place in the sheet."""
    met = np.zeros(len(sheet.rows), bool)
    if STATUS in sheet.whole.columns:
        met = (statuses.meanings(sheet.whole) == MET).to_numpy()
        statuses.warn_of_statuses(sheet)
    with sheet.gathering_faults():
        statuses.require_sides(sheet)
        applicants, applicant = number_names(sheet, "applicant")
        positions, position = number_names(sheet, "position")
        applicants, applicant = _spelt_one_way(
            sheet, NAME_COLUMNS[0], applicants, applicant, position
        )
        positions, position = _spelt_one_way(sheet, NAME_COLUMNS[1], positions, position, applicant)
        numbers = dict(zip(sheet.header[2:], numbers_in(sheet, sheet.header[2:]), strict=True))
        _require_numbers(sheet, numbers, met)
        order = _pair_order(sheet, applicant, position, len(positions))
    _check(sheet, numbers, [(applicants, applicant), (positions, position)], ranks)
    stated = StatedPairs(
        sheet.label,
        applicants,
        positions,
        applicant[order],
        position[order],
        {name: cells[order] for name, cells in numbers.items()},
        ranks,
        met[order] if RANKS[0] in numbers else None,
    )
    stated.warn_if_all_ruled_out(sheet.notes)
    return stated, order


def _spelt_one_way(
    sheet: Sheet, side: str, names: list[str], agent: Indices, partner: Indices
) -> tuple[list[str], Indices]:
    """UPLANDS is Uplands, and becomes so in the sheet too. Other near names draw a question."""
    label, spellings = Place(sheet.label, f"column {side}"), Spellings(notes=sheet.notes)
    meant = spellings.merge_cases(side, label, names, agent, partner)
    if meant != names:
        sheet.whole.replace_column(sheet.whole.columns.index(side), pl.Series(side, meant)[agent])
        names, agent = renumbered(meant, agent)
    spellings.ask_about_slips(side, label, names, partial(share_a_partner, agent, partner))
    return names, agent


def _require_numbers(sheet: Sheet, numbers: dict[str, Floats], met: Mask) -> None:
    """Each side needs a number for each pair that is not ruled out, unless it gives none at all."""
    listed = ~np.any([cells == RULED_OUT for cells in numbers.values()], axis=0)
    takes_lists = statuses.REVISED_BY in sheet.whole.columns
    for side, kinds in zip(NAME_COLUMNS, _NUMBERS, strict=True):
        names = [name for name in kinds if name in numbers]
        blank = np.all([np.isnan(numbers[name]) for name in names], axis=0) & listed
        is_rank = names[0] in RANKS
        if is_rank and listed.any() and np.array_equal(blank, listed) and not takes_lists:
            sheet.notes.say(
                "indifferent", sheet.label, f"the {side}s give no ranks, so they are indifferent"
            )
            numbers[names[0]][blank] = 1
        else:
            if is_rank and (late := blank & (met | takes_lists)).any():
                if not takes_lists:
                    where = sheet.at(int(np.argmax(late)), names[0])
                    sheet.notes.say(
                        "late-answer",
                        where,
                        "a blank rank is a late answer, and counts as last till it comes",
                    )
                blank &= ~late
            kind = names[0].removeprefix(f"{side}_")
            problem = f"the {kind} is missing. Write it in, or '{NO}' to rule the pair out."
            sheet.refuse_where(blank, names[0], problem)


def _pair_order(sheet: Sheet, applicant: Indices, position: Indices, positions: int) -> Offsets:
    keys = applicant * np.int64(positions)
    keys += position
    order = stable_order(keys)
    keys = keys[order]
    repeats = np.flatnonzero(keys[1:] == keys[:-1])
    if len(repeats):
        earlier = np.full(len(order), -1)
        earlier[order[repeats + 1]] = order[repeats]

        def problem(place: int) -> str:
            pair = ", ".join(map(quoted, sheet.cells.row(place)[:2]))
            return f"the pair {pair} is also in row {sheet.rows[int(earlier[place])]}. Keep one."

        has_names = ~is_blank(sheet.cells[NAME_COLUMNS[0]]) & ~is_blank(sheet.cells[POSITION])
        sheet.refuse_where((earlier >= 0) & has_names, POSITION, problem)
    return order


def _check(
    sheet: Sheet,
    numbers: dict[str, Floats],
    sides: list[tuple[list[str], Indices]],
    ranks: bool,
) -> None:
    """Warn of what is probably a mistake."""
    for side, (names, owner) in enumerate(sides):
        for total in headings.totals(names):
            first = int(np.argmax(owner == names.index(total)))
            plausibility.doubt_total(sheet.at(first, NAME_COLUMNS[side]), total, sheet.notes)
        prior, value, rank = (
            Numbers(
                numbers[name],
                owner,
                names,
                Place(sheet.label, f"column {name}"),
                partial(sheet.at, column=name),
                sheet.notes,
            )
            if name in numbers
            else None
            for name in _NUMBERS[side]
        )
        if rank or ranks:
            for column in filter(None, (prior, value, rank)):
                plausibility.check_ranks(column)
            continue
        scores = list(filter(None, (prior, value)))
        for column in scores:
            plausibility.doubt_scores(column, Remedy("If 1 is best", {"ranks": True}))
        plausibility.check_scale(*scores)
        if prior:
            plausibility.check_zeros(prior)
        if value:
            plausibility.check_zeros(value, numbers[VALUES[1 - side]])
    if VALUES[0] in numbers and STATUS in sheet.whole.columns:
        statuses.warn_of_values(sheet, [numbers[name] for name in VALUES])
