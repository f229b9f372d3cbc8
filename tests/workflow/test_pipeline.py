"""A tiny study from start to finish: what it makes, what it prints, and what an edit reruns.

It is the how-to's study, kept outside the clone, with one of the paper's experiments added.
.ci/conda runs every rule and notebook.
"""

import json
import re
import shutil
from datetime import datetime

import polars as pl
import pytest
import yaml
from platformdirs import user_cache_path
from project import Project, edited, simulations
from report_checks import assert_whole, read_page

import drift
from manual import files_in
from markets import ROOT
from study.catalogue import plan_notebooks
from study.grid import plan_grid

TINY = yaml.safe_load((ROOT / "workflow/config/tiny.yaml").read_bytes())["experiments"]
OWN_FIGURE = "studies/mine/figures/experiment_regions.png"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("tiny"))


@pytest.fixture(scope="module")
def ideas(project):
    folder = project.root.parent / "my ideas"
    folder.mkdir()
    for name, text in files_in("docs/extending.md").items():
        (folder / name).write_text(text)
    configuration = yaml.safe_load((folder / "mine.yaml").read_text()) | {"trials": 3}
    configuration["experiments"]["regions"]["n"] = 12
    configuration["experiments"]["parallel"] = TINY["parallel"]
    (folder / "mine.yaml").write_text(yaml.safe_dump(configuration))
    return folder


@pytest.fixture(scope="module")
def name(ideas):
    return str(ideas / "mine")


@pytest.fixture(scope="module")
def notebooks(ideas):
    file = ideas / "mine.yaml"
    return plan_notebooks(plan_grid(yaml.safe_load(file.read_text()), [file]))


@pytest.fixture(scope="module")
def printed(project, name):
    """By a run for one figure, then by one for all.

    As on a cluster, with a long path for temporary files and no home to write to.
    """
    scratch, home = project.root.parent / ("t" * 92), project.root / "Snakefile" / "home"
    scratch.mkdir()
    compiled = project.env.get("NUMBA_CACHE_DIR") or user_cache_path("interim")
    env = {"TMPDIR": scratch, "HOME": home, "XDG_CACHE_HOME": "", "NUMBA_CACHE_DIR": compiled}
    return project.run(name, OWN_FIGURE, env=env), project.run(name)


@pytest.fixture
def tiny(project, printed):
    with project.restored():
        yield project.root / "studies/mine"


def rendered(jobs):
    return {rule.removeprefix("render_") for rule, _ in jobs if rule.startswith("render_")}


def test_the_tiny_grid_makes_everything_in_its_own_folder(project, tiny, notebooks):
    figures = {figure for each in notebooks if each.runs_by_default for figure in each.figures}
    assert {path.stem for path in tiny.glob("figures/*.png")} == figures
    assert {path.stem for path in tiny.glob("figures/*.pdf")} == figures
    assert set(pl.read_csv(tiny / "data/summary.csv")["experiment"]) == {"regions", "parallel"}
    assert_whole(read_page(tiny))
    assert not (project.root / "data").exists()


def test_a_notebook_holds_its_picture_and_a_kernels_timings(tiny):
    text = (tiny / "data/notebooks/experiment_regions.ipynb").read_text()
    assert '"image/png"' in text
    cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
    assert cells
    for times in (cell["metadata"]["execution"] for cell in cells):
        busy, idle = (times[f"iopub.status.{state}"] for state in ("busy", "idle"))
        assert datetime.fromisoformat(busy) <= datetime.fromisoformat(idle)


def test_the_how_to_runs_from_outside_the_clone(project, tiny, printed):
    assert printed[0].endswith(f"Figure: {project.root / OWN_FIGURE}\n")
    rows = pl.read_csv(tiny / "data/summary.csv").filter(experiment="regions")
    assert set(rows["model"]) == {"regions"}
    assert set(rows["algorithm"]) == {"lookahead", "better_half"}
    assert (rows["stable_trials"] == rows["trials"]).all()


