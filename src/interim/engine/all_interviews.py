"""The paper's fallback: hold every remaining interview, and match those who have met."""

import math

import numpy as np

from interim.engine.gale_shapley import match_met
from interim.engine.state import State, hold_round, interviews_held
from interim.market.priors import RULED_OUT, find_pairs, listed_pairs, pair_count, require_listable
from interim.market.values import Oracle


def meet_everyone(state: State, oracle: Oracle, purpose: str, slots: int = 1) -> None:
    """Hold all remaining interviews, round robin: at shift s, applicant i meets position i + s."""
    priors, interviews = state.priors, interviews_held(state)
    require_listable(pair_count(priors), purpose)
    applicant, position = listed_pairs(priors)
    due = priors.seats[position] > 0
    if not priors.shared:
        due &= priors.applicant_prior > RULED_OUT
    due[find_pairs(priors, interviews["applicant"], interviews["position"])] = False
    applicant, position = applicant[due], position[due]
    if len(applicant):
        # A cycle this long never sends a position more applicants than it has seats.
        fewest_seats = int(priors.seats[position].min())
        cycle = max(priors.m, math.ceil(priors.n / fewest_seats))
        turn = (position - applicant) % cycle // slots
        order = np.argsort(turn, kind="stable")
        for pairs in np.split(order, np.flatnonzero(np.diff(turn[order])) + 1):
            hold_round(state, oracle, applicant[pairs], position[pairs])


def rematch(state: State) -> None:
    """End a run with deferred acceptance on the met pairs, from the empty matching."""
    state.applicants["match"] = match_met(state.priors, interviews_held(state))
