import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matching.games import HospitalResident, StableMarriage

import interim


@given(st.integers(0, 10**6))
def test_it_agrees_with_the_matching_package(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(1, 12)
    lists, scores = np.argsort(rng.random((n, n))), rng.random((n, n))
    game = StableMarriage.create_from_dictionaries(
        dict(enumerate(lists.tolist())), dict(enumerate(np.argsort(-scores).tolist()))
    )
    theirs = {suitor.name: reviewer.name for suitor, reviewer in game.solve().items()}
    assert dict(enumerate(interim.deferred_acceptance(lists, scores))) == theirs


@given(st.integers(0, 10**6))
def test_it_agrees_with_the_matching_package_given_seats_and_partial_lists(seed):
    rng = np.random.default_rng(seed)
    n, m = rng.integers(2, 16), rng.integers(1, 6)
    hers, its, seats = rng.random((n, m)), rng.random((m, n)), rng.integers(1, 5, m)
    listed = rng.random((n, m)) < 0.7
    listed[0] = listed[:, 0] = True
    game = HospitalResident.create_from_dictionaries(
        {i: [j for j in np.argsort(-hers[i]).tolist() if listed[i, j]] for i in range(n)},
        {j: [i for i in np.argsort(-its[j]).tolist() if listed[i, j]] for j in range(m)},
        dict(enumerate(seats.tolist())),
    )
    theirs = {one.name: at.name for at, held in game.solve().items() for one in held}

    lists = np.argsort(-hers)
    lists[~np.take_along_axis(listed, lists, axis=1)] = -1
    ours = interim.deferred_acceptance(lists, its, seats)
    assert {i: j for i, j in enumerate(ours) if j >= 0} == theirs

    values = np.where(listed, hers, np.nan)
    pairs = interim.pairs_from_matrices(
        applicant_priors=values,
        position_priors=its.T,
        applicant_values=values,
        position_values=its.T,
        unacceptable="blank",
    )
    room = {"position": [f"p{j + 1}" for j in range(m)], "seats": seats}
    result = interim.replay(pairs, room, algorithm="all-pairs")
    assert dict(result.matching) == {f"a{i + 1}": f"p{j + 1}" for i, j in theirs.items()}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([[0, 2]], [[1], [1]]), "from 0 to 1"),
        (([[0.5]], [[1]]), "position numbers"),
        (([[0]], [[1, 2]]), "shapes"),
        (([[0], [0, 1]], [[1, 2]]), "matrices of numbers"),
        (([[0]], [[1]], [-1]), "seats"),
    ],
)
def test_bad_arrays(arguments, cause):
    with pytest.raises(interim.InputError, match=cause):
        interim.deferred_acceptance(*arguments)
