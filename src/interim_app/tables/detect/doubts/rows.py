"""Doubts of where a table starts and ends."""

from collections import Counter

from interim_app.tables import headings, kinds
from interim_app.tables.detect import roles
from interim_app.tables.detect.doubts.evidence import FEWEST_TO_TELL, Doubt, entries_of, is_frame
from interim_app.tables.detect.extent import gaps
from interim_app.tables.detect.header import Certainty
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.kinds import KnownNames
from interim_app.tables.mapping import GRID, ROWS
from interim_app.tables.sheet import listing, quoted
from interim_app.tables.splitting import words_of


def first_row_may_be_header(one: Proposal) -> Doubt:
    profile = one.profile
    if profile.cells.is_keyed or one.request.given.gives("layout") or one.layout != ROWS:
        return None
    if len(profile.rows) < FEWEST_TO_TELL or not one.names:
        return None
    if not (why := _sets_first_row_apart(one)):
        return None
    remedy = one.request.remedy
    return f"the first row is read as the list of {quoted(one.row_names[0])}, but {why}.", [
        remedy("If it is a header", header=profile.rows[0]),
        remedy("If not", header=profile.header_row),
    ]


def _sets_first_row_apart(one: Proposal) -> str:
    profile = one.profile
    owners, top = profile.known[one.row_side], profile.rows[0]
    if profile.partners and not profile.header and _chooses_strangers(one, top):
        return "other files lack most of its choices"
    if one.row_names[0] in owners:
        return ""
    entries = entries_of(one)
    first = [name for row, _, name in entries if row == top]
    if owners:
        rest = (name not in owners for name in one.row_names[1:])
        chooses = any(name in profile.partners and not kinds.is_number(name) for name in first)
        is_alone = not any(rest) or any(map(kinds.has_letters, first))
        is_apart = is_alone and not chooses and not profile.header
        return "no other file has that name" if first and is_apart else ""
    uses = Counter(name for _, _, name in entries)
    others = [uses[name] > 1 for row, _, name in entries if row != top]
    own = sum(uses[name] == 1 for name in first)
    if profile.header:
        is_apart = own == len(first) > 1 and sum(others) > 0.9 * len(others)
    else:
        is_apart = 2 * own > len(first) and 2 * sum(others) >= len(others) > 0
    return "others hardly share its choices" if is_apart else ""


def _chooses_strangers(one: Proposal, row: int) -> bool:
    cells = [column.by_row.get(row, "") for column in one.choices]
    words = [cell for cell in cells if kinds.has_letters(cell) and not kinds.is_nothing(cell)]
    known = sum(any(name in one.profile.partners for name in words_of([cell])) for cell in words)
    return len(words) > 1 and 2 * known < len(words)


def header_may_be_first_row(one: Proposal) -> Doubt:
    profile, titles = one.profile, list(one.profile.header.values())
    known = KnownNames.union(profile.known.values())
    if not titles or profile.certainty == Certainty.CERTAIN or is_frame(one):
        return None
    if one.shape == GRID:  # whose headings are names
        are_numbers = all(kinds.is_number(column.heading) for column in one.choices)
        is_open = are_numbers and profile.certainty == Certainty.POSSIBLE and bool(one.corner)
        is_open &= not known or one.corner in known
    else:
        is_open = not known and not headings.series(profile.header) and one.layout == ROWS
        is_open &= not any(map(_is_heading, titles))
        headed = [column.heading for column in one.choices if column.heading]
        is_open &= len(headed) < 2 or not roles.are_of_one_family(headed)
    if not is_open:
        return None
    remedy = one.request.remedy
    return f"the row {listing(titles, 3)} is taken for a header.", [
        remedy("If there is none", header=0),
        remedy("To confirm", header=profile.header_row),
    ]


def _is_heading(cell: str) -> bool:
    return headings.is_aside(cell) or headings.is_choice(cell) or headings.is_rank_or_score(cell)


def rows_after_a_gap(one: Proposal) -> Doubt:
    """They may be the other side's lists, which ids would not give away."""
    profile = one.profile
    starts = gaps(profile.rows)
    if len(starts) != 1 or profile.known[one.row_side] or one.layout != ROWS:
        return None
    above = {name for row, _, name in entries_of(one) if row < starts[0]}
    below = {name for row, _, name in entries_of(one) if row >= starts[0]}
    place = profile.rows.index(starts[0])
    if min(place, len(profile.rows) - place) < 2 or any(map(kinds.has_letters, above & below)):
        return None
    if not below or starts[0] - 1 in profile.cells.row_sizes:
        return None
    reason = (
        f"another table may start in row {starts[0]}, below a blank row, but "
        f"{listing(one.row_names[place:], 3)} are read as {one.row_side}s."
    )
    remedy = one.request.remedy
    return reason, [
        remedy("If they are not", last_row=profile.rows[place - 1]),
        remedy("If they are", last_row=0),
    ]
