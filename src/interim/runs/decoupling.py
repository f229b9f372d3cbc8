"""The paper's decoupled procedure: once a scheduler is done, match by a separate DA."""

import numpy as np

from interim.compiled import kernel
from interim.engine.all_interviews import meet_everyone
from interim.engine.gale_shapley import match_met
from interim.engine.query import top_unmet_value
from interim.engine.state import State, interviews_held
from interim.market.priors import NOBODY, RULED_OUT, Indices, Records, find_pair
from interim.market.values import Oracle


def decouple(state: State, oracle: Oracle, ties: str) -> bool:
    """Returns whether it had to hold all remaining interviews first."""
    falls_back = not _all_like_their_match(state)
    if falls_back:
        meet_everyone(state, oracle, "decoupling's fallback to all interviews")
    interviews = interviews_held(state)
    if ties == "matching":
        interviews = _break_ties_toward(state.applicants["match"], interviews)
    state.applicants["match"] = match_met(state.priors, interviews)
    return falls_back


def _break_ties_toward(matching: Indices, interviews: Records) -> Records:
    """A copy with ranks for values, in which a matched pair beats each pair that it tied with."""
    ranked = interviews.copy()
    matched = matching[interviews["applicant"]] == interviews["position"]
    for side in "applicant_value", "position_value":
        _, rank = np.unique(interviews[side], return_inverse=True)
        ranked[side] = np.where(interviews[side] == RULED_OUT, RULED_OUT, 2 * rank + matched)
    return ranked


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
