from collections import Counter
from itertools import chain

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interim
from interim.market.priors import best_first, offsets
from interim.options import Options
from literal import Run
from markets import Toy, numbered, pair_table, toys

caps = st.integers(1, 4)
optimisms = st.sampled_from([0.125, 0.25, 1, 100])


def met_in(result):
    return numbered(chain(*result.rounds))


def residency(n, m, seed=0, **parameters):
    """The pairs and the seats."""
    table = interim.generate("residency", n, m, seed=seed, parameters=parameters)
    return table, table.select("position", "seats").unique(maintain_order=True)


@settings(max_examples=30)
@given(toys(), caps, caps, st.sampled_from([0, 0.25]))
def test_a_lookahead_round_depends_only_on_the_interviews_held(toy, slots, per_seat, optimism):
    options = {"slots": slots, "position_slots": per_seat, "optimism": optimism}
    result = interim.replay(*toy.tables(), algorithm="lookahead", **options)
    for place in range(len(result.rounds)):
        met = pair_table(numbered(chain(*result.rounds[:place])))
        resumed = interim.replay(
            *toy.tables(), algorithm="lookahead", start_interviews=met, **options
        )
        assert (resumed.rounds, resumed.matching) == (result.rounds[place:], result.matching)


def test_spare_slots_save_rounds():
    one, five = (interim.simulate("public", 300, algorithm="lookahead", slots=k) for k in (1, 5))
    assert five["rounds"].mean() < one["rounds"].mean() / 2


@settings(max_examples=80)
@given(toys(), caps, optimisms)
def test_optimism_ends_stable_by_the_raised_priors_and_so_by_the_true_ones(toy, slots, optimism):
    result = toy.replay(algorithm="lookahead", slots=slots, optimism=optimism)
    raised = {pair: (x[0] + optimism, x[1] + optimism, *x[2:]) for pair, x in toy.pairs.items()}
    for market in toy, Toy(raised, toy.seats):
        assert Run(market, met_in(result)).is_stable(numbered(result.matching))


def test_optimism_buys_value_with_fewer_interviews_than_one_shot_needs():
    plain, hopeful = (
        interim.simulate("public", 400, algorithm="lookahead", optimism=x) for x in (0, 0.2)
    )
    rival = interim.simulate("public", 400, algorithm="one-shot", slots=30)
    assert hopeful["stable"].all()
    assert (hopeful["match_value"] > plain["match_value"] + 0.05).all()
    assert (hopeful["match_value"] > rival["match_value"]).all()
    assert (hopeful["interviews"] < rival["interviews"] / 2).all()


def test_boundless_optimism_finds_the_matching_of_full_information():
    trials = interim.simulate("mixed", 15, algorithm="lookahead", optimism=10)
    assert np.allclose(trials["applicant_value"], trials["full_applicant_value"])


@pytest.mark.parametrize(
    "wrong",
    [
        *({"optimism": x} for x in (-0.1, float("nan"), float("inf"), "0.1", True, None)),
        *({"last_wave": x} for x in (0, 1.5, True)),
        {"position_slots": 0},
    ],
)
def test_a_wrong_option_is_named(wrong):
    with pytest.raises(interim.InputError, match=next(iter(wrong))):
        Options(**wrong)


@settings(max_examples=80)
@given(toys(), caps, st.integers(1, 3))
def test_the_last_wave_is_for_those_left_unmatched(toy, slots, last):
    common = {"algorithm": "lookahead", "slots": slots}
    before = toy.replay(max_rounds=last - 1, **common)
    result = toy.replay(last_wave=last, **common)
    assert result.rounds[: last - 1] == before.rounds
    assert len(result.rounds) <= last
    matched, filled = dict(numbered(before.matching)), Counter(j for _, j in before.matching)
    for i, j in numbered(chain(*result.rounds[last - 1 :])):
        assert i not in matched
        assert filled[str(j)] < toy.seats[j]
    assert not set(met_in(result)).intersection(numbered(result.blocking))


@pytest.mark.parametrize("model", ["public", "one-sided", "tiered"])
def test_a_last_wave_matches_those_whom_a_deadline_leaves_out(model):
    cut, planned = (
        interim.simulate(model, 300, algorithm="lookahead", slots=2, **{option: 3})
        for option in ("max_rounds", "last_wave")
    )
    assert cut["share_matched"].mean() < 0.99
    assert planned["share_matched"].min() == 1


