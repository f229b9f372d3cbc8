"""Tables whose columns are found by their headings, in any order, case or spacing."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import polars as pl

from interim.errors import InputError
from interim_app.tables.detect import hints
from interim_app.tables.formats.pages import Page
from interim_app.tables.formats.sources import Book, HeaderFinder
from interim_app.tables.headings import PRIORS, RANKS, VALUES, key
from interim_app.tables.sheet import BROKEN, Row, Sheet, is_blank, listing

Groups = Sequence[Sequence[str]]  # a header needs one column from each
_PATTERN = re.compile(r"\^.*\$", re.DOTALL)  # which Polars would not take for a column's name


def header_finder(groups: Groups) -> HeaderFinder:
    """The best header has each group's first column, and no priors, values or ranks besides."""
    keys = [[key(name) for name in group] for group in groups]
    foreign = {key(name) for name in PRIORS + VALUES + RANKS}.difference(*keys)

    def find_header(rows: list[Row]) -> tuple[int | None, int]:
        found = [set(map(key, row)) for row in rows]
        present = [sum(not row.isdisjoint(group) for group in keys) for row in found]
        merits = {
            place: sum(group[0] in row for group in keys) - len(row & foreign)
            for place, row in enumerate(found)
            if present[place] == len(groups)
        }
        if not merits:
            return None, max(present, default=0)
        best = max(merits, key=merits.__getitem__)
        return best, merits[best]

    return find_header


def find_table(book: Book, title: str, groups: Groups) -> tuple[Page, int]:
    """The page that holds the table, and the place of its header."""
    page, place = book.choose(header_finder(groups), title)
    if place is not None:
        return page, place
    keys = {key(name) for group in groups for name in group}
    nearest = max(page.head, key=lambda row: len(keys & set(map(key, row))), default=[])
    present = set(map(key, nearest))
    missing = next(group[0] for group in groups if present.isdisjoint(map(key, group)))
    if hint := hints.hint(book, f"a {title} table" if title != "matching" else "a matching"):
        raise InputError(f"{page.label}: no column {missing}, so not a {title} table.{hint}")
    needs = ", ".join(" or ".join(group) for group in groups)
    raise InputError(
        f"{page.label}: no column {missing}. The {title} table needs the columns {needs}, and the "
        f"nearest to a header is: {listing(nearest, 8)}"
    )


def pick_columns(sheet: Sheet, wanted: dict[str, int | None]) -> Sheet:
    """The sheet with just these columns, given by place or blank if None. `whole` has them all."""
    ours = {place: name for name, place in wanted.items() if place is not None}
    whole: dict[str, pl.Series] = {}
    for place, (heading, cells) in enumerate(zip(sheet.header, sheet.cells, strict=True)):
        name, cells = ours.get(place) or heading.strip(), cells.alias("")
        if place not in ours:
            if not name and is_blank(cells).all():
                continue
            if not name or name in whole or name in wanted or _PATTERN.fullmatch(name):
                name = f"{name} (column {place + 1})".lstrip()
            if cells.dtype == pl.String and not sheet.separator:
                cells = cells.str.strip_prefix(BROKEN)
        whole[name] = cells
    frame = pl.DataFrame(whole)
    picked = frame.with_columns(
        pl.lit(None, pl.String).alias(name) for name, place in wanted.items() if place is None
    ).select(list(wanted))
    return replace(sheet, header=list(wanted), cells=picked, whole=frame)


def places_of(sheet: Sheet, names: Iterable[str]) -> dict[str, int | None]:
    keys = [key(heading) for heading in sheet.header]
    for name in names:
        if keys.count(key(name)) > 1:
            raise InputError(f"{sheet.label}: two columns are headed {name}. Keep one.")
    return {name: keys.index(key(name)) if key(name) in keys else None for name in names}


def read_columns(book: Book, title: str, groups: Groups) -> Sheet:
    """Every column of the groups, blank where the table lacks it."""
    page, place = find_table(book, title, groups)
    sheet = page.under(place)
    names = [name for group in groups for name in group]
    return pick_columns(sheet, places_of(sheet, names)).without_empty_rows()
