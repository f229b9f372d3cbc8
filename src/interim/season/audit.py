"""Audit any matching against a table, and explain it to one applicant."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from interim.errors import InputError, suggestion
from interim.market.priors import NOBODY, RULED_OUT, Indices
from interim.market.stability import Verdict, interim_values, verify
from interim.season.progress import Progress
from interim.tables.matchings import read_named_pairs
from interim.tables.pairs import NamedPair, Table, read_table
from interim.tables.sheet import Source


@dataclass(frozen=True)
class Audit:
    stable: bool  # nothing is in the seven lists below
    blocking: list[NamedPair]
    unmet: list[NamedPair]  # matched without both values
    unacceptable: list[NamedPair]  # matched though unlisted or ruled out
    overfull: list[str]
    unknown_applicants: list[str]
    unknown_positions: list[str]
    repeated: list[str]  # applicants on several rows; the first counts
    explanation: dict[str, str] | None  # why she cannot have each position that she prefers


def check(
    pairs: Source,
    matching: Source,
    seats: Source | None = None,
    *,
    explain: str | None = None,
    encoding: str | None = None,
) -> Audit:
    """Whether a matching is interim stable, and if not, every reason. `explain` names an applicant.

    >>> import interim
    >>> check(interim.generate("ordered", 1), {"applicant": [], "position": []}).blocking
    [('a1', 'p1')]
    """
    table = read_table(pairs, seats, encoding)
    _, rows = read_named_pairs(matching, "matching", encoding)
    applicants = {name: i for i, name in enumerate(table.applicants)}
    positions = {name: j for j, name in enumerate(table.positions)}
    if explain is not None and explain not in applicants:
        near = suggestion(str(explain), applicants)
        raise InputError(f"cannot explain '{explain}', who is not in {table.label}.{near}")

    match = np.full(len(applicants), NOBODY, np.int32)
    for applicant, position in reversed(rows):
        if applicant in applicants:
            match[applicants[applicant]] = positions.get(position, NOBODY)
    appearances = Counter(applicant for applicant, _ in rows if applicant)
    unknown_applicants = [name for name in appearances if name not in applicants]
    unknown_positions = list({name: 0 for _, name in rows if name and name not in positions})
    repeated = [name for name, count in appearances.items() if count > 1]

    progress = Progress.of(table.market)
    verdict = verify(progress.priors, progress.interviews, match)
    return Audit(
        stable=verdict.stable and not (unknown_applicants or unknown_positions or repeated),
        blocking=table.named(*verdict.blocking.T),
        unmet=table.named(*verdict.unmet.T),
        unacceptable=table.named(*verdict.unacceptable.T),
        overfull=[table.positions[j] for j in verdict.overfull],
        unknown_applicants=unknown_applicants,
        unknown_positions=unknown_positions,
        repeated=repeated,
        explanation=None
        if explain is None
        else _explain(table, progress, verdict, match, applicants[explain]),
    )


def _explain(
    table: Table, progress: Progress, verdict: Verdict, match: Indices, applicant: int
) -> dict[str, str]:
    priors = progress.priors
    _, its = interim_values(priors, progress.interviews)
    pairs = np.arange(priors.start[applicant], priors.start[applicant + 1])
    pairs = pairs[table.her_interim[pairs] > verdict.applicant_value[applicant]]
    reasons = {}
    for pair in pairs[np.argsort(-table.her_interim[pairs], kind="stable")]:
        position = priors.position[pair]
        bar = verdict.bar[position]
        known = not np.isnan(table.market.oracle.position_value[pair])
        worth = f"its {'value' if known else 'prior'} for her is {its[pair]:.12g}"
        if its[pair] == RULED_OUT:
            reason = "it ruled her out"
        elif priors.seats[position] == 0:
            reason = "it has no seats"
        elif bar == -np.inf:
            reason = "it is within reach, with a seat to spare, so the pair blocks the matching"
        else:
            holders = np.flatnonzero(match == position)
            worst = table.applicants[holders[np.argmin(verdict.position_value[holders])]]
            lowest = f"the lowest that it holds is {worst}, at {bar:.12g}"
            reason = f"it is full; {worth}, and {lowest}"
            if its[pair] > bar:
                reason = (
                    f"it is within reach, so the pair blocks the matching: {worth}, and {lowest}"
                )
        reasons[table.positions[position]] = reason
    return reasons
