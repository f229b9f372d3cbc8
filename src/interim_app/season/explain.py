"""Why one applicant did not get each position that she prefers to her outcome.

Each reason is given twice: in full for the coordinator, and in words that she may pass on. Those
name no other applicant, and no rank or score.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from interim.market.priors import RULED_OUT
from interim_app.allocation.reasons import Reason
from interim_app.allocation.rules import BEST_CHOICES, STABLE
from interim_app.season import said
from interim_app.season.final_places import reasons_for
from interim_app.season.pair_rows import is_among
from interim_app.season.progress import Progress
from interim_app.season.ruled_progress import progress_of
from interim_app.season.state import Season
from interim_app.season.ties import tie_places
from interim_app.store.statuses import CANCELLED, MISSED
from interim_app.store.table import NamedPair
from interim_app.tables.headings import NAME_COLUMNS, RANKS

Row = dict[str, Any]  # a pair, as `_pairs` describes it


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
    progress = progress_of(season.table, season.rules_in_force, season.settings.use_priors)
    if season.settings.without_interviews:
        progress = progress.as_if_all_had_met()
    return explain_outcome(season, progress, season.matching or [], applicant)


def explain_outcome(
    season: Season, progress: Progress, matching: Sequence[NamedPair], name: str
) -> Explanation:
    """Of an applicant's rows in `matching`, the first counts."""
    fixed = season.rules_in_force.fixed
    place_of = fixed | dict(reversed(matching))
    position = place_of.get(name)
    if position and position == fixed.get(name):
        text = f"This place was fixed for {name}, so no list had a say in it."
        return Explanation(
            name, position, {}, Reason("fixed", text, "That was settled separately.")
        )
    unfixed = [pair for pair in place_of.items() if pair[1] != fixed.get(pair[0])]
    pairs = _pairs(season, progress).with_columns(is_matched=is_among(season.pairs, unfixed))
    hers = pairs.filter(applicant=name).sort("liking", descending=True, maintain_order=True)
    if name in season.people.filter("withdrawn", side=NAME_COLUMNS[0])["name"]:
        summary = Reason("withdrawn", f"{name} has withdrawn.", "You had withdrawn.")
        reason = Reason("withdrawn", f"{name} has withdrawn", "you had withdrawn")
        return Explanation(name, position, dict.fromkeys(hers["position"], reason), summary)

    outcome = hers.filter("is_matched")["liking"].to_numpy().max(initial=RULED_OUT)
    preferred = hers.filter(pl.col("liking") > outcome)
    if position:  # a rank that only stands in is no preference
        preferred = preferred.filter(~pl.col("applicant_said").is_in([said.UNASKED, said.LEFT_OFF]))
    holders = pairs.filter("is_matched").sort("score", "held", -pl.col("tie"))
    by_rule = reasons_for(season, list(place_of.items()), name)
    reasons = {}
    for pair in preferred.iter_rows(named=True):
        rule = by_rule.get(pair["position"])
        if rule and rule.kind == "goal" and not pair["met"]:  # the goal never had that choice
            rule = None
        theirs = holders.filter(position=pair["position"])
        reasons[pair["position"]] = (
            _not_listed(season, pair) or rule or _reason(season, pair, theirs)
        )
    return Explanation(name, position, reasons, _summary(name, position, hers, bool(reasons)))


def _pairs(season: Season, progress: Progress) -> pl.DataFrame:
    """What is known of each pair. `liking` is the applicant's, and `score` the position's."""
    table = season.table
    agents = progress.agents_of(np.arange(len(progress.met)))
    spent = season.limits.spent(progress)[agents]
    budget = np.where(spent, season.limits.budget[agents], np.nan)
    pairs = said.said(season).with_columns(
        liking=table.applicant_interim,
        score=progress.position_score,
        is_scored=~np.isnan(table.market.oracle.position_value),
        held=table.has_met,
        met=progress.met,
        tie=tie_places(table.applicants, NAME_COLUMNS[0], season.settings.seed)[progress.applicant],
        seats=progress.seats[agents[1]],
        position_withdrew=season.withdrawn[agents[1]],
        applicant_spent=pl.Series(budget[0], nan_to_null=True),
        position_spent=pl.Series(budget[1], nan_to_null=True),
    )
    states = pairs.join(season.interviews, on=NAME_COLUMNS, how="left", maintain_order="left")[
        "state"
    ]
    return pairs.with_columns(
        pl.Series(state, table.by_meeting(states.eq_missing(state).to_numpy()))
        for state in (MISSED, CANCELLED)
    )


def _summary(name: str, position: str | None, hers: pl.DataFrame, has_reasons: bool) -> Reason:
    words = set(hers["applicant_said"])
    if words <= {said.UNASKED, said.REFUSED} and words != {said.REFUSED}:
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
    if pair["score"] == RULED_OUT:  # by its status
        return Reason(
            "ruled-out", "the pair is marked as ruled out", "it was no longer open to you"
        )
    if pair["seats"] == 0:
        return Reason("no-seats", "it has no seats", "it had no places to offer")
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


def _not_listed(season: Season, pair: Row) -> Reason | None:
    """If one of the two has not said that it would have the other."""
    name = pair["applicant"]
    if pair["position_withdrew"]:
        return Reason("position-withdrew", "it has withdrawn", "it withdrew")
    if pair["position_said"] == said.REFUSED:
        text = f"{name} is not on its list" if season.on_ranks else f"it would not take {name}"
        return Reason("refused", text, "you were not on its list")
    if pair["position_said"] == said.UNASKED and pair["applicant_said"] != said.UNASKED:
        text = f"it has not ranked {name}"
        return Reason("unasked", text, "it had not ranked you when the matching was made")
    if pair["applicant_said"] == said.UNASKED:
        text = f"{name} has not ranked it"
        return Reason("unasked", text, "you had not ranked it when the matching was made")
    unmet, you_unmet = ("", "") if pair["held"] else ("they never met, and ", "you never met, and ")
    if pair["position_said"] == said.LEFT_OFF:
        text = f"{unmet}it has not ranked {name} on its latest list"
        return Reason("left-off", text, f"{you_unmet}you were not on its latest list")
    if pair["applicant_said"] == said.LEFT_OFF:
        text = f"{unmet}{name} has not ranked it on the latest list"
        return Reason("left-off", text, f"{you_unmet}it was not on your latest list")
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
        if season.rules.goal != STABLE:
            aim = "so as to place the most people"
            aim += ", at their best choices" if season.rules.goal == BEST_CHOICES else ""
            return (
                f"The tie went to {rival}, as ties were settled {aim}",
                f", and ties were settled {aim}",
            )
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
        NAME_COLUMNS, (f"{pair['applicant']}'s", "its"), ("you", "it"), strict=True
    ):
        if (budget := pair[f"{side}_spent"]) is not None:
            text = f"they could not meet, as {owner} budget of {budget:.0f} is spent"
            return Reason("budget", text, f"you could not meet, as {yours} had no interviews left")
    if pair[MISSED]:
        text = "their interview was missed, and time ran out"
        return Reason("missed", text, "your interview was missed, and time ran out")
    if pair[CANCELLED] or season.settings.finish:
        text = "time ran out before they could meet"
        return Reason("time-ran-out", text, "time ran out before you could meet")
    return Reason("unmet", "they have not met", "you did not meet")