def test_a_run_prints_little_and_ends_with_the_verdicts_it_reached_and_the_report(tiny, printed):
    *_, claims, report = lines = printed[1].splitlines()
    assert len(lines) < 50
    counts = {word: int(count) for count, word in re.findall(r"(\d+) ([^,]+)", claims)}
    every = pl.read_csv(tiny / "data/claims.csv")
    tested = every.filter(pl.col("excludes").ne_missing("nothing"))
    assert tested.height < every.height
    assert counts == dict(tested["verdict"].value_counts().rows())
    assert report == f"Report: {tiny / 'report.html'}"


def test_comments_docstrings_and_the_command_line_rerun_nothing(project, tiny, name):
    shutil.rmtree(project.root / ".snakemake")
    with (
        edited(project.root / "src/interim/errors.py", '"""', '# A comment.\n"""More words. '),
        edited(project.root / "workflow/scripts/simulate.py", '"""', '# A comment.\n"""'),
        edited(project.root / "src/interim_app/cli/wording.py", "def ", "def renamed_"),
    ):
        output = project.run(name)
    assert "Nothing to be done" in output
    assert "Report: " in output


def test_an_edit_to_a_scheduler_a_notebook_or_a_reader_reruns_only_what_uses_it(
    project, tiny, name
):
    """Even without Snakemake's own records."""
    shutil.rmtree(project.root / ".snakemake")
    with (
        edited(project.root / "src/interim/schedulers/parallel.py", "\ndef ", "\nX = 1\ndef "),
        edited(project.root / "src/interim_app/store/pairs.py", "\ndef ", "\nX = 1\ndef "),
        edited(project.root / "notebooks/experiment.ipynb", "import ", "import os\\nimport "),
    ):
        jobs = project.pending(name)
    assert simulations(jobs) == ["parallel"]
    assert "experiment_regions" in rendered(jobs)


def test_a_changed_experiment_redraws_only_its_figures(project, tiny, name, ideas):
    with edited(ideas / "mine.yaml", "n: 12", "n: 13"):
        jobs = project.pending(name)
    assert simulations(jobs) == ["better_half", "lookahead"]
    assert rendered(jobs) == {"experiment_regions"}


def test_a_deleted_result_is_made_again(project, tiny, name):
    (result,) = tiny.glob("data/results/regions/*/better_half*")
    result.unlink()
    assert simulations(project.pending(name)) == ["better_half"]


def test_a_fresh_clones_paper_is_recomputed_from_the_papers_experiments_alone(project):
    committed = [shutil.copytree(ROOT / "figures", project.root / "figures"), project.root / "data"]
    committed[1].mkdir()
    for path in ROOT.glob("data/*.csv"):
        shutil.copy(path, project.root / "data")
    output = project.start("paper", "render_paper", "--dry-run", "-p").communicate()[0]
    for folder in committed:
        shutil.rmtree(folder)
    experiments = re.findall(r"python -m scripts.simulate .* data/results/(\w+)/", output)
    assert set(experiments) == {"equivalent", "ordered", "parallel"}
    assert not re.search("rule (claims|exhibits|lemmas):", output)


def test_a_figure_redrawn_from_the_summary_in_another_clone_agrees(tiny, ideas, tmp_path, python):
    configuration = yaml.safe_load((ideas / "mine.yaml").read_text())
    del configuration["experiments"]["parallel"]
    (ideas / "alone.yaml").write_text(yaml.safe_dump(configuration))
    (tmp_path / "data").mkdir()
    shutil.copy(tiny / "data/summary.csv", tmp_path / "data")
    drawing = python(ROOT / "workflow/scripts/redraw.py", ideas / "alone.yaml", tmp_path)
    assert not drawing.returncode, drawing.stderr
    assert drift.main(tiny, tmp_path, ["figures/experiment_regions.png"]) == 0
