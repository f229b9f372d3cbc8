"""The certificate of a drawn market, without drawing the values that it does not depend on.

No drawn value counts above its prior. So the paper's sequential algorithm, on supposed interviews,
finds that market's applicant-optimal stable matching, and comes to every pair of its certificate.
"""

import numpy as np

from interim.compiled import kernel
from interim.engine.query import best_available
from interim.engine.state import State, accept, bar, forget_since, record, unmatch_all
from interim.market.priors import NOBODY, Floats, Indices, Offsets, indices, top_position_priors
from interim.market.values import Oracle, reveal


class DrawnCertificates:
    def __init__(self, state: State) -> None:
        self._state, self._pairs = state, np.empty(len(state.log), np.int64)
        # Those whom positions expect most of start, so that few are displaced.
        turns = indices(np.argsort(-top_position_priors(state.priors), kind="stable"))
        self._arrays = turns, np.empty(state.priors.n), np.empty((len(state.log), 2)), self._pairs

    def unmet_pairs(self, drawn: Oracle) -> Offsets:
        """Each as applicant * m + position. The state is left with the drawn market's matching."""
        return self._pairs[: _certify(self._state, drawn, *self._arrays)].copy()


@kernel
def _certify(
    state: State, drawn: Oracle, turns: Indices, match_value: Floats, priors: Floats, pairs: Offsets
) -> int:
    """`priors` gets both sides' for each supposed interview. Returns how many `pairs` it wrote."""
    held = state.tally.interviews
    unmatch_all(state)
    for applicant in turns:
        while applicant != NOBODY:
            position, hers, its, met = best_available(state, applicant)
            match_value[applicant] = hers
            if position == NOBODY:
                break
            if met:
                applicant = accept(state, applicant, position, its)
            else:
                her_draw, its_draw = reveal(drawn, state.priors, applicant, position)
                record(state, applicant, position, min(her_draw, hers), min(its_draw, its))
                latest = state.tally.interviews - 1
                priors[latest, 0], priors[latest, 1] = hers, its

    count = 0
    for k in range(held, state.tally.interviews):
        applicant, position = state.log[k].applicant, state.log[k].position
        blocks = priors[k, 0] > match_value[applicant] and priors[k, 1] > bar(state, position)
        if blocks or state.applicants[applicant].match == position:
            pairs[count] = applicant * state.priors.m + position
            count += 1
    forget_since(state, held)
    return count