def test_a_last_wave_loses_no_position_a_filled_seat():
    for seed in range(10):
        market = residency(90, 18, seed, applications=6)
        before, after = (
            Counter(j for _, j in interim.replay(*market, algorithm="lookahead", **end).matching)
            for end in ({"max_rounds": 1}, {"last_wave": 2})
        )
        assert before <= after


@pytest.mark.parametrize("algorithm", ["lookahead", "one-shot", "invitations", "signals"])
@pytest.mark.parametrize(("slots", "per_seat"), [(2, 5), (5, 2)])
def test_each_side_has_its_own_cap(algorithm, slots, per_seat):
    market = interim.generate("almost-equivalent", *((200, 12) if slots < per_seat else (12, 200)))
    result = interim.replay(market, algorithm=algorithm, slots=slots, position_slots=per_seat)
    applicants, positions = zip(*result.rounds[0], strict=True)
    busiest = max(Counter(applicants).values()), max(Counter(positions).values())
    assert (max(busiest), min(busiest) <= 2) == (5, True)
    assert (busiest[0] < busiest[1]) == (slots < per_seat)


@given(toys(), caps, caps)
def test_one_shot_invitations_are_stable_by_the_priors(toy, slots, per_seat):
    met = met_in(toy.replay(algorithm="one-shot", slots=slots, position_slots=per_seat))
    for i, j in toy.pairs.keys() - met:
        applicant_prior, position_prior = toy.pairs[i, j][:2]
        accepted = [toy.pairs[i, at][0] for who, at in met if who == i]
        invited = [toy.pairs[who, j][1] for who, at in met if at == j]
        applicant_would = len(accepted) < slots or applicant_prior > min(accepted)
        has_room = len(invited) < per_seat * toy.seats[j]
        assert not (applicant_would and (has_room or any(position_prior > x for x in invited)))


@pytest.mark.parametrize("model", ["uniform", "public"])
def test_one_shot_spreads_its_interviews_evenly(model):
    market = interim.generate(model, 60)
    result = interim.replay(market, algorithm="one-shot", slots=5)
    assert set(Counter(chain(*result.rounds[0])).values()) == {5}
    assert len(result.matching) == 60


@pytest.mark.parametrize("algorithm", ["one-shot", "invitations", "signals"])
def test_a_single_wave_draws_its_lots_from_the_seed(algorithm):
    market = interim.generate("uniform", 20)
    first, again, other = (interim.replay(market, algorithm=algorithm, seed=s) for s in (1, 1, 2))
    assert first.rounds == again.rounds != other.rounds


@pytest.mark.parametrize("algorithm", ["invitations", "signals"])
def test_equal_priors_do_not_send_everyone_to_the_same_few(algorithm):
    trials = interim.simulate("uniform", 200, algorithm=algorithm, slots=8, trials=3)
    assert trials["share_matched"].min() > 0.85


@pytest.mark.parametrize("algorithm", ["invitations", "signals"])
def test_a_baseline_follows_its_steps(algorithm):
    market = residency(60, 9, applications=5, mean_seats=3)
    rows = market[0].to_dicts()

    def best(rows, side, cap):
        taken, kept = Counter(), []
        for row in sorted(rows, key=lambda row: -row[f"{side}_prior"]):
            taken[row[side]] += 1
            if taken[row[side]] <= cap(row):
                kept.append(row)
        return kept

    steps = [("position", lambda row: 3 * row["seats"]), ("applicant", lambda row: 2)]
    for side, cap in steps if algorithm == "invitations" else reversed(steps):
        rows = best(rows, side, cap)
    (wave,) = interim.replay(*market, algorithm=algorithm, slots=2, position_slots=3).rounds
    assert set(wave) == {(row["applicant"], row["position"]) for row in rows}


@pytest.mark.parametrize("spread", [1, 1e-14], ids=["apart", "equal but for the last bits"])
@pytest.mark.parametrize("last_list", [150, 7])
def test_long_lists_are_ranked_as_by_a_stable_sort(spread, last_list):
    rng = np.random.default_rng(0)
    lengths = np.array([150] * 99 + [last_list])
    value = (1 + spread * rng.random(lengths.sum()).round(2)) * rng.integers(-1, 2, lengths.sum())
    value[::11] = -np.inf
    expected = np.lexsort((-value, np.repeat(np.arange(100), lengths)))
    assert best_first(offsets(lengths), value).tolist() == expected.tolist()
