"""Whatever was not read is plainly harmless, or draws a warning that says what it looks like."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import polars as pl

from interim_app.tables import headings
from interim_app.tables.cells import tidy
from interim_app.tables.detect import kinds, roles
from interim_app.tables.detect.kinds import Known
from interim_app.tables.detect.profile import SAMPLE_ROWS
from interim_app.tables.detect.proposal import ENTRIES, GRID, SEATS, Proposal
from interim_app.tables.detect.splitting import words_of
from interim_app.tables.formats.pages import as_text
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import APPLICANT, NAMES, POSITION
from interim_app.tables.sheet import listing, quoted, say, warn

_MOST_SEATS = 500  # a larger number is a year, a code or a sum of money
_COUNT = re.compile(r"(\d{1,9})( ?[-\u2013] ?\d+)?( [^\W\d]+)?")
_HAS_LEFT = re.compile("withdrawn|withdrew|ineligible|dropped out", re.I)
_HOW_MANY = re.compile(r"how many|\b(number|num|no\.?|n)[ _](of )?\w+s\b", re.I)
_YES_OR_NO = {"yes", "no", "y", "n", "x", "true", "false"}
_CONSTRAINTS = (
    "which may be constraints. Shared caps, couples, minimum quotas and several places for one "
    "applicant are not supported, so the result may break them."
)


@dataclass(frozen=True)
class Surroundings:
    """What an unread column is judged by."""

    label: str
    known: Known
    row_names: dict[str, pl.Series]  # by side: for one, or in a pairs table for both
    has_seats: bool
    remedy: str = ""  # for a column that looks like preferences


def warn_of_columns(columns: Iterable[pl.Series], around: Surroundings) -> list[str]:
    """Returns the headings of the columns that drew no warning."""
    by_look = defaultdict(list)
    for cells in columns:
        by_look[_looks_like(cells.name, as_text(cells), around)].append(cells.name)
    for look, names in by_look.items():
        if look:
            warn(f"{around.label}: ignoring the columns {listing(names)}, {look}")
    return by_look[""]


def _looks_like(heading: str, texts: pl.Series, around: Surroundings) -> str:
    cells = tidy(texts.filter(texts != "").head(SAMPLE_ROWS)).to_list()
    kind = kinds.kind_of(cells)
    if kind in (kinds.EMPTY, kinds.TIMES):
        return ""
    is_remark = headings.is_note(heading) or (
        kind == kinds.EMAILS and not headings.is_titled(heading, POSITION)
    )
    if headings.is_constraint(heading) and not is_remark:
        return _CONSTRAINTS
    by_position = _by_position(texts, around)
    counts_applicants = bool(by_position) and headings.is_titled(heading, APPLICANT)
    is_label = (headings.is_name(heading) and not counts_applicants) or heading.startswith(
        "column "
    )
    if roles.counts_rows(cells) and (is_label or around.has_seats or len(cells) > 3):
        return ""
    are_counts = _are_counts(by_position)
    if are_counts and not around.has_seats and set(by_position) != {"1"}:
        return "which may be the seats. If so, head it seats, or name it with --seats-column."
    if are_counts and len(set(by_position)) > 1 and not (is_label or is_remark):
        return _CONSTRAINTS
    if kind in kinds.NUMERIC and headings.is_data(heading) and not is_remark:
        return f"which look like preferences.{around.remedy}"
    for side in NAMES:
        is_copy = side in around.row_names and (around.row_names[side] == texts).all()
        if _names_agents(cells, kind, side, around) and not is_copy:
            return f"which name {side}s, and are not used.{around.remedy}"
    if is_remark:
        return ""
    if headings.is_veto(heading) or any(map(_HAS_LEFT.fullmatch, cells)):
        return "which may rule pairs out. Take those off the lists."
    if kind == kinds.WHOLE and _HOW_MANY.search(heading) and headings.is_titled(heading, POSITION):
        return _CONSTRAINTS
    values = {cell.casefold() for cell in by_position} - _YES_OR_NO
    fewest = 1 if is_label and kind == kinds.NAMES else 2
    is_shared = fewest <= len(values) < len(by_position)
    return _CONSTRAINTS if is_shared and kind in (kinds.NAMES, kinds.WHOLE, kinds.EMAILS) else ""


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


def account_for_table(
    proposal: Proposal, known: Known, has_seats: bool, again: Iterable[Proposal] = ()
) -> None:
    """For its unread columns, and whatever stands below it. It may be read `again`, as seats."""
    used = {each.seats.number for each in again if each.seats}
    profile, side = proposal.profile, proposal.request.side
    names = {proposal.row_side: pl.Series(proposal.row_names, dtype=pl.String)}
    remedy = "" if proposal.shape == SEATS else f" To read them, use --{side}-choices."
    around = Surroundings(profile.label, known, names, has_seats, remedy)
    unread = [each for each in proposal.unread if each.number not in used]
    columns = [pl.Series(each.heading or str(each), profile.texts(each)) for each in unread]
    silent = warn_of_columns(columns, around)
    # In these two shapes, such a column may be a part of the preferences that went wrong.
    suspect, look = [], ""
    if proposal.shape == GRID and not headings.item_in(proposal.choices[0].heading):
        suspect = [each for each in proposal.unread_of(kinds.NAMES) if each.heading in silent]
        suspect = [column for column in suspect if not headings.is_aside(column.heading)]
        look = "which hold words, not numbers"
        if proposal.request.names or proposal.request.choices:
            suspect = []
    elif proposal.shape == ENTRIES and not proposal.number:
        suspect = [each for each in proposal.unread if each.is_numeric and each.heading in silent]
        look = "which may order the entries. If so, head one rank or score."
    if suspect:
        titles = listing([column.heading for column in suspect])
        warn(f"{profile.label}: ignoring the columns {titles}, {look}")
    if proposal.subtitles:
        warn(
            f"{proposal.at_name(min(proposal.subtitles))}: ignoring "
            f"{listing(list(proposal.subtitles.values()))}, which may be a title. For an empty "
            "list, put a dash beside the name."
        )
    if profile.end is not None:
        rows = list(profile.cells.rows_from(profile.end).values())
        where = f"{profile.label}, row {profile.end}"
        start = listing(list(rows[0].values()), 3)
        if all(len(row) == 1 for row in rows):
            say(f"{where}: ignored the note {start}")
        else:
            warn(f"{where}: another table starts here ({start}), and is not read. Give it a file.")


def account_for_parts(
    book: Book, read: Collection[str], known: Known, has_seats: bool = True
) -> None:
    """For each sheet of a workbook, or key of a JSON object, that is not among the `read`."""
    is_unasked = len(book.found) > 1  # whoever picks one sheet knows of the others
    for title, cells in book.parts().items():
        if title in read or book.ours:
            continue
        words = words_of(cells)
        numbers = [word for word in words if word != "1" and not word.startswith("[")]
        sides = [f"{side}s" for side in NAMES if any(word in known[side] for word in words)]
        start = f"{book.label}: the {'sheet' if book.sheets else 'key'} {quoted(title)} is not read"
        if headings.is_constraint(title) and not headings.is_seats(title):
            warn(f"{start}. It holds cells {_CONSTRAINTS}")
        elif sides:
            warn(f"{start}, though it names {' and '.join(sides)}, and so may matter")
        elif is_unasked and any(map(headings.is_plainly_choices, cells)):
            warn(f"{start}, though it seems to hold lists")
        elif not has_seats and not book.sheets and _are_counts(numbers):
            warn(f"{start}, though its numbers may be the seats. If so, give each position's.")
