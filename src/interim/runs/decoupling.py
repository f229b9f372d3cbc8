"""The paper's decoupled procedure: once a scheduler is done, match by a separate DA."""

from interim.compiled import kernel
from interim.engine.query import best_met, top_unmet_value
from interim.engine.state import State
from interim.market.priors import NOBODY, find_pair
from interim.market.values import Oracle
from interim.schedulers.all_pairs import meet_everyone, rematch


@kernel
def _all_like_their_match(state: State) -> bool:
    """Whether each values her match above its prior, and above every position not yet met.

    If her priors are equal, as the paper assumes here, the first implies the second.
    """
    priors = state.priors
    for applicant in range(priors.n):
        her = state.applicants[applicant]
        if her.match == NOBODY:
            return False
        entry = state.log[her.latest]
        while entry.position != her.match:
            entry = state.log[entry.previous]
        pair = her.match if priors.shared else find_pair(priors, applicant, her.match)
        best_met(state, applicant)
        if entry.applicant_value <= max(
            priors.applicant_prior[pair], top_unmet_value(state, applicant)
        ):
            return False
    return True


def decouple(state: State, oracle: Oracle) -> bool:
    """Returns whether it had to hold all remaining interviews first."""
    falls_back = not _all_like_their_match(state)
    if falls_back:
        meet_everyone(state, oracle, "decoupling's fallback to all interviews")
    rematch(state)
    return falls_back
