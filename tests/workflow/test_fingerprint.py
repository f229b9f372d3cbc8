"""A fingerprint changes with all the code behind a job, and with nothing else."""

import shutil
from importlib import metadata

import pytest
from project import edited

import interim
from markets import ROOT
from study import fingerprint
from study.grid import plan_grid
from study.jobs import JobFiles, write_grid_jobs

SIMULATE = ROOT / "workflow/scripts/simulate.py"


def forget(*kept):
    for value in vars(fingerprint).values():
        if hasattr(value, "cache_clear") and value not in kept:
            value.cache_clear()


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    """A copy of the package, which fingerprints then read in place of the real one."""
    copy = shutil.copytree(ROOT / "src/interim", tmp_path_factory.mktemp("src") / "interim")
    facades = [copy / path.relative_to(fingerprint.PACKAGE) for path in fingerprint._FACADES]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fingerprint, "PACKAGE", copy)
        patch.setattr(fingerprint, "_OURS", (copy, *fingerprint._OURS[1:]))
        patch.setattr(fingerprint, "_FACADES", facades)
        forget()
        yield copy
    forget()


def digest(entry, uses=None):
    forget(fingerprint._installed, fingerprint._by_import_name)
    return fingerprint.code_digest(entry, uses)


def notices(entry, path, old="\ndef ", new="\nEDITED = 1\ndef ", **how):
    before = digest(entry, **how)
    with edited(path, old, new):
        return digest(entry, **how) != before


def test_a_simulation_notices_a_kernel_and_a_reexported_function(package):
    kernel = package / "runs/metrics.py", "held += 1", "held += 2"
    assert notices(SIMULATE, *kernel, uses=[])
    assert notices(SIMULATE, package / "runs/trial.py", uses=[])


@pytest.mark.parametrize(
    ("source", "home"),
    [
        ("from interim import deferred_acceptance", "engine/gale_shapley.py"),
        ("from interim.market import shared_priors", "market/priors.py"),
        ("from interim.oracle import drawn_values", "market/values.py"),
        ("import interim.schedulers.interim_da", "engine/interim_da.py"),
        ("from interim import state", "engine/state.py"),
        ("from interim.state import held", "old_paths.py"),
        ("from interim import simulate", "schedulers/lookahead.py"),
        ("import interim\ninterim.simulate()", "schedulers/lookahead.py"),
        ("import interim as it\nit.simulate()", "schedulers/lookahead.py"),
        ("from interim.runs import interface", "runs/trial.py"),
    ],
)
def test_an_import_leads_to_its_home(package, tmp_path, source, home):
    (tmp_path / "mine.py").write_text(source)
    assert package / home in fingerprint.source_files(tmp_path / "mine.py")


def test_every_public_name_leads_to_its_home(package, tmp_path):
    for name in set(dir(interim)) - {"__version__"}:
        (tmp_path / f"use_{name}.py").write_text(f"from interim import {name}")
        home = getattr(interim, name).__module__.replace(".", "/")
        files = fingerprint.source_files(tmp_path / f"use_{name}.py")
        assert any(path.match(f"{home}.py") for path in files)


@pytest.mark.parametrize(
    "source",
    ["from interim.runs.interface import write_atomically", "import interim\ninterim.InputError"],
)
def test_a_name_that_is_passed_on_does_not_bring_its_neighbours(package, tmp_path, source):
    (tmp_path / "mine.py").write_text(source)
    files = fingerprint.source_files(tmp_path / "mine.py")
    assert not any(path.is_relative_to(package / "engine") for path in files)


def test_a_users_neighbours_and_relative_imports_are_followed(tmp_path):
    sources = {
        "mine.py": "def f():\n    from helpers import g",
        "helpers/__init__.py": "from .inner.first import g",
        "helpers/inner/first.py": "from .. import second\nfrom ..third import *\ng = 1",
        "helpers/second.py": "x = 1",
        "helpers/third.py": "x = 1",
        "unused.py": "x = 1",
    }
    for name, source in sources.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(source)
    edits = {name: ("1", "2") for name, source in sources.items() if "1" in source}
    unnoticed = [
        name for name in edits if not notices(tmp_path / "mine.py", tmp_path / name, *edits[name])
    ]
    assert unnoticed == ["unused.py"]


