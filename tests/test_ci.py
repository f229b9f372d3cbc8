"""The scripts of .ci, in the conditions of a hosted runner."""

import os
import shutil
import subprocess

import pytest
import yaml

from markets import ROOT

MOST_FETCHES = 5


def run(*command, **keywords):
    return subprocess.run(command, capture_output=True, text=True, timeout=60, **keywords)


@pytest.fixture
def fetches(tmp_path, monkeypatch):
    """The log of git's fetches of missing objects. They are capped, as each may start the next."""
    log, counter = tmp_path / "fetches", tmp_path / "count-fetches"
    counter.write_text(
        f'#!/bin/sh\necho >> "{log}"\n'
        f'[ $(wc -l < "{log}") -le {MOST_FETCHES} ] && exec git upload-pack "$@"\n'
    )
    counter.chmod(0o755)
    settings = f'[remote "origin"]\nuploadpack = {counter}\n[user]\nname = CI\nemail = ci\n'
    (tmp_path / "gitconfig").write_text(settings)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(tmp_path / "gitconfig"))
    monkeypatch.chdir(tmp_path)
    return log


def test_pip_can_clone_what_install_makes_of_a_shallow_clone(tmp_path, fetches):
    shutil.copytree(ROOT / ".ci", tmp_path / "whole/.ci")
    for step in "init", "commit --allow-empty -m first", "add --all", "commit -m second":
        run("git", "-C", "whole", *step.split(), check=True)
    run("git", "clone", "--depth=1", f"file://{tmp_path}/whole", "shallow", check=True)
    assert (tmp_path / "shallow/.git/shallow").exists()

    run("shallow/.ci/snapshot", "snapshot", check=True)
    run("git", "clone", "--filter=blob:none", f"file://{tmp_path}/snapshot", "pip", check=True)
    assert not fetches.exists()
    assert (tmp_path / "pip/.ci/install").exists()
    assert "git clone" not in (ROOT / ".ci/install").read_text()


@pytest.mark.parametrize(("required", "status"), [("", 0), ("1", 1)])
def test_a_missing_conda_fails_where_it_is_required(tmp_path, required, status):
    for tool in "dirname", "head":
        (tmp_path / tool).symlink_to(shutil.which(tool))
    env = os.environ | {"PATH": str(tmp_path), "INTERIM_REQUIRE_CONDA": required}
    done = run(shutil.which("bash"), ROOT / ".ci/conda", env=env)
    assert (done.returncode, done.stdout.split()[0]) == (status, "Skipped")


def test_the_workflow_runs_all_of_ci_in_jobs_that_wait_for_nothing():
    jobs = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_bytes())["jobs"]
    scripts = [line for line in (ROOT / ".ci/run").read_text().splitlines() if line[:4] == ".ci/"]
    for job, script in zip(jobs.values(), scripts, strict=True):
        assert "needs" not in job
        assert job["steps"][0]["with"]["fetch-depth"] == 0
        assert {"run": script} in job["steps"]
    assert jobs["test"]["env"]["INTERIM_REQUIRE_CONDA"]
