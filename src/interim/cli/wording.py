"""Results as text for people."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import polars as pl

if TYPE_CHECKING:
    from interim import Audit, NextRound, Replay
    from interim.tables.pairs import NamedPair

_STABLE = "The matching is interim stable."
_UNSTABLE = "The matching is NOT interim stable."
_BLOCKING = "Blocking pairs, who would both rather have each other"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _section(title: str, items: Sequence[NamedPair | str]) -> Iterator[str]:
    if items:
        yield f"{title} ({len(items):,}):"
        width = max(len(item[0]) for item in items)
        for item in items:
            yield f"  {item}" if isinstance(item, str) else f"  {item[0]:<{width}}  {item[1]}"


def describe_trials(trials: pl.DataFrame, n: int) -> Iterator[str]:
    yield f"{trials['stable'].sum():,} of {_count(trials.height, 'trial')} ended interim stable."
    yield f"{'':32}{'mean':>14}" + (f"{'std. error':>12}" if trials.height > 1 else "")
    for label, column in {
        "interviews": trials["interviews"],
        "interviews per applicant": trials["interviews"] / n,
        "rounds": trials["rounds"],
        "busiest applicant's interviews": trials["busiest_applicant"],
        "busiest position's interviews": trials["busiest_position"],
        "share of applicants matched": trials["share_matched"],
        "blocking pairs": trials["blocking_pairs"],
        "share of agents who block": trials["share_blocking"],
        "applicants' value": trials["applicant_value"],
        "  with full information": trials["full_applicant_value"],
        "positions' value": trials["position_value"],
        "  with full information ": trials["full_position_value"],
        "scheduler's seconds": trials["seconds"],
    }.items():
        values = column.drop_nulls().to_numpy()
        if len(values):
            error = f"{values.std(ddof=1) / len(values) ** 0.5:12,.4f}" if len(values) > 1 else ""
            yield f"{label:32}{values.mean():14,.4f}{error}"


def describe_replay(result: Replay) -> Iterator[str]:
    for number, pairs in enumerate(result.rounds, 1):
        yield f"Round {number}: " + ", ".join(f"{one} / {other}" for one, other in pairs)
    yield from _section("Matching", result.matching)
    yield from _section(_BLOCKING, result.blocking)
    cut_short = "" if result.metrics["finished"] else ", cut short by the deadline"
    yield (
        f"{_count(result.metrics['interviews'], 'interview')} in "
        f"{_count(len(result.rounds), 'round')}{cut_short}; {len(result.matching):,} matched."
    )
    yield _STABLE if result.stable else _UNSTABLE


def describe_next(result: NextRound) -> Iterator[str]:
    yield from _section("Next interviews", result.interviews)
    yield from _section("Waiting for one of the two values", result.waiting)
    if result.matching is None:
        if not result.interviews:
            yield "Nothing to book. Enter the missing values, or use --finish."
        return
    yield from _section("Final matching", result.matching)
    yield from _section("Unmatched applicants", result.unmatched)
    seats = [(position, _count(spare, "seat")) for position, spare in result.empty_seats.items()]
    yield from _section("Positions with empty seats", seats)
    yield from _section(_BLOCKING, result.blocking)
    yield _STABLE if result.stable else _UNSTABLE


def describe_audit(audit: Audit) -> Iterator[str]:
    yield from _section("Applicants who are not in the pairs table", audit.unknown_applicants)
    yield from _section("Positions that are not in the pairs table", audit.unknown_positions)
    yield from _section("Applicants on more than one row", audit.repeated)
    yield from _section("Positions with more matches than seats", audit.overfull)
    yield from _section("Matched pairs that are unlisted or ruled out", audit.unacceptable)
    yield from _section("Matched pairs that never met", audit.unmet)
    yield from _section(_BLOCKING, audit.blocking)
    yield _STABLE if audit.stable else _UNSTABLE
    if audit.explanation:
        yield from _section("Positions that she prefers", list(audit.explanation.items()))
    elif audit.explanation is not None:
        yield "She prefers no position to her outcome."
