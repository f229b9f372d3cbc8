"""A market with its names, and the pairs as stated from which every shape of input builds it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from interim.market.priors import (
    NOBODY,
    RULED_OUT,
    Floats,
    Indices,
    Offsets,
    indices,
    listed_priors,
)
from interim.market.values import Market, stored_values
from interim_app.tables.cells import NO
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import MET, NAMES, PRIORS, RANKS, SEATS, STATUS, VALUES
from interim_app.tables.sheet import Mask, warn

NamedPair = tuple[str, str]


def stable_order(keys: Offsets) -> Offsets:
    """The order that sorts keys that are not negative, and keeps equal ones as they stand."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    # Sorting numbers is several times faster than finding their order.
    return np.sort(keys << bits | np.arange(len(keys))) & (1 << bits) - 1


@dataclass(frozen=True)
class Seats:
    positions: list[str]  # those asked about, then those that only the seats table has
    counts: Indices
    cells: pl.DataFrame | None = None  # the table, with the user's own columns
    given: bool = True
    assumed: list[str] = field(default_factory=list)  # have one seat, as the table lacks them


@dataclass(frozen=True)
class Table:
    """Arrays run over the market's listed pairs."""

    label: str
    applicants: list[str]
    positions: list[str]
    market: Market
    stated: dict[str, Floats]  # each column of numbers as it was given
    ranked: bool  # given in ranks, which the market holds negated
    applicant_interim: Floats  # as she stated it, even where the position ruled the pair out
    position_interim: Floats
    held: Mask  # an interview took place, whatever came of it
    booked: Mask
    rows: Offsets  # in the source, as the user sees them
    places: Offsets  # in `cells`
    cells: pl.DataFrame = field(default_factory=pl.DataFrame)  # with the user's own columns
    seats_cells: pl.DataFrame | None = None
    workbook: Book | None = None  # where other tables of the season may be
    assumed_seats: list[str] = field(default_factory=list)  # see `Seats.assumed`

    def named(self, applicants: Iterable[int], positions: Iterable[int]) -> list[NamedPair]:
        pairs = zip(applicants, positions, strict=True)
        return [(self.applicants[i], self.positions[j]) for i, j in pairs]

    def named_matching(self, matching: Indices) -> list[NamedPair]:
        matched = np.flatnonzero(matching != NOBODY)
        return self.named(matched, matching[matched])


