"""A reading as a person can check it: a line for each file, and the same as data."""

import numpy as np

from interim.market.priors import Floats, Indices
from interim_app.tables.detect import hints, kinds
from interim_app.tables.detect.profile import Column
from interim_app.tables.detect.proposal import GRID, LISTS, ORDER, SEATS, Proposal
from interim_app.tables.formats.pages import Page
from interim_app.tables.formats.sources import Book
from interim_app.tables.reading import ColumnReading, FileReading
from interim_app.tables.sheet import BROKEN, listing, say

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 50, 200
_NAMES_IN_A_SENTENCE = 3


def cells_shown(argument: str, book: Book, page: Page | None = None) -> FileReading:
    """The first cells of a page, by default of the likeliest."""
    page = page or max(book.pages, key=hints.wide_rows)
    rows, count = page.preview(_PREVIEW_ROWS, _PREVIEW_COLUMNS)
    rows = [[cell.removeprefix(BROKEN) for cell in row] for row in rows]
    sheets = [sheet.title for sheet in book.sheets]
    return FileReading(argument, page.label, rows, count, sheets, page.title)


def file_reading(proposal: Proposal, book: Book, sentence: str) -> FileReading:
    """Also says it."""
    request, profile = proposal.request, proposal.profile
    reading = cells_shown(request.argument, book, profile.cells.page)
    reading.shape, reading.layout = proposal.shape, proposal.layout
    reading.header = profile.first if profile.header else 0
    roles = _roles(proposal)
    reading.columns = [
        ColumnReading(column.number, column.heading, roles.get(column, "ignored"))
        for column in profile.columns
    ]
    reading.how = "an entry under each name" if request.is_keyed else proposal.describe()
    reading.sentence = sentence
    say(f"{reading.label}: read as {_what(proposal)}, with {reading.how}. {sentence}.")
    return reading


def _roles(proposal: Proposal) -> dict[Column | None, str]:
    of_choices = "choices"
    if proposal.shape == GRID:
        of_choices = "ranks" if proposal.request.has_ranks else "scores"
    return {
        **dict.fromkeys(proposal.unread_of(kinds.TIMES), "time"),
        **dict.fromkeys(proposal.unread_of(kinds.EMAILS), "email"),
        **dict.fromkeys(proposal.choices, of_choices),
        **dict.fromkeys(proposal.names, "names"),
        proposal.number: "scores" if proposal.are_scores else "ranks",
        proposal.seats: SEATS,
    }


def _what(proposal: Proposal) -> str:
    request = proposal.request
    if proposal.shape == GRID:
        numbers = (
            "ranks, 1 being best" if request.has_ranks else f"{request.kind}, higher being better"
        )
        return f"a matrix of the {request.side}s' {numbers}"
    fixed = {SEATS: "seats", ORDER: "one order of the applicants, which all positions share"}
    return fixed.get(proposal.shape, f"the {request.side}s' {LISTS}")


def first_list(
    owners: list[str], names: list[str], owner: Indices, name: Indices, turn: Floats | Indices
) -> str:
    """As in "Ann Lee ranks Kiln, then Loom (and 29 more lists)". The arrays run over entries."""
    first = int(owner.min()) if len(owner) else 0
    entries = np.flatnonzero(owner == first)
    entries = entries[np.argsort(turn[entries], kind="stable")]
    words = "" if len(entries) else "nobody"
    for place, entry in enumerate(entries[:_NAMES_IN_A_SENTENCE]):
        if place:
            words += " = " if turn[entry] == turn[entries[place - 1]] else ", then "
        words += names[name[entry]]
    if len(entries) > _NAMES_IN_A_SENTENCE:
        words += f", then {len(entries) - _NAMES_IN_A_SENTENCE:,} more"
    rest = len(owners) - 1
    more = f" (and {rest:,} more list{'s' if rest > 1 else ''})" if rest else ""
    return _printable(f"{owners[first]} ranks {words}{more}")


def seats_sentence(positions: list[str], counts: Indices, chosen: int) -> str:
    """The first `chosen` of the positions are in the other files."""
    unchosen = f"; nobody chose {listing(positions[chosen:])}" if positions[chosen:] else ""
    return _printable(f"{positions[0]} has {counts[0]:,} of the {counts.sum():,} seats{unchosen}")


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)
