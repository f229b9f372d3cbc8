"""Pairs from applicant-by-position matrices, as published data comes."""

from dataclasses import replace

import numpy as np

from interim.errors import InputError, suggestion
from interim.market.priors import RULED_OUT, Floats, indices
from interim_app.tables import headings
from interim_app.tables.detect.kinds import Names
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.headings import APPLICANT, NAMES, POSITION, PRIORS, RANKS, VALUES, other
from interim_app.tables.inputs import BLANK, COLUMNS, ROWS, Inputs, Request
from interim_app.tables.readers import plausibility, report
from interim_app.tables.readers.grid import Grid
from interim_app.tables.readers.names import Spellings
from interim_app.tables.readers.plausibility import Numbers
from interim_app.tables.sheet import MAX_FAULTS, Mask, listing, quoted, refuse_all, warn
from interim_app.tables.stated import StatedPairs


def pairs_of_matrices(given: dict[str, Grid], inputs: Inputs, spellings: Spellings) -> StatedPairs:
    kinds = [{name.split("_")[1] for name in given if name.startswith(side)} for side in NAMES]
    if not given or (all(kinds) and kinds[0] != kinds[1]):
        raise InputError(
            "give both sides' lists, both sides' priors, both sides' values, or all four matrices. "
            "A side that gives nothing at all is indifferent."
        )
    first = next(iter(given.values()))
    grids = {
        name.removesuffix("s"): _aligned(each, first, spellings) for name, each in given.items()
    }
    is_confirmed = len({grid.label for grid in grids.values()}) > 1  # by a second file
    for side, names in zip(NAMES, (first.applicants, first.positions), strict=True):
        spellings.ask_about_slips(side, first.label, names, lambda *_: is_confirmed)
    listed = listed_cells(grids, inputs)
    applicant, position = np.nonzero(listed)
    numbers = {name: grid.numbers[listed] for name, grid in grids.items()}
    for kind in PRIORS, VALUES:
        for name, partners in kind, kind[::-1]:
            if partners in grids and name not in grids:
                numbers[name] = np.where(np.isnan(numbers[partners]), np.nan, 1.0)
    label = " and ".join(dict.fromkeys(grid.label for grid in grids.values()))
    sides = first.applicants, first.positions, indices(applicant), indices(position)
    pairs = StatedPairs(label, *sides, numbers)
    pairs.warn_if_all_ruled_out()
    return _from_ranks(pairs) if inputs.ranks else pairs


def first_list(grid: Grid, request: Request, inputs: Inputs) -> str:
    """The first agent's row or column, in words."""
    owners, names, cells = grid.applicants, grid.positions, grid.numbers[0]
    if request.side == POSITION:
        owners, names, cells = names, owners, grid.numbers[:, 0]
    refused = np.nan if inputs.unacceptable in (None, BLANK) else float(inputs.unacceptable)
    listed = indices(np.flatnonzero(np.isfinite(cells) & (cells != refused)))
    turn = cells[listed] if request.has_ranks else -cells[listed]
    return report.first_list(owners, names, 0 * listed, listed, turn)


def check_grid(grid: Grid, proposal: Proposal) -> None:
    """That what was given as lists holds ranks, and that it runs the way in which it was read."""
    request, side = proposal.request, proposal.request.side
    if request.has_ranks and not request.ranks and not looks_ranked(grid, side):
        if np.isin(grid.numbers[np.isfinite(grid.numbers)], (0, 1)).all():
            ticks = listing([column.heading for column in proposal.choices], 8)
            raise InputError(
                f"{grid.label}: the columns {ticks} hold only 0 and 1, as a form's tick boxes do, "
                "and so give no order. Give a column for each choice, or for each partner's rank."
            )
        raise InputError(
            f"{grid.label}: this is a matrix of numbers. If 1 is best, add --ranks. If higher "
            f"is better, pass it as --{side}-values. If they are ids, add --{side}-layout {ROWS}."
        )
    if request.layout is None and (reason := _why_it_may_be_transposed(grid, proposal)):
        stay, turn = (ROWS, COLUMNS) if side == APPLICANT else (COLUMNS, ROWS)
        warn(
            f"{grid.label}: read with a row for each applicant, but it may be transposed, since "
            f"{reason}. Pass --{side}-layout {stay} to confirm, or {turn} if rows are positions."
        )


def _why_it_may_be_transposed(grid: Grid, proposal: Proposal) -> str:
    request, corner = proposal.request, proposal.names[0].heading
    is_form = request.side == APPLICANT and headings.item_in(proposal.choices[0].heading)
    if grid.turned or is_form or headings.is_titled(corner, APPLICANT):
        return ""
    rows, columns = Names(grid.applicants).folded, Names(grid.positions).folded
    applicants, positions = (proposal.profile.known[side].folded for side in NAMES)
    if rows == positions != columns:
        return "its rows have the names of the positions"
    if len(rows & applicants) > len(columns & applicants):
        return ""
    if headings.is_titled(corner, POSITION):
        return f"its corner says {quoted(corner)}"
    if rows == columns and len(rows) > 1:
        return "its rows and columns have the same names"
    if request.has_ranks and looks_ranked(grid, other(request.side)):
        if not looks_ranked(grid, request.side):
            return "its ranks run the other way"
    return (
        "no other file names the applicants" if request.side == POSITION and not applicants else ""
    )


def looks_ranked(grid: Grid, side: str) -> bool:
    lists = np.sort(grid.numbers if side == NAMES[0] else grid.numbers.T)  # blanks go last
    is_strict = np.all((lists == np.arange(lists.shape[1]) + 1) | np.isnan(lists))
    return bool(is_strict) or plausibility.look_like_ranks(
        _as_numbers(grid, NAMES.index(side), None)
    )


