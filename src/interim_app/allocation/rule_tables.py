"""Find the columns of a table of caps or of fixed places, by their headings."""

from collections.abc import Mapping

from interim_app.notes import refusal
from interim_app.store.table import Table
from interim_app.tables import headings
from interim_app.tables.cells import tidy
from interim_app.tables.formats.objects import is_list
from interim_app.tables.formats.pages import as_text
from interim_app.tables.formats.sources import Book, open_source
from interim_app.tables.headings import APPLICANT, POSITION, key
from interim_app.tables.picking import pick_columns
from interim_app.tables.sheet import Row, Sheet, Source, listing

GROUP, CAP = "group", "cap"


def rule_table(
    source: Source | Book, title: str, columns: tuple[str, ...], market: Table, encoding: str | None
) -> Sheet:
    """It must have the first two columns. A third is blank if it lacks that."""

    def find_header(rows: list[Row]) -> tuple[int | None, int]:
        for place, row in enumerate(rows):
            if all(_places_of(name, row) for name in columns[:2]):
                return place, 1
        return None, 0

    book = source if isinstance(source, Book) else open_source(source, f"{title} table", encoding)
    page, place = _with_header(book, columns[:2]).choose(find_header, title)
    if place is None:
        first = listing(page.head[0] if page.head else [], 8)
        problem = f"the {title} need columns headed {' and '.join(columns[:2])}. It starts: {first}"
        raise refusal("no-header", page.label, problem)
    sheet = page.under(place)
    return pick_columns(
        sheet, {name: _pick(sheet, name, market) for name in columns}
    ).without_empty_rows()


def _role_of(heading: str) -> str | None:
    """In this order, since "Max students" names no applicant, nor "Supervisor" a position."""
    if headings.is_seats(heading) or key(heading) in ("limit", "maxload"):
        return CAP
    if headings.is_group(heading):
        return GROUP
    if headings.is_titled(heading, APPLICANT) or key(heading) == "name":
        return APPLICANT
    return POSITION if headings.is_titled(heading, POSITION) else None


def _places_of(name: str, row: Row) -> list[int]:
    exact = [place for place, heading in enumerate(row) if key(heading) == name]
    return exact or [place for place, heading in enumerate(row) if _role_of(heading) == name]


def _pick(sheet: Sheet, name: str, market: Table) -> int | None:
    """Between such columns as Student ID and Student name, the market's own names decide."""
    places = _places_of(name, sheet.header)
    if len(places) < 2:
        return next(iter(places), None)
    known = {
        APPLICANT: market.applicants,
        POSITION: market.positions,
        GROUP: list(market.groups.values()),
    }
    found = [tidy(as_text(sheet.cells[:, k])).is_in(known.get(name, [])).sum() for k in places]
    if not any(found):
        rivals = listing([sheet.header[place] for place in places])
        problem = f"{rivals} could each be the {name}. Head one of them {name}."
        raise refusal("two-columns", sheet.label, problem)
    return places[found.index(max(found))]


def _with_header(book: Book, names: tuple[str, ...]) -> Book:
    """A dict such as {"Dr Ash": 6}, or a list of such pairs, has none of its own."""
    rows = book.thing
    if isinstance(rows, Mapping) and not any(map(is_list, rows.values())):
        rows = list(rows.items())
    if not isinstance(rows, list | tuple) or not all(is_list(r) and len(r) == 2 for r in rows):
        return book
    rows = [row for row in rows if tuple(row) != names]
    return Book(book.label, thing={name: [row[k] for row in rows] for k, name in enumerate(names)})
