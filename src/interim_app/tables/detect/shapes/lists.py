"""The proposal that a table has a row for each list."""

from collections.abc import Iterator

from interim_app.notes import refusal
from interim_app.tables import headings, kinds
from interim_app.tables.block import Column
from interim_app.tables.detect import roles
from interim_app.tables.detect.header import Certainty
from interim_app.tables.detect.profile import Profile
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.detect.request import Request
from interim_app.tables.detect.shapes.seats import seats_beside_lists
from interim_app.tables.headings import POSITION, other
from interim_app.tables.kinds import KnownNames
from interim_app.tables.mapping import LISTS


def propose(profile: Profile) -> Iterator[Proposal]:
    """A row for each list."""
    request, side = profile.request, profile.request.side
    seats = seats_beside_lists(profile)
    names, asked = profile.given("names"), profile.given("choices")
    if twice := [column for column in asked if column in names]:
        raise refusal(
            "two-roles", profile.label, f"{twice[0]} is given both as names and as choices"
        )
    free = [column for column in profile.free if column not in (seats, *names, *asked)]
    if not profile.header:
        free = [column for column in free if column not in profile.given("email")] or free
    if not names and not free:
        return
    if profile.header:
        names, choices = _names_and_choices(profile, free, names, asked)
        if _are_ranks_or_scores(request, choices, profile.known[other(side)]):
            return
    else:
        if not names and len(free) > 2 and _is_timestamp(free[0], profile):
            free = free[1:]
        names = names or free[:1]
        choices = asked or [column for column in free if column not in names]
    turns = profile.turns() if asked else roles.turns_of(choices)
    refused = None
    if not asked and (rivals := roles.second_list(choices, turns)):
        problem = (
            f"columns {rivals[0].number} and {rivals[1].number}, headed {rivals[0]} and "
            f"{rivals[1]}, are both the same choice. Give each list a row of its own."
        )
        one_set = request.remedy("To name one set of columns", choices=None)
        refused = refusal("two-lists", profile.label, problem, one_set)
    in_order = sorted(range(len(choices)), key=turns.__getitem__)
    is_turned = profile.cells.is_turned
    titles = [column.heading for column in choices]
    may_head_columns = profile.certainty == Certainty.POSSIBLE and not roles.are_of_one_family(
        titles
    )
    yield Proposal(
        profile,
        LISTS,
        side,
        names,
        choices=[choices[k] for k in in_order],
        turns=sorted(turns),
        seats=seats,
        is_plain=profile.certainty == Certainty.CERTAIN,
        is_unusual=bool(profile.header) if is_turned else may_head_columns,
        oddities=int(headings.is_rank(names[0].heading) and not is_turned),
        refusal=refused,
    )


def _is_timestamp(column: Column, profile: Profile) -> bool:
    """A position may be named by a time, but then the applicants' lists name it."""
    side = profile.request.side
    is_chosen = side == POSITION and (
        not profile.known[side] or column.holds_any(profile.known[side])
    )
    return column.kind == kinds.TIMES and ":" in column.cells[0] and not is_chosen


def _names_and_choices(
    profile: Profile, free: list[Column], names: list[Column], asked: list[Column]
) -> tuple[list[Column], list[Column]]:
    """Under a header. The user may have given the `names`, or `asked` for some choices."""
    side = profile.request.side
    partners = profile.known[other(side)]
    likely = partners or roles.shared_names(free)
    choices = asked or roles.headed_choices(free, likely, bool(partners))
    others = [column for column in free if column not in choices]
    names = names or roles.name_columns(others or free, profile.known[side], side)
    last_of_names = max(column.number for column in names)
    after = [column for column in others if column.number > last_of_names]
    choices = [column for column in choices if column not in names]
    choices = choices or roles.choices_by_content(after, likely, bool(partners))
    if not asked and choices and choices[-1].number >= max(profile.header):
        past_header = [column for column in after if column.number > choices[-1].number]
        choices += [column for column in past_header if not partners or column.holds_any(partners)]
    return names, choices


def _are_ranks_or_scores(request: Request, choices: list[Column], partners: KnownNames) -> bool:
    """Numbers under headings that may be names are ids only if the user or the other side says."""
    numeric = [column for column in choices if column.is_numeric]
    titles = [column.heading for column in numeric if column.heading]
    if len(titles) < 2 or request.says_ids or any(map(headings.is_plainly_choices, titles)):
        return False
    if any(title in partners for title in titles):
        return True
    header = {column.number: column.heading for column in choices}
    is_series = headings.series(header) and kinds.has_letters(titles[0])
    return not (is_series or all(column.holds_any(partners) for column in numeric))
