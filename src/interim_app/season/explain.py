"""Why one applicant cannot have each position that she prefers to her outcome."""

import numpy as np

from interim.market.priors import RULED_OUT, Indices
from interim.market.stability import Verdict
from interim_app.season.limits import Limits
from interim_app.season.progress import Progress
from interim_app.season.state import Season


def explain_outcome(
    season: Season, progress: Progress, verdict: Verdict, matching: Indices, applicant: int
) -> dict[str, str]:
    """A reason for each such position, her best first."""
    table, start = progress.table, progress.table.market.priors.start
    pairs = np.arange(start[applicant], start[applicant + 1])
    if season.withdrawn[applicant]:
        return {position: "she has withdrawn" for _, position in progress.named(pairs)}
    pairs = pairs[table.applicant_interim[pairs] > verdict.applicant_value[applicant]]
    pairs = pairs[progress.position[pairs] != matching[applicant]]
    return {
        table.positions[progress.position[pair]]: _reason(season, progress, verdict, matching, pair)
        for pair in pairs[np.argsort(-table.applicant_interim[pairs], kind="stable")]
    }


def _reason(
    season: Season, progress: Progress, verdict: Verdict, matching: Indices, pair: int
) -> str:
    table, position = progress.table, progress.position[pair]
    score, bar = progress.position_score[pair], verdict.bar[position]
    limits = season.limits
    if season.withdrawn[len(table.applicants) + position]:
        return "it has withdrawn"
    if score == RULED_OUT:
        return "it ruled her out"
    if table.market.priors.seats[position] == 0:
        return "it has no seats"
    if bar == -np.inf:
        reason = "it is within reach, with a seat to spare, so the pair blocks the matching"
        return reason + _why_not_matched(progress, limits, pair)

    holders = np.flatnonzero(matching == position)
    worst = table.applicants[holders[np.argmin(verdict.position_value[holders])]]
    if table.ranked:
        comparison = f"it ranks her {-score:.12g}, and the lowest that it holds is {worst}"
        comparison += f", whom it ranks {-bar:.12g}"
    else:
        kind = "prior" if np.isnan(table.market.oracle.position_value[pair]) else "value"
        comparison = f"its {kind} for her is {score:.12g}, and the lowest that it holds is {worst}"
        comparison += f", at {bar:.12g}"
    if score > bar:
        reason = f"it is within reach, so the pair blocks the matching: {comparison}"
        return reason + _why_not_matched(progress, limits, pair)
    return f"it is full; {comparison}" + ("; a tie does not block" if score == bar else "")


def _why_not_matched(progress: Progress, limits: Limits, pair: int) -> str:
    if progress.met[pair]:
        return ""
    if progress.waiting[pair]:
        if not progress.held[pair]:
            return "; one of the two has yet to rank the other"
        return "; they met, but one of the two values is late"
    spent = limits.spent(progress)
    for owner, agent in zip(
        ("her", "its"), progress.agents_of(np.array([pair]))[:, 0], strict=True
    ):
        if spent[agent]:
            return (
                f"; they could not meet, as {owner} budget of {limits.budget[agent]:.0f} is spent"
            )
    return ""
