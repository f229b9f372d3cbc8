"""A workbook's people sheet: everyone once, with an email address and a mark for withdrawn."""

from dataclasses import replace

import numpy as np
import polars as pl

from interim.market.priors import listed_pairs
from interim_app.store.columns import header_finder, read_columns
from interim_app.store.own_headings import unless_own_sheet
from interim_app.store.statuses import rule_out, words_in
from interim_app.store.table import Table
from interim_app.tables.cells import names_in
from interim_app.tables.formats.pages import as_text
from interim_app.tables.headings import NAMES, key
from interim_app.tables.sheet import Mask, Sheet, quoted

PEOPLE = "people"
NAME, SIDE, EMAIL, WITHDRAWN, ALSO_SPELT = "name", "side", "email", "withdrawn", "also_spelt"
LIST_SENT = "list_sent"  # the timestamp of her newest list from a form
NO_PEOPLE = pl.DataFrame(
    schema={
        NAME: pl.String,
        SIDE: pl.String,
        EMAIL: pl.String,
        WITHDRAWN: pl.Boolean,
        ALSO_SPELT: pl.String,
        LIST_SENT: pl.String,
    }
)

_MARKS = ("yes", "y", "x", "true", "1", "withdrawn", "withdrew")
_NO_MARKS = ("", "no", "n", "false", "0")


def titled_sheet(table: Table, title: str, *groups: tuple[str, ...]) -> Sheet | None:
    """The sheet of this title in the pairs' workbook, if it has a column from each group."""
    for page in table.workbook.sheets if table.workbook else ():
        if key(page.title) == title and header_finder(groups)(page.head)[0] is not None:
            assert table.workbook
            return read_columns(replace(table.workbook, found=[page]), title, groups)
    return None


def read_people(table: Table) -> pl.DataFrame:
    """The columns of NO_PEOPLE, and then the user's own."""
    with unless_own_sheet(table):
        details = WITHDRAWN, EMAIL, ALSO_SPELT, LIST_SENT
        if sheet := titled_sheet(table, PEOPLE, (NAME,), (SIDE,), details):
            return _people_in(sheet)
    return NO_PEOPLE


def _people_in(sheet: Sheet) -> pl.DataFrame:
    sides, marks = words_in(sheet.cells, SIDE), words_in(sheet.cells, WITHDRAWN)
    with sheet.gathering_faults():
        people = pl.DataFrame(
            {
                NAME: pl.Series(names_in(sheet, NAME), dtype=pl.String),
                SIDE: sides,
                EMAIL: as_text(sheet.cells[EMAIL]).str.strip_chars().replace("", None),
                WITHDRAWN: marks.is_in(_MARKS),
                ALSO_SPELT: sheet.cells[ALSO_SPELT].cast(pl.String),
                LIST_SENT: as_text(sheet.cells[LIST_SENT]).str.strip_chars().replace("", None),
            }
        )
        sheet.refuse_where(~sides.is_in(NAMES).to_numpy(), SIDE, "write applicant or position.")
        sheet.refuse_where(
            ~marks.is_in(_MARKS + _NO_MARKS).to_numpy(),
            WITHDRAWN,
            lambda place: f"{quoted(marks[place])} is unclear. Write yes, or leave it blank.",
        )
        is_first = people.select(pl.struct(NAME, SIDE).is_first_distinct()).to_series()
        sheet.refuse_where(~is_first.to_numpy(), NAME, "this name has a row above. Keep one.")
    return people.hstack(sheet.whole.drop(people.columns, strict=False).get_columns())


def marked_withdrawn(table: Table, people: pl.DataFrame) -> list[Mask]:
    """By applicant, and by position."""
    gone = people.filter(WITHDRAWN)
    return [
        pl.Series(names, dtype=pl.String).is_in(gone.filter(side=side)[NAME].implode()).to_numpy()
        for side, names in zip(NAMES, (table.applicants, table.positions), strict=True)
    ]


def without_withdrawn(table: Table, people: pl.DataFrame) -> Table:
    if not people[WITHDRAWN].any():
        return table
    applicants, positions = marked_withdrawn(table, people)
    applicant, position = listed_pairs(table.market.priors)
    return rule_out(table, np.take(applicants, applicant), np.take(positions, position))
