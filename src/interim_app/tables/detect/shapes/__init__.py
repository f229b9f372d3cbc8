"""The shapes that a table may have. Each proposes the readings that fit a profile, if any."""

from collections.abc import Iterator

from interim_app.tables import headings
from interim_app.tables.detect.profile import Profile
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.detect.shapes import entries, grid, lists, seats
from interim_app.tables.kinds import KnownNames
from interim_app.tables.mapping import LISTS, SEATS


def of_each_shape(profile: Profile) -> list[Proposal]:
    """The proposals of every shape that the input may have, and that obey what was given."""
    return list(filter(Proposal.obeys, _propose(profile))) if profile.free else []


def _propose(profile: Profile) -> Iterator[Proposal]:
    request = profile.request
    if request.kind == SEATS:
        yield from seats.propose(profile)
        return
    is_table = not (profile.cells.is_turned or profile.cells.is_keyed)
    grids = list(grid.propose(profile)) if is_table else []
    yield from grids
    if request.is_matrix:
        return
    ranked = list(entries.propose(profile)) if is_table and request.given.shape != LISTS else []
    yield from ranked
    if any(each.number and headings.is_rank_or_score(each.number.heading) for each in ranked):
        return
    for proposal in lists.propose(profile):
        if grids and _reads_numbers_as_ids(proposal, grids[0]):
            continue
        yield proposal
        if is_table and not ranked:
            yield from entries.in_order(proposal)


def _reads_numbers_as_ids(of_lists: Proposal, of_grid: Proposal) -> bool:
    """Though they were said to be ranks or scores.

    If no other file knows the grid's headings, `ranks` is meant for that file.
    """
    profile, request = of_lists.profile, of_lists.request
    if not request.says_grid or set(of_lists.choices).isdisjoint(of_grid.choices):
        return False
    if not request.by_ranks and request.given.best:
        return True
    known = KnownNames.union(profile.known.values())
    is_meant_here = not known or any(title in known for title in of_grid.column_names)
    return is_meant_here and bool(profile.header or not of_grid.profile.header)
