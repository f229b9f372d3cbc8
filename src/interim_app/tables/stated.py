"""The pairs and seats as their files state them."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from interim.market.priors import (
    RULED_OUT,
    Floats,
    Indices,
    Offsets,
    indices,
)
from interim_app.notes import Notes
from interim_app.tables.cells import NO
from interim_app.tables.headings import MET, NAME_COLUMNS, RANKS, SEATS, STATUS, VALUES
from interim_app.tables.sheet import Mask


def stable_order(keys: Offsets) -> Offsets:
    """The order that sorts keys that are not negative, and keeps equal ones as they stand."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    # Sorting numbers is several times faster than finding their order.
    order = keys << bits
    order |= np.arange(len(keys))
    order.sort()
    order &= (1 << bits) - 1
    return order


@dataclass(frozen=True)
class Seats:
    positions: list[str]  # those asked about, then those that only the seats table has
    counts: Indices
    cells: pl.DataFrame | None = None  # the table, with the user's own columns
    given: bool = True
    assumed: list[str] = field(default_factory=list)  # have one seat, as the table lacks them
    groups: dict[str, str] = field(default_factory=dict)  # by position, where one is named
    minimums: dict[str, int] = field(default_factory=dict)  # likewise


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
    # The entries of lists not listed in return: NAME_COLUMNS, and RANKS of which one is null.
    one_sided: Callable[[], pl.DataFrame] | None = None

    def warn_if_all_ruled_out(self, notes: Notes) -> None:
        ruled_out = np.any([cells == RULED_OUT for cells in self.numbers.values()], axis=0)
        if ruled_out.all():
            notes.warn("no-pairs", self.label, "every pair is ruled out, so nobody can be matched")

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
            pl.Series(NAME_COLUMNS[0], pairs.applicants, pl.String).gather(pairs.applicant),
            pl.Series(NAME_COLUMNS[1], pairs.positions, pl.String).gather(pairs.position),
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
