"""Forecasts in which a given order says who goes first among equals.

The rule for ties is that a pair that has met comes first, and then the partner who is earlier in
the order. It alone decides when no more interviews are needed, and what the matching then is.

Until then a proposer goes to the lowest bar among equal partners whom she has not met. By the
rule alone, all would try the same ones first, at twice the interviews where priors are equal.
"""

import numpy as np

from interim.engine.interim_da import InterimDA
from interim.engine.planning import Pairs
from interim.engine.proposal_lists import Order, lists_in_given_order
from interim.engine.room import LimitedRoom
from interim.market.priors import (
    INTERVIEW,
    MAX_PAIRS,
    RULED_OUT,
    Flags,
    Floats,
    Indices,
    Priors,
    listed_pairs,
)


def without_ties(scores: Priors, met: Flags, order: Order) -> Priors:
    """Listed scores, rescaled to whole numbers so that the rule for ties holds in them.

    Strict preferences and RULED_OUT are kept. No agent has two that are equal.
    """
    applicant, position = listed_pairs(scores)
    return scores._replace(
        applicant_prior=_strict(scores.applicant_prior, met, order.position[position], scores.m),
        position_prior=_strict(scores.position_prior, met, order.applicant[applicant], scores.n),
    )


def _strict(scores: Floats, met: Flags, place: Indices, places: int) -> Floats:
    # The results are below 2 ** 53, given the limits on pairs and agents, and so exact.
    acceptable = scores > RULED_OUT
    level = _as_whole_numbers(scores, acceptable)
    if level is None:
        level = np.where(acceptable, scores, 0.0)
        _replace_by_rank(level)
    level *= 2  # in place, since a national market has millions of pairs
    level += met
    level *= places
    level -= place
    level[~acceptable] = RULED_OUT
    return level


def _as_whole_numbers(scores: Floats, acceptable: Flags) -> Floats | None:
    """Scaled up, if they have few decimals, as written scores do. That spares sorting them."""
    largest = max(scores.max(initial=1), -scores.min(where=acceptable, initial=0))
    if largest > MAX_PAIRS:
        return None
    scale = 10.0 ** np.floor(np.log10(MAX_PAIRS / largest))
    whole: Floats = scores * scale
    np.rint(whole, out=whole)
    whole /= scale
    if not np.array_equal(whole, scores):
        return None
    whole *= scale
    np.rint(whole, out=whole)
    return whole


def _replace_by_rank(numbers: Floats) -> None:
    """The lowest becomes 0, the next 1, and so on. It takes less memory than `np.unique`."""
    order = np.argsort(numbers)
    rises = np.diff(numbers[order]) > 0
    numbers[order[0]] = 0
    numbers[order[1:]] = np.cumsum(rises, dtype=np.int32)


class OrderedForecast:
    """`scores` has, for each listed pair, its values if it has `met` and else its priors."""

    def __init__(self, scores: Priors, met: Flags, order: Order, proposing: str) -> None:
        self.scores = strict = without_ties(scores, met, order)
        applicant, position = listed_pairs(scores)
        interviews = np.zeros(np.count_nonzero(met), INTERVIEW)
        interviews["applicant"] = applicant[met]
        interviews["position"] = position[met]
        interviews["applicant_value"] = strict.applicant_prior[met]
        interviews["position_value"] = strict.position_prior[met]

        lists = lists_in_given_order(strict, order, proposing)
        self._by_rule = InterimDA(strict, len(met), lists=lists)
        self._by_rule.learn(interviews)
        self._last_allowed: Flags | None = None
        self._needs_interviews = False

        # Giving back what the receiver's place took off makes equal priors equal again.
        receiver_place = order.applicant if lists.swapped else order.position
        tied = lists.priors.applicant_prior + receiver_place[lists.priors.position]
        lists = lists._replace(priors=lists.priors._replace(applicant_prior=tied))
        self._by_lowest_bar = InterimDA(strict, len(met), lists=lists)
        self._by_lowest_bar.learn(interviews)

    def matching(self, allowed: Flags) -> Indices:
        """Each applicant's position by the rule, if of the unmet pairs only these may match."""
        self._run_by_rule(allowed)
        return self._by_rule.matching()

    def start_wave(self, room: LimitedRoom) -> tuple[InterimDA, Pairs]:
        """The deferred acceptance to plan a wave with, and its forecast within `room`."""
        allowed = room.allowed()
        if self._last_allowed is None or not np.array_equal(allowed, self._last_allowed):
            self._run_by_rule(allowed)
        if self._needs_interviews:
            self._by_lowest_bar.drop_suppositions()
            forecast = room.forecast(self._by_lowest_bar)
            if len(forecast.applicant):
                return self._by_lowest_bar, forecast
        self._by_rule.drop_suppositions()
        return self._by_rule, room.forecast(self._by_rule)

    def _run_by_rule(self, allowed: Flags) -> None:
        self._by_rule.drop_suppositions()
        self._by_rule.allow_only(allowed)
        self._needs_interviews = len(self._by_rule.unmet_matches().applicant) > 0
        self._last_allowed = allowed.copy()
