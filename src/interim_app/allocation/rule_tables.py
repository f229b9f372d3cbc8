"""Find the columns of a table of caps or of fixed places, by their headings."""

import re
from collections.abc import Mapping

from interim_app.notes import Notes, refusal
from interim_app.store.table import Table
from interim_app.tables import headings
from interim_app.tables.cells import tidy
from interim_app.tables.formats.objects import is_list
from interim_app.tables.formats.pages import as_text
from interim_app.tables.formats.sources import Book, open_source
from interim_app.tables.headings import APPLICANT, POSITION, key
from interim_app.tables.kinds import is_number
from interim_app.tables.picking import pick_columns
from interim_app.tables.sheet import Row, Sheet, Source, listing, quoted

GROUP, CAP = "group", "cap"

_YES_OR_NO = re.compile(r"y(es)?|no?|true|false|ja|nein|oui|non|[x✓✔✗✘]", re.IGNORECASE)
_HARMLESS_WORDS = re.compile(r"title|fixed|agreed|(pre-?)?(assigned|allocated)", re.IGNORECASE)


def rule_table(
    source: Source | Book,
    title: str,
    columns: tuple[str, ...],
    market: Table,
    encoding: str | None,
    notes: Notes,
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
    candidates = {name: _candidates(sheet, name, market) for name in columns}
    _tell_how_read(sheet, title, {name: each for name, each in candidates.items() if each}, notes)
    picked = {name: next(iter(places), None) for name, places in candidates.items()}
    return pick_columns(sheet, picked).without_empty_rows()


def _tell_how_read(
    sheet: Sheet, title: str, candidates: dict[str, list[int]], notes: Notes
) -> None:
    taken = {places[0]: name for name, places in candidates.items()}
    cells = {k: list(filter(None, tidy(as_text(column)))) for k, column in enumerate(sheet.cells)}
    unused = [k for k in cells if cells[k] and k not in taken]
    called = [quoted(each) if each else f"column {k}" for k, each in enumerate(sheet.header, 1)]
    roles = ", ".join(f"the {name} in {called[k]}" for k, name in taken.items())
    rest = f" Not used: {', '.join(called[k] for k in unused)}." if unused else ""
    notes.say("read-as", sheet.label, f"read as {title}, with {roles}.{rest}")
    for name, (place, *rivals) in candidates.items():
        if rivals or not _is_plain(sheet.header[place], name):
            text = f"we guessed that {called[place]} has the {name}. Head the right column {name}."
            notes.doubt("guessed-column", sheet.label, text)
    for k in unused:
        if _could_be_a_rule(sheet.header[k], cells[k]):
            text = (
                f"{called[k]} has numbers or yes/no marks, and is not used: every row counts as it "
                f"stands. Correct the {title} by it if it matters, and delete the column."
            )
            notes.doubt("unread-column", sheet.label, text)


def _is_plain(heading: str, name: str) -> bool:
    """Unlike "Previous project", which only mentions a side."""
    return name in (GROUP, CAP) or headings.is_name(_HARMLESS_WORDS.sub("", heading))


def _could_be_a_rule(heading: str, cells: list[str]) -> bool:
    is_id = headings.is_aside(heading) and key(heading).endswith(("id", "number"))
    marks = [cell for cell in cells if is_number(cell) or _YES_OR_NO.fullmatch(cell)]
    return not is_id and 2 * len(marks) >= len(cells)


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


def _candidates(sheet: Sheet, name: str, market: Table) -> list[int]:
    """The likeliest first. Between Student ID and Student name, the market's own names decide."""
    places = _places_of(name, sheet.header)
    if len(places) < 2:
        return places
    known = {
        APPLICANT: market.applicants,
        POSITION: market.positions,
        GROUP: list(market.groups.values()),
    }
    found = {k: tidy(as_text(sheet.cells[:, k])).is_in(known.get(name, [])).sum() for k in places}
    if not any(found.values()):
        rivals = listing([sheet.header[place] for place in places])
        problem = f"{rivals} could each be the {name}. Head one of them {name}."
        raise refusal("two-columns", sheet.label, problem)
    return sorted((k for k in places if found[k]), key=lambda k: -found[k])


def _with_header(book: Book, names: tuple[str, ...]) -> Book:
    """A dict such as {"Dr Ash": 6}, or a list of such pairs, has none of its own."""
    rows = book.thing
    if isinstance(rows, Mapping) and not any(map(is_list, rows.values())):
        rows = list(rows.items())
    if not isinstance(rows, list | tuple) or not all(is_list(r) and len(r) == 2 for r in rows):
        return book
    rows = [row for row in rows if tuple(row) != names]
    return Book(book.label, thing={name: [row[k] for row in rows] for k, name in enumerate(names)})
