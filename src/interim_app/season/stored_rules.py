"""A season's rules in its workbook: two settings, three sheets, and two columns of the seats."""

from dataclasses import replace

import polars as pl

from interim_app.allocation.reading import MINIMUM, read_rules
from interim_app.allocation.rule_tables import CAP, GROUP
from interim_app.allocation.rules import GOALS, STABLE, Rules
from interim_app.notes import DOUBT, WARNING, Notes, refusal, tell
from interim_app.season.settings import setting_text
from interim_app.store.people import NAME, WITHDRAWN, titled_sheet
from interim_app.store.recorded import NO, YES
from interim_app.store.result import pairs_frame
from interim_app.store.season_book import APART, SHEETS, sheet_called
from interim_app.store.table import Table
from interim_app.tables.cells import names_in
from interim_app.tables.formats.pages import as_text
from interim_app.tables.headings import NAME_COLUMNS, POSITION, is_group, is_minimum

GOAL, MINIMUMS = "goal", "minimums"
CAPS, FIXED, CLOSED = RULE_SHEETS = ("caps", "fixed", "closed")


def rule_settings(rules: Rules) -> list[tuple[str, str, str]]:
    about = "Whether the column minimum of the seats sheet counts"
    return [
        (GOAL, rules.goal, f"Of the final matching: {', '.join(GOALS)}"),
        (MINIMUMS, setting_text(bool(rules.minimums)), about),
    ]


def rule_sheets(rules: Rules) -> dict[str, pl.DataFrame]:
    """By title. A season with no rules has none, and one with no groups has no caps."""
    if not rules:
        return {}
    groups = list(dict.fromkeys(rules.groups.values()))
    caps = {GROUP: groups, CAP: [rules.caps.get(group) for group in groups]}
    of_fixed = [rules.own_positions.get(position) for position in rules.fixed.values()]
    sheets = {CAPS: pl.DataFrame(caps, {GROUP: pl.String, CAP: pl.Int64})} if groups else {}
    return sheets | {
        FIXED: pairs_frame(rules.fixed.items()).hstack([pl.Series(GROUP, of_fixed, pl.String)]),
        CLOSED: pl.DataFrame({POSITION: list(rules.closed)}, {POSITION: pl.String}),
    }


def with_rule_columns(seats: pl.DataFrame, table: Table) -> pl.DataFrame:
    """Under headings that are read unaided, even if she had to name the columns at first."""
    for name, cells, is_read in (
        (GROUP, table.groups, is_group),
        (MINIMUM, table.minimums, is_minimum),
    ):
        if cells and not any(map(is_read, seats.columns)):
            ours = pl.Series(name, [cells.get(position) for position in seats[POSITION]])
            same = [each.name for each in seats[:, 2:] if as_text(each).equals(as_text(ours))]
            seats = seats.drop(same[:1]).hstack([ours])
    return seats


def in_force(rules: Rules, people: pl.DataFrame) -> Rules:
    """A withdrawal ends a fixed place, and closes a position."""
    if not rules:
        return rules
    applicants, positions = (
        people.filter(WITHDRAWN, side=side)[NAME].to_list() for side in NAME_COLUMNS
    )
    fixed = {
        applicant: position
        for applicant, position in rules.fixed.items()
        if applicant not in applicants and position not in positions
    }
    return replace(rules, fixed=fixed, closed=(*rules.closed, *positions))


def stored_rules(table: Table, cells: dict[str, str]) -> Rules:
    """`cells` are the settings. A sheet that we did not write is hers, whatever its title."""
    book, written = table.workbook, cells.get(SHEETS, "").split(APART)
    if book is None:
        return Rules()
    pages = {title: sheet_called(book, title) for title in RULE_SHEETS if title in written}
    books = {
        title: replace(book, found=[page])
        for title, page in pages.items()
        if page and page.cells().height
    }
    closed = titled_sheet(table, CLOSED, (POSITION,)) if CLOSED in books else None
    minimums = cells.get(MINIMUMS, "").strip().lower() or NO
    if minimums not in (YES, NO):
        raise refusal("bad-setting", book.label, f"the setting {MINIMUMS} must be {YES} or {NO}")
    notes = Notes()
    rules = read_rules(
        table,
        caps=books.get(CAPS),
        fixed=books.get(FIXED),
        goal=cells.get(GOAL, "").strip().lower() or STABLE,
        minimums=minimums == YES,
        close=names_in(closed, POSITION) if closed else (),
        notes=notes,
    )
    for note in notes.at(WARNING, DOUBT):
        tell(note)
    return rules
