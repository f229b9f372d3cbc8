"""`match` against the `matching` package, and its ties."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matching.games import HospitalResident

import interim

SEEDS = st.integers(0, 10**6)


def random_lists(rng):
    """Strict lists that need not be mutual, and seats."""
    applicants = [f"a{i}" for i in range(rng.integers(2, 14))]
    positions = [f"p{j}" for j in range(rng.integers(1, 6))]

    def lists(owners, partners):
        orders = {name: rng.permutation(partners).tolist() for name in owners}
        return {
            name: [each for each in order if rng.random() < 0.85 or "0" in (name[1:], each[1:])]
            for name, order in orders.items()
        }

    seats = {name: int(rng.integers(1, 4)) for name in positions}
    return lists(applicants, positions), lists(positions, applicants), seats


def mutual(lists, others):
    return {name: [each for each in lists[name] if name in others[each]] for name in lists}


@settings(max_examples=100)
@given(SEEDS)
def test_it_equals_the_matching_package(seed):
    wants, offers, seats = random_lists(np.random.default_rng(seed))
    for proposing, optimal in ("applicants", "resident"), ("positions", "hospital"):
        game = HospitalResident.create_from_dictionaries(
            mutual(wants, offers), mutual(offers, wants), seats
        )
        theirs = {one.name: at.name for at, held in game.solve(optimal).items() for one in held}
        ours = interim.match(
            applicant_lists=wants, position_lists=offers, seats=seats, proposing=proposing
        )
        assert (dict(ours.matching), ours.stable) == (theirs, True)
        assert ours.unmatched == [name for name in wants if name not in theirs]
        assert sum(ours.empty_seats.values()) == sum(seats.values()) - len(theirs)


@settings(max_examples=40)
@given(SEEDS, st.sampled_from([None, 7]))
def test_no_list_wins_an_applicant_a_tie(seed, lottery):
    """The positions are indifferent, so that ties decide everything."""
    rng = np.random.default_rng(seed)
    wants, _, seats = random_lists(rng)
    name = str(rng.choice(list(wants)))
    truth = [*wants[name], None]

    def outcome(stated):
        result = interim.match(applicant_lists=wants | {name: stated}, seats=seats, seed=lottery)
        return truth.index(dict(result.matching).get(name))

    other = rng.permutation(wants[name]).tolist()[: rng.integers(1, len(truth))]
    assert outcome(wants[name]) <= outcome(other)


def test_ties_go_by_first_appearance_or_by_lottery():
    def winner(names, seed=None):
        return interim.match(applicant_lists=dict.fromkeys(names, ["Kiln"]), seed=seed).matching

    assert winner("CAB") == [("C", "Kiln")]
    drawn = [winner("ABC", seed)[0][0] for seed in range(12)]
    assert set(drawn) == set("ABC")
    assert drawn == [winner("CBA", seed)[0][0] for seed in range(12)]


def test_a_pair_that_has_met_wins_a_tie(file):
    pairs = file("applicant,position,applicant_rank,position_rank,status\na,x,1,1,\nb,x,1,1,met\n")
    assert interim.match(pairs).matching == interim.next_round(pairs).matching == [("b", "x")]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "give a pairs table"),
        ({"applicant_list": {}}, "Did you mean 'applicant_lists'"),
        ({"pairs": "pairs.csv", "applicant_lists": {"a": ["x"]}}, "one or the other"),
        ({"applicant_lists": {"a": ["x"]}, "proposing": "hosts"}, "unknown proposing"),
        ({"applicant_lists": {"a": ["x"]}, "seed": -1}, "seed must be"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(interim.InputError, match=message):
        interim.match(**arguments)


def test_the_output_passes_its_own_audit(cli, file):
    pairs = file("applicant,position,applicant_value,position_value\na,x,4,4\nb,x,4,5\n")
    assert cli("match", pairs, "--output", "out.csv").returncode == 0
    assert cli("check", pairs, "out.csv").returncode == 0
    assert "is an input" in cli("match", pairs, "--output", pairs).stderr


def test_control_characters_in_names_are_escaped(cli, file):
    done = cli("match", "--applicant-lists", file('{"A\\u001b[2J": ["Kiln\\u0007"]}', "a.json"))
    assert "A\\x1b[2J" in done.stdout
    assert not {"\x1b", "\x07"} & {*done.stdout, *done.stderr}
