"""Chapters and claims go with an experiment's definition, and her notebooks with her study."""

import json
import shutil

import polars as pl
import pytest
import yaml

import claims
from interim import InputError, InputWarning
from markets import ROOT
from study.catalogue import plan_notebooks
from study.configuration import DEFAULT
from study.grid import plan_grid
from study.namesakes import experiments_of

OURS = experiments_of(DEFAULT) | experiments_of(DEFAULT.with_name("beyond.yaml"))
HERS = {"models": ["public"], "n": 8, "algorithms": ["lookahead"]}


def chapters(experiments, file=None):
    grid = plan_grid({"experiments": experiments}, [file] if file else [])
    return {each.name: each for each in plan_notebooks(grid) if each.in_report}, grid


@pytest.mark.parametrize(
    ("name", "entry"),
    [
        ("imbalance", HERS),
        ("equivalent", HERS),
        ("imbalance", OURS["imbalance"] | {"algorithms": ["sequential", "lookahead"]}),
        ("swap", OURS["swap"] | {"m": "2 * n"}),
        ("relaxed", OURS["relaxed"] | {"algorithms": ["sequential"]}),
    ],
)
def test_a_namesake_gets_the_general_figure_and_no_claims(name, entry):
    with pytest.warns(InputWarning, match=f"'{name}' .* no chapter or claims"):
        found, grid = chapters({name: entry})
    assert list(found) == [f"experiment_{name}"]
    assert not found[f"experiment_{name}"].ours
    assert not grid.has_claims


def test_our_experiment_keeps_its_chapter_at_other_sizes_and_with_a_rival():
    more = {"n": 9, "trials": 2, "algorithms": ["lookahead", "sequential"]}
    found, grid = chapters({"ordered": OURS["ordered"] | more})
    assert found["2_interviews"].ours
    assert grid.has_claims


def test_no_chapter_reads_a_namesake_beside_an_experiment_of_ours():
    found, _ = chapters({"noise": OURS["noise"], "imbalance": HERS})
    assert set(found) == {"experiment_noise", "experiment_imbalance"}


def test_no_claim_is_judged_on_a_namesake(tmp_path):
    summary = pl.read_csv(ROOT / "data/summary.csv", infer_schema=False)
    summary.filter(experiment="parallel").write_csv(tmp_path / "summary.csv")
    (tmp_path / "none.json").write_text("{}")

    def judged(*namesakes):
        files = [tmp_path / name for name in ("summary.csv", "none.json", "none.json", "out.csv")]
        claims.main(*files, *namesakes)
        return pl.read_csv(files[-1]).filter(figure="conjecture")["excludes"].to_list()

    assert "nothing" not in judged()
    assert set(judged("parallel")) == {"nothing"}


@pytest.fixture
def with_listing(tmp_path):
    shutil.copy(ROOT / "notebooks/experiment.ipynb", tmp_path / "growth.ipynb")

    def plan(entry, **more):
        (tmp_path / "figures.yaml").write_text(yaml.safe_dump({"growth": entry}))
        return chapters({"mine": HERS} | more, tmp_path / "study.yaml")

    return plan


def test_her_notebook_may_share_a_name_with_a_part_of_ours_and_depends_on_its_files(
    with_listing, tmp_path
):
    (tmp_path / "known.csv").touch()
    entry = {"experiments": ["mine"], "figures": ["growth"], "files": ["known.csv"]}
    found, grid = with_listing(entry)
    assert list(found) == ["growth"]
    assert found["growth"].source == tmp_path / "growth.ipynb"
    assert not found["growth"].ours
    assert str(tmp_path / "known.csv") in json.dumps(found["growth"].plan(grid), default=str)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"experiment": ["mine"]}, "Did you mean 'experiments'"),
        (None, "growth: an entry must have keys"),
        ({"notebook": "lost"}, "no file .*lost.ipynb"),
        ({"figures": ["paper_ordered"]}, "figures are called 'paper_ordered'"),
    ],
)
def test_a_wrong_listing(with_listing, entry, message):
    with pytest.raises(InputError, match=message):
        with_listing(entry, ordered=OURS["ordered"] | {"n": 5})


def test_a_notebook_that_cannot_run_is_named(with_listing):
    with pytest.warns(InputWarning, match="growth does not run, .* mien"):
        with_listing({"experiments": ["mien"]})
