"""Whatever was not read is plainly harmless, or draws a note that says what it looks like.

The note is a doubt if that may be a part of the preferences or of the seats.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from interim_app.notes import DOUBT, WARNING, Notes, Place, Remedy, note
from interim_app.tables import headings, kinds
from interim_app.tables.block import SAMPLE_ROWS, Column
from interim_app.tables.cells import tidy
from interim_app.tables.detect import roles
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.formats.pages import as_text
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import APPLICANT, NAME_COLUMNS, POSITION, key, other
from interim_app.tables.inputs import owner_of, remedy
from interim_app.tables.kinds import Known
from interim_app.tables.mapping import GRID, LISTS, SEATS
from interim_app.tables.sheet import listing, quoted
from interim_app.tables.splitting import words_of

SEVERAL_PLACES = "several places for one applicant are not supported"

_MOST_SEATS = 500  # a larger number is a year, a code or a sum of money
_COUNT = re.compile(r"(\d{1,9})( ?[-\u2013] ?\d+)?( [^\W\d]+)?")
_HAS_LEFT = re.compile("withdrawn?|withdrew|ineligible|dropped out", re.I)
_HOW_MANY = re.compile(r"how many|\b(number|num|no\.?|n)[ _](of )?\w+s\b", re.I)
_PLACES = re.compile(r"(place|seat|slot|spot|course|project|placement|session)s([\W_]|$)", re.I)
_WHEREABOUTS = re.compile(r"time ?zone|\b(link|url|city|town|address|location)\b", re.I)
_YES_OR_NO = {"yes", "no", "y", "n", "x", "true", "false"}
_ROOMS = re.compile(r"room|venue|hall|building|space", re.IGNORECASE)
_SEATS_TOO_MANY = 3  # for each applicant, on a sheet whose title does not say that they are seats

# What an unread column may look like, by the kind of its note.
_LOOKS = {
    "unread-constraint": "which may be constraints. Shared caps and minimum quotas count only if "
    "you ask, and couples and several places for one applicant are not supported.",
    "unread-places": f"which may ask for more than one place, but {SEVERAL_PLACES}.",
    "unread-seats": "which may be the seats.",
    "unread-numbers": "which look like preferences.",
    "unread-applicants": "which name applicants, and are not used.",
    "unread-positions": "which name positions, and are not used.",
    "unread-veto": "which may rule pairs out. Take those off the lists.",
    "unread-withdrawn": "which may rule pairs out: someone may have withdrawn. Delete her row.",
    "unread-new": "which the saved mapping does not know, and which may be choices.",
    "unread-words": "which hold words, not numbers.",
}


@dataclass(frozen=True)
class Surroundings:
    """What an unread column is judged by."""

    known: Known
    has_seats: bool
    uses: Collection[str]  # of the roles group and minimum
    notes: Notes
    row_names: dict[str, pl.Series] = field(default_factory=dict)  # in a pairs table, both sides'


def account_for_pairs(
    columns: Iterable[pl.Series], label: str, read: str, around: Surroundings
) -> None:
    """For the other columns of a pairs table. `read` says which are read."""
    by_look = defaultdict(list)
    for cells in columns:
        by_look[_looks_like(cells.name, as_text(cells), around)].append(cells.name)
    for look, names in by_look.items():
        if look:
            more = {"unread-seats": " If so, head it seats.", "unread-numbers": f" {read}"}
            text = f"ignoring the columns {listing(names)}, {_LOOKS[look]}{more.get(look, '')}"
            around.notes.add(note(DOUBT if look == "unread-seats" else WARNING, look, label, text))


def _looks_like(heading: str, texts: pl.Series, around: Surroundings) -> str:
    """One of the _LOOKS, or nothing."""
    cells = tidy(texts.filter(texts != "").head(SAMPLE_ROWS)).to_list()
    kind = kinds.kind_of(cells)
    says_yes = any(cell.casefold() not in ("no", "n", "false", "0", "-") for cell in cells)
    has_left = (_HAS_LEFT.search(heading) and says_yes) or any(map(_HAS_LEFT.fullmatch, cells))
    if has_left and not headings.is_note(heading):
        return "unread-withdrawn"
    if kind in (kinds.EMPTY, kinds.TIMES):
        return ""
    is_address = kind == kinds.EMAILS and not headings.is_titled(heading, POSITION)
    is_remark = headings.is_note(heading) or is_address or bool(_WHEREABOUTS.search(heading))
    if kind == kinds.WHOLE and list(around.row_names) == [APPLICANT] and _counts_places(heading):
        return "unread-places" if set(cells) != {"1"} else ""
    if headings.is_constraint(heading) and not is_remark:
        return "unread-constraint"
    by_position = _by_position(texts, around)
    counts_applicants = bool(by_position) and headings.is_titled(heading, APPLICANT)
    is_label = not heading or (headings.is_name(heading) and not counts_applicants)
    if roles.counts_rows(cells) and (is_label or around.has_seats or len(cells) > 3):
        return ""
    are_counts = _are_counts(by_position)
    if are_counts and not around.has_seats and set(by_position) != {"1"}:
        return "unread-seats"
    if are_counts and len(set(by_position)) > 1 and not (is_label or is_remark):
        return "unread-constraint"
    if kind in kinds.NUMERIC and headings.is_data(heading) and not is_remark:
        return "unread-numbers"
    for side in NAME_COLUMNS:
        is_copy = side in around.row_names and (around.row_names[side] == texts).all()
        if _names_agents(cells, kind, side, around) and not is_copy:
            return f"unread-{side}s"
    if is_remark:
        return ""
    if headings.is_veto(heading):
        return "unread-veto"
    if kind == kinds.WHOLE and _HOW_MANY.search(heading) and headings.is_titled(heading, POSITION):
        return "unread-constraint"
    values = {cell.casefold() for cell in by_position} - _YES_OR_NO
    fewest = 1 if is_label and kind == kinds.WORDS else 2
    is_shared = fewest <= len(values) < len(by_position)
    is_groupable = kind in (kinds.WORDS, kinds.WHOLE, kinds.EMAILS)
    return "unread-constraint" if is_shared and is_groupable else ""


def _counts_places(heading: str) -> bool:
    """As in "places wanted" or "Number of projects"."""
    asks_how_many = _HOW_MANY.search(heading) and headings.is_titled(heading, POSITION)
    return bool(asks_how_many) or headings.is_seats(heading) or bool(_PLACES.search(heading))


def _by_position(texts: pl.Series, around: Surroundings) -> list[str]:
    """Each position's value, if the column has no more than one for each."""
    if POSITION not in around.row_names:
        return []
    rows = pl.DataFrame({"position": around.row_names[POSITION], "text": texts}).filter(
        pl.col("text") != ""
    )
    distinct = rows.unique()
    is_chance = len(around.row_names) == 2 and distinct.height == rows.height
    return [] if is_chance or distinct["position"].is_duplicated().any() else list(distinct["text"])


