"""The fast schedulers against the literal reading of the paper."""

from fractions import Fraction
from itertools import chain

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interim
from interim.models import ordered
from interim.schedulers.hybrid import parallel_group_size
from literal import Run, maximum_matching_size
from markets import PAPER_EXAMPLE, Toy, numbered, pair_table, toys


def assert_same(result, literal):
    assert numbered(chain(*result.rounds)) == literal.log
    assert numbered(result.matching) == literal.matching


def off_the_priors(toy):
    """The paper's values never equal V_H, so neither do these."""
    nudge = Fraction(1, 64)
    pairs = {pair: (a, b, v + nudge, u) for pair, (a, b, v, u) in toy.pairs.items()}
    return Toy(pairs, toy.seats), max(numbers[0] for numbers in pairs.values())


def test_the_papers_example():
    result = interim.replay(PAPER_EXAMPLE)
    printed = "11 22 23 24 25 21 32 43 55 52 51 35 31 15"
    assert result.rounds == [[(f"a{i}", f"p{j}")] for i, j in printed.split()]
    assert result.matching == [(f"a{i}", f"p{j}") for i, j in "15 24 31 43 52".split()]
    assert result.stable


@settings(max_examples=500)
@given(toys(), st.booleans())
def test_sequential(toy, relaxed):
    result = toy.replay(tie_break="relaxed" if relaxed else "lowest-bar")
    assert_same(result, Run(toy).sequential(relaxed))


@given(toys())
def test_sequential_under_the_almost_equivalent_rule(toy):
    toy, ceiling = off_the_priors(toy)
    result = toy.replay(rule="almost-equivalent")
    assert_same(result, Run(toy).sequential(ceiling=ceiling))
    assert result.stable


@given(toys(seats=(1, 1)), st.randoms(use_true_random=True))
def test_sequential_from_a_given_start(toy, rng):
    met = [pair for pair in toy.pairs if rng.random() < 0.4]
    matching = list({j: (i, j) for i, j in dict(met).items()}.values())
    start = {"start_interviews": pair_table(met), "start_matching": pair_table(matching)}
    result = interim.replay(*toy.tables(), **start)
    literal = Run(toy, met, matching).sequential()
    assert_same(result, literal)
    assert result.stable == literal.is_stable(literal.matching)
    assert result.metrics["interviews"] == len(literal.log)


@given(toys(seats=(1, 1), partial=False))
def test_positions_proposing_is_the_transposed_market(toy):
    pairs = {(j, i): (b, a, u, v) for (i, j), (a, b, v, u) in toy.pairs.items()}
    literal = Run(Toy(pairs, [1] * toy.n)).sequential()
    result = toy.replay(proposing="positions")
    assert numbered(chain(*result.rounds)) == [(i, j) for j, i in literal.log]
    assert numbered(result.matching) == sorted((i, j) for j, i in literal.matching)


def test_positions_with_seats_propose_once_all_pairs_have_met():
    # Each side's first choices are stable, and they differ.
    pairs = {(0, 0): (2, 1), (0, 1): (1, 2), (1, 0): (1, 2), (1, 1): (2, 1), (2, 0): (2, 2)}
    tables = Toy({pair: values * 2 for pair, values in pairs.items()}, [2, 1]).tables()
    for side, matching in ("applicants", [0, 1, 0]), ("positions", [1, 0, 0]):
        result = interim.replay(*tables, algorithm="all-pairs", proposing=side)
        assert result.stable
        assert numbered(result.matching) == list(enumerate(matching))
    with pytest.raises(interim.InputError, match="at most one seat"):
        interim.replay(*tables, proposing="positions")


@settings(max_examples=300)
@given(toys(n=(1, 4), m=(10, 24), seats=(1, 1)), st.booleans())
def test_hybrid(toy, modified):
    toy, ceiling = off_the_priors(toy) if modified else (toy, None)
    rule = "almost-equivalent" if modified else "standard"
    result = toy.replay(algorithm="hybrid", rule=rule)
    assert_same(result, Run(toy).hybrid(map(numbered, result.rounds), ceiling))


@settings(max_examples=5)
@given(toys(n=(70, 70), m=(70, 72), seats=(1, 1), partial=False, equal=True))
def test_hybrid_through_both_phases(toy):
    result = toy.replay(algorithm="hybrid")
    assert_same(result, Run(toy).hybrid(map(numbered, result.rounds)))
    assert result.metrics["parallel_rounds"] > 0
    assert result.metrics["sequential_rounds"] > 0


