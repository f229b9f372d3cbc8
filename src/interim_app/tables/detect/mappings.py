"""A complete Mapping for each input, with a note for each guess."""

from collections.abc import Collection
from dataclasses import replace

from interim.errors import InputError
from interim_app.notes import Notes, laid_on, note_of, refusal
from interim_app.tables import headings
from interim_app.tables.detect import agreement, doubts, hints, judge, unread
from interim_app.tables.detect.locating import Input
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.detect.shapes import order
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import APPLICANT, NAME_COLUMNS
from interim_app.tables.kinds import Known, KnownNames
from interim_app.tables.mapped import MappedTable
from interim_app.tables.mapping import GRID, ORDER, SEATS

NO_SEATS = "each position has one seat, because the seats could not be read"


def propose(
    inputs: list[Input],
    seats: Input | None,
    books: dict[str, Book],
    given: Known,
    notes: Notes,
    *,
    has_seats: bool = False,
    uses: Collection[str] = (),
) -> dict[str, MappedTable]:
    """By argument. The `given` names come from elsewhere, as do the seats if it `has_seats`.

    `books` are the whole files, by argument.
    `uses` has the roles, of group and minimum, that the caller will follow.
    """
    proposals = judge.choose(inputs, seats, given)
    seats_first = proposals.pop(SEATS, None)
    _leave_ranks_to_the_grid(proposals)
    agreement.check(list(proposals.values()), seats_first, notes)
    known = {
        side: KnownNames.union([given[side], *(one.agents[side] for one in proposals.values())])
        for side in NAME_COLUMNS
    }
    if seats and (chosen := _seats(seats, known, notes)):
        proposals[SEATS] = chosen
    for argument, proposal in proposals.items():
        with notes.about(argument) as own:
            doubts.admit_guesses(proposal, own)
    has_seats = has_seats or any(one.seats for one in proposals.values())
    around = unread.Surroundings(known, has_seats, uses, notes)
    is_told = bool(seats and seats.book.ours)  # when the season was started
    strange = [one for argument, one in proposals.items() if argument != SEATS or not is_told]
    unread.account_for_tables(strange, around)
    read = {
        (each.book.origin, proposals[each.request.argument].profile.cells.sheet) for each in inputs
    }
    if seats:  # if it was not read, that has been said
        title = proposals[SEATS].profile.cells.sheet if SEATS in proposals else seats.title
        read.add((seats.book.origin, title))
    unread.account_for_books(books, read, around)
    return {argument: proposal.table() for argument, proposal in proposals.items()}


def _leave_ranks_to_the_grid(proposals: dict[str, Proposal]) -> None:
    """`ranks` names no file. Where a grid needs it, it may not be meant for a column of marks."""
    has_grid = any(one.shape == GRID for one in proposals.values())
    for argument, one in proposals.items():
        if has_grid and one.shape == ORDER and one.number and one.request.by_ranks:
            if headings.is_score(one.number.heading):
                request = replace(one.request, given=one.request.given.giving(best=None))
                (proposals[argument],) = order.propose(replace(one.profile, request=request))


def _seats(seats: Input, known: Known, notes: Notes) -> Proposal | None:
    """Seats that nobody asked for are no reason to refuse the rest."""
    own = replace(notes, argument=SEATS)
    try:
        with laid_on(SEATS):
            proposal = _choose_seats(seats, known)
    except InputError as error:
        if not seats.is_unasked or seats.book.ours:
            raise
        own.doubt("unread-seats", "", f"{NO_SEATS}: {note_of(error)}")
        return None
    if seats.is_unasked and unread.may_be_rooms(proposal, len(known[APPLICANT]), own):
        return None
    return proposal


def _choose_seats(seats: Input, known: Known) -> Proposal:
    """If no column can be the seats, rows of different widths are the likely cause."""
    try:
        return judge.choose_seats(seats, known)
    except InputError as error:
        cells = max(seats.pages, key=lambda cells: hints.wide_rows(cells.page))
        widths = {number: max(row) for number, row in cells.sample.items()}
        if max(widths.values()) == 1:  # typed with spaces
            widths = {number: len(row[1].split()) for number, row in cells.sample.items()}
        first, *rest = widths
        odd = [number for number in rest if widths[number] != widths[first]]
        kind = note_of(error).kind
        is_other_table = kind == "wrong-shape" and bool(hints.hint(seats.book, "a seats table"))
        has_other_cause = is_other_table or kind in ("no-column", "no-header")
        if not odd or not cells.separator or has_other_cause:
            raise
        raise refusal(
            "ragged-seats",
            seats.book.label,
            f"the rows differ in width: row {first} has {widths[first]} cells, and row {odd[0]} "
            f"has {widths[odd[0]]}. Write each as position,seats.",
        ) from None
