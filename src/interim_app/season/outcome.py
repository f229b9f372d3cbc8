"""What `next_round` returns, and its wording for people."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from interim_app.tables.pairs import NamedPair
from interim_app.tables.result import Result, pairs_frame

NEEDED, SPARE = "needed", "spare"

Section = tuple[str, Sequence[tuple[str, ...]]]  # a title and its rows


@dataclass(frozen=True, repr=False)
class NextRound(Result):
    """The next interviews of a season, or its final matching. A pair is (applicant, position).

    Attributes
    ----------
    interviews : list of pairs
        The interviews to book: `needed`, then `spare`. Those booked already are left out.
    needed : list of pairs
        Those that will match if all goes as expected, and so must meet.
    spare : list of pairs
        Those that would be needed if others went badly, or that reach `min_interviews`.
    postponed : list of pairs
        Needed too, but one of the two is away or fully booked.
    booked : list of pairs
        The table's bookings that have no result yet.
    unneeded : list of pairs
        Those of `booked` that are now neither needed nor spare.
    waiting : list of pairs
        Pairs with one of their two values.
    below_minimum : list of str
        Applicants who fall short of `min_interviews`, even with what is booked and advised.
    matching : list of pairs or None
        None until the season ends. The attributes below describe it.
    stable : bool or None
        Whether it is interim stable, by the independent checker.
    blocking : list of pairs
        Every pair that would both rather have each other.
    kept_apart : list of pairs
        Those of `blocking` that never met, and of whom one has spent its budget.
    dropped, priors_used : list of pairs
        The waiting pairs that `finish` left out, or matched on a prior with `use_priors`.
    unmatched : list of str
        Applicants without a position.
    empty_seats : dict of str to int
        The positions that have any.

    Examples
    --------
    >>> NextRound([("Ann", "Kiln")], [], needed=[("Ann", "Kiln")]).to_frame().rows()
    [('Ann', 'Kiln', 'needed')]
    """

    interviews: list[NamedPair]
    waiting: list[NamedPair]
    matching: list[NamedPair] | None = None
    stable: bool | None = None
    blocking: list[NamedPair] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)
    empty_seats: dict[str, int] = field(default_factory=dict)
    needed: list[NamedPair] = field(default_factory=list)
    spare: list[NamedPair] = field(default_factory=list)
    postponed: list[NamedPair] = field(default_factory=list)
    booked: list[NamedPair] = field(default_factory=list)
    unneeded: list[NamedPair] = field(default_factory=list)
    below_minimum: list[str] = field(default_factory=list)
    kept_apart: list[NamedPair] = field(default_factory=list)
    dropped: list[NamedPair] = field(default_factory=list)
    priors_used: list[NamedPair] = field(default_factory=list)

    def to_frame(self) -> pl.DataFrame:
        """The final matching, or else the interviews with their `advice`: needed or spare."""
        if self.matching is not None:
            return pairs_frame(self.matching)
        advice = [NEEDED] * len(self.needed) + [SPARE] * len(self.spare)
        return pairs_frame(self.interviews).with_columns(advice=pl.Series(advice, dtype=pl.String))


def main_lists(result: NextRound) -> list[Section]:
    """The interviews or the matching, which in a workbook have sheets of their own."""
    advised = [(*pair, NEEDED) for pair in result.needed]
    advised += [(*pair, SPARE) for pair in result.spare]
    return [
        ("Next interviews", advised),
        ("Booked already", _without(result.booked, result.unneeded)),
        ("Final matching", result.matching or []),
    ]


def remarks(result: NextRound) -> list[Section]:
    """The lists that the terminal and the workbook's status sheet both show."""
    empty = [(name, seats_text(k)) for name, k in result.empty_seats.items()]
    still_waiting = _without(result.waiting, result.dropped + result.priors_used)
    return [
        ("Unmatched applicants", [(name,) for name in result.unmatched]),
        ("Positions with empty seats", empty),
        ("Booked, but no longer needed", result.unneeded),
        ("Needed, but one of the two is away or fully booked", result.postponed),
        ("Waiting for one of the two values", still_waiting),
        ("Applicants below the minimum", [(name,) for name in result.below_minimum]),
        ("Dropped for a late value (--use-priors keeps them)", result.dropped),
        ("A prior stands in for a late value", result.priors_used),
        *blocking_sections(result.blocking, result.kept_apart),
    ]


def seats_text(seats: int) -> str:
    return f"{seats:,} seat{'' if seats == 1 else 's'}"


def blocking_sections(
    blocking: list[NamedPair], kept_apart: list[NamedPair]
) -> list[tuple[str, list[NamedPair]]]:
    return [
        ("Blocking pairs, who would both rather have each other", _without(blocking, kept_apart)),
        ("Blocking pairs that a spent budget kept from meeting", kept_apart),
    ]


def judgement(stable: bool, *, only_budgets: bool) -> str:
    if stable:
        return "The matching is interim stable."
    excuse = " Spent budgets are the only cause." if only_budgets else ""
    return f"The matching is NOT interim stable.{excuse}"


def verdict(result: NextRound) -> str:
    """Where the season stands, in a line."""
    if result.stable is not None:
        return judgement(result.stable, only_budgets=result.blocking == result.kept_apart)
    if result.interviews:
        return "Hold these interviews, enter the results, and run this again."
    if result.booked:
        return "Nothing more to book. Enter the results (on ranks, the status met), or --finish."
    if result.postponed or not result.waiting:
        return "Nothing can be booked in this wave. Wait for the next, or use --finish."
    return "Nothing to book. Enter the missing values, or use --finish."


def _without(pairs: list[NamedPair], others: list[NamedPair]) -> list[NamedPair]:
    left_out = set(others)
    return [pair for pair in pairs if pair not in left_out]
