"""The matching for final preferences, which follows the interviews or needs none."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from interim.errors import InputError, require_choice
from interim.options import SIDES
from interim_app.allocation.checker import check
from interim_app.allocation.goals import allocate
from interim_app.allocation.preferences import preferences_of
from interim_app.allocation.problem import pose
from interim_app.allocation.reading import columns_used, read_rules, warn_of_disagreement
from interim_app.allocation.summary import (
    Move,
    Summary,
    empty_seats,
    is_quick_to_compare,
    moved_by_fixing,
    summarise,
)
from interim_app.notes import Notes, Remedy
from interim_app.season.stored_rules import in_force, stored_rules
from interim_app.season.ties import order_among_equals
from interim_app.store.meetings import with_meetings
from interim_app.store.pairs import NamedPair, Table, table_of_files
from interim_app.store.people import read_people
from interim_app.store.recorded import recorded_cells
from interim_app.store.result import Result, pairs_frame
from interim_app.store.table import to_table
from interim_app.tables.files import Files
from interim_app.tables.inputs import Inputs
from interim_app.tables.market import market_of_files
from interim_app.tables.sheet import Source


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
        Each guess about the inputs that could change the matching, with the way to settle it.
    reading
        How the inputs were read, as plain data: each file's mapping and first list, the total
        of seats, the messages, and the questions about names.
    blocking
        The pairs that would both rather have each other, as "best-choices" may leave.
    moved
        Whom the fixed places move: each applicant, her position without them, and with them.
    summary
        For a head of teaching, as plain data: `choices` counts the first, second and later
        choices, `positions` and `groups` have the loads, and `goals` has the goals side by side.
        `could_place_more` is true if another goal would.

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
    blocking: list[NamedPair] = field(default_factory=list)
    moved: list[Move] = field(default_factory=list, compare=False)
    summary: Summary | None = field(default=None, compare=False)

    def to_frame(self) -> pl.DataFrame:
        """The matched pairs."""
        return pairs_frame(self.matching)


def match(
    pairs: Source | None = None,
    seats: Source | None = None,
    *,
    proposing: str = SIDES[0],
    seed: int | None = None,
    caps: Source | None = None,
    goal: str | None = None,
    fixed: Source | None = None,
    minimums: bool | None = None,
    close: Collection[str] = (),
    compare_goals: bool | None = None,
    **inputs: Any,
) -> Match:
    """The matching for final preferences: by default the stable one, by deferred acceptance.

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
    caps
        A table of `group` and `cap`, or a dict: the most that a group's positions take together.
        The seats table names each position's `group`.
    goal
        "stable", by default; "most-placed", which is stable too, and uses the ties to place more;
        or "best-choices": the most placed, then the least sum of ranks, stable or not.
    fixed
        A table of `applicant` and `position`, or a dict: places that are settled. A position that
        is in no list, such as a student's own project, also needs its `group`.
    minimums
        Whether the seats table's `minimum` counts. Under "best-choices" a position then has at
        least that many, or nobody. The other goals only name those that fall short.
    close
        Positions that take nobody.
    compare_goals
        Whether the summary has all three goals. By default it has if any of the five arguments
        above is used, and there are at most 20,000 pairs and 50 minimums.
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
    applicant_best, position_best
        "low" or "high": which of that side's numbers are the better ones.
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
    applicant_shape, position_ignore, seats_header, ...
        Any other field of an input's mapping, after `applicant_`, `position_` or `seats_`.
    mapping
        A file that `save_mapping` wrote, or a dict such as {"applicant_lists": {"best": "high"}}.
        The other keywords go before it.
    save_mapping
        A file in which to write, as JSON, how each input was read.
    strict
        Whether to raise InputError, in place of warning, if there are `doubts`.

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
    notes = Notes(aloud=True)
    files = Files(Inputs.parse(inputs | {"seats": seats}), notes, columns_used(caps, minimums))
    table, reading = _read(pairs, files), files.reading
    rules = read_rules(
        table,
        stored_rules(table, recorded_cells(table.workbook)),
        caps=caps,
        fixed=fixed,
        goal=goal,
        minimums=minimums,
        close=close,
        encoding=inputs.get("encoding"),
        notes=notes,
        spellings=files.spellings if pairs is None else None,
    )
    goal, rules = rules.goal, in_force(rules, read_people(table, Notes()))
    if table.held.any():
        table = with_meetings(table, rules.groups)
    problem = pose(preferences_of(table, order_among_equals(table, seed)), rules)
    warn_of_disagreement(problem)
    allocation = allocate(problem, goal, proposing)
    faults = check(problem, allocation.matching)
    if compare_goals is None:
        compare_goals = bool(rules) and is_quick_to_compare(problem)
    summary = summarise(problem, goal, allocation, faults, compare_goals)

    if table.held.any() and (unmet := np.count_nonzero(problem.unmet_in(allocation.matching))):
        notes.warn(
            "not-met",
            table.label,
            f"{unmet:,} of the matched pairs have not met. To match only pairs "
            "that have, use `interim next --finish`.",
        )
    left_out, everyone = len(summary["unplaced"]), len(problem.applicants)
    if not reading.seats_given and 2 * left_out > everyone:
        notes.doubt(
            "one-seat-each",
            "",
            f"{left_out:,} of the {everyone:,} applicants are unmatched, and each position "
            "has one seat only because none were given.",
            Remedy("If they have more", {"seats": None}),
            Remedy("If their lists have a column of seats", {"seats_column": None}),
        )
    files.conclude()
    return Match(
        matching=problem.named(allocation.matching),
        unmatched=summary["unplaced"],
        empty_seats=empty_seats(summary),
        stable=faults.stable,
        doubts=reading.doubts,
        reading=reading.to_dict(),
        blocking=problem.named_pairs(faults.blocking),
        moved=moved_by_fixing(problem, goal, proposing, allocation.matching),
        summary=summary,
    )


def _read(pairs: Source | None, files: Files) -> Table:
    if pairs is None:
        if not files.inputs.preferences:
            raise InputError("give a pairs table, or the sides' lists or matrices")
        market = market_of_files(files)
        return to_table(market.pairs, market.seats)
    if unused := files.inputs.only_for_sides():
        raise InputError(f"{unused[0]} does not go with a pairs table. Give one or the other.")
    table, reading = table_of_files(pairs, files), files.reading
    numbers = "ranks, 1 being best" if table.ranked else "scores, higher being better"
    how = f"read as a table of {len(table.rows):,} pairs with {numbers}"
    files.notes.say("read-as", table.label, how)
    counts = table.market.priors.seats
    reading.applicants, reading.positions = len(table.applicants), len(table.positions)
    reading.total_seats = int(counts.sum())
    reading.seats_given = table.seats_cells is not None or "seats" in table.cells.columns
    return table
