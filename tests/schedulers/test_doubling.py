"""`doubling` against a literal reading of its steps."""

from itertools import chain

import pytest

import interim
from interim.models.reordered import ORDERS
from literal import Run
from markets import Toy


def unmet_matches(toy, admitted, met):
    """DA on the interim values, which have no ties here. Returns the matching too."""
    run = Run(toy, met)
    while active := run.active(range(admitted)):
        run.propose(active[0], run.favourites(active[0])[0])
    return sorted(set(run.matching) - met), run.matching


def from_zero(pairs):
    return sorted((int(a[1:]) - 1, int(p[1:]) - 1) for a, p in pairs)


@pytest.mark.parametrize("orders", ORDERS)
@pytest.mark.parametrize(
    ("n", "m", "stages"), [(1, 2, [1]), (8, 6, [1, 2, 4, 8]), (11, 11, [1, 2, 3, 6, 11])]
)
def test_it_follows_its_steps(orders, n, m, stages):
    table = interim.generate("reordered", n, m, parameters={"orders": orders})
    pairs = {from_zero([row[:2]])[0]: row[2:] for row in table.rows()}
    toy, rounds = Toy(pairs, [1] * m), []
    for admitted in stages:
        while True:
            needed, matching = unmet_matches(toy, admitted, set(chain(*rounds)))
            if not needed:
                break
            rounds.append(needed)
    result = interim.replay(table, algorithm="doubling")
    assert list(map(from_zero, result.rounds)) == rounds
    assert from_zero(result.matching) == matching