@dataclass(frozen=True)
class StatedPairs:
    """Pairs sorted by applicant and then position. NaN is a blank, and RULED_OUT is `no`."""

    label: str
    applicants: list[str]
    positions: list[str]
    applicant: Indices
    position: Indices
    numbers: dict[str, Floats]  # RANKS, or else PRIORS, VALUES or both
    ranks: bool = False  # 1 is best, though the columns are PRIORS or VALUES
    met: Mask | None = None  # beside RANKS
    # The entries of lists that were not listed in return: NAMES, and RANKS of which one is null.
    one_sided: Callable[[], pl.DataFrame] | None = None

    def _scores(self) -> tuple[list[Floats], list[Floats]]:
        """Each side's priors and values, of which higher is better."""
        numbers, blank = self.numbers, np.full(len(self.applicant), np.nan)
        if self.ranks or RANKS[0] in numbers:
            numbers = {
                name: np.where(cells == RULED_OUT, cells, 0.0 - cells)
                for name, cells in numbers.items()
            }
        if RANKS[0] in numbers:
            met = False if self.met is None else self.met
            priors = [numbers[name] for name in RANKS]
            return priors, [np.where(met, prior, blank) for prior in priors]
        values = [numbers.get(name, blank) for name in VALUES]
        priors = [numbers.get(name, blank) for name in PRIORS]
        # A side that has given its value needs no prior.
        known = zip(priors, values, strict=True)
        return [np.where(np.isnan(prior), value, prior) for prior, value in known], values

    def warn_if_all_ruled_out(self) -> None:
        ruled_out = np.any([cells == RULED_OUT for cells in self.numbers.values()], axis=0)
        if ruled_out.all():
            warn(f"{self.label}: every pair is ruled out, so nobody can be matched")

    def to_table(self, seats: Seats) -> Table:
        priors, values = self._scores()
        interim = [
            np.where(np.isnan(value) | (prior == RULED_OUT), prior, value)
            for prior, value in zip(priors, values, strict=True)
        ]
        # One side's refusal is enough, whatever else the row says or lacks.
        unlisted = ~((priors[0] > RULED_OUT) & (priors[1] > RULED_OUT))
        refused = (values[0] == RULED_OUT) | (values[1] == RULED_OUT)
        held = np.isfinite(values[0]) | np.isfinite(values[1]) | (refused & ~unlisted)
        refused |= unlisted
        priors = [np.where(unlisted, RULED_OUT, prior) for prior in priors]
        values = [np.where(refused, RULED_OUT, value) for value in values]
        pairs = len(self.applicants), self.applicant, self.position
        market = Market(
            listed_priors(*pairs, priors[0], priors[1], seats.counts), stored_values(*values)
        )
        places = np.arange(len(held))
        return Table(
            label=self.label,
            applicants=self.applicants,
            positions=seats.positions,
            market=market,
            stated=self.numbers,
            ranked=self.ranks or RANKS[0] in self.numbers,
            applicant_interim=interim[0],
            position_interim=interim[1],
            held=held if self.met is None else self.met,
            booked=np.zeros(len(held), bool),
            rows=places,
            places=places,
            seats_cells=seats.cells,
            assumed_seats=seats.assumed,
        )

    def _with_everyone(self, positions: list[str]) -> "StatedPairs":
        """An agent with no pair gets one that is ruled out, and so stays in the market."""
        lone = np.flatnonzero(np.bincount(self.applicant, minlength=len(self.applicants)) == 0)
        applicant = np.append(self.applicant, lone)
        position = np.append(self.position, np.zeros_like(lone))
        lone = np.flatnonzero(np.bincount(position, minlength=len(positions)) == 0)
        applicant, position = np.append(applicant, np.zeros_like(lone)), np.append(position, lone)
        order = stable_order(applicant.astype(np.int64) * len(positions) + indices(position))
        added = len(order) - len(self.applicant)
        numbers = {
            name: np.append(cells, np.full(added, np.nan if name in VALUES else RULED_OUT))[order]
            for name, cells in self.numbers.items()
        }
        met = None if self.met is None else np.append(self.met, np.zeros(added, bool))[order]
        sides = self.applicants, positions, indices(applicant[order]), indices(position[order])
        return StatedPairs(self.label, *sides, numbers, self.ranks, met)

    def to_frame(self, seats: Seats | None = None) -> pl.DataFrame:
        """The pairs table. It has a column of seats if any were given."""
        pairs = self._with_everyone(seats.positions if seats else self.positions)
        columns = [
            pl.Series(NAMES[0], pairs.applicants, pl.String).gather(pairs.applicant),
            pl.Series(NAMES[1], pairs.positions, pl.String).gather(pairs.position),
        ]
        for name, cells in pairs.numbers.items():
            column = pl.Series(name, np.where(cells == RULED_OUT, np.nan, cells), nan_to_null=True)
            if name in RANKS and (column == column.floor()).all():
                column = column.cast(pl.Int64)
            if np.any(cells == RULED_OUT):
                column = column.cast(pl.String).scatter(np.flatnonzero(cells == RULED_OUT), NO)
            columns.append(column)
        frame = pl.DataFrame(columns)
        if RANKS[0] in pairs.numbers:
            met = pl.lit(False) if pairs.met is None else pl.Series(pairs.met)
            frame = frame.with_columns(pl.when(met).then(pl.lit(MET)).alias(STATUS))
        if seats and seats.given:
            frame = frame.with_columns(pl.Series(SEATS, seats.counts[pairs.position]))
        return frame
