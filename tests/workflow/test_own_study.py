"""A researcher's own studies: growing, interrupted, failing, or on her table."""

import os
import pty
import re
import signal
import time
from contextlib import suppress
from functools import partial

import polars as pl
import pytest
from project import SMALL, SUMMARY, Project, edited, simulations

import drift
from markets import ROOT


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("own"))


@pytest.fixture(scope="module")
def whole(project):
    """Two simulations, run by plain Snakemake."""
    study = project.configure("whole", experiments={"mine": SMALL})
    project.run("whole", "--cores", "all", *SUMMARY, plain=True)
    return study


def times_of(study):
    return {path: path.stat().st_mtime_ns for path in study.glob("data/results/**/*.parquet")}


def test_a_killed_run_resumes_to_the_bytes_of_plain_snakemake(project, whole):
    killed = project.configure("killed", experiments={"mine": SMALL})
    process = project.start("--cores", 1, *SUMMARY, "--configfile", "killed.yaml")
    while process.poll() is None and len(list(killed.glob("data/logs/simulate/**/*.log"))) < 2:
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert not (killed / "data/summary.csv").exists()
    finished = times_of(killed)

    terminal, its_end = pty.openpty()
    process = project.start(*SUMMARY, "--configfile", "killed.yaml", stdout=its_end, stderr=its_end)
    os.close(its_end)
    shown = b""
    with suppress(OSError), open(terminal, "rb", buffering=0) as screen:
        while more := screen.read(1000):
            shown += more
    assert process.wait() == 0
    assert len(finished) == 1
    assert finished.items() < times_of(killed).items()
    assert drift.main(whole, killed, ["**/*.parquet", "data/*.csv"]) == 0
    (bar,) = [line for line in shown.split(b"\n") if b" jobs, " in line]
    assert b"100%|" in bar


def test_a_grid_grows_by_new_jobs_alone_and_shrinks_without_a_trace(project, whole):
    summary = whole / "data/summary.csv"
    old_rows, old_files = summary.read_text().splitlines(), times_of(whole)
    assert len(old_files) == 2

    # One job of 900 markets, whose definitions are too long for a command line.
    sigmas, sizes = [k / 30 for k in range(1, 31)], list(range(2, 32))
    wide = {"models": [{"name": "public", "sigma": [sigmas]}], "n": [sizes], "trials": 1}
    grown = SMALL | {"algorithms": [*SMALL["algorithms"], "parallel"]}
    experiments = {"mine": grown, "wide": wide | {"algorithms": ["sequential"]}}
    project.configure("whole", experiments=experiments)
    project.run("whole", *SUMMARY)
    assert old_files.items() < times_of(whole).items()
    rows = summary.read_text().splitlines()
    assert set(old_rows) < set(rows)
    assert len(rows) == len(old_rows) + 1 + 900

    project.configure("whole", experiments={"mine": SMALL})
    project.run("whole", *SUMMARY)
    assert summary.read_text().splitlines() == old_rows
    assert not (whole / "data/summaries/wide.csv").exists()


def test_a_dry_run_with_another_seed_changes_no_file_of_the_study(project, whole):
    before = {path: path.read_bytes() for path in whole.glob("data/jobs/**/*.json")}
    assert len(simulations(project.pending("whole", *SUMMARY, "--config", "seed=9"))) == 2
    assert all(path.read_bytes() == content for path, content in before.items())
    assert not project.pending("whole", *SUMMARY)


def test_a_wrong_configuration_runs_no_job(project):
    study = project.configure("wrong", experiments={"fine": SMALL, "mine": SMALL | {"size": 5}})
    output = project.run("wrong", fails=True)
    assert "experiments.mine: unknown key 'size'" in output
    assert "Traceback" not in output
    assert not study.exists()