def _are_counts(cells: list[str]) -> bool:
    """Most are such as 2, "1-2" or "2 students", and none is large."""
    found = filter(None, (_COUNT.fullmatch(kinds.as_id(cell.strip())) for cell in cells))
    counts = [int(each[1]) for each in found]
    return 2 * len(counts) > len(cells) and max(counts) <= _MOST_SEATS


def _names_agents(cells: list[str], kind: str, side: str, around: Surroundings) -> bool:
    """Half the cells name one. Numbers may be ids by chance, so all must be, and beside lists."""
    cells = [cell for cell in cells if kinds.kind_of_cell(cell) != kinds.EMPTY]
    naming = sum(any(word in around.known[side] for word in words_of([cell])) for cell in cells)
    if kind in kinds.NUMERIC:
        return naming == len(cells) and side not in around.row_names
    return 2 * naming >= len(cells)


def account_for_tables(proposals: list[Proposal], around: Surroundings) -> None:
    """A table may be read twice, as lists and as seats or a shared order."""
    by_table = defaultdict(list)
    for proposal in proposals:
        by_table[proposal.profile.label].append(proposal)
    for readings in by_table.values():
        first, *again = sorted(readings, key=lambda one: one.shape == SEATS)
        used = {each.number for one in again for each in (one.seats, one.number) if each}
        with around.notes.about(first.request.argument) as notes:
            names = {first.row_side: pl.Series(first.row_names, dtype=pl.String)}
            _account_for_columns(first, used, replace(around, notes=notes, row_names=names))
            _account_for_rows(first, notes)


