import numpy as np

from interim_app.allocation.checker import check
from interim_app.allocation.rules import Rules
from small_departments import Department, department


def faults_of(problem, matching):
    places = [matching.get(name) for name in problem.applicants]
    return check(problem, np.array([problem.positions.index(p) if p else -1 for p in places]))


def test_it_finds_the_blocking_pairs_of_every_matching():
    verdicts = set()
    for seed in range(40):
        market = department(seed, n=5, ties=seed % 2, fixed=seed % 3)
        problem = market.problem()
        for matching in market.matchings():
            faults = faults_of(problem, matching)
            assert set(problem.named_pairs(faults.blocking)) == set(market.blocking(matching))
            assert faults.stable == (not market.blocking(matching))
            verdicts.add(faults.stable)
    assert verdicts == {True, False}


def workshop(**rules):
    choices = {"Ann": {"Kiln": 1, "Loom": 2}, "Bo": {"Kiln": 1, "Loom": 2}, "Cy": {"Loom": 1}}
    marks = {p: {"Ann": 3, "Bo": 2, "Cy": 1} for p in ("Kiln", "Loom")}
    return Department(choices, marks, {"Kiln": 1, "Loom": 2}, Rules(**rules)).problem()


def broken(problem, **matching):
    faults = faults_of(problem, matching)
    return {name: found.tolist() for name, found in faults._asdict().items() if len(found)}


def test_it_names_each_broken_rule():
    fine = {"Ann": "Kiln", "Bo": "Loom", "Cy": "Loom"}
    assert broken(workshop(), **fine) == {}
    one_group = dict.fromkeys(("Kiln", "Loom"), "Dr Ash")
    assert broken(workshop(groups=one_group, caps={"Dr Ash": 2}), **fine) == {"over_cap": [0]}
    assert broken(workshop(minimums={"Loom": 3}), **fine) == {"short": [1]}
    assert broken(workshop(closed=("Kiln",)), **fine) == {"overfull": [0]}
    assert broken(workshop(fixed={"Bo": "Kiln"}), **fine) == {"not_as_fixed": [1]}
    assert broken(workshop(), Ann="Loom", Bo="Loom", Cy="Kiln")["unacceptable"] == [2]


def test_a_fixed_place_blocks_nothing_but_shows_what_it_costs():
    problem = workshop(fixed={"Bo": "Kiln"})
    faults = faults_of(problem, {"Ann": "Loom", "Bo": "Kiln", "Cy": "Loom"})
    assert faults.stable
    assert problem.named_pairs(faults.blocking_if_not_fixed) == [("Ann", "Kiln")]


def test_nobody_blocks_with_a_position_that_she_alone_cannot_run():
    assert broken(workshop(minimums={"Loom": 2}), Ann="Kiln") == {}
    assert "blocking" in broken(workshop(minimums={"Loom": 1}), Ann="Kiln")
