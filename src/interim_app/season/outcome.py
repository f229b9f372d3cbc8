"""What `next_round` returns, and its wording for people."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import polars as pl

from interim_app.allocation.summary import Summary
from interim_app.season.cancellations import Cancellation
from interim_app.store.pairs import NamedPair
from interim_app.store.result import Result, pairs_frame
from interim_app.store.statuses import NEEDED as NEEDED
from interim_app.store.statuses import SPARE as SPARE

DOUBTFUL = "Pairs that may block on people's real lists"

Section = tuple[str, Sequence[tuple[str, ...]]]  # a title and its rows
Item = TypeVar("Item")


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
    cancelled : list of (applicant, position, reason)
        The bookings that this run cancels. Tell both of them, but for one who has withdrawn.
    waiting : list of pairs
        Pairs of which an answer is late: a value, a rank or a revised list.
    unanswered : list of (side, name, partner)
        Whose answers those are, and about whom.
    times : list of (applicant, position, start, end)
        The time of each booked or advised interview, if the workbook offers times.
    unplaced : list of (applicant, position, reason)
        The interviews for which no time was found. They are left out of `interviews`.
    changes : dict or None
        What revised lists changed: `newcomers`, `changed`, `unchanged`, `old`, `again`, `refused`,
        `kept`, `not_returned` and `still_booked`. Each row of them starts with a side and a name.
    doubts : list of str
        Guesses in the reading of the files that could change the outcome.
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
    doubtful : list of pairs
        They do not block on the table, but may on people's real lists, because of a late answer,
        a partner left off a list, or a tie between ranks that were typed by hand.
    unmet : list of pairs
        Matched, though they never met.
    faults : list of (applicant, position, reason)
        Rows that cannot stand, in a matching that was edited by hand or overtaken by an edit.
    dropped, priors_used : list of pairs
        The waiting pairs that `finish` left out, or matched on a prior with `use_priors`.
    unmatched : list of str
        Applicants without a position.
    withdrawn, never_interviewed : list of str
        Those of `unmatched` who have withdrawn, and those of the rest who met nobody.
    withdrawn_positions : list of str
        Their seats do not count as empty.
    empty_seats : dict of str to int
        The positions that have any.
    fixed : list of pairs
        Those of `matching` that were fixed, and so needed no interview.
    could_place_more : bool
        Whether another goal would, from the same interviews.
    summary : dict or None
        As `Match` has it, if the season has any rule.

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
    doubtful: list[NamedPair] = field(default_factory=list)
    withdrawn: list[str] = field(default_factory=list)
    never_interviewed: list[str] = field(default_factory=list)
    withdrawn_positions: list[str] = field(default_factory=list)
    unanswered: list[tuple[str, str, str]] = field(default_factory=list)
    times: list[tuple[str, ...]] = field(default_factory=list)
    unplaced: list[tuple[str, str, str]] = field(default_factory=list)
    changes: dict[str, Any] | None = None
    fixed: list[NamedPair] = field(default_factory=list)
    could_place_more: bool = field(default=False, compare=False)
    summary: Summary | None = None
    cancelled: list[tuple[str, str, str]] = field(default_factory=list)
    unmet: list[NamedPair] = field(default_factory=list)
    faults: list[tuple[str, str, str]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list, compare=False)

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
        ("Booked already", _without(result.booked, result.unneeded + _called_off(result))),
        ("Times", result.times),
        ("Final matching", result.matching or []),
    ]


def remarks(result: NextRound) -> list[Section]:
    """The lists that the terminal and the workbook's status sheet both show."""
    empty = [(name, seats_text(k)) for name, k in result.empty_seats.items()]
    unmatched = _without(result.unmatched, result.withdrawn + result.never_interviewed)
    return [
        ("Cancelled, and whom to tell", [_whom_to_tell(*row) for row in result.cancelled]),
        ("Matched, but that cannot stand", result.faults),
        ("Matched, but never met", [] if none_has_met(result) else result.unmet),
        ("Unmatched applicants", _rows(unmatched)),
        ("Unmatched, and never interviewed", _rows(result.never_interviewed)),
        ("Withdrawn", _rows(result.withdrawn + result.withdrawn_positions)),
        ("Positions with empty seats", empty),
        ("Booked, but no longer needed", _without(result.unneeded, _called_off(result))),
        ("Needed, but one of the two is away or fully booked", result.postponed),
        ("No time could be found", result.unplaced),
        unanswered_section(result.unanswered),
        ("Applicants below the minimum", _rows(result.below_minimum)),
        ("Left out, as an answer is late", result.dropped),
        ("An earlier answer stands in for a late one", result.priors_used),
        *blocking_sections(result.blocking, result.kept_apart),
        (DOUBTFUL, result.doubtful),
    ]


def none_has_met(result: NextRound) -> bool:
    """Of the matched pairs that needed to."""
    return 0 < len(result.unmet) == len(result.matching or []) - len(result.fixed)


def unanswered_section(unanswered: list[tuple[str, str, str]]) -> Section:
    return "Yet to answer", [(name, f"about {partner}") for _, name, partner in unanswered]


def _called_off(result: NextRound) -> list[NamedPair]:
    return [(applicant, position) for applicant, position, _ in result.cancelled]


def _whom_to_tell(applicant: str, position: str, reason: str) -> tuple[str, str, str]:
    whom = " and ".join(name for _, name in Cancellation(applicant, position, reason).tell)
    return applicant, position, f"{reason}: tell {whom}"


def _rows(names: list[str]) -> list[tuple[str]]:
    return [(name,) for name in names]


def seats_text(seats: int) -> str:
    return f"{seats:,} seat{'' if seats == 1 else 's'}"


def blocking_sections(
    blocking: list[NamedPair], kept_apart: list[NamedPair]
) -> list[tuple[str, list[NamedPair]]]:
    return [
        ("Blocking pairs, who would both rather have each other", _without(blocking, kept_apart)),
        ("Blocking pairs that a spent budget kept from meeting", kept_apart),
    ]


def judgement(stable: bool, *, only_budgets: bool, in_doubt: bool) -> str:
    if stable and in_doubt:
        return (
            "The matching is interim stable on this table, but perhaps not on people's real lists."
        )
    if stable:
        return "The matching is interim stable."
    excuse = " Spent budgets are the only cause." if only_budgets else ""
    return f"The matching is NOT interim stable.{excuse}"


def verdict(result: NextRound) -> str:
    """Where the season stands, in a line."""
    if result.stable and result.unmet:
        some = "no matched pair" if none_has_met(result) else "not every matched pair"
        doubt = " It may not be once the late answers come." if result.doubtful else ""
        return f"The matching is stable on the lists as they stand, but {some} has met.{doubt}"
    if result.stable is not None:
        other_faults = result.faults or result.unmet
        return judgement(
            result.stable,
            only_budgets=result.blocking == result.kept_apart and not other_faults,
            in_doubt=bool(result.doubtful or result.priors_used),
        )
    if result.interviews:
        return "Hold these interviews, enter the results, and run this again."
    if result.unplaced and not result.booked:
        return "No interview could be given a time. Offer more times, or use --finish."
    if result.booked:
        return "Nothing more to book. Enter the results (on ranks, the status met), or --finish."
    if result.postponed or not result.waiting:
        return "Nothing can be booked in this wave. Wait for the next, or use --finish."
    return "Nothing to book. Enter the answers that are late, or use --finish."


def _without(items: list[Item], others: list[Item]) -> list[Item]:
    left_out = set(others)
    return [item for item in items if item not in left_out]
