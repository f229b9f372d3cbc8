"""Tables whose columns are found by their headings, in any order, case or spacing."""

from collections.abc import Iterable, Sequence

from interim.errors import InputError
from interim_app.tables.detect import hints
from interim_app.tables.formats.pages import Page
from interim_app.tables.formats.sources import Book, HeaderFinder
from interim_app.tables.headings import PRIORS, RANKS, VALUES, key
from interim_app.tables.picking import pick_columns
from interim_app.tables.sheet import Row, Sheet, listing

Groups = Sequence[Sequence[str]]  # a header needs one column from each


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
    if hints.has_both_sides(book):
        raise InputError(f"{book.label}: not a {title} table.{hints.hint(book)}")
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
