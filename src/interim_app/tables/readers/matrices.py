"""Pairs from applicant-by-position matrices, as published data comes."""

from dataclasses import replace

import numpy as np

from interim.errors import InputError, suggestion
from interim.market.priors import RULED_OUT, Floats, indices
from interim_app.notes import Notes, Remedy, laid_on, refusal
from interim_app.tables import plausibility
from interim_app.tables.headings import APPLICANT, NAME_COLUMNS, POSITION, PRIORS, RANKS, VALUES
from interim_app.tables.inputs import remedy, side_of
from interim_app.tables.mapping import BLANK, HIGH, LISTS, LOW
from interim_app.tables.plausibility import Numbers
from interim_app.tables.readers.grid import Matrix
from interim_app.tables.readers.names import Spellings
from interim_app.tables.sheet import MAX_FAULTS, Mask, quoted, refuse_all
from interim_app.tables.stated import StatedPairs


def pairs_of_matrices(given: dict[str, Matrix], spellings: Spellings, notes: Notes) -> StatedPairs:
    kinds = [
        {name.split("_")[1] for name in given if name.startswith(side)} for side in NAME_COLUMNS
    ]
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
    for side, names in zip(NAME_COLUMNS, (first.applicants, first.positions), strict=True):
        spellings.ask_about_slips(side, first.label, names, lambda *_: is_confirmed)
    listed = listed_cells(list(grids.values()), notes)
    applicant, position = np.nonzero(listed)
    # Beside scores, or beside another set of ranks, ranks become negated scores.
    as_ranks = all(grid.is_low for grid in grids.values()) and len(kinds[0] | kinds[1]) == 1
    signs = {name: -1 if grid.is_low and not as_ranks else 1 for name, grid in grids.items()}
    numbers = {name: signs[name] * grid.numbers[listed] for name, grid in grids.items()}
    for kind in PRIORS, VALUES:
        for name, partners in kind, kind[::-1]:
            if partners in grids and name not in grids:
                numbers[name] = np.where(np.isnan(numbers[partners]), np.nan, signs[partners] * 1.0)
    label = " and ".join(dict.fromkeys(grid.label for grid in grids.values()))
    sides = first.applicants, first.positions, indices(applicant), indices(position)
    pairs = StatedPairs(label, *sides, numbers)
    pairs.warn_if_all_ruled_out(notes)
    return _from_ranks(pairs) if as_ranks else pairs


def _aligned(grid: Matrix, first: Matrix, spellings: Spellings) -> Matrix:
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
            with laid_on(lacks.argument):
                raise refusal(
                    "unlike-matrices",
                    lacks.label,
                    f"no {what} {quoted(name)}, which {has.label} has."
                    f"{suggestion(name, unshared - {name})} Every matrix needs a row for each "
                    "applicant and a column for each position.",
                )
        places.append([place[name] for name in wanted])
    numbers = grid.numbers[np.ix_(*places)]
    return replace(grid, applicants=first.applicants, positions=first.positions, numbers=numbers)


def listed_cells(grids: list[Matrix], notes: Notes) -> Mask:
    """The pairs that no matrix rules out. Checks the numbers on the way."""
    has_priors = any(grid.argument.endswith("priors") for grid in grids)
    # Beside priors, a blank value is one that is not yet known.
    needed = [not (has_priors and grid.argument.endswith("values")) for grid in grids]
    refused = []
    for grid, is_needed in zip(grids, needed, strict=True):
        refused += [grid.numbers == RULED_OUT, grid.numbers == grid.refusing_number]
        is_list = grid.is_low or grid.argument.endswith(LISTS)
        if grid.mapping.unacceptable == BLANK or (is_list and is_needed):
            refused.append(np.isnan(grid.numbers))
    listed: Mask = ~np.any(refused, axis=0)
    for side in NAME_COLUMNS:
        _check([grid for grid in grids if side_of(grid.argument) == side], notes)
    faults, count = [], 0
    for grid, is_needed in zip(grids, needed, strict=True):
        bad = listed & (grid.numbers == 0 if grid.is_low else np.isnan(grid.numbers) & is_needed)
        problem = "0 is not a rank." if grid.is_low else "the cell is blank. Fill it in."
        faults += [(grid, grid.at(i, j), problem) for i, j in np.argwhere(bad)[:MAX_FAULTS]]
        count += int(bad.sum())
    if faults:
        first = faults[0][0]
        remedies = [Remedy("If it means unlisted", {"unacceptable": 0 if first.is_low else BLANK})]
        remedies += [Remedy("If the numbers are ranks", {"ranks": True})] * (not first.is_low)
        with laid_on(first.argument):
            refuse_all([fault[1:] for fault in faults], count, *remedies)
    return listed


