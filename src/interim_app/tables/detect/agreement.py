"""What only shows when the files are held against each other."""

from collections.abc import Sequence
from dataclasses import replace

from interim_app.notes import Notes, laid_on, refusal
from interim_app.tables import headings, kinds
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.headings import APPLICANT, NAME_COLUMNS, POSITION, other
from interim_app.tables.mapping import ENTRIES, GRID, LISTS
from interim_app.tables.sheet import listing


def check(proposals: Sequence[Proposal], seats: Proposal | None, notes: Notes) -> None:
    lists = [one for one in proposals if one.shape in (LISTS, ENTRIES, GRID)]
    if sorted(one.request.side for one in lists) == list(NAME_COLUMNS):
        _refuse_a_stranger(lists, seats)
        _refuse_swapped_sides(lists, seats)
    if not (seats and any(map(kinds.has_letters, seats.row_names))):  # or those would show it
        _doubt_sides(lists, notes)
    _admit_unused_best(proposals, notes)


def _refuse_a_stranger(both: list[Proposal], seats: Proposal | None) -> None:
    """Of two files that share no name, the fault is with the one that looks less like lists."""
    first, second = (one.agents for one in both)
    if any(not first[side].folded.isdisjoint(second[side].folded) for side in NAME_COLUMNS):
        return

    def merit(one: Proposal) -> tuple[bool, bool]:
        seated = seats.agents[POSITION].folded if seats else set()
        return not seated.isdisjoint(one.agents[POSITION].folded), one.is_plain

    stranger, sound = sorted(both, key=merit)
    if merit(stranger) < merit(sound) and not stranger.is_plain:
        side = stranger.request.side
        if not stranger.agents[side].folded.isdisjoint(sound.agents[other(side)].folded):
            why = (
                f"Its rows are those of {other(side)}s, such as {listing(stranger.row_names, 3)}. "
                "One order for all positions needs numbers beside the names, or the names alone."
            )
        else:
            why = (
                f"It has none of the names in {sound.profile.label}, such as "
                f"{listing(sound.row_names, 3)}. As it was read, its {side}s are "
                f"{listing(stranger.row_names, 3)}."
            )
        with laid_on(stranger.request.argument):
            raise refusal(
                "no-shared-name",
                stranger.profile.label,
                f"this does not look like the {side}s' lists. {why}",
            )


def _refuse_swapped_sides(both: list[Proposal], seats: Proposal | None) -> None:
    """Two files that confirm each other do so just as well if they have changed places."""
    first = min(both, key=lambda one: one.request.side != APPLICANT)
    seated = set(filter(kinds.has_letters, seats.agents[POSITION].folded)) if seats else set()
    if seated & first.agents[APPLICANT].folded and not seated & first.agents[POSITION].folded:
        with laid_on(first.request.argument):
            raise refusal(
                "sides-swapped",
                first.profile.label,
                f"given as the applicants' lists, but the seats name its owners, such as "
                f"{listing(first.row_names, 3)}. The two sides' files seem to be swapped.",
            )


def _doubt_sides(lists: list[Proposal], notes: Notes) -> None:
    """A title such as "Student rankings" may mean the lists by them, or the lists of them."""
    are_all_odd = len(lists) > 1 and all(map(_is_headed_as_other_side, lists))
    if any(one.request.given.gives("names") for one in lists):
        return
    for one in lists:
        is_odd = _is_headed_as_other_side(one)
        if one.shape == ENTRIES and one.names:  # whose column of partners has a heading too
            is_odd |= len(lists) == 1 and not headings.is_aside(one.corner)
        titles = [one.profile.cells.page.title, *(each.heading for each in one.choices[:1])]
        says_own_side = any(headings.is_titled(title, one.row_side) for title in titles)
        if are_all_odd or (is_odd and says_own_side):
            replace(notes, argument=one.request.argument).doubt(
                "sides-swapped",
                one.profile.label,
                f"read as the {one.row_side}s' lists, though its names are headed {one.names[0]}. "
                "Check whether the sides are swapped.",
                one.request.remedy("If they are not", names=[one.names[0].number]),
            )
            return


def _is_headed_as_other_side(one: Proposal) -> bool:
    return one.shape != GRID and headings.is_titled(one.corner, other(one.row_side))


def _admit_unused_best(proposals: Sequence[Proposal], notes: Notes) -> None:
    """Numbers were said to be ranks or scores, and none were read as such."""
    is_ranks_used = any(one.best for one in proposals)
    for one in proposals:
        request = one.request
        if one.best or not request.given.gives("best") or (request.by_ranks and is_ranks_used):
            continue
        are_ids = bool(one.chosen) and all(map(kinds.is_number, one.chosen))
        if request.given.gives("shape") or (request.by_ranks and not are_ids):
            continue
        why = "no column is read as ranks or scores."
        remedies = [request.remedy("To confirm", shape=one.shape)]
        if are_ids:
            ids = listing(one.chosen, 3)
            why = f"{ids} are read as names, since no header says whom each is for."
        if request.other_keys:
            why += f" {listing(request.other_keys)} is not read."
        if not one.profile.cells.is_keyed:
            remedies.append(request.remedy("If each column is one partner", shape=GRID))
        told = "--ranks" if request.by_ranks else f"that {request.given.best} numbers are best"
        text = f"{told} was not used: {why}"
        replace(notes, argument=request.argument).doubt(
            "unused-best", one.profile.label, text, *remedies
        )