@pytest.fixture(scope="module")
def table_printed(project):
    pairs = (ROOT / "docs/examples/fellowship/pairs.csv").read_text()
    (project.root / "my pairs.csv").write_text(pairs.replace("Harbour", "=<b>$x_$</b>"))
    (project.root / "seats.csv").write_text("position,seats\nUplands,2\n")
    (project.root / "limits.csv").write_text("applicant,position,budget\n,Uplands,1\n")
    algorithms = [{"name": "lookahead", "max_rounds": [[1, 2]]}, "one-shot"]
    table = {"pairs": "my pairs.csv", "seats": "seats.csv", "noise": 2, "algorithms": algorithms}
    project.configure("own", tables={"fellows": table | {"limits": "limits.csv"}})
    return project.run("own")


@pytest.fixture(scope="module")
def table_study(project, table_printed):
    return project.root / "studies/own"


def test_a_table_gets_its_figure_and_report_with_its_names_made_safe(table_study):
    summary = pl.read_csv(table_study / "data/summary.csv")
    assert set(summary["algorithm"]) == {"lookahead", "one-shot"}
    assert (table_study / "figures/market_fellows.png").exists()
    assert "<td>=&lt;b&gt;$x_$&lt;/b&gt;</td>" in (table_study / "report.html").read_text()
    assert "\n'=<b>" in (table_study / "data/positions/fellows.csv").read_text()


def test_a_tables_study_honours_its_limits(table_study):
    loads = pl.read_csv(table_study / "data/positions/fellows.csv")
    assert loads.filter(position="Uplands")["interviews"].item() == 1
    # Each of Uplands' two seats needs an interview, so one of the four stays empty.
    assert pl.read_csv(table_study / "data/summary.csv")["share_seats_filled"].max() <= 3 / 4


def test_a_private_study_judges_no_claims(table_study, table_printed):
    assert "Claims" not in table_printed
    assert table_printed.endswith(f"Report: {table_study / 'report.html'}\n")
    assert not [*table_study.glob("data/claims.*"), *table_study.glob("data/lemmas.*")]


def test_an_edited_table_mixes_no_old_results_with_new_after_a_partial_run(project, table_study):
    with edited(project.root / "seats.csv", "2", "3"):
        project.run("own", "--until", "to_parquet")
        jobs = project.pending("own")
    outputs = {project.root / output for _, output in jobs}
    assert outputs > {*times_of(table_study), table_study / "data/positions/fellows.csv"}


@pytest.mark.parametrize("plain", [False, True])
def test_ctrl_c_stops_a_job_that_would_never_end(project, plain):
    (project.root / "started").unlink(missing_ok=True)
    source = "def forever(market):\n    open('started', 'w')\n    while True: pass\n"
    (project.root / "endless.py").write_text(source)
    project.configure("long", experiments={"mine": SMALL | {"algorithms": ["endless.py:forever"]}})
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background shell ignores it
    words = "--cores", 1, *SUMMARY, "--configfile", "long.yaml"
    process = project.start(*words, plain=plain, preexec_fn=heed)
    try:
        while process.poll() is None and not (project.root / "started").exists():
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)
        output, _ = process.communicate(timeout=60)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode
    assert "run the same command again to resume" in output
    assert ("add --rerun-incomplete" in output) == plain
    if not plain:
        assert "Traceback" not in output
        assert "Error" not in output


def test_a_failure_shows_its_job_its_log_and_only_the_users_frames(project):
    source = """
import polars

def divide(market):
    print("threads:", polars.thread_pool_size())
    return 1 / 0
"""
    (project.root / "broken.py").write_text(source)
    project.configure("broken", experiments={"mine": SMALL | {"algorithms": ["broken.py:divide"]}})
    output = project.run("broken", *SUMMARY, fails=True)
    assert "Error in rule simulate" in output
    assert "studies/broken/data/logs/simulate/mine/" in output
    assert "ZeroDivisionError" in output
    assert re.findall(r'File ".*?(\w+\.py)"', output) == ["broken.py"]
    assert "threads: 1\n" in output  # so that a larger machine writes the same bytes
