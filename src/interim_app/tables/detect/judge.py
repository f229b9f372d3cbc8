"""The choice of one reading for each file: the readings that agree best with each other."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from interim.errors import InputError
from interim_app.notes import Refusal, Remedy, laid_on, refusal
from interim_app.tables import kinds
from interim_app.tables.detect import candidates, hints
from interim_app.tables.detect.header import Certainty
from interim_app.tables.detect.locating import Input
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.headings import APPLICANT, NAME_COLUMNS, POSITION, other
from interim_app.tables.kinds import Known, KnownNames
from interim_app.tables.mapped import describe
from interim_app.tables.mapping import GRID, LISTS, LOW, ORDER, ROWS, SEATS
from interim_app.tables.sheet import listing

Readings = Sequence[Proposal]  # one for each file


class Misfit(NamedTuple):
    """Less is better, and each count only settles a tie in those before it."""

    faults: int  # with the names that the other side does not know
    near_misses: int  # names that it knows only in another letter case, or that a grid omits
    without_header: int
    not_plain_grids: int
    mixed_names: int  # sides whose own names are partly numbers, and partly words
    unusual: tuple[bool, ...]
    rows_left_whole: int  # by the separator
    lists_not_in_a_cell: int


def choose(inputs: list[Input], seats: Input | None, given: Known) -> dict[str, Proposal]:
    """A proposal by argument, for each input and any readable seats. The `given` names help."""
    proposals: dict[Input, list[Proposal]] = {}
    knew: dict[Input, list[set[str]]] = {}
    everything = sorted(inputs, key=lambda each: each.request.side)
    if seats:
        everything.insert(0, seats)
    # The first file is read knowing nothing of the rest, so all have a second turn.
    for each in 2 * everything:
        so_far = _best(list(proposals.values()), given)[0]
        others = [one for one in so_far if one.request is not each.request]
        known = {
            side: KnownNames.union([given[side], *(one.mentioned[side] for one in others)])
            for side in NAME_COLUMNS
        }
        if knew.get(each) == [names.exact for names in known.values()]:
            continue
        knew[each] = [names.exact for names in known.values()]
        if each is seats:
            proposals.pop(each, None)
            with suppress(InputError):  # which is raised when the seats themselves are read
                proposals[each] = [choose_seats(each, known)]
        else:
            with laid_on(each.request.argument):
                proposals[each] = candidates.propose(each, known)
    best = _best(list(proposals.values()), given)
    chosen = [_only_one(rivals) for rivals in zip(*best, strict=True)]
    return {proposal.request.argument: proposal for proposal in chosen}


def choose_seats(seats: Input, known: Known) -> Proposal:
    """The reading that names the most positions."""

    def merit(proposal: Proposal) -> tuple[int, ...]:
        side = proposal.row_side
        found = proposal.agents[side].folded & known[side].folded
        return not proposal.refusal, len(found), hints.wide_rows(proposal.profile.cells.page)

    return _only_one([max(candidates.propose(seats, known), key=merit)])


def _best(proposals: list[list[Proposal]], given: Known) -> list[Readings]:
    choices: list[Readings] = list(product(*proposals))
    if len(choices) == 1:
        return choices
    misfits = [_misfit(readings, given) for readings in choices]
    least = min(misfits)
    return [readings for readings, misfit in zip(choices, misfits, strict=True) if misfit == least]


def _misfit(readings: Readings, given: Known) -> Misfit:
    faults, near_misses = sum(one.faults for one in readings), 0
    for one, side in product(readings, NAME_COLUMNS):
        names = one.agents[side]
        for roll in _rolls(side, one, readings, given):
            faults += len(names.folded - roll.folded)
            near_misses += len(names.exact - roll.exact)
        for grid in readings:
            if grid.shape == GRID and one.shape != SEATS:
                near_misses += len(names.folded - grid.agents[side].folded)
    sides = {one.request.side for one in readings if one.shape not in (SEATS, ORDER)}
    if len(sides) == 1 and not any(given.values()):
        faults += sum(map(_names_on_both_sides, readings))
    return Misfit(
        faults,
        near_misses,
        without_header=sum(one.profile.certainty < Certainty.LIKELY for one in readings),
        not_plain_grids=sum(not (one.shape == GRID and one.is_plain) for one in readings),
        mixed_names=sum(one.has_mixed_names for one in readings),
        unusual=tuple(one.is_unusual for one in readings),
        rows_left_whole=-sum(hints.wide_rows(one.profile.cells.page) for one in readings),
        lists_not_in_a_cell=sum(not (one.shape == LISTS and one.separator) for one in readings),
    )


def _rolls(side: str, one: Proposal, readings: Readings, given: Known) -> Iterator[KnownNames]:
    """Who is in a side, according to each of its own files but `one`."""
    if one.shape == SEATS:  # which may name positions that nobody chose
        return
    if given[side]:
        yield given[side]
    for source in readings:
        if source is one or source.request.side != side or source.shape == ORDER:
            continue
        # Seats may omit positions, so they cannot show which way a grid of numeric ids runs.
        is_numbered = one.shape == GRID and all(each.is_numeric for each in one.names[:1])
        if not (source.shape == SEATS and is_numbered):
            yield source.agents[side]


def _names_on_both_sides(proposal: Proposal) -> int:
    """With no other side to confirm them, these show that lists were read across."""
    both = proposal.agents[APPLICANT].exact & proposal.agents[POSITION].exact
    return sum(not kinds.is_number(name) for name in both) if proposal.shape != GRID else 0


def _only_one(proposals: Readings) -> Proposal:
    """Refuse a file if the readings that fit it equally well differ in what they say."""
    first = min(proposals, key=lambda proposal: len(proposal.unread))
    with laid_on(first.request.argument):
        for proposal in proposals:
            if proposal.refusal:
                raise proposal.refusal
        for rival in proposals:
            if rival.layout != first.layout or _meaning(rival) != _meaning(first):
                raise _two_readings(first, rival)
    return first


def _meaning(proposal: Proposal) -> tuple[object, ...]:
    return proposal.row_names, proposal.agents[other(proposal.row_side)].exact


def _two_readings(*readings: Proposal) -> Refusal:
    ways = [_way_to(one, readings) for one in sorted(readings, key=lambda one: one.layout != ROWS)]
    return refusal(
        "two-readings", readings[0].profile.label, "this can be read in two ways.", *ways
    )


def _way_to(one: Proposal, readings: Readings) -> Remedy:
    """The fields in which it differs from the other reading."""
    request, mappings = one.request, [each.table().mapping for each in readings]
    own = mappings[readings.index(one)]
    fields = {"layout": one.layout}
    for name in "separator", "shape", "header", "names", "choices":
        if getattr(mappings[0], name) != getattr(mappings[1], name):
            if name in ("separator", "shape") or mappings[0].layout == mappings[1].layout:
                fields[name] = getattr(own, name)
    if one.shape == GRID and request.kind == LISTS and not request.given.best:
        fields["best"] = LOW
    owners = one.column_names if one.row_side != request.side else one.row_names
    how = describe(one.table())
    return request.remedy(f"If the {request.side}s are {listing(owners, 3)} ({how})", **fields)
