"""A study's rows carry her measures into its summary and tables, and each can be reopened."""

import numpy as np
import polars as pl
import pytest
import yaml
from notebook_runs import run_notebook

import instances
import interim
import simulate
import summarise
import to_parquet
from interim import InputError
from latex_table import latex_table
from markets import ROOT
from study.grid import plan_grid
from study.jobs import write_grid_jobs
from study.reopening import reopen
from study.results import HEADLINES, read_arguments, read_results, read_summary

MINE = """
def flat(n, m, rng, width=1.0):
    return 0, 0, width * rng.normal(size=(n, m)), rng.normal(size=(n, m))

def few(market, count=1, rounds=1, width=1):
    met = market.rng.permutation(market.m)[:count]
    market.interview(range(count), met)
    return [*met, *[-1] * (market.n - count)]

def tally(trial):
    return {"met": trial.met.sum(), "first": trial.matching[0]}

def seed(trial):
    return 1
"""
EXPERIMENT = {
    "models": [{"name": "mine.py:flat", "width": 2}],
    "n": [[4, 8]],
    "m": [["n", "2 * n"]],
    "algorithms": [{"name": "mine.py:few", "count": [[1, 3]]}, "lookahead"],
    "measures": ["mine.py:tally", "true_rank"],
    "labels": {"few": "50% & more", "met": r"met, $\mu_1$", "m / n": "positions each"},
}


def planned(folder, **config):
    (folder / "mine.py").write_text(MINE)
    config |= {"output": str(folder), "trials": 3, "seed": 5}
    (folder / "study.yaml").write_text(yaml.safe_dump(config))
    return plan_grid(config, [folder / "study.yaml"])


def run_study(folder, **config):
    """As the rules would, for one experiment or table. Returns its trials."""
    grid, data = planned(folder, **config), folder / "data"
    jobs, (name,) = write_grid_jobs(grid, data / "jobs").paths, grid.experiments
    for each in "sources", "summaries":
        (data / each).mkdir()
    for source in grid.conversions:
        to_parquet.main(jobs[f"to_parquet/{source}"], grid.source_file(source))
    results = [data / f"{number}.parquet" for number in range(len(grid.runs))]
    for (key, run), result in zip(grid.runs.items(), results, strict=True):
        instances.main(jobs[f"instances/{run.batch}"], data / "instances")
        simulate.main(data / "instances", result, **read_arguments(jobs[f"simulate/{key}"]))
    summarise.main(data / "trials.parquet", data / "summaries" / f"{name}.csv", *results)
    return read_results(data / "trials.parquet")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("hers")


@pytest.fixture(scope="module")
def trials(folder):
    return run_study(folder, experiments={"mine": EXPERIMENT})


@pytest.fixture(scope="module")
def summary(folder, trials):
    return read_summary(folder / "data/summaries/mine.csv")


def test_her_parameter_is_swept_and_her_measures_get_intervals(trials, summary):
    hers = summary.filter(algorithm="few")
    assert hers.height == 8
    assert hers["met"].to_list() == hers["count"].to_list()
    cell = {"algorithm": "lookahead", "n": 8, "m": 16}
    ranks = trials.filter(**cell)["applicant_true_rank"]
    assert summary.filter(**cell).select("^applicant_true_rank.*$").row(0) == pytest.approx(
        (ranks.mean(), 4.302653 * ranks.std() / 3**0.5), abs=1e-4
    )


def test_every_row_reopens_to_its_own_market_lottery_and_matching(folder, trials):
    for row in trials.iter_rows(named=True):
        trial = reopen(row, folder / "study.yaml")
        assert (trial.matching[0], trial.met.sum()) == (row["first"], row["met"])
        assert len(trial.rounds) == row["rounds"]
    same = {"seed": 5, "trial": row["trial"], "parameters": {"width": 2}}
    table = interim.generate(f"{folder}/mine.py:flat", row["n"], row["m"], **same)
    assert np.array_equal(table["applicant_value"], trial.true_applicant_values.ravel())