@pytest.mark.parametrize(
    ("old", "new", "matters"),
    [
        ("Doc", "Other words", False),
        ("0, 'a'", '0,  # why\n "a"', False),
        ("0", "0.0", True),
        ("0", "False", True),
        ("0", "None", True),
        ("'a'", "''", True),
    ],
)
def test_only_what_code_does_matters(tmp_path, old, new, matters):
    (tmp_path / "mine.py").write_text('"""Doc"""\nx = (0, \'a\')\n')
    assert notices(tmp_path / "mine.py", tmp_path / "mine.py", old, new) == matters


def test_an_upgrade_of_a_library_that_another_needs_is_noticed(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text("import numba")
    before, installed = digest(tmp_path / "mine.py"), fingerprint._installed
    assert f"llvmlite {metadata.version('llvmlite')}" in fingerprint._versions({"numba"})
    upgraded = {"llvmlite": ("99", [])}
    monkeypatch.setattr(
        fingerprint, "_installed", lambda name: upgraded.get(name) or installed(name)
    )
    assert digest(tmp_path / "mine.py") != before


def test_a_job_gets_a_new_file_only_when_its_code_arguments_or_files_change(tmp_path):
    code, table, jobs = tmp_path / "mine.py", tmp_path / "pairs.csv", JobFiles(tmp_path / "jobs")

    def is_new(source, arguments, cells):
        code.write_text(source)
        table.write_text(cells)
        forget(fingerprint._installed)
        before = {path: path.stat().st_ino for path in tmp_path.glob("jobs/job/*")}
        path = jobs.write("job", "instances", arguments, [code], [table])
        assert all(old.stat().st_ino == number for old, number in before.items())
        return path not in before

    assert is_new("x = 1", [1], "a")
    assert not is_new("x = 1  # why", [1], "a")
    assert is_new("x = 2", [1], "a")
    assert is_new("x = 2", [2], "a")
    assert is_new("x = 2", [2], "b")
    jobs.remove_other_versions()
    assert [*tmp_path.glob("jobs/job/*")] == [jobs.paths["job"]]


def test_no_simulation_of_the_default_study_imports_the_second_package():
    forget()
    for script in "instances", "simulate", "lemmas", "summarise":
        files = fingerprint.source_files(SIMULATE.with_stem(script))
        assert not [path for path in files if "interim_app" in path.parts]


@pytest.fixture
def simulations_changed(tmp_path):
    """Which schedulers' job files differ from those of the time before."""
    (tmp_path / "mine.py").write_text("def first(market):\n    return 1")
    algorithms = ["sequential", f"{tmp_path}/mine.py:first"]
    grid = plan_grid(
        {"experiments": {"x": {"models": ["uniform"], "n": 5, "algorithms": algorithms}}}
    )
    seen = set()

    def changed():
        forget()
        write_grid_jobs(grid, tmp_path)
        jobs = {(path.parent.name[:-9], path.name) for path in tmp_path.glob("simulate/*/*/*/*")}
        new = jobs - seen
        seen.update(jobs)
        return sorted(name for name, _ in new)

    changed()
    yield changed
    forget()


def test_an_edit_to_a_users_file_changes_its_jobs_alone(simulations_changed, tmp_path):
    with edited(tmp_path / "mine.py", "1", "2"):
        assert simulations_changed() == ["first"]


def test_a_new_version_of_numpy_changes_every_simulation(
    simulations_changed, tmp_path, monkeypatch
):
    (tmp_path / "numpy-99.dist-info").mkdir()
    (tmp_path / "numpy-99.dist-info/METADATA").write_text("Name: numpy\nVersion: 99\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert simulations_changed() == ["first", "sequential"]
