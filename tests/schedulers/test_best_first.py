"""`best-first` is the paper's sequential algorithm, read literally, on renumbered applicants."""

from itertools import chain

from hypothesis import given

import interim
from literal import Run
from markets import Toy, numbered, toys


@given(toys())
def test_it_is_sequential_with_the_most_wanted_first(toy):
    def most_expected(applicant):
        return max(numbers[1] for (i, _), numbers in toy.pairs.items() if i == applicant)

    order = sorted(range(toy.n), key=most_expected, reverse=True)
    renumbered = {(order.index(i), j): numbers for (i, j), numbers in toy.pairs.items()}
    literal = Run(Toy(renumbered, toy.seats)).sequential()
    result = interim.replay(*toy.tables(), algorithm="best-first")
    assert numbered(chain(*result.rounds)) == [(order[i], j) for i, j in literal.log]
    assert numbered(result.matching) == sorted((order[i], j) for i, j in literal.matching)
