"""The pipeline for real, in a copy of the project under a path with a space."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import polars as pl
import pytest
import yaml

import drift
import render
from interim import InputError
from manual import files_in
from markets import ROOT

SMALL = {"models": ["public"], "n": [8], "algorithms": ["sequential", "lookahead"]}
SUMMARY = ["--until", "summarise"]


class Project:
    def __init__(self, root):
        self.root = root
        for name in "src", "workflow", "notebooks", "docs/examples", "tests":
            shutil.copytree(ROOT / name, root / name, ignore=shutil.ignore_patterns("__pycache__"))
        for name in "Snakefile", "environment.yml", "pyproject.toml":
            shutil.copy(ROOT / name, root)
        self.env = os.environ | {
            "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
            "PYTHONPATH": str(root / "src"),
            "NUMBA_CACHE_DIR": str(root / "cache"),
            "SNAKEMAKE_PROFILE": str(root / "workflow/profiles/local"),
        }

    def start(self, *command):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        command = [str(word) for word in command]
        return subprocess.Popen(
            command, cwd=self.root, env=self.env, start_new_session=True, **pipes
        )

    def call(self, *command, fails=False):
        process = self.start(*command)
        output, _ = process.communicate()
        assert bool(process.returncode) == fails, output[-4000:]
        return output

    def configure(self, name, **config):
        (self.root / f"{name}.yaml").write_text(yaml.safe_dump({"trials": 3} | config))
        return self.root / "studies" / name

    def run(self, name, *flags, fails=False):
        return self.call("snakemake", *flags, "--configfile", f"{name}.yaml", fails=fails)

    def pending(self, name):
        """The rule and first output of each job that a run would start."""
        jobs = r"rule (\w+):\n(?:    input: .*\n)?    output: ([^\n]+)"
        return re.findall(jobs, self.run(name, "--dry-run"))

    @contextmanager
    def edited(self, name, old, new):
        path = self.root / name
        before, stat = path.read_text(), path.stat()
        assert old in before
        path.write_text(before.replace(old, new, 1))
        try:
            yield
        finally:
            path.write_text(before)
            os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("a study"))


@pytest.fixture(scope="module")
def tiny(project):
    shutil.copy(ROOT / "workflow/config/tiny.yaml", project.root)
    project.run("tiny")
    return project.root / "studies/tiny"


def simulations(jobs):
    return [
        Path(output).name.split("-")[0].split("+")[0] for rule, output in jobs if rule == "simulate"
    ]


def test_the_tiny_grid_makes_everything_in_its_own_folder(project, tiny):
    catalogue = yaml.safe_load((ROOT / "notebooks/figures.yaml").read_text())
    figures = {name for notebook in catalogue.values() for name in notebook["figures"]}
    assert {path.stem for path in tiny.glob("figures/*.png")} == figures
    assert pl.read_csv(tiny / "data/claims.csv").height == 29
    report = (tiny / "report.html").read_text()
    assert report.count("data:image/png") == len(figures)
    assert not re.search(r"<script|<link|(src|href)=\"(?!data:|#)", report)
    assert report.index("Verdict") < report.index("<figure") < report.index("Provenance")
    assert not (project.root / "data").exists()
    assert "Nothing to be done" in project.run("tiny")


def test_editing_a_scheduler_reruns_its_results_alone(project, tiny):
    with project.edited("src/interim/schedulers/lookahead.py", "slots - 1", "slots - 2"):
        assert simulations(project.pending("tiny")) == ["lookahead"] * 4
    with project.edited("src/interim/engine/round_matching.py", "left_out = 0", "left_out = 0 "):
        assert set(simulations(project.pending("tiny"))) == {"hybrid", "parallel"}


def test_editing_a_notebook_or_the_style_or_the_command_line_reruns_no_simulation(project, tiny):
    with (
        project.edited("notebooks/paper.ipynb", "four figures", "figures"),
        project.edited("src/interim/cli/wording.py", "NOT", "not"),
    ):
        assert {rule for rule, _ in project.pending("tiny")} == {"render_paper", "report"}
    with project.edited("workflow/study/plotting.py", "whitegrid", "ticks"):
        rules = {rule for rule, _ in project.pending("tiny")}
        assert "render_study" in rules
        assert "simulate" not in rules


def test_a_grid_grows_by_new_jobs_alone(project):
    study = project.configure("growing", experiments={"mine": SMALL})
    project.run("growing", *SUMMARY)
    old_rows = (study / "data/summary.csv").read_text().splitlines()
    old_files = {path: path.stat().st_mtime_ns for path in study.glob("data/results/**/*.parquet")}
    assert len(old_files) == 2

    grown = SMALL | {
        "n": [5, 8],
        "algorithms": [{"name": "lookahead", "slots": [2]}, *SMALL["algorithms"]],
    }
    noisy = SMALL | {
        "models": [{"name": "public", "sigma": [[0.1, 2]]}],
        "algorithms": ["lookahead"],
    }
    project.configure("growing", experiments={"mine": grown, "noisy": noisy})
    assert len(simulations(project.pending("growing"))) == 5
    project.run("growing")
    assert old_files == {path: path.stat().st_mtime_ns for path in old_files}
    assert set(old_rows) < set((study / "data/summary.csv").read_text().splitlines())
    assert {path.stem for path in study.glob("figures/*.png")} == {
        "experiment_mine",
        "experiment_noisy",
    }

    project.configure("growing", experiments={"mine": SMALL})
    project.run("growing", *SUMMARY)
    assert (study / "data/summary.csv").read_text().splitlines() == old_rows


def test_a_killed_run_resumes_to_the_same_bytes(project):
    experiments = {"mine": SMALL | {"n": [8, 9]}}
    whole, killed = (
        project.configure(name, experiments=experiments) for name in ("whole", "killed")
    )
    project.run("whole")
    process = project.start("snakemake", "--cores", 1, "--configfile", "killed.yaml")
    while process.poll() is None and len(list(killed.glob("data/logs/simulate/**/*.log"))) < 2:
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert not (killed / "data/summary.csv").exists()
    project.run("killed")
    assert drift.main(whole, killed, ["**/*.parquet", "data/*.csv", "figures/*", "*.html"]) == 0


def test_a_wrong_configuration_runs_no_job(project):
    study = project.configure("wrong", experiments={"fine": SMALL, "mine": SMALL | {"size": 5}})
    output = project.run("wrong", fails=True)
    assert "experiments.mine: unknown key 'size'" in output
    assert "Traceback" not in output
    assert not study.exists()


def test_a_study_of_ones_own_table(project):
    pairs = (
        (ROOT / "docs/examples/fellowship/pairs.csv").read_text().replace("Harbour", "=<b>$x_$</b>")
    )
    (project.root / "my pairs.csv").write_text(pairs)
    (project.root / "seats.csv").write_text("position,seats\nUplands,2\n")
    table = {"pairs": "my pairs.csv", "seats": "seats.csv", "noise": 2, "trials": 20}
    study = project.configure("own", tables={"fellows": table})
    project.run("own")
    summary = pl.read_csv(study / "data/summary.csv")
    assert set(summary["algorithm"]) == {
        "sequential",
        "parallel",
        "lookahead",
        "one-shot",
        "all-pairs",
    }
    assert summary.filter(algorithm="sequential")["interviews_ci"].item() > 0
    report = (study / "report.html").read_text()
    assert "<td>=&lt;b&gt;$x_$&lt;/b&gt;</td>" in report
    assert "\n'=<b>" in (study / "data/positions/fellows.csv").read_text()
    (project.root / "seats.csv").write_text("position,seats\nUplands,3\n")
    assert len(simulations(project.pending("own"))) == 5


def test_a_broken_scheduler_contradicts_the_first_claim(project):
    study = project.configure("broken", experiments={"mine": SMALL | {"algorithms": ["hybrid"]}})
    with project.edited(
        "src/interim/schedulers/hybrid.py", "    finish_sequentially(state, oracle)\n", ""
    ):
        project.run("broken", "--until", "claims")
    assert pl.read_csv(study / "data/claims.csv")["verdict"][0] == "contradicted"


def test_the_how_to_adds_a_model_and_a_scheduler(project, tiny):
    for name, text in files_in("docs/extending.md").items():
        (project.root / name).write_text(text)
    with (
        project.edited("src/interim/models/__init__.py", '"mixed",', '"mixed", "bell",'),
        project.edited("src/interim/schedulers/__init__.py", '"hybrid",', '"hybrid", "frugal",'),
    ):
        output = project.call("pytest", "tests/schedulers/test_contract.py", "-k", "bell or frugal")
        assert int(re.search(r"(\d+) passed", output)[1]) > 30
        assert not simulations(project.pending("tiny"))
        project.run("mine")
    assert set(pl.read_csv(project.root / "studies/mine/data/summary.csv")["model"]) == {"bell"}
    assert (project.root / "studies/mine/figures/experiment_bell.png").exists()


def test_an_unknown_notebook_parameter_is_an_error(tmp_path):
    with pytest.raises(InputError, match="no parameter colour"):
        render.main(str(ROOT / "notebooks/paper.ipynb"), str(tmp_path / "out"), '{"colour": 1}')


def test_drift_names_the_file(tmp_path, capsys):
    shutil.copy(ROOT / "data/summary.csv", tmp_path)
    (tmp_path / "claims.csv").write_text("number\n")
    assert drift.main(ROOT / "data", tmp_path, []) == 1
    named = re.findall(r"(\w+\.csv) has drifted", capsys.readouterr().err)
    assert named == ["claims.csv", "growth.csv"]
