"""A workbook's people sheet: everyone once, with her details, and marks for withdrawn and away."""

from dataclasses import replace

import numpy as np
import polars as pl

from interim.market.priors import listed_pairs
from interim_app.notes import Notes
from interim_app.store.columns import header_finder, read_columns
from interim_app.store.own_headings import own_heading, unless_own_sheet
from interim_app.store.season_book import PEOPLE as PEOPLE
from interim_app.store.statuses import BOOKED_AS, rule_out, words_in
from interim_app.store.table import Table
from interim_app.tables.cells import names_in
from interim_app.tables.formats.pages import as_text
from interim_app.tables.headings import NAME_COLUMNS, key
from interim_app.tables.sheet import Mask, Sheet, quoted

NAME, SIDE, EMAIL, WITHDRAWN, ALSO_SPELT = "name", "side", "email", "withdrawn", "also_spelt"
AWAY, TIME_ZONE, PLACE = "away", "time_zone", "place"
LIST_SENT = "list_sent"  # the timestamp of her newest list from a form
SENT_EARLY = "list_sent_before_results"  # of this wave, so that it may be given again
MARKS = (WITHDRAWN, AWAY)
DETAILS = (EMAIL, TIME_ZONE, PLACE, ALSO_SPELT, LIST_SENT, SENT_EARLY)  # no matching rests on them
NO_PEOPLE = pl.DataFrame(
    schema={
        name: pl.Boolean if name in MARKS else pl.String
        for name in (NAME, SIDE, EMAIL, *MARKS, *DETAILS)
    }
)

_YES = ("yes", "y", "x", "true", "1", "withdrawn", "withdrew", "away")
_NO = ("", "no", "n", "false", "0")


def titled_sheet(table: Table, title: str, *groups: tuple[str, ...]) -> Sheet | None:
    """The sheet of this title in the pairs' workbook, if it has a column from each group."""
    for page in table.workbook.sheets if table.workbook else ():
        if key(page.title) == title and header_finder(groups)(page.head)[0] is not None:
            assert table.workbook
            found = [page if title == PEOPLE else page.with_dates_by_value()]
            return read_columns(replace(table.workbook, found=found), title, groups)
    return None


def read_people(table: Table, notes: Notes | None = None) -> pl.DataFrame:
    """The columns of NO_PEOPLE, and then the user's own."""
    with unless_own_sheet(table, notes):
        if sheet := titled_sheet(table, PEOPLE, (NAME,), (SIDE,), (*MARKS, *DETAILS)):
            sheet = replace(sheet, notes=notes or sheet.notes)
            return _people_in(sheet if BOOKED_AS in table.cells else _with_own_away(sheet))
    return NO_PEOPLE


def _with_own_away(sheet: Sheet) -> Sheet:
    """Earlier releases had no such column, so one that holds no marks is her own."""
    if words_in(sheet.cells, AWAY).is_in(_YES + _NO).all():
        return sheet
    renamed = own_heading(AWAY, sheet.whole.columns)
    remark = f"the column {AWAY} is taken as your own, and kept as '{renamed}'"
    sheet.notes.say("own-column", sheet.label, remark)
    cells = sheet.cells.with_columns(pl.lit("").alias(AWAY))
    return replace(sheet, cells=cells, whole=sheet.whole.rename({AWAY: renamed}))


def _people_in(sheet: Sheet) -> pl.DataFrame:
    sides = words_in(sheet.cells, SIDE)
    with sheet.gathering_faults():
        columns = {NAME: pl.Series(names_in(sheet, NAME), dtype=pl.String), SIDE: sides}
        columns |= {mark: _marks_in(sheet, mark) for mark in MARKS}
        for name in DETAILS:
            columns[name] = as_text(sheet.cells[name]).str.strip_chars().replace("", None)
        people = pl.DataFrame(columns).select(NO_PEOPLE.columns)
        sheet.refuse_where(
            ~sides.is_in(NAME_COLUMNS).to_numpy(), SIDE, "write applicant or position."
        )
        is_first = people.select(pl.struct(NAME, SIDE).is_first_distinct()).to_series()
        sheet.refuse_where(~is_first.to_numpy(), NAME, "this name has a row above. Keep one.")
    return people.hstack(sheet.whole.drop(people.columns, strict=False).get_columns())


def _marks_in(sheet: Sheet, column: str) -> pl.Series:
    words = words_in(sheet.cells, column)
    sheet.refuse_where(
        ~words.is_in(_YES + _NO).to_numpy(),
        column,
        lambda place: f"{quoted(words[place])} is unclear. Write yes, or leave it blank.",
    )
    return words.is_in(_YES)


def marked(table: Table, people: pl.DataFrame, mark: str) -> list[Mask]:
    """By applicant, and by position."""
    gone = people.filter(mark)
    return [
        pl.Series(names, dtype=pl.String).is_in(gone.filter(side=side)[NAME].implode()).to_numpy()
        for side, names in zip(NAME_COLUMNS, (table.applicants, table.positions), strict=True)
    ]


def without_withdrawn(table: Table, people: pl.DataFrame) -> Table:
    if not people[WITHDRAWN].any():
        return table
    applicants, positions = marked(table, people, WITHDRAWN)
    applicant, position = listed_pairs(table.market.priors)
    return rule_out(table, np.take(applicants, applicant), np.take(positions, position))