def _aligned(grid: Grid, first: Grid, spellings: Spellings) -> Grid:
    if grid is first:
        return grid
    places = []
    for side, what, names, wanted in (
        (APPLICANT, "row", grid.applicants, first.applicants),
        (POSITION, "column", grid.positions, first.positions),
    ):
        meant = spellings.respell(side, names, wanted, lambda _: grid.label, shown=1)
        place = {name: k for k, name in enumerate(meant if len({*meant}) == len(names) else names)}
        if unshared := place.keys() ^ set(wanted):
            name = min(unshared)
            has, lacks = (grid, first) if name in place else (first, grid)
            raise InputError(
                f"{lacks.label}: no {what} {quoted(name)}, which {has.label} has."
                f"{suggestion(name, unshared - {name})} Every matrix needs a row for each "
                "applicant and a column for each position."
            )
        places.append([place[name] for name in wanted])
    numbers = grid.numbers[np.ix_(*places)]
    return replace(grid, applicants=first.applicants, positions=first.positions, numbers=numbers)


def listed_cells(grids: dict[str, Grid], inputs: Inputs) -> Mask:
    """The pairs that no matrix rules out. Checks the numbers on the way."""
    # Beside priors, a blank value is one that is not yet known.
    needed = [name for name in grids if name in PRIORS] or list(grids)
    refused = []
    for name, grid in grids.items():
        refused.append(grid.numbers == RULED_OUT)
        if inputs.unacceptable == BLANK or (inputs.ranks and name in needed):
            refused.append(np.isnan(grid.numbers))
        if inputs.unacceptable not in (None, BLANK):
            refused.append(grid.numbers == float(inputs.unacceptable))
    listed: Mask = ~np.any(refused, axis=0)
    _check(grids, inputs)
    if inputs.ranks:
        faults = [(grid, (grid.numbers == 0) & listed) for grid in grids.values()]
        problem = "0 is not a rank. If it means unlisted, pass --unacceptable 0."
    else:
        faults = [(grids[name], np.isnan(grids[name].numbers) & listed) for name in needed]
        problem = f"the cell is blank. Fill it in, or pass --unacceptable {BLANK} or --ranks."
    messages = [
        f"{grid.at(i, j)}: {problem}"
        for grid, bad in faults
        for i, j in np.argwhere(bad)[:MAX_FAULTS]
    ]
    refuse_all(messages, sum(int(bad.sum()) for _, bad in faults))
    return listed


def _check(grids: dict[str, Grid], inputs: Inputs) -> None:
    for side, kinds in enumerate(zip(PRIORS, VALUES, strict=True)):
        given = [grids[name] for name in kinds if name in grids]
        numbers = [_as_numbers(grid, side, inputs.unacceptable) for grid in given]
        if inputs.ranks:
            for each in numbers:
                plausibility.check_ranks(
                    replace(each, cells=np.where(each.cells, each.cells, np.nan))
                )
        elif numbers:
            plausibility.check_scores(*numbers)
            for grid, each in zip(given, numbers, strict=True):
                _check_zeros(grid, each)


def _as_numbers(grid: Grid, side: int, unacceptable: float | str | None) -> Numbers:
    cells = grid.numbers.flatten()
    if unacceptable not in (None, BLANK):
        cells[cells == float(unacceptable)] = np.nan
    owner = indices(np.indices(grid.numbers.shape)[side].ravel())
    owners, width = (grid.applicants, grid.positions)[side], len(grid.positions)
    return Numbers(cells, owner, owners, grid.label, lambda place: grid.at(*divmod(place, width)))


def _check_zeros(grid: Grid, numbers: Numbers) -> None:
    """Whole columns of the source only, and only where zeros are not common elsewhere."""
    zero = (numbers.cells == 0).reshape(grid.numbers.shape)
    whole = zero.all(axis=int(grid.turned), keepdims=True) & zero
    if zero.size > 3 and whole.any() and 5 * (zero & ~whole).sum() <= (~whole).sum():
        plausibility.check_zeros(replace(numbers, cells=np.where(whole.ravel(), 0.0, np.nan)))


def _from_ranks(pairs: StatedPairs) -> StatedPairs:
    """In the columns of ranks, unless there are two sets of them, which become negated scores."""
    if len(pairs.numbers) == 4:
        return replace(pairs, numbers={name: -cells for name, cells in pairs.numbers.items()})
    kind = PRIORS if PRIORS[0] in pairs.numbers else VALUES
    numbers = {rank: pairs.numbers[name] for rank, name in zip(RANKS, kind, strict=True)}
    return replace(pairs, numbers=numbers, met=np.full(len(pairs.applicant), kind == VALUES))


def with_mean_priors(pairs: StatedPairs) -> StatedPairs:
    """Scores with all four columns. Where there are no priors, a partner's mean value stands in."""
    if RANKS[0] in pairs.numbers:
        return pairs
    numbers = dict(pairs.numbers)
    if PRIORS[0] not in numbers:
        warn("no priors were given, so each is constructed: that partner's mean value")
        partners = pairs.position, pairs.applicant
        for prior, value, partner in zip(PRIORS, VALUES, partners, strict=True):
            means = np.bincount(partner, numbers[value]) / np.maximum(np.bincount(partner), 1)
            # Rounding error would break true ties.
            numbers[prior] = np.array([float(f"{mean:.12g}") for mean in means])[partner]
    blank: Floats = np.full(len(pairs.applicant), np.nan)
    return replace(pairs, numbers={name: numbers.get(name, blank) for name in PRIORS + VALUES})
