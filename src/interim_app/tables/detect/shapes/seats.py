"""Where the seats stand: in a table of their own, or beside the positions' lists."""

from collections.abc import Iterator
from functools import partial

from interim_app.tables import headings
from interim_app.tables.detect import kinds, roles
from interim_app.tables.detect.kinds import Names
from interim_app.tables.detect.profile import Column, Profile
from interim_app.tables.detect.proposal import SEATS, Proposal
from interim_app.tables.headings import APPLICANT, POSITION, key
from interim_app.tables.inputs import COLUMNS
from interim_app.tables.sheet import listing


def propose(profile: Profile) -> Iterator[Proposal]:
    """A column of positions and a column of whole numbers, under any headings or none."""
    request, known = profile.request, profile.known
    columns = profile.columns
    if len(columns) < 2 or (profile.cells.layout == COLUMNS and len(columns) > 2):
        return
    counts = (
        profile.asked_for(request.seats)
        or [column for column in columns if key(column.heading) in (SEATS, "capacity")]
        or [column for column in columns if headings.is_seats(column.heading)]
    )
    is_plain = bool(counts)
    rest = [column for column in columns if column not in counts] or columns
    names = profile.asked_for(request.names)
    names = names or [column for column in rest if key(column.heading) == POSITION][:1]
    if not names and len(rest) == 2 and not counts and all(each.is_numeric for each in rest):
        names = rest[:1]
    names = names or [max(rest, key=partial(_merit_as_positions, known[POSITION]))]
    if not counts:
        counts = [column for column in rest if column.is_numeric and column not in names]
        counts = [column for column in counts if not headings.is_constraint(column.heading)]
    if len(counts) > 1:  # pandas, R and people all number their rows
        first = counts[0]
        if first is columns[0] and (roles.counts_rows(first.cells) or not first.heading):
            counts = counts[1:]
    counts = [column for column in counts if column not in names]
    refusal = ""
    if len(counts) != 1:
        several = f"{listing([each.heading or str(each) for each in counts])} could each be"
        refusal = f"{several if counts else 'no column is'} the seats. Name it with --seats-column."
    yield Proposal(
        profile,
        SEATS,
        POSITION,
        names,
        seats=counts[0] if counts else None,
        is_plain=is_plain,
        refusal=refusal,
    )


def _merit_as_positions(positions: Names, column: Column) -> tuple[int, bool]:
    return len({cell for cell in column.cells if cell in positions}), not column.is_numeric


def seats_beside_lists(profile: Profile) -> Column | None:
    request = profile.request
    if request.seats:
        return profile.asked_for(request.seats)[0]
    if request.side == APPLICANT or (request.choices and not profile.header):
        return None
    if profile.header:
        return next((each for each in profile.columns if headings.is_seats(each.heading)), None)
    if len(profile.columns) > 2:  # a number between the name and a list of words
        name, second, third = profile.columns[:3]
        is_complete = second.by_row.keys() == name.by_row.keys()
        if is_complete and all(map(kinds.is_number, second.cells)):
            words = [cell for cell in third.cells if kinds.has_letters(cell) or "[" in cell]
            return second if len(words) == len(third.cells) else None
    return None
