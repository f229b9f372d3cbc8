"""The shapes that a table may have. Each proposes the readings that fit a profile, if any."""

from collections.abc import Iterator

from interim_app.tables import headings
from interim_app.tables.detect.kinds import Names
from interim_app.tables.detect.profile import Profile
from interim_app.tables.detect.proposal import SEATS, Proposal
from interim_app.tables.detect.shapes import entries, grid, lists, seats
from interim_app.tables.inputs import ROWS


def of_each_shape(profile: Profile) -> Iterator[Proposal]:
    """The proposals of every shape that the input may have."""
    request = profile.request
    if not profile.columns:
        return
    if request.kind == SEATS:
        yield from seats.propose(profile)
        return
    is_table = profile.cells.layout == ROWS and not request.is_keyed
    grids = list(grid.propose(profile)) if is_table else []
    yield from grids
    if request.is_matrix:
        return
    ranked = list(entries.propose(profile)) if is_table else []
    yield from ranked
    if any(each.number and headings.is_rank_or_score(each.number.heading) for each in ranked):
        return
    for proposal in lists.propose(profile):
        if grids and _overrules_ranks_flag(proposal, grids[0]):
            continue
        yield proposal
        if is_table and not ranked:
            yield from entries.in_order(proposal)


def _overrules_ranks_flag(of_lists: Proposal, of_grid: Proposal) -> bool:
    """Unless no other file knows the grid's headings, so that the flag is meant for that file."""
    profile, known = of_lists.profile, Names.union(of_lists.profile.known.values())
    if not (profile.request.says_grid and profile.header):
        return False
    is_meant_here = not known or any(title in known for title in of_grid.column_names)
    return is_meant_here and not set(of_lists.choices).isdisjoint(of_grid.choices)
