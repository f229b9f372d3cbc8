"""The set-up script, ./reproduce's own flags, and what a cluster may lack."""

import ast
import errno
import fcntl
import re
import shlex
import shutil
import subprocess
import sys

import pytest
import yaml
from project import Project, write_program

from markets import ROOT
from study.locking import lock


@pytest.fixture
def set_up(tmp_path):
    """Runs the script where the only programs are these Pythons, which cannot make a venv."""
    (tmp_path / "workflow").mkdir()
    for name in "workflow/environment.sh", "requirements.lock", "pyproject.toml":
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "bin").mkdir()
    for tool in "cat", "cksum", "dirname", "mkdir":
        (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))

    def run(pythons, system="Linux", machine="x86_64", **variables):
        for name, minor in pythons.items():
            pretence = (
                f"import platform, sys; sys.version_info = (3, {minor}, 0); "
                f"platform.system = lambda: {system!r}; platform.machine = lambda: {machine!r}; "
                "exec(sys.argv[1])"
            )
            python = shlex.join([sys.executable, "-S", "-c", pretence])
            write_program(tmp_path / "bin" / name, f'[ "$1" = -c ] && exec {python} "$2"')
        command = [shutil.which("bash"), tmp_path / "workflow/environment.sh"]
        env = {"PATH": tmp_path / "bin", "HOME": tmp_path, **variables}
        result = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
        assert result.returncode == 2
        return result.stderr

    return run


@pytest.mark.parametrize(
    ("pythons", "computer", "message"),
    [
        ({"python3": 10}, (), "needs Python 3.11 or newer"),
        ({"python3": 14, "python3.12": 12}, (), "python3.12 cannot make a virtual environment"),
        ({"python3": 14}, (), "immutables needs a C compiler"),
        ({"python3": 12}, ("Darwin", "x86_64"), "no wheels for Intel Macs"),
        ({"python3": 12}, ("Darwin", "arm64"), "python3 cannot make a virtual environment"),
    ],
)
def test_the_set_up_picks_a_python_or_names_the_cause(set_up, pythons, computer, message):
    assert message in set_up(pythons, *computer)


@pytest.mark.parametrize("named", ["absent", "python3.10"])
def test_a_named_python_that_cannot_serve_is_the_cause(set_up, named):
    assert f"PYTHON names {named}," in set_up({"python3": 12, "python3.10": 10}, PYTHON=named)


def test_snakemakes_own_report_does_not_take_the_name_of_ours(tmp_path):
    project = Project(tmp_path)
    write_program(project.root / ".venv/bin/snakemake", 'shift 8; echo "$@"')
    for given, passed in {
        "--report": "--report snakemake-report.html",
        "--report --cores 1": "--report snakemake-report.html --cores 1",
        "--report mine.zip": "--report mine.zip",
    }.items():
        assert project.start(*given.split()).communicate()[0].strip() == passed


def test_a_second_run_is_refused_but_a_file_system_without_locks_is_not(tmp_path, monkeypatch):
    lock(tmp_path)
    with pytest.raises(SystemExit, match="Another run is writing"):
        lock(tmp_path)

    def unsupported(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    lock(tmp_path)


def test_the_conda_environment_has_the_lock_and_our_package_and_no_rule_declares_it():
    pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"][-1]["pip"]
    assert {"--requirement requirements.lock", "--editable ."} < set(pip)
    assert not any("conda:" in path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))


def test_snakemakes_linter_misses_only_an_environment_for_each_rule(python, tmp_path):
    """All rules share the environment that Snakemake itself runs in."""
    lint = "--lint", "--snakefile", ROOT / "Snakefile", "--directory", tmp_path
    lint += "--configfile", ROOT / "workflow/config/tiny.yaml"
    titles = re.findall(r"^ +\* (.*):$", python("-m", "snakemake", *lint).stderr, re.MULTILINE)
    assert set(titles) == {"Specify a conda environment or container for each rule."}


def test_no_rule_has_a_run_block():
    for path in ROOT / "Snakefile", *ROOT.glob("workflow/rules/*.smk"):
        assert not re.search(r"^\s+run:", path.read_text(), re.MULTILINE)


def test_scripts_and_rules_use_only_the_short_interface():
    """import-linter holds workflow/study to this, but it sees only packages."""
    sources = [path.read_text() for path in ROOT.glob("workflow/scripts/*.py")]
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk")).splitlines()
    sources += [line for line in rules if line.startswith(("from ", "import "))]
    modules = set()
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            modules |= {getattr(node, "module", None) or each.name for each in node.names}
    without_numba = {"interim.files", "interim.models.seeds"}  # for jobs that must start quickly
    inner = {name for name in modules if name.startswith("interim.")} - without_numba
    assert inner == {"interim.runs.interface"}
