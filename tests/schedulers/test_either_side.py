"""`either-side` against a literal reading of its steps, and against the short side proposing."""

from itertools import chain

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interim
from literal import Run
from markets import Toy, numbered, toys

balanced_toys = st.integers(1, 7).flatmap(lambda n: toys((n, n), (n, n), seats=(1, 1)))


def meet_until_one_likes(run):
    """Step 2. Returns the applicants' likes less the positions'."""
    lead, set_aside = 0, set()
    for i in reversed(range(run.toy.n)):
        for j in sorted(set(run.lists[i]) - set_aside, key=lambda j: (-run.hers(i, j), j)):
            run.interview(i, j)
            her_prior, its_prior, her_value, its_value = run.toy.pairs[i, j]
            lead += (her_value > her_prior) - (its_value > its_prior)
            if her_value > her_prior or its_value > its_prior:
                set_aside.add(j)
                break
    return lead


def finish(run):
    """Steps 4 and 5."""
    for i in range(run.toy.n):
        willing = [j for j in run.lists[i] if run.its(i, j) > run.value_of_match(j)]
        ranked = sorted(willing, key=lambda j: (-run.hers(i, j), run.value_of_match(j), j))
        if ranked and (i, ranked[0]) in run.met:
            run.propose(i, ranked[0])
    return run.sequential()


def flipped(pairs):
    return [(j, i) for i, j in pairs]


def literal_either_side(toy):
    """The interviews in order, the matching, and the lead."""
    run = Run(toy)
    lead = meet_until_one_likes(run)
    if lead >= 0:
        return finish(run).log, run.matching, lead
    pairs = {(j, i): (b, a, u, v) for (i, j), (a, b, v, u) in toy.pairs.items()}
    swapped = finish(Run(Toy(pairs, [1] * toy.n), met=flipped(run.log)))
    return run.log + flipped(swapped.log), sorted(flipped(swapped.matching)), lead


@settings(max_examples=200)
@given(balanced_toys)
def test_it_follows_its_steps_and_ends_stable(toy):
    result = toy.replay(algorithm="either-side")
    log, matching, _ = literal_either_side(toy)
    assert numbered(chain(*result.rounds)) == log
    assert numbered(result.matching) == matching
    assert Run(toy, log).is_stable(matching)


def generated(n, seed):
    rows = interim.generate("uniform", n, seed=seed).rows()
    return Toy({(int(a[1:]) - 1, int(p[1:]) - 1): tuple(rest) for a, p, *rest in rows}, [1] * n)


def test_on_equal_priors_the_recorded_lead_is_the_one_that_chose_the_side():
    leads = []
    for seed in range(12):
        toy = generated(25, seed)
        log, _, lead = literal_either_side(toy)
        trial = interim.simulate("uniform", 25, algorithm="either-side", trials=1, seed=seed)
        likes = sum(toy.pairs[pair][2 if lead >= 0 else 3] > 0.5 for pair in log)
        expected = len(log), abs(lead), likes
        assert trial.select("interviews", "lead", "leader_liked").row(0) == expected
        leads.append(lead)
    assert min(leads) < 0 < max(leads)


@pytest.mark.parametrize("model", ["uniform", "public", "mixed"])
@pytest.mark.parametrize(("n", "m", "short"), [(120, 121, "applicants"), (121, 120, "positions")])
def test_where_sizes_differ_it_is_the_short_side_proposing(model, n, m, short):
    ours = interim.simulate(model, n, m, algorithm="either-side", trials=3)
    papers = interim.simulate(model, n, m, proposing=short, trials=3)
    assert ours.drop("seconds").equals(papers.drop("seconds"))


@settings(max_examples=30)
@given(balanced_toys, st.data())
def test_a_deadline_or_a_blank_after_the_swap_keeps_the_sides_as_they_were(toy, data):
    log, _, _ = literal_either_side(toy)
    held = data.draw(st.integers(len(log) // 2, len(log) - 1))
    cut = toy.replay(algorithm="either-side", max_interviews=held)
    assert numbered(chain(*cut.rounds)) == log[:held]
    assert set(numbered(cut.matching)) <= set(log[:held])
    with pytest.raises(interim.InputError, match=r"\b{}\b.*\b{}\b".format(*log[held])):
        interim.replay(*toy.tables(known=log[:held]), algorithm="either-side")


def test_decoupling_reads_the_interviews_of_either_side():
    trials = interim.simulate("uniform", 30, algorithm="either-side", decouple=True, trials=20)
    assert trials["stable"].all()
    assert 0 < trials["fell_back"].sum() < 20


def test_it_refuses_several_seats():
    with pytest.raises(interim.InputError, match="either-side needs at most one seat"):
        interim.simulate("residency", 100, algorithm="either-side")
