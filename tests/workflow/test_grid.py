"""A wrong configuration is refused before any job runs, and the message names its key."""

import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from snakemake.target_jobs import parse_target_jobs_cli_args

import to_parquet
from interim import InputError
from manual import fences
from markets import PAPER_EXAMPLE, ROOT
from study.failures import plain_errors
from study.grid import plan_grid
from study.jobs import JobFiles
from study.sources import read_market, read_start
from study.user_files import table_of

GOOD = {"models": ["public"], "n": [10], "algorithms": ["sequential"]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"trails": 3}, "experiments.mine: unknown key 'trails'. Did you mean 'trials'"),
        ({"models": ["pubic"]}, "mine.models: unknown model"),
        ({"models": [{"name": "public", "sgima": 1}]}, "mine.models: .*Did you mean 'sigma'"),
        ({"models": [{"name": "public", "sigma": [1, -1]}]}, "mine.models: sigma must"),
        ({"algorithms": ["fastest"]}, "mine.algorithms: unknown algorithm"),
        ({"algorithms": [{"name": "lookahead", "slot": 2}]}, "mine.algorithms: .*'slots'"),
        ({"algorithms": [{"name": "hybrid", "slots": 2}]}, "mine.algorithms: hybrid does not"),
        ({"algorithms": [{"name": "sequential", "start_matching": "no.csv"}]}, "ms: no.csv"),
        ({"n": [10**9]}, "mine.n: n must be"),
        ({"n": []}, "mine.n: "),
        ({"n": [2.5]}, "mine.n.0: "),
        ({"m": "n +"}, "mine.m: cannot evaluate"),
        ({"m": "n - 10"}, "mine.m: m must be"),
        ({"models": ["trapdoor"], "n": 20, "m": "n"}, "mine.n: .*chooses m, which is 23"),
        ({"trials": 0}, "mine.trials: "),
        ({"models": ["mixed"], "n": 10**5}, "mine.n: .*limit"),
        ({"n": 10**5, "algorithms": ["hybrid"]}, "mine.algorithms: hybrid falls back"),
        ({"n": 10**5, "full_information": True}, "full_information needs"),
        ({"plot": {"y": ["round"]}}, "mine.plot.y: .*Did you mean 'rounds'"),
        ({"plot": {"x": "sigma"}}, "mine.plot.x: "),
    ],
)
def test_a_wrong_experiment(change, message):
    with pytest.raises(InputError, match=message):
        plan_grid({"experiments": {"mine": GOOD | change}})


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"sede": 1}, "top level: unknown key 'sede'"),
        ({}, "there are none"),
        ({"experiments": {"mine": {"model": ["public"], "n": 5}}}, "Did you mean 'models'"),
        ({"experiments": {"../up": GOOD}}, "experiments: '../up' does not match"),
        ({"tables": {"mine": {"pairs": "no.csv"}}}, "tables.mine: no.csv: cannot be read"),
        ({"tables": {"mine": {"pairs": str(PAPER_EXAMPLE)}}}, "tables.mine.noise"),
    ],
)
def test_a_wrong_file(config, message):
    with pytest.raises(InputError, match=message):
        plan_grid(config)


@pytest.mark.parametrize("name", ["config", "beyond", "large", "tiny", "adversaries"])
def test_the_shipped_configurations_stay_within_three_hundred_jobs(name):
    file = ROOT / f"workflow/config/{name}.yaml"
    grid = plan_grid(yaml.safe_load(file.read_text()), [file])
    assert 0 < len(grid.markets) + len(grid.runs) < 300


def test_cluster_requests_grow_with_n():
    small, large = plan_grid({"experiments": {"mine": GOOD | {"n": [10, 10**7]}}}).runs.values()
    assert small.megabytes < 4000 < large.megabytes
    assert small.minutes < large.minutes


