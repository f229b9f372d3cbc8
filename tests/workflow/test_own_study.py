"""A researcher's own studies: growing, interrupted, failing, on her table or with her code."""

import os
import pty
import signal
import time
from contextlib import suppress
from functools import partial

import polars as pl
import pytest
import yaml
from project import SMALL, SUMMARY, Project, edited, simulations

import drift
from manual import files_in
from markets import ROOT


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("own"))


def times_of(study):
    return {path: path.stat().st_mtime_ns for path in study.glob("data/results/**/*.parquet")}


def test_a_grid_grows_by_new_jobs_alone_and_shrinks_without_a_trace(project):
    study = project.configure("growing", experiments={"mine": SMALL})
    project.run("growing", *SUMMARY)
    old_rows, old_files = (study / "data/summary.csv").read_text().splitlines(), times_of(study)
    assert len(old_files) == 2

    # One job of 900 markets, whose definitions are too long for a command line.
    sigmas, sizes = [k / 30 for k in range(1, 31)], list(range(2, 32))
    wide = {"models": [{"name": "public", "sigma": [sigmas]}], "n": [sizes], "trials": 1}
    experiments = {"mine": SMALL | {"n": [5, 8]}, "wide": wide | {"algorithms": ["sequential"]}}
    project.configure("growing", experiments=experiments)
    project.run("growing", *SUMMARY)
    assert old_files.items() < times_of(study).items()
    rows = (study / "data/summary.csv").read_text().splitlines()
    assert set(old_rows) < set(rows)
    assert len(rows) == len(old_rows) + 2 + 900

    project.configure("growing", experiments={"mine": SMALL})
    project.run("growing", *SUMMARY)
    assert (study / "data/summary.csv").read_text().splitlines() == old_rows
    assert not (study / "data/summaries/wide.csv").exists()


def test_a_killed_run_resumes_to_the_bytes_of_plain_snakemake(project):
    experiments = {"mine": SMALL | {"n": [8, 9]}}
    whole, killed = (
        project.configure(name, experiments=experiments) for name in ("whole", "killed")
    )
    project.run("whole", "--cores", "all", *SUMMARY, plain=True)
    process = project.start("--cores", 1, *SUMMARY, "--configfile", "killed.yaml")
    while process.poll() is None and len(list(killed.glob("data/logs/simulate/**/*.log"))) < 2:
        time.sleep(0.005)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert not (killed / "data/summary.csv").exists()

    terminal, its_end = pty.openpty()
    process = project.start(*SUMMARY, "--configfile", "killed.yaml", stdout=its_end, stderr=its_end)
    os.close(its_end)
    shown = b""
    with suppress(OSError), open(terminal, "rb", buffering=0) as screen:
        while more := screen.read(1000):
            shown += more
    assert process.wait() == 0
    assert drift.main(whole, killed, ["**/*.parquet", "data/*.csv"]) == 0
    (bar,) = [line for line in shown.split(b"\n") if b"jobs" in line]
    assert b"100%|" in bar


def test_a_wrong_configuration_runs_no_job(project):
    study = project.configure("wrong", experiments={"fine": SMALL, "mine": SMALL | {"size": 5}})
    output = project.run("wrong", fails=True)
    assert "experiments.mine: unknown key 'size'" in output
    assert "Traceback" not in output
    assert not study.exists()


def test_a_table_that_is_edited_mixes_no_old_results_with_new(project):
    pairs = (ROOT / "docs/examples/fellowship/pairs.csv").read_text()
    (project.root / "my pairs.csv").write_text(pairs.replace("Harbour", "=<b>$x_$</b>"))
    (project.root / "seats.csv").write_text("position,seats\nUplands,2\n")
    table = {"pairs": "my pairs.csv", "seats": "seats.csv", "noise": 2, "trials": 5}
    study = project.configure("own", tables={"fellows": table})
    project.run("own")
    summary = pl.read_csv(study / "data/summary.csv")
    assert {"sequential", "lookahead", "one-shot"} < set(summary["algorithm"])
    assert "hybrid" not in summary["algorithm"]
    assert (study / "figures/market_fellows.png").exists()
    assert "<td>=&lt;b&gt;$x_$&lt;/b&gt;</td>" in (study / "report.html").read_text()
    assert "\n'=<b>" in (study / "data/positions/fellows.csv").read_text()

    with edited(project.root / "seats.csv", "2", "3"):
        project.run("own", "--until", "instances", "--forcerun", "instances")
        jobs = project.pending("own")
    outputs = {project.root / output for _, output in jobs}
    assert outputs > {*times_of(study), study / "data/positions/fellows.csv"}


def test_the_how_to_runs_from_outside_the_clone_and_an_edit_reruns_its_jobs_alone(project):
    folder = project.root.parent / "my ideas"
    folder.mkdir()
    for name, text in files_in("docs/extending.md").items():
        (folder / name).write_text(text)
    configuration = yaml.safe_load((folder / "mine.yaml").read_text())
    configuration["experiments"]["regions"]["n"] = 12
    configuration["experiments"]["other"] = SMALL | {"algorithms": ["sequential"]}
    (folder / "mine.yaml").write_text(yaml.safe_dump(configuration))

    name, figure = str(folder / "mine"), "studies/mine/figures/experiment_regions.png"
    output = project.run(name, figure, "studies/mine/data/summary.csv")
    assert output.endswith(f"Figure: {project.root / figure}\n")
    rows = pl.read_csv(project.root / "studies/mine/data/summary.csv").filter(experiment="regions")
    assert set(rows["model"]) == {"regions"}
    assert set(rows["algorithm"]) == {"lookahead", "better_half"}
    assert (rows["stable_trials"] == rows["trials"]).all()

    with edited(folder / "mine.py", "np.median", "np.mean"):
        assert simulations(project.pending(name)) == ["better_half", "lookahead"]


def test_ctrl_c_stops_a_job_that_would_never_end(project):
    source = "def forever(market):\n    open('started', 'w')\n    while True: pass\n"
    (project.root / "endless.py").write_text(source)
    project.configure("long", experiments={"mine": SMALL | {"algorithms": ["endless.py:forever"]}})
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background shell ignores it
    process = project.start(*SUMMARY, "--configfile", "long.yaml", preexec_fn=heed)
    try:
        while process.poll() is None and not (project.root / "started").exists():
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)
        output, _ = process.communicate(timeout=60)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode
    assert "Traceback" not in output


def test_a_failure_shows_its_job_and_its_log(project):
    (project.root / "broken.py").write_text("def divide(market):\n    return 1 / 0\n")
    project.configure("broken", experiments={"mine": SMALL | {"algorithms": ["broken.py:divide"]}})
    output = project.run("broken", *SUMMARY, fails=True)
    assert "Error in rule simulate" in output
    assert "studies/broken/data/logs/simulate/mine/" in output
    assert "ZeroDivisionError" in output
