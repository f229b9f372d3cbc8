"""The tiny study from start to finish: what it makes, what it prints, and what an edit reruns."""

import re
import shutil

import polars as pl
import pytest
import yaml
from platformdirs import user_cache_path
from project import Project, edited, simulations

import drift
import redraw
from markets import ROOT
from study.catalogue import plan_notebooks
from study.grid import plan_grid

# Drawing is slow, so only a part of it. .ci/regenerate runs every notebook.
TINY = yaml.safe_load((ROOT / "workflow/config/tiny.yaml").read_bytes())["experiments"]
PART = {name: TINY[name] for name in ("equivalent", "ordered", "parallel", "swap")}
GRID = plan_grid({"experiments": PART})
NOTEBOOKS = plan_notebooks(GRID)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("tiny"))


@pytest.fixture(scope="module")
def printed(project):
    """As on a cluster, with a long path for temporary files and no home to write to."""
    project.configure("tiny", experiments=PART)
    scratch, home = project.root.parent / ("t" * 92), project.root / "Snakefile" / "home"
    scratch.mkdir()
    compiled = project.env.get("NUMBA_CACHE_DIR") or user_cache_path("interim")
    env = {"TMPDIR": scratch, "HOME": home, "XDG_CACHE_HOME": "", "NUMBA_CACHE_DIR": compiled}
    return project.run("tiny", env=env)


@pytest.fixture(scope="module")
def tiny(project, printed):
    return project.root / "studies/tiny"


def rendered(jobs):
    return {rule.removeprefix("render_") for rule, _ in jobs if rule.startswith("render_")}


def test_the_tiny_grid_makes_everything_in_its_own_folder(project, tiny):
    figures = {figure.name for notebook in NOTEBOOKS for figure in notebook.figures}
    assert {path.stem for path in tiny.glob("figures/*.png")} == figures
    assert {path.stem for path in tiny.glob("figures/*.pdf")} == figures
    assert set(pl.read_csv(tiny / "data/summary.csv")["experiment"]) == set(GRID.experiments)
    assert "data:image/png" in (tiny / "report.html").read_text()
    assert '"image/png"' in (tiny / "data/notebooks/parallel.ipynb").read_text()
    assert not (project.root / "data").exists()


def test_a_run_prints_little_and_ends_with_the_verdicts_and_the_report(tiny, printed):
    *_, claims, report = lines = printed.splitlines()
    assert len(lines) < 50
    counts = {word: int(count) for count, word in re.findall(r"(\d+) ([^,]+)", claims)}
    assert counts == dict(pl.read_csv(tiny / "data/claims.csv")["verdict"].value_counts().rows())
    assert report == f"Report: {tiny / 'report.html'}"


def test_comments_docstrings_and_the_command_line_rerun_nothing(project, tiny):
    shutil.rmtree(project.root / ".snakemake")
    package = project.root / "src/interim"
    with (
        edited(package / "errors.py", '"""', '# A comment.\n"""More words. '),
        edited(package / "cli/wording.py", "def ", "def renamed_"),
    ):
        output = project.run("tiny")
    assert "Nothing to be done" in output
    assert "Report: " in output


def test_editing_a_scheduler_reruns_its_results_alone_without_snakemakes_records(project, tiny):
    shutil.rmtree(project.root / ".snakemake", ignore_errors=True)
    with edited(project.root / "src/interim/schedulers/parallel.py", "\ndef ", "\nX = 1\ndef "):
        assert simulations(project.pending("tiny")) == ["parallel"]


def test_a_new_pin_of_numpy_reruns_every_simulation(project, tiny):
    with edited(project.root / "requirements.lock", "\nnumpy==", "\nnumpy==1"):
        assert len(simulations(project.pending("tiny", plain=True))) == len(GRID.runs)


def test_changing_an_experiment_or_a_notebook_redraws_only_its_figures(project, tiny):
    with (
        edited(project.root / "tiny.yaml", "n // 2", "n // 3"),
        edited(project.root / "notebooks/parallel.ipynb", "log_axis(axes)", "log_axis(axes, 'y')"),
    ):
        jobs = project.pending("tiny")
    assert simulations(jobs) == ["sequential"]
    assert rendered(jobs) == {"unbalanced", "parallel"}


def test_the_papers_figures_wait_for_the_papers_experiments_alone(project, tiny):
    jobs = project.pending("tiny", "paper", "render_paper", "--forceall")
    experiments = {re.search("results/(.*?)/", out)[1] for rule, out in jobs if rule == "simulate"}
    assert experiments == {"equivalent", "ordered", "parallel"}
    assert not {"claims", "exhibits", "lemmas"} & {rule for rule, _ in jobs}


def test_an_output_that_was_overwritten_is_made_again(project, tiny):
    report = (tiny / "report.html").read_bytes()
    (tiny / "report.html").write_text("Snakemake's own report")
    output = project.run("tiny", "--full-output")
    assert re.findall(r"rule (\w+):", output) == ["report", "all"]
    assert (tiny / "report.html").read_bytes() == report


def test_a_redrawn_figure_agrees_unless_its_data_changed(tiny, tmp_path, capsys):
    """A figure drawn in another clone, from the whole summary, has the same stamp."""
    two = {name: PART[name] for name in ("swap", "parallel")}
    (tmp_path / "two.yaml").write_text(yaml.safe_dump({"experiments": two}))
    summary = pl.read_csv(tiny / "data/summary.csv", infer_schema=False)
    changed = pl.when(experiment="swap").then(pl.lit("9")).otherwise("interviews")
    (tmp_path / "data").mkdir()
    summary.with_columns(interviews=changed).write_csv(tmp_path / "data/summary.csv")
    redraw.main(str(tmp_path / "two.yaml"), str(tmp_path))
    assert drift.main(tiny, tmp_path, ["figures/unbalanced.png", "figures/paper_parallel.png"])
    assert re.findall(r"(\w+)\.png has drifted", capsys.readouterr().err) == ["unbalanced"]