def _account_for_columns(one: Proposal, used: set[int], around: Surroundings) -> None:
    profile, given = one.profile, one.request.given
    settled = [*one.details["time"], *(profile.given("ignore") if given.gives("ignore") else ())]
    for role in {"group", "minimum"}.intersection(around.uses):
        settled += one.details[role]
    if "group" in around.uses:  # whose address repeats as its name does
        settled += one.details["email"]
    by_look: dict[tuple[str, bool], list[Column]] = defaultdict(list)
    for column in one.unread:
        if column.number not in used and column not in settled:
            texts = pl.Series(profile.texts(column), dtype=pl.String)
            look = _looks_like(column.heading, texts, around) or _words_in_a_grid(one, column)
            if _is_new_choice(one, column):
                look = "unread-new"
            by_look[look, _may_be_misread(one, column, look)].append(column)
    for (look, is_doubt), columns in by_look.items():
        if look:
            titles = listing([column.heading or str(column) for column in columns])
            text = f"ignoring the columns {titles}, {_LOOKS[look]}"
            remedies = _remedies(one, look, [each.heading or each.number for each in columns])
            around.notes.add(
                note(DOUBT if is_doubt else WARNING, look, profile.label, text, *remedies)
            )


def _is_new_choice(one: Proposal, column: Column) -> bool:
    """A saved Mapping says nothing of a column that its own file lacked."""
    earlier = one.request.given.headings
    if not earlier or column.heading in earlier or one.shape not in (LISTS, GRID):
        return False
    if one.shape == GRID:
        return column.is_numeric
    return headings.is_choice(column.heading) or column.holds_any(set(one.chosen))


def _words_in_a_grid(one: Proposal, column: Column) -> str:
    """There they may be a part of the preferences that went wrong."""
    given = one.request.given
    if (
        one.shape != GRID
        or headings.item_in(one.choices[0].heading)
        or given.names
        or given.choices
    ):
        return ""
    is_odd = column.kind == kinds.WORDS and not headings.is_aside(column.heading)
    return "unread-words" if is_odd else ""


def _may_be_misread(one: Proposal, column: Column, look: str) -> bool:
    """Unless its heading or the user has said that it is no part of the preferences."""
    given, heading = one.request.given, column.heading
    if look in ("unread-places", "unread-new", "unread-withdrawn"):
        return True
    if look == "unread-seats":
        return not given.gives("seats")
    if one.shape == SEATS or given.gives("choices") or headings.is_veto(heading):
        return False
    if look == f"unread-{other(one.row_side)}s":
        return not headings.is_past(heading)
    if look == "unread-numbers":
        is_ranked = bool(one.number and headings.is_rank(one.number.heading))
        return one.shape not in (LISTS, GRID) and not (is_ranked or given.gives("number"))
    return look == "unread-words" and heading in one.profile.known[other(one.row_side)]


def _remedies(one: Proposal, look: str, columns: list[str | int]) -> list[Remedy]:
    ignored = [each.heading or each.number for each in one.profile.given("ignore")]
    ignore = one.request.remedy("If they do not matter", ignore=ignored + columns)
    if look == "unread-seats":
        return [remedy(SEATS, "If so", seats=columns[:1]), ignore]
    if (
        look in ("unread-numbers", "unread-new", f"unread-{other(one.row_side)}s")
        and one.shape != SEATS
    ):
        role = "number" if look == "unread-numbers" and one.number else "choices"
        return [ignore, one.request.remedy("To read them", **{role: None})]
    rules: dict[str, dict[str, Any]] = {"group": {"caps": None}, "minimum": {"minimums": True}}
    found = [role for role in rules for each in one.details[role] if each.heading in columns]
    return [*(Remedy(f"To use the {role}", rules[role]) for role in found), ignore]