def test_cluster_requests_grow_with_slots():
    algorithms = [{"name": "one-shot", "slots": [1, 100]}]
    mine = GOOD | {"n": 10**5, "algorithms": algorithms}
    few, many = plan_grid({"experiments": {"mine": mine}}).runs.values()
    assert few.megabytes < 1500 < 3000 < many.megabytes


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"algorithms": ["one.py:mine", "two.py:mine"]}, "could not tell two.py:mine from one.py"),
        ({"algorithms": ["one.py:sequential"]}, "mine.algorithms: .* from sequential. Rename"),
        ({"models": ["one.py:uniform"]}, "mine.models: .* from uniform. Rename"),
        ({"algorithms": ["one.py:nine"]}, "mine.algorithms: one.py defines no 'nine'"),
        ({"algorithms": ["one.py"]}, "name the function too"),
        ({"models": ["three.py:mine"]}, "mine.models: three.py: cannot be read"),
    ],
)
def test_a_wrong_name_for_a_users_function(change, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "one.py", "two.py":
        (tmp_path / name).write_text("mine = sequential = uniform = lambda market: None")
    with pytest.raises(InputError, match=message):
        plan_grid({"experiments": {"mine": GOOD | change}})


def test_a_function_keeps_a_name_that_we_took_later_unless_ours_runs_beside_it(tmp_path):
    (tmp_path / "hers.py").write_text("def sampling(market):\n    return [-1] * market.n")
    hers = f"{tmp_path}/hers.py:sampling"
    assert plan_grid({"experiments": {"mine": GOOD | {"algorithms": [hers]}}}).runs
    with pytest.raises(InputError, match="from sampling. Rename"):
        plan_grid({"experiments": {"mine": GOOD | {"algorithms": [hers, "sampling"]}}})


@pytest.mark.parametrize("source", ["x = 1 / 0", "def mine(market"])
def test_an_error_in_loading_a_users_file_shows_none_of_our_frames(source, tmp_path):
    (tmp_path / "hers.py").write_text(source)
    mine = GOOD | {"algorithms": [f"{tmp_path}/hers.py:mine"]}
    with pytest.raises(SystemExit) as stop, plain_errors():
        plan_grid({"experiments": {"mine": mine}})
    assert re.findall(r'File ".*?(\w+\.py)"', stop.value.code) == ["hers.py"]


def test_job_names_survive_the_trip_to_a_cluster():
    grid = plan_grid(yaml.safe_load((ROOT / "workflow/config/config.yaml").read_text()))
    for name in grid.runs:
        (job,) = parse_target_jobs_cli_args([f"simulate:name={name}"])
        assert job.wildcards_dict == {"name": name}


@pytest.mark.parametrize("page", ["docs/pipeline.md", "docs/choosing.md"])
def test_the_manuals_first_configuration_is_accepted(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = next(text for language, _, text in fences(page) if language == "yaml")
    assert plan_grid(yaml.safe_load(text)).runs


FELLOWS = {
    "pairs": str(ROOT / "docs/examples/fellowship/pairs.csv"),
    "seats": str(ROOT / "docs/examples/fellowship/seats.csv"),
    "noise": 1,
}
LIMITED = FELLOWS | {"limits": str(ROOT / "docs/examples/fellowship/limits.csv")}


def converted(grid, name, folder):
    job = JobFiles(folder / "jobs").write(name, "to_parquet", grid.conversions[name].arguments)
    to_parquet.main(job, folder / name)
    return folder / name


def test_a_table_gets_every_scheduler_that_suits_it():
    runs = plan_grid({"tables": {"mine": FELLOWS}}).runs.values()
    algorithms = {run.algorithm for run in runs}
    assert {"sequential", "lookahead", "one-shot"} < algorithms
    assert not {"hybrid", "sampling"} & algorithms


def test_a_table_with_limits_gets_only_the_schedulers_that_honour_them():
    runs = plan_grid({"tables": {"mine": LIMITED}}).runs.values()
    assert {run.algorithm for run in runs} == {"lookahead", "one-shot", "invitations", "signals"}
    with pytest.raises(InputError, match="mine.algorithms: sequential does not take limits"):
        plan_grid({"tables": {"mine": LIMITED | {"algorithms": ["sequential"]}}})


def test_a_table_is_refused_a_scheduler_that_draws():
    with pytest.raises(InputError, match="mine.algorithms: .*a table has none"):
        plan_grid({"tables": {"mine": FELLOWS | {"algorithms": ["sampling"]}}})


def test_a_model_may_choose_its_own_m_beside_one_that_does_not():
    grid = plan_grid({"experiments": {"mine": GOOD | {"models": ["public", "trapdoor"], "n": 20}}})
    assert [markets.definitions[0]["m"] for markets in grid.markets.values()] == [20, 23]


def test_a_workbooks_sheet_can_be_a_tables_limits():
    book = str(ROOT / "tests/samples/v2/scores-mid-season.xlsx")
    entry = {"pairs": book, "limits": f"{book}#limits", "noise": 1, "algorithms": ["lookahead"]}
    (conversion,) = plan_grid({"tables": {"mine": entry}}).conversions.values()
    assert set(conversion.files) == {book}


@pytest.mark.parametrize("entry", [FELLOWS, LIMITED])
def test_a_table_comes_back_whole_from_parquet(entry, tmp_path):
    grid = plan_grid({"tables": {"mine": entry}})
    (name,) = grid.conversions
    stored, given = read_market(converted(grid, name, tmp_path)), table_of(entry).market
    np.testing.assert_equal(vars(stored), vars(given))


@pytest.mark.parametrize(
    ("section", "entry", "names"),
    [("experiments", GOOD, ("a1,p2", "a3,p1")), ("tables", FELLOWS, ("A1,Uplands", "A3,Harbour"))],
)
def test_a_start_comes_back_whole_from_parquet(section, entry, names, tmp_path):
    files = {key: str(tmp_path / f"{key}.csv") for key in ("start_interviews", "start_matching")}
    for file, pair in zip(files.values(), names, strict=True):
        Path(file).write_text(f"applicant,position\n{pair}\n")
    algorithms = [{"name": "sequential"} | files]
    grid = plan_grid({section: {"mine": entry | {"algorithms": algorithms}}})
    ((name,),) = (run.starts for run in grid.runs.values())
    start = read_start(converted(grid, name, tmp_path))
    assert (start.applicant.tolist(), start.position.tolist(), start.matched) == ([0, 2], [1, 0], 1)
    assert set(files.values()) <= set(grid.conversions[name].files)
