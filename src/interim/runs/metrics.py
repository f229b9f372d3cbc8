"""What we record about one checked run."""

import math
from typing import Any

import numpy as np

from interim.compiled import inline, kernel
from interim.engine.gale_shapley import match_pairs
from interim.market.priors import (
    NOBODY,
    Floats,
    Indices,
    Priors,
    Records,
    find_pair,
    find_pairs,
    listed_pairs,
    pair_count,
    require_listable,
)
from interim.market.stability import Verdict
from interim.market.values import Market, all_values
from interim.options import Options
from interim.runs.lead import lead_in_likes
from interim.runs.schedule import Outcome
from interim.runs.vertex_cover import smallest_cover

# docs/reference.md says what each means.
METRICS: dict[str, type] = {
    "interviews": int,
    "rounds": int,
    "matched": int,
    "stable": bool,
    "finished": bool,
    "fell_back": bool,
    "parallel_rounds": int,
    "sequential_rounds": int,
    "fallback_rounds": int,
    "busiest_applicant": int,
    "busiest_position": int,
    "share_matched": float,
    "blocking_pairs": int,
    "share_blocking": float,
    "all_like_match": bool,
    "applicant_value": float,
    "position_value": float,
    "full_applicant_value": float,
    "full_position_value": float,
    "liked": int,
    "agents_to_remove": int,
    "share_seats_filled": float,
    "match_value": float,
    "one_slot_rounds": int,
    "lead": int,
    "leader_liked": int,
}


def measure(
    market: Market, options: Options, outcome: Outcome, verdict: Verdict, full_information: bool
) -> dict[str, Any]:
    priors, phases = market.priors, outcome.phases
    interviews, liked, busiest_applicant, busiest_position = _count_interviews(
        priors, outcome.interviews, np.zeros(priors.n, np.int32), np.zeros(priors.m, np.int32)
    )
    lead, leader_liked = lead_in_likes(priors, outcome.interviews)
    matched, like_match, seats = _count_matches(priors, outcome.matching, verdict.applicant_value)
    who = slice(None) if matched == priors.n else outcome.matching != NOBODY
    full_values = full_information_values(market) if full_information else (None, None)
    applicant_total = float(np.add.reduce(verdict.applicant_value[who]))
    position_total = float(np.add.reduce(verdict.position_value[who]))
    unmatched_total = _unmatched_value(priors) * (priors.n + seats - 2 * matched)
    match_value = (applicant_total + position_total + unmatched_total) / (priors.n + seats)
    one_slot = options.slots == options.slots_per_seat == 1
    all_named = len(verdict.blocking) == verdict.blocking_count
    return {
        "interviews": interviews,
        "rounds": outcome.rounds,
        "matched": matched,
        "stable": verdict.stable,
        "finished": outcome.finished,
        "fell_back": outcome.fell_back,
        "parallel_rounds": phases.get("parallel"),
        "sequential_rounds": phases.get("sequential"),
        "fallback_rounds": phases.get("fallback"),
        "busiest_applicant": busiest_applicant,
        "busiest_position": busiest_position,
        "share_matched": matched / priors.n,
        "blocking_pairs": verdict.blocking_count,
        "share_blocking": verdict.blocking_agents / (priors.n + priors.m),
        "all_like_match": like_match == priors.n,
        "applicant_value": _mean(applicant_total, matched),
        "position_value": _mean(position_total, matched),
        "full_applicant_value": full_values[0],
        "full_position_value": full_values[1],
        "liked": liked,
        "agents_to_remove": smallest_cover(verdict.blocking) if all_named else None,
        "share_seats_filled": matched / seats if seats else None,
        "match_value": match_value if math.isfinite(match_value) else None,
        "one_slot_rounds": outcome.rounds if one_slot else _one_slot_rounds(priors, outcome),
        "lead": lead,
        "leader_liked": leader_liked,
    }


@inline
def _is_liked(priors: Priors, applicant: int, position: int, value: float) -> bool:
    pair = position if priors.shared else find_pair(priors, applicant, position)
    return pair != NOBODY and bool(value > priors.applicant_prior[pair])


@kernel
def _count_interviews(
    priors: Priors, interviews: Records, applicant_load: Indices, position_load: Indices
) -> tuple[int, int, int, int]:
    held = liked = busiest_applicant = busiest_position = 0
    for entry in interviews:
        if entry.round:
            held += 1
            liked += _is_liked(priors, entry.applicant, entry.position, entry.applicant_value)
            applicant_load[entry.applicant] += 1
            position_load[entry.position] += 1
            busiest_applicant = max(busiest_applicant, applicant_load[entry.applicant])
            busiest_position = max(busiest_position, position_load[entry.position])
    return held, liked, busiest_applicant, busiest_position


@kernel
def _count_matches(priors: Priors, matching: Indices, value: Floats) -> tuple[int, int, int]:
    """How many are matched, how many of them like their match, and how many seats there are."""
    matched = liked = seats = 0
    for applicant in range(priors.n):
        if matching[applicant] != NOBODY:
            matched += 1
            liked += _is_liked(priors, applicant, matching[applicant], value[applicant])
    for position in range(priors.m):
        seats += priors.seats[position]
    return matched, liked, seats


@kernel
def _unmatched_value(priors: Priors) -> float:
    """0, or the lowest prior if that is less, so that leaving people out does not look good."""
    lowest = 0.0
    for side in priors.applicant_prior, priors.position_prior:
        for prior in side:
            if -np.inf < prior < lowest:
                lowest = prior
    return lowest


def _one_slot_rounds(priors: Priors, outcome: Outcome) -> int:
    """By König's theorem, a wave splits into as many rounds as its busiest agent needs."""
    held = outcome.interviews[outcome.interviews["round"] > 0]
    total = 0
    for wave in np.split(held, np.flatnonzero(np.diff(held["round"])) + 1):
        positions, load = np.unique(wave["position"], return_counts=True)
        by_seat = np.ceil(load / priors.seats[positions]).max(initial=0)
        total += max(int(by_seat), int(np.bincount(wave["applicant"]).max(initial=0)))
    return total


def _mean(total: float, count: int) -> float | None:
    return float(total) / count if count and math.isfinite(total) else None


def full_information_values(market: Market) -> tuple[float | None, float | None]:
    """Each side's mean value under DA if every value were known, or None if some are blank."""
    priors = market.priors
    require_listable(pair_count(priors), "DA with full information")
    applicant_value, position_value = all_values(market)
    if np.isnan(applicant_value).any() or np.isnan(position_value).any():
        return None, None
    matching = match_pairs(priors, *listed_pairs(priors), applicant_value, position_value)
    matched = np.flatnonzero(matching != NOBODY).astype(np.int32)
    pairs = find_pairs(priors, matched, matching[matched])
    return _mean(applicant_value[pairs].sum(), len(pairs)), _mean(
        position_value[pairs].sum(), len(pairs)
    )
