"""The proposal that a table has a row for each entry of a list."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations, repeat

from interim_app.tables import headings, kinds
from interim_app.tables.block import Column
from interim_app.tables.detect import roles
from interim_app.tables.detect.header import Certainty
from interim_app.tables.detect.profile import Profile
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.detect.shapes.seats import seats_beside_lists
from interim_app.tables.headings import key, other
from interim_app.tables.kinds import KnownNames
from interim_app.tables.mapping import ENTRIES

_MOST_COLUMNS_OF_ENTRIES = {False: 8, True: 20}  # by whether one is headed as ranks or scores
_REPEATS = 0.75  # with at most this share distinct, names repeat more than second answers explain


def propose(profile: Profile) -> Iterator[Proposal]:
    """A row for each entry: an owner, a partner, and a rank or a score."""
    request, known = profile.request, profile.known
    side = request.side
    seats = seats_beside_lists(profile) if profile.header else None
    free = [column for column in profile.free if column is not seats]
    is_headed = any(headings.is_rank_or_score(column.heading) for column in free)
    numbers = profile.given("number")
    is_told = bool(numbers) or request.given.shape == ENTRIES
    if len(free) > _MOST_COLUMNS_OF_ENTRIES[is_headed or is_told] or request.given.number == ():
        return
    if headings.series(profile.header) and not is_told:
        return
    if len(free) > 3:
        free = [column for column in free if column.kind != kinds.TIMES]
        free = [each for each in free if each.is_numeric or not headings.is_note(each.heading)]
    names, asked = profile.given("names"), profile.given("choices")
    if len(asked) > 1 or not any(column.is_numeric for column in free):
        return
    distinct = {}
    for column in free:
        texts = profile.texts(column)
        distinct[column] = len(set(texts)) / max(len(texts), 1)

    def fits(owner: Column, partner: Column, number: Column) -> bool:
        if not number.is_numeric or names[:1] not in ([], [owner]) or asked not in ([], [partner]):
            return False
        if is_told:
            return numbers in ([], [number])
        if any(";" in cell or "=" in cell for cell in number.cells):  # lists of ids
            return False
        heads_owners = headings.is_titled(owner.heading, side)
        heads_both = heads_owners and headings.is_titled(partner.heading, other(side))
        if not headings.is_rank_or_score(number.heading):
            if heads_both and distinct[owner] <= _REPEATS and _varies_in_lists(owner, number):
                return True
            if request.says_numbers and not request.by_ranks and distinct[owner] < 1:
                return len(free) == 3 or not partner.is_numeric
            firsts = _share_with_a_first(owner, number)
            if len(profile.header) >= len(free) == 3 and firsts == 1:
                return True
            may_be_grid = sum(column.is_numeric for column in free) > 2
            may_be_grid &= owner.is_numeric and not partner.is_numeric
            return distinct[owner] <= _REPEATS and firsts > 0.5 and not may_be_grid
        if heads_both:
            return True
        are_agents = all(headings.is_name(column.heading) for column in (owner, partner))
        if len(free) == 3:
            return distinct[owner] < 1 or are_agents or key(number.heading) == "rank"
        return distinct[owner] <= _REPEATS or (are_agents and distinct[owner] < 1)

    def merit(columns: tuple[Column, ...]) -> tuple[float, ...]:
        owner, partner, number = columns
        return (
            headings.is_rank_or_score(number.heading),
            _is_all_known(owner, known[side]) + _is_all_known(partner, known[other(side)]),
            "rank" not in key(partner.heading),
            not headings.is_titled(number.heading, other(side)),
            headings.is_titled(owner.heading, side),
            headings.is_titled(partner.heading, other(side)),
            not headings.is_titled(owner.heading, other(side)),
            headings.is_choice(partner.heading),
            len(set(zip(owner.cells, partner.cells, strict=False))),
            _share_with_a_first(owner, number),
            kinds.EMAILS not in (owner.kind, partner.kind),
        )

    fitting = [columns for columns in permutations(free, 3) if fits(*columns)]
    if not profile.header and sum(column.is_numeric for column in free) > 2:
        is_full = len(free) == 3 and len({len(column.cells) for column in free}) == 1
        fitting = [columns for columns in fitting if columns[0] is free[0] and is_full]
    if fitting:
        owner, partner, number = max(fitting, key=merit)
        others = [column for column in free if column not in (partner, number)]
        joined = roles.name_columns(others, known[side], side, owner)
        yield Proposal(
            profile,
            ENTRIES,
            side,
            names=names or (joined if len(joined) == 2 else [owner]),
            choices=[partner],
            number=number,
            seats=seats,
            is_plain=profile.certainty == Certainty.CERTAIN,
        )


def _varies_in_lists(owner: Column, number: Column) -> bool:
    """Unlike a detail of the owner, and unlike a count of the rows."""
    cells = {(name, number.by_row.get(row)) for row, name in owner.by_row.items()}
    return len(cells) > len(set(owner.cells)) and not roles.counts_rows(number.cells)


def _is_all_known(column: Column, known: KnownNames) -> bool:
    """But for a few slips."""
    return sum(cell in known for cell in column.cells) > 0.75 * len(column.cells)


def _share_with_a_first(owner: Column, number: Column) -> float:
    """Of the owners, those who have a rank of 1."""
    firsts = {owner.by_row.get(row) for row, cell in number.by_row.items() if cell == "1"}
    return len(firsts) / max(len(set(owner.cells)), 1)


def in_order(of_lists: Proposal) -> Iterator[Proposal]:
    """Lists of one name each, under names that repeat, are the entries of longer lists."""
    if len(of_lists.choices) != 1 or of_lists.separator:
        return
    answers = list(zip(of_lists.row_names, of_lists.times or repeat(""), strict=False))
    answers = [answer for answer in answers if answer[0]]  # those of one time are one answer
    is_form = headings.number_in(of_lists.choices[0].heading)
    if not is_form and len(set(answers)) < len(answers):
        yield replace(of_lists, shape=ENTRIES)
