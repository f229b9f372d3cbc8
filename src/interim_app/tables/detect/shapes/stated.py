"""The proposal that the user stated. Columns that she left open are taken in their usual order."""

from collections.abc import Iterator

from interim_app.tables.detect.profile import Profile
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.headings import APPLICANT
from interim_app.tables.mapping import ENTRIES, GRID, LISTS, ORDER, SEATS, Mapping

_ROLES = {
    LISTS: ("choices",),
    ENTRIES: ("number", "choices"),
    GRID: ("choices",),
    ORDER: ("number",),
    SEATS: ("seats",),
}


def is_complete(given: Mapping) -> bool:
    needed = ("shape", "layout", "header", "names", "seats", *_ROLES[given.shape or LISTS])
    return all(getattr(given, name) is not None for name in needed)


def propose(profile: Profile) -> Iterator[Proposal]:
    request, given = profile.request, profile.request.given
    shape = given.shape or _implied_shape(profile)
    if shape is None or (shape == SEATS) != (request.kind == SEATS):
        return
    if request.is_matrix and shape not in (GRID, ORDER):
        return
    if shape == ORDER and request.side == APPLICANT:
        return
    if shape == GRID:
        profile = profile.with_header()
    columns = {role: profile.given(role) for role in ("names", "number", "choices", "seats")}
    spare = [each for each in profile.free if not any(each in some for some in columns.values())]
    if given.names is None and given.numbered_from is None and spare:
        columns["names"] = [spare.pop(0)]
    for role in _ROLES[shape]:
        if getattr(given, role) is not None:
            continue
        if role != "choices":
            columns[role] = [each for each in spare if each.is_numeric][-1:]
        else:
            columns[role] = spare[:1] if shape == ENTRIES else spare
        spare = [each for each in spare if each not in columns[role]]
    has_owners = bool(columns["names"]) or given.numbered_from is not None
    if not has_owners or not (shape == ORDER or columns[_ROLES[shape][-1]]):
        return
    row_side = {ORDER: APPLICANT, GRID: request.row_side or APPLICANT}.get(shape, request.side)
    proposal = Proposal(
        profile,
        shape,
        row_side,
        columns["names"],
        columns["choices"] if "choices" in _ROLES[shape] else [],
        profile.turns() if shape == LISTS else [],
        number=next(iter(columns["number"]), None) if "number" in _ROLES[shape] else None,
        seats=next(iter(columns["seats"]), None),
        is_plain=True,
    )
    if proposal.obeys():
        yield proposal


def _implied_shape(profile: Profile) -> str | None:
    request, given = profile.request, profile.request.given
    if request.kind == SEATS:
        return SEATS if given.seats else None
    if given.number:
        return ENTRIES if len(profile.free) > 2 or not request.may_be_order else ORDER
    if given.numbered_from is not None:
        return GRID if request.is_matrix or request.says_grid else LISTS
    return None