def test_a_row_of_a_table_with_a_start_reopens_without_the_configuration(tmp_path):
    (tmp_path / "met.csv").write_text("applicant,position\nA1,Uplands\n")
    algorithms = [{"name": "lookahead", "start_interviews": str(tmp_path / "met.csv")}]
    entry = {"pairs": str(ROOT / "docs/examples/fellowship/pairs.csv"), "noise": 2}
    rows = run_study(tmp_path, tables={"mine": entry | {"algorithms": algorithms}})
    trial = reopen(rows[2])
    assert trial.met.sum() == 1 + sum(map(len, trial.rounds)) == 1 + rows["interviews"][2]


def test_a_row_that_cannot_be_reopened_says_why(folder, trials, summary):
    study = folder / "study.yaml"
    for row, file, message in [
        (trials, study, "one row, not 36"),
        (summary[0], study, "one trial's row"),
        (trials[0], None, "the configuration that names the model flat"),
        (trials[0].with_columns(interviews=99), study, "interviews = 99, but"),
    ]:
        with pytest.raises(InputError, match=message):
            reopen(row, file)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"measures": ["mine.py:seed"]}, "column called seed. Rename the measure"),
        ({"measures": ["true_rnak"]}, "mine.measures: unknown measure"),
        ({"measures": ["first_choice"], "plot": {"y": ["true_blocking_pairs"]}}, "mine.plot.y"),
        ({"algorithms": [{"name": "mine.py:few", "rounds": 2}]}, "column called rounds"),
        ({"algorithms": [{"name": "mine.py:few", "width": 3}]}, "column called width"),
        ({"algorithms": [{"name": "mine.py:few", "cuont": 2}]}, "Did you mean 'count'"),
        ({"plot": {"x": "m / k"}}, "mine.plot.x: unknown axis 'k'"),
        ({"plot": {"x": "m /"}}, "mine.plot.x: cannot evaluate"),
        ({"table": {"by": ["size"]}}, "mine.table.by: unknown column"),
    ],
)
def test_a_wrong_experiment(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        run_study(tmp_path, experiments={"mine": EXPERIMENT | change})


def test_the_latex_table_has_her_labels_and_each_mean_with_its_interval(summary):
    rows = summary.filter(n=4, m=4)
    lines = latex_table(rows, EXPERIMENT["labels"], ["met"], digits=1).splitlines()
    mean, width = rows.filter(algorithm="lookahead").select("met", "met_ci").row(0)
    assert lines[3:-2] == [
        r"scheduler & count & met, $\mu_1$ \\",
        r"\midrule",
        r"50\% \& more & 1 & $1.0 \pm 0.0$ \\",
        r"50\% \& more & 3 & $3.0 \pm 0.0$ \\",
        rf"lookahead & -- & ${mean:.1f} \pm {width:.1f}$ \\",
    ]
    wide = rows.head(1).with_columns(met=pl.lit(12.3456), met_ci=pl.lit(0.042))
    assert r"$12.35 \pm 0.04$" in latex_table(wide, {}, ["met"])
    with pytest.raises(InputError, match="must tell the rows apart"):
        latex_table(rows, {}, by=["algorithm"])
    with pytest.raises(InputError, match="no measure 'mat'. Yours gave: .*met"):
        latex_table(rows, {}, ["mat"])


def test_the_general_figure_takes_a_formula_her_labels_and_no_headline(folder, trials, monkeypatch):
    monkeypatch.setenv(HEADLINES, "no")
    given = {"experiment": "mine", "x": "m / n", "y": ["met"], "labels": EXPERIMENT["labels"]}
    run = run_notebook(ROOT / "notebooks/experiment.ipynb", output=str(folder), **given)
    figure = run.figures["experiment_mine"]
    (axes,) = figure.axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("positions each", r"met, $\mu_1$")
    assert axes.lines[0].get_xdata().tolist() == [1, 2]
    assert len(run.legend("experiment_mine")) == 6
    assert "50% & more, n = 4, count = 1" in run.legend("experiment_mine")
    assert not axes.get_title()
    assert not [text for text in figure.texts if text.get_visible()]