def _account_for_rows(one: Proposal, notes: Notes) -> None:
    profile, request = one.profile, one.request
    skipped = [profile.rows[place] for place in one.subtitles] or request.given.skip_rows or ()
    rows = {k: list(profile.cells.sample[k].values()) for k in skipped if k in profile.cells.sample}
    if one.subtitles or any(len(row) > 1 for row in rows.values()):
        notes.warn(
            "unread-rows",
            Place(profile.label, f"row {min(skipped)}"),
            f"ignoring {listing([*one.subtitles.values()] or [row[0] for row in rows.values()])}, "
            "which may be a title. For an empty list, put a dash beside the name.",
            request.remedy("To say which rows are titles", skip_rows=None),
        )
    start = next((row for row in profile.cells.row_sizes if row > profile.last_row), None)
    below = list(profile.cells.rows_from(start).values()) if profile.last_row and start else []
    if below:
        where, first = Place(profile.label, f"row {start}"), listing(list(below[0].values()), 3)
        if all(len(row) == 1 for row in below):
            notes.say("footer", where, f"ignored the note {first}")
        elif request.given.gives("last_row"):
            notes.warn("unread-table", where, f"the rows from here on ({first}) are not read.")
        else:
            notes.doubt(
                "unread-table",
                where,
                f"another table starts here ({first}), and is not read. Give it a file.",
                request.remedy("If it does not matter", last_row=profile.last_row),
            )


def may_be_rooms(one: Proposal, applicants: int, notes: Notes) -> bool:
    """A sheet that nobody asked for may hold other capacities, if its title does not say."""
    page = one.profile.cells.page
    if not page.title or any(headings.is_titled(page.title, word) for word in (SEATS, POSITION)):
        return False
    assert one.seats
    says_seats = key(one.seats.heading) == SEATS
    counts = filter(str.isdecimal, map(kinds.as_id, one.profile.texts(one.seats)))
    are_many = sum(map(float, counts)) >= _SEATS_TOO_MANY * applicants
    use_it = remedy(SEATS, "If they are the seats of the positions", sheet=page.title)
    if _ROOMS.search(page.title) or (are_many and not says_seats):
        text = "not read, since these may be the sizes of rooms."
        notes.doubt("unread-seats", page.label, text, use_it)
        return True
    is_untitled = page.title[-1].isdecimal()  # as in Sheet2
    names_rooms = any(map(_ROOMS.search, one.profile.header.values()))
    if not says_seats and (names_rooms or not is_untitled):
        use_it = replace(use_it, when="If that is right")
        notes.doubt("guessed-sheet", page.label, "read as the seats.", use_it)
    return False


def account_for_books(
    books: dict[str, Book], read: set[tuple[object, str | None]], around: Surroundings
) -> None:
    """`read` has the origin and the title of each table that was read."""
    first_of_each = {book.origin: argument for argument, book in reversed(books.items())}
    for origin, argument in first_of_each.items():
        # A side's table is not missed if the user gave that side another.
        parts = [books[argument].part(owner_of(name)) for name in books]
        titles = {title for whose, title in read if whose == origin and title}
        if titles := titles | {part.title for part in parts if part}:
            notes = replace(around.notes, argument=argument)
            account_for_parts(books[argument], titles, replace(around, notes=notes))


def account_for_parts(book: Book, read: Collection[str], around: Surroundings) -> None:
    """For each sheet of a workbook, or key of a JSON object, that is not among the `read`."""
    is_unasked = len(book.found) > 1  # whoever picks one sheet knows of the others
    for title, cells in book.parts().items():
        if title in read or book.ours:
            continue
        words = words_of(cells)
        numbers = [word for word in words if word != "1" and not word.startswith("[")]
        sides = [
            f"{side}s" for side in NAME_COLUMNS if any(word in around.known[side] for word in words)
        ]
        has_lists = is_unasked and any(map(headings.is_plainly_choices, cells))
        if headings.is_constraint(title) and not headings.is_seats(title):
            level, look = WARNING, f". It holds cells {_LOOKS['unread-constraint']}"
        elif sides:
            level = DOUBT if has_lists or (is_unasked and len(sides) > 1) else WARNING
            look = f", though it names {' and '.join(sides)}, and so may matter."
        elif has_lists:
            level, look = DOUBT, ", though it seems to hold lists."
        elif not around.has_seats and not book.sheets and _are_counts(numbers):
            level = DOUBT
            look = ", though its numbers may be the seats. If so, give each position's."
        else:
            continue
        text = f"the {'sheet' if book.sheets else 'key'} {quoted(title)} is not read{look}"
        argument = around.notes.argument
        can_pick = level == DOUBT and book.sheets and argument
        picks = (
            [remedy(argument, "To confirm the sheet that is read", sheet=None)] if can_pick else []
        )
        around.notes.add(note(level, "unread-part", book.label, text, *picks))
