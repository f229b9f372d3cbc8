"""A market with its names, as every shape of input becomes."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import polars as pl

from interim.market.priors import (
    NOBODY,
    RULED_OUT,
    Floats,
    Indices,
    Offsets,
    listed_priors,
)
from interim.market.values import Market, stored_values
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import PRIORS, RANKS, VALUES
from interim_app.tables.sheet import Mask
from interim_app.tables.stated import Seats, StatedPairs

NamedPair = tuple[str, str]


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
    # As the seats table has them. They count only once `Rules` takes them up.
    groups: dict[str, str] = field(default_factory=dict)
    minimums: dict[str, int] = field(default_factory=dict)
    # On ranks, a row for each side: the market has a rank that is not on that side's list.
    stand_ins: Mask | None = None
    # Where groups meet for their positions: each position's group, and by pair a number that an
    # applicant's pairs in one group share. Only one of those is `held` or `booked`.
    hosts: dict[str, str] = field(default_factory=dict)
    meeting: Offsets | None = None

    @cached_property
    def has_met(self) -> Mask:
        return self.by_meeting(self.held)

    def by_meeting(self, pairs: Mask) -> Mask:
        """These pairs, and the others that their meetings serve."""
        return pairs if self.meeting is None else np.isin(self.meeting, self.meeting[pairs])

    def named(self, applicants: Iterable[int], positions: Iterable[int]) -> list[NamedPair]:
        pairs = zip(applicants, positions, strict=True)
        return [(self.applicants[i], self.positions[j]) for i, j in pairs]

    def named_matching(self, matching: Indices) -> list[NamedPair]:
        matched = np.flatnonzero(matching != NOBODY)
        return self.named(matched, matching[matched])


def to_table(stated: StatedPairs, seats: Seats, places: Offsets | None = None) -> Table:
    priors, values = _scores(stated)
    interim = [
        np.where(np.isnan(value) | (prior == RULED_OUT), prior, value)
        for prior, value in zip(priors, values, strict=True)
    ]
    # One side's refusal is enough, whatever else the row says or lacks.
    unlisted = ~((priors[0] > RULED_OUT) & (priors[1] > RULED_OUT))
    refused = (values[0] == RULED_OUT) | (values[1] == RULED_OUT)
    held = np.isfinite(values[0]) | np.isfinite(values[1]) | (refused & ~unlisted)
    refused |= unlisted
    priors = [ruled_out_where(unlisted, prior) for prior in priors]
    values = [ruled_out_where(refused, value) for value in values]
    pairs = len(stated.applicants), stated.applicant, stated.position
    market = Market(
        listed_priors(*pairs, priors[0], priors[1], seats.counts), stored_values(*values)
    )
    places = np.arange(len(held)) if places is None else places
    return Table(
        label=stated.label,
        applicants=stated.applicants,
        positions=seats.positions,
        market=market,
        stated=stated.numbers,
        ranked=stated.ranks or RANKS[0] in stated.numbers,
        applicant_interim=interim[0],
        position_interim=interim[1],
        held=held if stated.met is None else stated.met,
        booked=np.zeros(len(held), bool),
        rows=places,
        places=places,
        seats_cells=seats.cells,
        assumed_seats=seats.assumed,
        groups=seats.groups,
        minimums=seats.minimums,
    )


def ruled_out_where(pairs: Mask, scores: Floats) -> Floats:
    """With no copy if there are none. On millions of pairs, new memory is most of the cost."""
    return np.where(pairs, RULED_OUT, scores) if pairs.any() else scores


def _scores(stated: StatedPairs) -> tuple[list[Floats], list[Floats]]:
    """Each side's priors and values, of which higher is better."""
    numbers, blank = stated.numbers, np.broadcast_to(np.nan, len(stated.applicant))
    if stated.ranks or RANKS[0] in numbers:
        numbers = {
            name: np.where(cells == RULED_OUT, cells, 0.0 - cells)
            for name, cells in numbers.items()
        }
    if RANKS[0] in numbers:
        met = False if stated.met is None else stated.met
        priors = [numbers[name] for name in RANKS]
        return priors, [np.where(met, prior, blank) for prior in priors]
    values = [numbers.get(name, blank) for name in VALUES]
    priors = [numbers.get(name, blank) for name in PRIORS]
    # A side that has given its value needs no prior.
    for side, value in enumerate(values):
        if (lacking := np.isnan(priors[side])).any():
            priors[side] = np.where(lacking, value, priors[side])
    return priors, values
