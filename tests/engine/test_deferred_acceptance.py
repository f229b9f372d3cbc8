import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matching.games import HospitalResident, StableMarriage

import interim
from interim.engine import on_scores
from interim.engine.on_scores import deferred_acceptance_on_scores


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


def on_sorted_lists(wanted, offered, seats):
    """The same market with ties broken by index, through the function that takes lists."""
    lists = np.argsort(-wanted, axis=1, kind="stable")
    lists[~(np.take_along_axis(wanted, lists, axis=1) > -np.inf)] = -1
    strict = -np.argsort(np.argsort(-offered, axis=1, kind="stable"), axis=1)
    return interim.deferred_acceptance(lists, np.where(offered > -np.inf, strict, np.nan), seats)


@given(st.integers(0, 10**6), st.sampled_from([0, 1, 10]), st.sampled_from([1, 3, 1000]))
def test_scores_give_what_sorted_lists_give(seed, agreement, levels):
    rng = np.random.default_rng(seed)
    n, m = rng.integers(1, 90, 2)
    sides = []
    for shape in (n, m), (m, n):
        scores = np.round(levels * (rng.random(shape) + agreement * rng.random(shape[1])))
        scores[rng.random(shape) < 0.1] = rng.choice([np.nan, -np.inf])
        sides.append(scores)
    seats = rng.integers(0, 3, m)
    expected = on_sorted_lists(*sides, seats)
    assert deferred_acceptance_on_scores(*sides, seats).tolist() == expected.tolist()


def test_scores_fall_back_on_sorting_if_searches_are_many(monkeypatch):
    finished, propose = [], on_scores._propose_on_demand

    def recorded(*arguments):
        finished.append(propose(*arguments))
        return finished[-1]

    monkeypatch.setattr(on_scores, "_propose_on_demand", recorded)
    monkeypatch.setattr(on_scores, "_most_liked_first", lambda _: np.arange(600, dtype=np.int32))
    worst_first = np.tile(np.arange(600.0), (600, 1))
    assert deferred_acceptance_on_scores(worst_first, worst_first).tolist() == list(range(600))
    assert finished == [False, False, True]


def test_scores_of_the_wrong_shape():
    with pytest.raises(interim.InputError, match="shapes"):
        deferred_acceptance_on_scores(np.ones((2, 3)), np.ones((2, 3)))
