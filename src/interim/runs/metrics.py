"""What we record about one checked run."""

from typing import Any

import numpy as np

from interim.engine.gale_shapley import match_pairs
from interim.market.priors import (
    NOBODY,
    Floats,
    find_pairs,
    listed_pairs,
    pair_count,
    priors_of,
    require_listable,
)
from interim.market.stability import Verdict
from interim.market.values import Market, all_values
from interim.runs.schedule import Outcome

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
}


def measure(
    market: Market, outcome: Outcome, verdict: Verdict, full_information: bool
) -> dict[str, Any]:
    priors = market.priors
    held = outcome.interviews[np.count_nonzero(outcome.interviews["round"] == 0) :]
    matched = np.flatnonzero(outcome.matching != NOBODY).astype(np.int32)
    own = verdict.applicant_value[matched]
    expected, _ = priors_of(priors, matched, outcome.matching[matched])
    yardstick = full_information_values(market) if full_information else (None, None)
    return dict.fromkeys(METRICS) | {
        "interviews": len(held),
        "rounds": outcome.rounds,
        "matched": len(matched),
        "stable": verdict.stable,
        "finished": outcome.finished,
        "fell_back": outcome.fell_back,
        **{f"{phase}_rounds": rounds for phase, rounds in outcome.phases.items()},
        "busiest_applicant": int(np.bincount(held["applicant"]).max(initial=0)),
        "busiest_position": int(np.bincount(held["position"]).max(initial=0)),
        "share_matched": len(matched) / priors.n,
        "blocking_pairs": verdict.blocking_count,
        "share_blocking": verdict.blocking_agents / (priors.n + priors.m),
        "all_like_match": len(matched) == priors.n and bool(np.all(own > expected)),
        "applicant_value": _mean(own),
        "position_value": _mean(verdict.position_value[matched]),
        "full_applicant_value": yardstick[0],
        "full_position_value": yardstick[1],
    }


def _mean(values: Floats) -> float | None:
    mean = float(values.mean()) if len(values) else np.nan
    return mean if np.isfinite(mean) else None


def full_information_values(market: Market) -> tuple[float | None, float | None]:
    """Each side's mean value under DA if every value were known, or None if some are blank."""
    priors = market.priors
    require_listable(pair_count(priors), "DA with full information")
    hers, its = all_values(market)
    if np.isnan(hers).any() or np.isnan(its).any():
        return None, None
    matching = match_pairs(priors, *listed_pairs(priors), hers, its)
    matched = np.flatnonzero(matching != NOBODY).astype(np.int32)
    pairs = find_pairs(priors, matched, matching[matched])
    return _mean(hers[pairs]), _mean(its[pairs])
