"""The paper's decoupled procedure: once a scheduler is done, match by a separate DA.

The paper leaves that DA's ties open, and they decide whether it is stable.
docs/theory/paper-notes.md compares the tie-breaks.
"""

from dataclasses import replace

import numpy as np

from interim.compiled import kernel
from interim.engine.all_interviews import meet_everyone
from interim.engine.gale_shapley import match_met
from interim.engine.query import top_unmet_value
from interim.engine.state import State, interviews_held
from interim.market.priors import (
    NOBODY,
    RULED_OUT,
    Floats,
    Records,
    find_pair,
    find_pairs,
    listed_pairs,
    listed_priors,
    pair_count,
    priors_of,
    require_listable,
)
from interim.market.values import Market, Oracle, all_values, distributions, stored_values
from interim.models.seeds import trial_seed

# The most that a shared lottery adds to a value, as a share of its size. Closer values may swap.
_LOTTERY_SCALE = 1e-9


def decouple(state: State, oracle: Oracle, ties: str, seed: int) -> bool:
    """Returns whether it had to hold all remaining interviews first."""
    falls_back = not _all_like_their_match(state)
    if falls_back:
        meet_everyone(state, oracle, "decoupling's fallback to all interviews")
    interviews = interviews_held(state)
    if ties == "matching":
        matched = state.applicants["match"][interviews["applicant"]] == interviews["position"]
        interviews = _break_ties(interviews, matched / 2, matched / 2)
    elif ties == "interview-order":
        earliness = np.linspace(0.5, 0, len(interviews))
        interviews = _break_ties(interviews, earliness, np.zeros(len(interviews)))
    elif ties == "lottery":
        interviews = _break_ties(interviews, *_lots(seed, len(interviews)))
    state.applicants["match"] = match_met(state.priors, interviews)
    return falls_back


def _break_ties(interviews: Records, for_applicant: Floats, for_position: Floats) -> Records:
    """A copy with ranks for values, each raised by its pair's bonus, which is below 1."""
    ranked = interviews.copy()
    for side, bonus in ("applicant_value", for_applicant), ("position_value", for_position):
        _, rank = np.unique(interviews[side], return_inverse=True)
        ranked[side] = np.where(interviews[side] == RULED_OUT, RULED_OUT, rank + bonus)
    return ranked


def _lots(seed: int, pairs: int) -> Floats:
    """A number from 0 to 1 for each side and pair."""
    return np.random.default_rng(trial_seed("ties", seed)).random((2, pairs))


def with_shared_lottery(market: Market, seed: int) -> Market:
    """The market with its ties broken before any interview, for the scheduler and DA alike."""
    priors = market.priors
    require_listable(pair_count(priors), "a shared lottery")
    values = np.array(all_values(market))
    size = np.where(np.isfinite(values), np.maximum(np.abs(values), 1), 0)
    values += _LOTTERY_SCALE * size * _lots(seed, pair_count(priors))
    pairs = listed_pairs(priors)
    listed = listed_priors(priors.n, *pairs, *priors_of(priors, *pairs), priors.seats)
    return replace(market, priors=listed, oracle=stored_values(*values), draw=distributions(market))


def restore_values(interviews: Records, market: Market) -> None:
    """Undo `with_shared_lottery` in a run's log, so that it is checked on the true values."""
    pairs = find_pairs(market.priors, interviews["applicant"], interviews["position"])
    applicant_value, position_value = all_values(market)
    interviews["applicant_value"] = applicant_value[pairs]
    interviews["position_value"] = position_value[pairs]


@kernel
def _all_like_their_match(state: State) -> bool:
    """Whether each values her match above its prior, and above every position not yet met.

    If her priors are equal, as the paper assumes here, the first implies the second.
    """
    priors = state.priors
    for applicant in range(priors.n):
        position = state.applicants[applicant].match
        if position == NOBODY:
            return False
        latest = state.applicants[applicant].latest
        while latest != NOBODY and state.log[latest].position != position:
            latest = state.log[latest].previous
        if latest == NOBODY:
            return False
        pair = position if priors.shared else find_pair(priors, applicant, position)
        to_beat = max(priors.applicant_prior[pair], top_unmet_value(state, applicant))
        if state.log[latest].applicant_value <= to_beat:
            return False
    return True
