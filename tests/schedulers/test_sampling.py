"""`sampling` against a literal reading of its steps, and on the markets that it was made for."""

from collections import Counter

import numpy as np
import pytest

import interim
from interim.market.priors import listed_pairs, priors_of
from interim.market.values import Market, all_values, distributions
from interim.models.family import Family
from interim.models.seeds import trial_seed
from interim.options import Options
from interim.runs.schedule import schedule
from literal import Run
from markets import Toy


def certificate(toy):
    run = Run(toy, met=toy.pairs)
    while active := run.active(range(toy.n)):
        run.propose(active[0], run.favourites(active[0])[0])
    matching = run.matching
    return matching, {*matching, *Run(toy, met=matching).blocking(matching)}


def literally(market):
    """The rounds and the matching, with every value of every draw worked out."""
    priors, rng = market.priors, np.random.default_rng(trial_seed("lottery", 0))
    pairs = list(zip(*(side.tolist() for side in listed_pairs(priors)), strict=True))
    expected, true = np.array(priors_of(priors, *listed_pairs(priors))), all_values(market)
    rounds, met = [], set()
    while True:
        counts = Counter()
        for _ in range(32):
            drawn = np.minimum(all_values(Market(priors, distributions(market)(rng))), expected)
            values = np.where([pair in met for pair in pairs], true, drawn)
            numbers = dict(zip(pairs, np.vstack([expected, values]).T.tolist(), strict=True))
            matching, needed = certificate(Toy(numbers, priors.seats.tolist()))
            if needed <= met:
                return rounds, matching
            counts.update(needed - met)
        booked = []
        for i, j in sorted(counts, key=lambda pair: (-counts[pair], pair)):
            wanted = 2 * counts[i, j] >= max(counts.values())
            small = len(booked) < priors.n / (4 * priors.n.bit_length())
            free = (
                all(a != i for a, _ in booked) and sum(b == j for _, b in booked) < priors.seats[j]
            )
            if (wanted or small) and free:
                booked.append((i, j))
        rounds.append(booked)
        met.update(booked)


@pytest.mark.parametrize(
    ("model", "n", "m"),
    [
        ("reordered", 6, 6),
        ("public", 7, 5),
        ("mixed", 5, 7),
        ("residency", 12, 3),
        ("trapdoor", 30, None),
    ],
)
def test_it_follows_its_steps(model, n, m):
    market = Family.parse(model, n, m).build(0)
    rounds, matching = literally(market)
    outcome = schedule(market, "sampling", Options())
    held = [(i, j, number) for number, pairs in enumerate(rounds, 1) for i, j in pairs]
    assert outcome.interviews[["applicant", "position", "round"]].tolist() == held
    assert [pair for pair in enumerate(outcome.matching.tolist()) if pair[1] >= 0] == matching


def test_it_is_not_deceived_by_trapdoor():
    ours, theirs = (
        interim.simulate("trapdoor", 641, algorithm=name, trials=3).mean()
        for name in ("sampling", "lookahead")
    )
    assert ours["interviews"].item() < 1.5 * 641 < theirs["interviews"].item() / 2
    assert ours["rounds"].item() < 10


@pytest.mark.parametrize(
    "options", [{"proposing": "positions"}, {"decouple": True, "decouple_ties": "shared-lottery"}]
)
@pytest.mark.parametrize("model", ["two-point", "heterogeneous"])
def test_it_takes_the_options_that_all_do(model, options):
    assert interim.simulate(model, 9, 12, algorithm="sampling", trials=3, **options)["stable"].all()
