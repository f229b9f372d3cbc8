"""The stable matching for final preferences: the separate DA that follows the interviews."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import polars as pl

from interim.engine.gale_shapley import match_pairs
from interim.errors import InputError, require_choice
from interim.market.priors import INTERVIEW, NOBODY, RULED_OUT, listed_pairs
from interim.market.stability import verify
from interim.options import SIDES
from interim_app.season.ties import break_ties
from interim_app.store.pairs import NamedPair, Table, read_table
from interim_app.store.result import Result, pairs_frame
from interim_app.store.table import to_table
from interim_app.tables.inputs import Inputs
from interim_app.tables.market import read_market
from interim_app.tables.reading import Reading
from interim_app.tables.sheet import Source, recording, say, warn


@dataclass(frozen=True, repr=False)
class Match(Result):
    """What `match` returns.

    Attributes
    ----------
    matching
        Pairs of applicant and position, in the applicants' order.
    unmatched
        The applicants who have no position.
    empty_seats
        How many, for each position that has any.
    stable
        The independent checker's verdict, on the preferences as given.
    doubts
        Signs that the inputs were misread, such as that most entries were dropped.
    reading
        How the inputs were read, as plain data: each file's columns and first list, the total
        of seats, the warnings, and the questions about names.

    Examples
    --------
    >>> match(applicant_lists={"Ann": ["Kiln"]}, seats={"Kiln": 3}).empty_seats
    {'Kiln': 2}
    """

    matching: list[NamedPair]
    unmatched: list[str]
    empty_seats: dict[str, int]
    stable: bool
    doubts: list[str] = field(default_factory=list, compare=False)
    reading: dict[str, Any] = field(default_factory=dict, compare=False)

    def to_frame(self) -> pl.DataFrame:
        """The matched pairs."""
        return pairs_frame(self.matching)


def match(
    pairs: Source | None = None,
    seats: Source | None = None,
    *,
    proposing: str = SIDES[0],
    seed: int | None = None,
    **inputs: Any,
) -> Match:
    """The stable matching for final preferences, by deferred acceptance.

    Parameters
    ----------
    pairs
        A pairs table, in place of lists or matrices. A pair counts at its values where it has
        them, and else at its priors or ranks, whether or not it has met.
    seats
        A seats table, or a dict of each position's seats. By default each has one.
    proposing
        "applicants" or "positions". The result is the stable matching that this side likes best.
    seed
        Draws a lottery for ties, which otherwise go by order of first appearance. Either way a
        pair that has met wins a tie with one that has not.
    **inputs
        Any of the keywords below.
    applicant_lists, position_lists
        A file, a frame, or a dict of each agent's list, best first. An inner list is a tie.
        A side that gives nothing is indifferent.
    applicant_priors, position_priors, applicant_values, position_values
        In place of lists: matrices, as `pairs_from_matrices` takes them.
    ranks
        Whether 1 is best in the matrices or the pairs table. A blank in a matrix is then unlisted.
    unacceptable
        The number, or "blank", that rules a pair out in a matrix.
    applicant_layout, position_layout
        "rows" or "columns": which of them that side's agents have in its own files.
    applicant_names, position_names
        The column of names in that side's files, or the two of first and last names. A column
        is given by its heading, or by its number from 1.
    applicant_choices, position_choices
        The columns of choices, best first, or a grid's columns of numbers. "A..B" is a range.
    applicant_header, position_header
        The number of the header's row, or 0 if there is none.
    seats_column, seats_names
        The columns of seats and of positions in the seats table. Without that table,
        `seats_column` is a column of the positions' lists.
    same_names, different_names
        Pairs of names that are one agent, or two. Of the same names, the second is kept.
    indifferent_if_empty
        Whether a position whose list is empty accepts everyone, rather than nobody.
    sheet
        The sheet to read in each workbook. A path may also be given as "book.xlsx#Sheet".
    encoding
        The code page of a text file that is not Unicode.

    Examples
    --------
    >>> result = match(
    ...     applicant_lists={"Ann": ["Kiln", "Loom"], "Bo": ["Kiln"], "Cy": ["Kiln"]},
    ...     position_lists={"Kiln": ["Bo", "Cy", "Ann"], "Loom": ["Ann"]},
    ...     seats={"Kiln": 2, "Loom": 1},
    ... )
    >>> result.matching
    [('Ann', 'Loom'), ('Bo', 'Kiln'), ('Cy', 'Kiln')]
    """
    require_choice("proposing", proposing, SIDES)
    table, reading = _read(pairs, seats, Inputs.parse(inputs))
    priors = table.market.priors
    applicant, position = listed_pairs(priors)
    acceptable = (table.applicant_interim > RULED_OUT) & (table.position_interim > RULED_OUT)
    applicant_score = np.where(acceptable, table.applicant_interim, RULED_OUT)
    position_score = np.where(acceptable, table.position_interim, RULED_OUT)
    strict = break_ties(table, applicant_score, position_score, seed)
    matching = match_pairs(priors, applicant, position, *strict, proposing)

    # To the checker, final preferences are priors that the matched pairs' interviews confirmed.
    matched = np.flatnonzero(matching[applicant] == position)
    confirmed = np.zeros(len(matched), INTERVIEW)
    confirmed["applicant"], confirmed["position"] = applicant[matched], position[matched]
    confirmed["applicant_value"] = applicant_score[matched]
    confirmed["position_value"] = position_score[matched]
    final = priors._replace(applicant_prior=applicant_score, position_prior=position_score)
    if table.held.any() and (unmet := np.count_nonzero(~table.held[matched])):
        warn(
            f"{table.label}: {unmet:,} of the matched pairs have not met. To match only pairs "
            "that have, use `interim next --finish`."
        )
    spare = priors.seats - np.bincount(position[matched], minlength=priors.m)
    left_out = np.count_nonzero(matching == NOBODY)
    if not reading.seats_given and 2 * left_out > len(matching):
        reading.doubts.append(
            f"{left_out:,} of the {len(matching):,} applicants are unmatched, and each position "
            "has one seat only because none were given. If they have more, give --seats or "
            "--seats-column."
        )
    return Match(
        matching=table.named_matching(matching),
        unmatched=[table.applicants[i] for i in np.flatnonzero(matching == NOBODY)],
        empty_seats={table.positions[j]: int(spare[j]) for j in np.flatnonzero(spare)},
        stable=verify(final, confirmed, matching).stable,
        doubts=reading.doubts,
        reading=asdict(reading),
    )


def _read(pairs: Source | None, seats: Source | None, inputs: Inputs) -> tuple[Table, Reading]:
    if pairs is None:
        if not inputs.given():
            raise InputError("give a pairs table, or the sides' lists or matrices")
        market = read_market(seats, **vars(inputs))
        return to_table(market.pairs, market.seats), market.reading
    if unused := inputs.only_for_sides():
        raise InputError(f"{unused[0]} does not go with a pairs table. Give one or the other.")
    with recording() as reading:
        table = read_table(pairs, seats, inputs.encoding, ranks=inputs.ranks, sheet=inputs.sheet)
        numbers = "ranks, 1 being best" if table.ranked else "scores, higher being better"
        say(f"{table.label}: read as a table of {len(table.rows):,} pairs with {numbers}")
    counts = table.market.priors.seats
    reading.applicants, reading.positions = len(table.applicants), len(table.positions)
    reading.total_seats = int(counts.sum())
    reading.seats_given = table.seats_cells is not None or "seats" in table.cells.columns
    return table, reading