def test_hybrid_is_sequential_until_59_a_side():
    assert (parallel_group_size(58, 58), parallel_group_size(59, 59)) == (0, 1)
    market = interim.generate("uniform", 58)
    assert interim.replay(market, algorithm="hybrid").rounds == interim.replay(market).rounds
    assert interim.simulate("uniform", 59, algorithm="hybrid")["parallel_rounds"].min() > 0


def test_hybrid_falls_back_where_applicants_agree():
    (trial,) = interim.simulate("ordered", 80, algorithm="hybrid", trials=1).to_dicts()
    assert trial["fell_back"]
    assert trial["stable"]
    assert (trial["interviews"], trial["fallback_rounds"]) == (80 * 80, 80)


def test_hybrid_lets_the_short_side_propose():
    trials = interim.simulate("uniform", 2000, 300, algorithm="hybrid")
    assert trials["interviews"].mean() / 300 < 2.2
    assert trials["sequential_rounds"].max() == 0


@settings(max_examples=300)
@given(toys(n=(1, 8), m=(1, 8)))
def test_parallel_serves_as_many_as_it_can_free_positions_first(toy):
    result, run = toy.replay(algorithm="parallel"), Run(toy)
    seekers = list(range(toy.n))

    def best(i):
        available = [j for j in run.lists[i] if run.its(i, j) > run.value_of_match(j)]
        available.sort(key=lambda j: (-run.hers(i, j), run.value_of_match(j), j))
        return [j for j in available if run.hers(i, j) == run.hers(i, available[0])]

    def most(edges):
        chairs = {(i, 3 * j + chair) for i, j in edges for chair in range(toy.seats[j])}
        return maximum_matching_size(chairs)

    for pairs in [*map(numbered, result.rounds), []]:
        before = None
        while before != run.matching:
            before, unsettled, seekers = run.matching, seekers, []
            for i in unsettled:
                while i is not None and best(i) and (i, best(i)[0]) in run.met:
                    i = run.propose(i, best(i)[0])
                seekers += [i] if i is not None and best(i) else []
        seekers.sort()
        edges = {(i, j) for i in seekers for j in best(i) if (i, j) not in run.met}
        assert set(pairs) <= edges
        assert len(pairs) == most(edges)
        at_free = {(i, j) for i, j in edges if run.is_free(j)}
        assert len(at_free.intersection(pairs)) == most(at_free)
        run.met.update(pairs)
    assert numbered(result.matching) == run.matching


@pytest.mark.parametrize("size", [1, 2, 3, 51, 1100])
def test_ordered_compares_as_the_exact_fractions_do(size):
    exact, ours = [], []
    for rank in range(1, size + 1):
        prior = float(size - rank + 1)
        exact += ordered.exact_points(rank, size)
        ours += ordered.low_or_high(prior, 0.0, 0), prior, ordered.low_or_high(prior, 0.9, 0)
    assert len(set(ours)) == len(set(exact)) == 3 * size
    places = range(3 * size)
    assert sorted(places, key=ours.__getitem__) == sorted(places, key=exact.__getitem__)


def test_ordered_runs_as_the_exact_market_does_past_floating_point():
    n, table, pairs = 70, interim.generate("ordered", 70), {}
    for her, it, her_prior, its_prior, her_value, its_value in table.rows():
        i, j = int(her[1:]), int(it[1:])
        hers, its = ordered.exact_points(j, n), ordered.exact_points(i, n)
        values = hers[2 * (her_value > her_prior)], its[2 * (its_value > its_prior)]
        pairs[i - 1, j - 1] = (hers[1], its[1], *values)
    literal = Run(Toy(pairs, [1] * n)).sequential()
    assert interim.replay(table).rounds == [[(f"a{i + 1}", f"p{j + 1}")] for i, j in literal.log]


def test_decoupling_holds_all_interviews_only_if_someone_dislikes_her_match():
    plain = interim.simulate("uniform", 8, trials=200)
    decoupled = interim.simulate("uniform", 8, trials=200, decouple=True)
    fell_back = decoupled["fell_back"]
    assert 0 < fell_back.sum() < 200
    assert fell_back.to_list() == (~plain["all_like_match"]).to_list()
    assert (decoupled["interviews"].filter(fell_back) == 64).all()
    assert (decoupled["interviews"] == plain["interviews"]).filter(~fell_back).all()
    assert decoupled["stable"].all()


@pytest.mark.parametrize("model", ["public", "mixed"])
def test_decoupling_is_stable_under_unequal_priors(model):
    assert interim.simulate(model, 3, 6, trials=200, decouple=True)["stable"].all()
