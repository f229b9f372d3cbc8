from collections import Counter
from itertools import chain, combinations

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import interim
from interim.models.family import Family
from interim.options import Options
from interim.runs.schedule import schedule
from interim.runs.vertex_cover import smallest_cover


def without_time(trials):
    return trials.drop("seconds").rows()


def test_rows_depend_on_neither_cores_nor_the_number_of_trials():
    few = interim.simulate("public", 200, algorithm="lookahead", trials=3, cores=1)
    many = interim.simulate("public", 200, algorithm="lookahead", trials=12, cores=4)
    assert without_time(few) == without_time(many)[:3]
    assert many["applicant_value"].n_unique() == 12


def test_spelling_out_a_default_changes_nothing():
    spelt = interim.simulate("public", 20, 20, parameters={"sigma": 0.5}, slots=1)
    assert without_time(spelt) == without_time(interim.simulate("public", 20))


@pytest.mark.parametrize("options", [{}, {"algorithm": "one-shot", "slots": 2}])
def test_metrics_are_what_the_table_shows(options):
    table = interim.generate("mixed", 30, 25)
    result = interim.replay(table, **options)
    met, metrics = list(chain(*result.rounds)), result.metrics

    def mean_values(matching):
        pairs = pl.DataFrame(matching, ["applicant", "position"], orient="row")
        return pytest.approx(table.join(pairs, pairs.columns)[:, 4:].mean().row(0))

    assert metrics["busiest_applicant"] == max(Counter(i for i, _ in met).values())
    assert metrics["busiest_position"] == max(Counter(j for _, j in met).values())
    assert metrics["share_matched"] == len(result.matching) / 30
    assert metrics["share_blocking"] == len(set(chain(*result.blocking))) / 55
    assert (metrics["applicant_value"], metrics["position_value"]) == mean_values(result.matching)
    row_of = {row[:2]: row[2:] for row in table.rows()}
    assert metrics["liked"] == sum(row_of[pair][2] > row_of[pair][0] for pair in met)
    assert metrics["share_seats_filled"] == len(result.matching) / 25
    unmatched = (55 - 2 * len(result.matching)) * min(0, table[:, 2:4].to_numpy().min())
    total = unmatched + sum(sum(row_of[pair][2:]) for pair in result.matching)
    assert metrics["match_value"] == pytest.approx(total / 55)
    busiest = (max(Counter(chain(*pairs)).values()) for pairs in result.rounds)
    assert metrics["one_slot_rounds"] == sum(busiest)
    full = mean_values(interim.next_round(table).matching)
    assert (metrics["full_applicant_value"], metrics["full_position_value"]) == full


def test_generate_writes_the_first_trial():
    trial = interim.simulate("tiered", 40, seed=9).row(0, named=True)
    assert interim.replay(interim.generate("tiered", 40, seed=9)).metrics.items() <= trial.items()


def test_a_start_names_generated_agents():
    start = {"applicant": ["a1"], "position": ["p1"]}
    assert interim.simulate("uniform", 1, start_matching=start)["interviews"].max() == 0
    with pytest.raises(interim.InputError, match="'p3' is not in the market"):
        interim.simulate("uniform", 2, start_matching=start | {"position": ["p3"]})


def test_a_run_outgrows_its_first_log():
    market = Family.parse("ordered", 300).build(0)
    assert len(schedule(market, "hybrid", Options()).interviews) == 300 * 300


def test_a_fallback_past_the_limit_is_refused_before_it_allocates():
    with pytest.raises(interim.InputError, match="fallback.*10,000,000,000 pairs"):
        schedule(Family.parse("ordered", 100_000).build(0), "hybrid", Options())


@given(st.sets(st.tuples(st.integers(0, 4), st.integers(0, 5)), max_size=14))
def test_the_smallest_cover_against_every_set_of_applicants(pairs):
    def cover_with(removed):
        return len(removed) + len({j for i, j in pairs if i not in removed})

    fewest = min(cover_with(removed) for k in range(6) for removed in combinations(range(5), k))
    assert smallest_cover(np.array(sorted(pairs), np.int64).reshape(-1, 2)) == fewest


def test_agents_to_remove_is_given_up_to_a_million_blocking_pairs():
    def with_nobody_matched(n, m):
        return interim.simulate("uniform", n, m, trials=1, max_rounds=0)["agents_to_remove"].item()

    assert with_nobody_matched(1000, 900) == 900
    assert with_nobody_matched(1001, 1000) is None


def test_reserve_sets_how_many_positions_hybrid_keeps_free():
    table = interim.generate("uniform", 100)
    assert len(interim.replay(table, algorithm="hybrid", reserve=40).rounds[0]) == 100 - 40 + 1


def test_a_replay_has_a_short_repr_and_shows_as_a_table():
    result = interim.replay(interim.generate("public", 60))
    assert len(repr(result)) < 100
    assert "<table" in result._repr_html_()
    frame = result.to_frame()
    assert sorted(frame.filter("matched")["applicant", "position"].rows()) == sorted(
        result.matching
    )
    assert frame.height == result.metrics["interviews"]
