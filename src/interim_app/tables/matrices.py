"""Pairs from applicant-by-position matrices, as published data comes."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from interim.errors import InputError, suggestion
from interim.market.priors import RULED_OUT, Floats, indices
from interim_app.tables import headings, plausibility
from interim_app.tables.cells import lookalikes
from interim_app.tables.formats.objects import is_dict_of_dicts
from interim_app.tables.formats.sources import Book
from interim_app.tables.grid import Grid, read_grid
from interim_app.tables.headings import NAMES, PRIORS, RANKS, VALUES, is_number
from interim_app.tables.inputs import BLANK, COLUMNS, ROWS, Inputs
from interim_app.tables.plausibility import Numbers
from interim_app.tables.sheet import MAX_FAULTS, Mask, listing, quoted, refuse_all, say, warn
from interim_app.tables.table import StatedPairs


def read_matrices(
    books: dict[str, Book], inputs: Inputs, seats: Collection[str] = ()
) -> StatedPairs:
    kinds = [{name.split("_")[1] for name in books if name.startswith(side)} for side in NAMES]
    if not books or (all(kinds) and kinds[0] != kinds[1]):
        raise InputError(
            "give both sides' lists, both sides' priors, both sides' values, or all four matrices. "
            "A side that gives nothing at all is indifferent."
        )
    grids: dict[str, Grid] = {}
    for name, book in books.items():
        first = next(iter(grids.values()), None)
        grid = oriented_grid(book, name, inputs, first.applicants if first else (), seats)
        grids[name.removesuffix("s")] = _aligned(grid, first) if first else grid
    first, listed = next(iter(grids.values())), listed_cells(grids, inputs)
    applicant, position = np.nonzero(listed)
    numbers = {name: grid.numbers[listed] for name, grid in grids.items()}
    for kind in PRIORS, VALUES:
        for name, other in kind, kind[::-1]:
            if other in grids and name not in grids:
                numbers[name] = np.where(np.isnan(numbers[other]), np.nan, 1.0)
    label = " and ".join(dict.fromkeys(grid.label for grid in grids.values()))
    sides = first.applicants, first.positions, indices(applicant), indices(position)
    pairs = StatedPairs(label, *sides, numbers)
    pairs.warn_if_all_ruled_out()
    return _from_ranks(pairs) if inputs.ranks else pairs


def oriented_grid(
    book: Book, name: str, inputs: Inputs, applicants: Collection[str], positions: Collection[str]
) -> Grid:
    """With the applicants down the side, as the layout says, or else as the known names show."""
    side, kind = name.split("_")
    grid = read_grid(book, side, inputs.names(side), applicants, inputs.ranks)
    layout = inputs.layout(side)
    if layout is None and is_dict_of_dicts(book.thing) and not applicants:
        layout = ROWS
    if layout is not None:
        turn = layout == (COLUMNS if side == NAMES[0] else ROWS)
    else:
        down, across = (
            len({*applicants} & {*names}) for names in (grid.applicants, grid.positions)
        )
        if not applicants and {*grid.positions}.isdisjoint(positions):
            across = len({*positions} & {*grid.applicants} - {*filter(is_number, positions)})
        turn = across > down
        if grid.corner is not None and down == across:
            _warn_if_doubtful(grid, side, not applicants, inputs.ranks)
    if turn:
        grid = grid.turn()
        if grid.corner is None:
            n, m = grid.numbers.shape
            names = [f"a{i + 1}" for i in range(n)], [f"p{j + 1}" for j in range(m)]
            rows = {name: number for number, name in enumerate(names[1], 1)}
            grid = replace(grid, applicants=names[0], positions=names[1], row_numbers=rows)
    lines = ("column", "row") if turn else ("row", "column")
    say(
        f"{grid.label}: read as a matrix of the {side}s' "
        f"{'ranks, 1 being best' if inputs.ranks else f'{kind}, higher being better'}, with a "
        f"{lines[0]} for each applicant ({listing(grid.applicants, 2)}) and a {lines[1]} for each "
        f"position ({listing(grid.positions, 2)})"
    )
    return grid


def _warn_if_doubtful(grid: Grid, side: str, is_first: bool, ranks: bool) -> None:
    corner = grid.corner or ""
    if headings.is_titled(corner, NAMES[0]):
        return
    if headings.is_titled(corner, NAMES[1]):
        reason = f"its corner says {quoted(corner)}"
    elif set(grid.applicants) == set(grid.positions) and len(grid.applicants) > 1:
        reason = "its rows and columns have the same names"
    elif ranks and looks_ranked(grid, NAMES[side == NAMES[0]]) and not looks_ranked(grid, side):
        reason = "its ranks run the other way"
    elif is_first and side == NAMES[1]:
        reason = "no other file names the applicants"
    else:
        return
    stay, turn = (ROWS, COLUMNS) if side == NAMES[0] else (COLUMNS, ROWS)
    warn(
        f"{grid.label}: read with a row for each applicant, but it may be transposed, since "
        f"{reason}. Pass --{side}-layout {stay} to confirm, or {turn} if each row is a position."
    )


def looks_ranked(grid: Grid, side: str) -> bool:
    lists = np.sort(grid.numbers if side == NAMES[0] else grid.numbers.T)  # blanks go last
    is_strict = np.all((lists == np.arange(lists.shape[1]) + 1) | np.isnan(lists))
    return bool(is_strict) or plausibility.look_like_ranks(
        _as_numbers(grid, NAMES.index(side), None)
    )


def _aligned(grid: Grid, first: Grid) -> Grid:
    places = []
    for what, names, wanted in (
        ("row", grid.applicants, first.applicants),
        ("column", grid.positions, first.positions),
    ):
        place = {name: k for k, name in enumerate(names)}
        meant = lookalikes(sorted(place.keys() - wanted), sorted({*wanted} - place.keys()))
        if meant and len({*meant.values()}) == len(meant):
            name, more = next(iter(meant)), f" ({len(meant):,} such names)" * (len(meant) > 1)
            warn(f"{grid.label}: {quoted(name)} is taken to mean {quoted(meant[name])}{more}")
            place = {meant.get(name, name): k for name, k in place.items()}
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
