"""Where the seats stand: in a table of their own, or beside the positions' lists."""

from collections.abc import Iterator
from functools import partial

from interim_app.notes import refusal
from interim_app.tables import headings, kinds
from interim_app.tables.block import Column
from interim_app.tables.detect import roles
from interim_app.tables.detect.profile import Profile
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.headings import APPLICANT, POSITION, key
from interim_app.tables.kinds import KnownNames
from interim_app.tables.mapping import SEATS
from interim_app.tables.sheet import listing


def propose(profile: Profile) -> Iterator[Proposal]:
    """A column of positions and a column of whole numbers, under any headings or none."""
    request, known = profile.request, profile.known
    columns = profile.free
    if len(columns) < 2 or (
        profile.cells.is_turned and len(columns) > 2 and not request.given.layout
    ):
        return
    # A season's workbook has these two headings, beside whatever others her own table had.
    ours = {name: [each for each in columns if each.heading == name] for name in (POSITION, SEATS)}
    counts = (
        profile.given("seats")
        or (ours[POSITION] and ours[SEATS])
        or [column for column in columns if key(column.heading) in (SEATS, "capacity")]
        or [column for column in columns if headings.is_seats(column.heading)]
    )
    is_plain = bool(counts)
    rest = [column for column in columns if column not in counts] or columns
    names = profile.given("names") or ours[POSITION][:1]
    names = names or [column for column in rest if key(column.heading) == POSITION][:1]
    if not names and len(rest) == 2 and not counts and all(each.is_numeric for each in rest):
        names = rest[:1]
    words = [column for column in rest if not column.is_numeric]
    is_one_number = not counts and len(words) == len(rest) - 1  # which is then the seats
    merit = partial(_merit_as_positions, known[POSITION])
    names = names or [max(words if is_one_number and words else rest, key=merit)]
    if not counts:
        counts = [column for column in rest if column.is_numeric and column not in names]
        counts = [column for column in counts if not headings.is_constraint(column.heading)]
    if len(counts) > 1:  # pandas, R and people all number their rows
        first = counts[0]
        if first is columns[0] and (roles.counts_rows(first.cells) or not first.heading):
            counts = counts[1:]
    counts = [column for column in counts if column not in names]
    refused = None
    if len(counts) != 1:
        several = f"{listing([each.heading or str(each) for each in counts])} could each be"
        problem = f"{several if counts else 'no column is'} the seats."
        name_it = request.remedy("To name that column", seats=None)
        refused = refusal("no-seats", profile.label, problem, name_it)
    yield Proposal(
        profile,
        SEATS,
        POSITION,
        names,
        seats=counts[0] if counts else None,
        is_plain=is_plain,
        refusal=refused,
    )


def _merit_as_positions(positions: KnownNames, column: Column) -> tuple[int, bool]:
    return len({cell for cell in column.cells if cell in positions}), not column.is_numeric


def seats_beside_lists(profile: Profile) -> Column | None:
    request = profile.request
    if request.given.seats is not None:
        return next(iter(profile.given("seats")), None)
    if request.side == APPLICANT or (request.given.choices and not profile.header):
        return None
    if profile.header:
        taken = profile.given("names") + profile.given("choices") + profile.given("number")
        headed = (each for each in profile.free if headings.is_seats(each.heading))
        return next((each for each in headed if each not in taken), None)
    if len(profile.free) > 2:  # a number between the name and a list of words
        name, second, third = profile.free[:3]
        is_complete = second.by_row.keys() == name.by_row.keys()
        if is_complete and all(map(kinds.is_number, second.cells)):
            words = [cell for cell in third.cells if kinds.has_letters(cell) or "[" in cell]
            return second if len(words) == len(third.cells) else None
    return None
