"""Why one applicant did not get each position that she prefers to her outcome.

Each reason is given twice: in full for the coordinator, and in words that she may pass on. Those
name no other applicant, and no rank or score.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from interim.market.priors import NOBODY, RULED_OUT, Indices
from interim_app.season import said
from interim_app.season.pair_rows import is_among
from interim_app.season.progress import Progress
from interim_app.season.state import Season
from interim_app.season.ties import tie_places
from interim_app.store.statuses import CANCELLED, MISSED
from interim_app.tables.headings import NAMES, RANKS

Row = dict[str, Any]  # a pair, as `_pairs` describes it


class Reason(NamedTuple):
    kind: str
    text: str
    to_pass_on: str


@dataclass(frozen=True)
class Explanation:
    applicant: str
    position: str | None
    reasons: dict[str, Reason]  # by position, her best first
    summary: Reason  # what there is to say besides

    @property
    def texts(self) -> dict[str, str]:
        return {position: reason.text for position, reason in self.reasons.items()}

    @property
    def to_pass_on(self) -> str:
        outcome = f"matched with {self.position}" if self.position else "not matched"
        lines = [f"{position}: {each.to_pass_on}." for position, each in self.reasons.items()]
        return "\n".join([f"You are {outcome}. {self.summary.to_pass_on}", *lines])


def explain_final(season: Season, applicant: str) -> Explanation:
    """For a season that has its final matching."""
    table = season.table
    progress = Progress.of(table, use_priors=season.settings.use_priors)
    if season.settings.without_interviews:
        progress = progress.as_if_all_had_met()
    matched = np.flatnonzero(is_among(season.pairs, season.matching or []))
    matching = progress.matching(matched)
    return explain_outcome(season, progress, matching, table.applicants.index(applicant))


def explain_outcome(
    season: Season, progress: Progress, matching: Indices, applicant: int
) -> Explanation:
    table = progress.table
    name, place = table.applicants[applicant], matching[applicant]
    position = None if place == NOBODY else table.positions[place]
    pairs = _pairs(season, progress, matching)
    hers = pairs.filter(applicant=name).sort("liking", descending=True, maintain_order=True)
    if season.withdrawn[applicant]:
        reason = Reason("withdrawn", f"{name} has withdrawn", "you had withdrawn")
        summary = Reason("withdrawn", f"{name} has withdrawn.", "You had withdrawn.")
        return Explanation(name, position, dict.fromkeys(hers["position"], reason), summary)

    outcome = hers.filter("is_matched")["liking"].to_numpy().max(initial=RULED_OUT)
    preferred = hers.filter(pl.col("liking") > outcome)
    if position:  # a rank that only stands in is no preference
        preferred = preferred.filter(~pl.col("applicant_said").is_in([said.UNASKED, said.LEFT_OFF]))
    holders = pairs.filter("is_matched").sort(
        "score", "held", "tie", descending=[False, False, True]
    )
    reasons = {
        pair["position"]: _reason(season, pair, holders.filter(position=pair["position"]))
        for pair in preferred.iter_rows(named=True)
    }
    return Explanation(name, position, reasons, _summary(name, position, hers, bool(reasons)))


def _pairs(season: Season, progress: Progress, matching: Indices) -> pl.DataFrame:
    """What is known of each pair. `liking` is the applicant's, and `score` the position's."""
    table = progress.table
    agents = progress.agents_of(np.arange(len(progress.met)))
    spent = season.limits.spent(progress)[agents]
    budget = np.where(spent, season.limits.budget[agents], np.nan)
    pairs = said.said(season).with_columns(
        liking=table.applicant_interim,
        score=progress.position_score,
        is_scored=~np.isnan(table.market.oracle.position_value),
        is_matched=matching[progress.applicant] == progress.position,
        held=progress.held,
        met=progress.met,
        tie=tie_places(table.applicants, NAMES[0], season.settings.seed)[progress.applicant],
        seats=progress.seats[agents[1]],
        position_withdrew=season.withdrawn[agents[1]],
        applicant_spent=pl.Series(budget[0], nan_to_null=True),
        position_spent=pl.Series(budget[1], nan_to_null=True),
    )
    interviews = season.interviews.select(*NAMES, "state")
    return pairs.join(interviews, on=NAMES, how="left", maintain_order="left")


def _summary(name: str, position: str | None, hers: pl.DataFrame, has_reasons: bool) -> Reason:
    if hers["applicant_said"].is_in([said.UNASKED, said.REFUSED]).all() and (
        (hers["applicant_said"] == said.UNASKED).any()
    ):
        return Reason("no-list", f"{name} has ranked no position.", "We had no list from you.")
    if has_reasons:
        positions = "each position that you preferred" if position else "each position"
        return Reason("reasons", "", f"This is what happened at {positions}.")
    if position:
        text = f"{name} ranks no position above {position}."
        return Reason("first-choice", text, "You ranked no position above it.")
    text = f"{name} lists none of this season's positions."
    return Reason("no-choice", text, "None of this season's positions was on your list.")


def _reason(season: Season, pair: Row, holders: pl.DataFrame) -> Reason:
    """`holders` are the position's matches, the one that it likes least first."""
    name = pair["applicant"]
    if pair["position_withdrew"]:
        return Reason("position-withdrew", "it has withdrawn", "it withdrew")
    if pair["position_said"] == said.REFUSED or pair["score"] == RULED_OUT:
        text = f"{name} is not on its list" if season.on_ranks else f"it would not take {name}"
        return Reason("refused", text, "you were not on its list")
    if pair["seats"] == 0:
        return Reason("no-seats", "it has no seats", "it had no places to offer")
    if unranked := _unranked(pair):
        return unranked
    if holders.height < pair["seats"]:
        return _within_reach(season, pair, "it has a seat to spare")

    lowest = holders.row(0, named=True)
    comparison = _comparison(season, pair, lowest)
    if pair["score"] > lowest["score"]:
        return _within_reach(season, pair, f"it would rather have {name}: {comparison}")
    if pair["score"] == lowest["score"]:
        text, to_pass_on = _how_the_tie_fell(season, pair, lowest)
        tie = "it is full. You were level with others for its last place"
        return Reason("tie", f"it is full; {comparison}. {text}", f"{tie}{to_pass_on}")
    return Reason("full", f"it is full; {comparison}", "it is full, with applicants it preferred")


