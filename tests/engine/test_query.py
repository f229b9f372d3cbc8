import numpy as np
import pytest

from interim.engine.query import best_met, best_unmet, top_unmet_value
from interim.engine.state import hold_round, new_state
from interim.models.family import Family


@pytest.mark.parametrize("model", ["public", "mixed"])
def test_the_queries_may_be_called_in_any_order(model):
    import numba

    @numba.njit(_nrt=False)
    def ask(state, query, applicant):
        if query == 0:
            return best_met(state, applicant).value
        if query == 1:
            return best_unmet(state, applicant, -np.inf).value
        return top_unmet_value(state, applicant)

    size, rng = 6, np.random.default_rng(0)
    market = Family.parse(model, size).build(0)
    priors = np.broadcast_to(market.priors.applicant_prior.reshape(-1, size), (size, size))
    state, met = new_state(market.priors, size * size), np.zeros((size, size), bool)
    for pair in rng.permutation(size * size):
        applicant, position = divmod(pair, size)
        hold_round(state, market.oracle, [applicant], [position])
        met[applicant, position] = True
        for query, asker in rng.integers(0, (3, size), (5, 2)):
            answer = ask(state, query, asker)
            if query:
                assert answer == priors[asker][~met[asker]].max(initial=-np.inf)
