from collections import Counter
from itertools import chain

import polars as pl
import pytest

import interim
from interim.models.family import Family
from interim.options import Options
from interim.runs.schedule import schedule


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