def _unranked(pair: Row) -> Reason | None:
    name = pair["applicant"]
    if pair["position_said"] == said.UNASKED and pair["applicant_said"] != said.UNASKED:
        text = f"it has not ranked {name}"
        return Reason("unasked", text, "it had not ranked you when the matching was made")
    if pair["applicant_said"] == said.UNASKED:
        text = f"{name} has not ranked it"
        return Reason("unasked", text, "you had not ranked it when the matching was made")
    if pair["position_said"] == said.LEFT_OFF:
        text = f"it has not ranked {name} on its latest list, and they never met"
        return Reason("left-off", text, "you did not meet, and it had not ranked you since")
    if pair["applicant_said"] == said.LEFT_OFF:
        text = f"{name} has not ranked it on the latest list, and they never met"
        return Reason("left-off", text, "you did not meet, and it was not on your latest list")
    return None


def _comparison(season: Season, pair: Row, lowest: Row) -> str:
    name, rival = pair["applicant"], lowest["applicant"]
    if pair["position_said"] == said.INDIFFERENT:
        return "it ranks everyone alike"
    if lowest["position_said"] != said.RANKED:
        return f"it takes {rival}, who is not on its latest list"
    verb = "ranks" if season.table.ranked else "scores"
    own, rivals = (_number(season, each) for each in (pair, lowest))
    return f"it {verb} {name} {own}, and the lowest that it takes is {rival}, at {rivals}"


def _number(season: Season, pair: Row) -> str:
    if season.on_ranks:
        return f"{pair[RANKS[1]]:.12g}"
    number = -pair["score"] if season.table.ranked else pair["score"]
    return f"{number:.12g}" + ("" if pair["is_scored"] else " before any interview")


def _how_the_tie_fell(season: Season, pair: Row, winner: Row) -> tuple[str, str]:
    """Only a season's own matching, and only if it agrees with the rule, was made by that rule."""
    name, rival = pair["applicant"], winner["applicant"]
    if (rival, pair["position"]) in (season.matching or ()):
        if winner["held"] and not pair["held"]:
            text = f"The tie went to {rival}, whom it had met. It never met {name}"
            return text, ", and it went to someone whom it had met"
        if winner["held"] == pair["held"] and winner["tie"] < pair["tie"]:
            if season.settings.seed is not None:
                return f"The tie went to {rival} by lottery", ", and a lottery decided"
            text = f"The tie went to {rival}, who comes before {name} in the table"
            return text, ", and the order of our table decided"
    return f"That is a tie, which went to {rival}", ", and it went to someone else"


def _within_reach(season: Season, pair: Row, fact: str) -> Reason:
    """Both would rather have each other. The applicant is not told what the position thinks."""
    kind, text, to_pass_on = _why_apart(season, pair)
    return Reason(kind, f"{fact}; {text}", to_pass_on)


def _why_apart(season: Season, pair: Row) -> Reason:
    if pair["met"]:
        text = "both would rather have each other, so this matching is not stable"
        return Reason("blocks", text, "you were not placed there")
    if pair["held"]:
        text = "they met, but time ran out before both had answered"
        return Reason("late", text, "you met, but time ran out before both answers were in")
    for side, owner, yours in zip(
        NAMES, (f"{pair['applicant']}'s", "its"), ("you", "it"), strict=True
    ):
        if (budget := pair[f"{side}_spent"]) is not None:
            text = f"they could not meet, as {owner} budget of {budget:.0f} is spent"
            return Reason("budget", text, f"you could not meet, as {yours} had no interviews left")
    if pair["state"] == MISSED:
        text = "their interview was missed, and time ran out"
        return Reason("missed", text, "your interview was missed, and time ran out")
    if pair["state"] == CANCELLED or season.settings.finish:
        text = "time ran out before they could meet"
        return Reason("time-ran-out", text, "time ran out before you could meet")
    return Reason("unmet", "they have not met", "you did not meet")
