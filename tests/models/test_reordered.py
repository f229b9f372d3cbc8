"""The hard instances are what they say, and stand for markets whose means are their medians."""

from itertools import chain

import numpy as np
import pytest

import interim
from interim.models import ordered
from interim.models.reordered import ORDERS
from literal import Run
from markets import Toy, numbered


def table(orders, n, m=None):
    return interim.generate("reordered", n, m, parameters={"orders": orders})


def priors(orders, n, m):
    pairs = table(orders, n, m)
    return (pairs[name].to_numpy().reshape(n, m) for name in ("applicant_prior", "position_prior"))


@pytest.mark.parametrize("orders", ORDERS)
@pytest.mark.parametrize(("n", "m"), [(12, 12), (5, 9), (9, 5), (1, 1)])
def test_every_agent_ranks_the_other_side_strictly(orders, n, m):
    hers, its = priors(orders, n, m)
    assert all(sorted(row - 0.5) == list(range(1, m + 1)) for row in hers)
    assert all(sorted(column - 0.5) == list(range(1, n + 1)) for column in its.T)


def test_the_families_are_as_described():
    hers, its = priors("worst-first", 6, 6)
    assert (hers.argmax(axis=1) == 0).all()
    assert (its.argmin(axis=0) == 0).all()
    hers, its = priors("cyclic", 6, 6)
    assert hers.argmax(axis=1).tolist() == its.argmin(axis=0).tolist() == list(range(6))
    assert (hers + its == 8).all()
    shuffled = np.hstack(list(priors("shuffled", 6, 6))).tolist()
    assert shuffled != np.hstack([hers, its]).tolist()
    assert sorted(shuffled) == sorted(np.hstack([hers, its]).tolist())
    hers, its = priors("random", 20, 20)
    assert len({tuple(order) for order in [*hers, *its.T]}) == 40


@pytest.mark.parametrize("orders", ORDERS)
def test_a_run_is_that_on_exact_numbers_whose_mean_is_their_median(orders):
    size = 24

    def exact(prior, value):
        low, mean, high = ordered.exact_points(size + 1 - int(prior), size)
        assert 0 <= low < mean == (low + high) / 2
        return mean, high if value > prior else low

    pairs = {}
    for applicant, position, *numbers in table(orders, size).rows():
        (a, v), (b, u) = exact(*numbers[::2]), exact(*numbers[1::2])
        pairs[int(applicant[1:]) - 1, int(position[1:]) - 1] = a, b, v, u
    literal = Run(Toy(pairs, [1] * size)).sequential()
    result = interim.replay(table(orders, size))
    met = numbered((a[1:], p[1:]) for a, p in chain(*result.rounds))
    assert met == [(i + 1, j + 1) for i, j in literal.log]


def test_an_unknown_family_is_refused():
    with pytest.raises(interim.InputError, match="cyclic"):
        table("cyclical", 5)