def _check(grids: list[Matrix], notes: Notes) -> None:
    """One side's."""
    scores = []
    for grid in grids:
        numbers = _as_numbers(grid, replace(notes, argument=grid.argument))
        if grid.is_low:
            plausibility.check_ranks(
                replace(numbers, cells=np.where(numbers.cells, numbers.cells, np.nan))
            )
            continue
        if not grid.mapping.gives("best"):
            are_ranks = remedy(grid.argument, "If 1 is best", best=LOW)
            plausibility.doubt_scores(
                numbers, are_ranks, remedy(grid.argument, "If not", best=HIGH)
            )
        _check_zeros(grid, numbers)
        scores.append(numbers)
    if scores:
        plausibility.check_scale(*scores)


def _as_numbers(grid: Matrix, notes: Notes) -> Numbers:
    side, cells = NAME_COLUMNS.index(side_of(grid.argument)), grid.numbers.flatten()
    cells[cells == grid.refusing_number] = np.nan
    owner = indices(np.indices(grid.numbers.shape)[side].ravel())
    owners, width = (grid.applicants, grid.positions)[side], len(grid.positions)
    return Numbers(cells, owner, owners, grid.label, lambda k: grid.at(*divmod(k, width)), notes)


def _check_zeros(grid: Matrix, numbers: Numbers) -> None:
    """Whole columns of the source only, and only where zeros are not common elsewhere."""
    zero = (numbers.cells == 0).reshape(grid.numbers.shape)
    whole = zero.all(axis=int(grid.turned), keepdims=True) & zero
    if zero.size > 3 and whole.any() and 5 * (zero & ~whole).sum() <= (~whole).sum():
        plausibility.check_zeros(replace(numbers, cells=np.where(whole.ravel(), 0.0, np.nan)))


def _from_ranks(pairs: StatedPairs) -> StatedPairs:
    kind = PRIORS if PRIORS[0] in pairs.numbers else VALUES
    numbers = {rank: pairs.numbers[name] for rank, name in zip(RANKS, kind, strict=True)}
    return replace(pairs, numbers=numbers, met=np.full(len(pairs.applicant), kind == VALUES))


def with_mean_priors(pairs: StatedPairs, notes: Notes | None = None) -> StatedPairs:
    """Scores with all four columns. Where there are no priors, a partner's mean value stands in."""
    if RANKS[0] in pairs.numbers:
        return pairs
    numbers = dict(pairs.numbers)
    if PRIORS[0] not in numbers:
        text = "no priors were given, so each is constructed: that partner's mean value"
        (notes or Notes(aloud=True)).warn("mean-priors", "", text)
        partners = pairs.position, pairs.applicant
        for prior, value, partner in zip(PRIORS, VALUES, partners, strict=True):
            means = np.bincount(partner, numbers[value]) / np.maximum(np.bincount(partner), 1)
            # Rounding error would break true ties.
            numbers[prior] = np.array([float(f"{mean:.12g}") for mean in means])[partner]
    blank: Floats = np.full(len(pairs.applicant), np.nan)
    return replace(pairs, numbers={name: numbers.get(name, blank) for name in PRIORS + VALUES})
