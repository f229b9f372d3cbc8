"""Saving a step: files that Excel holds, workbooks that another program saved, and asking first."""

import builtins
import errno
import io
import os
import shutil
import subprocess
from contextlib import contextmanager

import pytest
from tab import Tab

from interim_app.season.state import read_season
from interim_app.web.app import create_app
from interim_app.web.history import History


class SharingViolation(PermissionError):
    """What Windows raises on moving a file that is open. On opening one, it gives no code."""

    winerror = 32


@contextmanager
def held_open(name, *functions):
    def refusing(function):
        def call(*arguments, **keywords):
            for path in arguments[:2]:
                if isinstance(path, str | os.PathLike) and name in os.fspath(path):
                    if function.__name__ == "open":
                        raise PermissionError(errno.EACCES, "Permission denied", os.fspath(path))
                    cause = "The process cannot access the file because it is being used"
                    raise SharingViolation(errno.EACCES, cause, os.fspath(path))
            return function(*arguments, **keywords)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for function in functions:
            for module in (io, builtins) if function == "open" else (os,):
                patch.setattr(module, function, refusing(getattr(module, function)))
        yield


def titles(folder):
    return [step.title for step in History(folder).steps()]


def withdrawn(folder):
    return read_season(History(folder).latest().path).people.filter("withdrawn")["name"].to_list()


@pytest.mark.parametrize(
    ("name", "functions", "again"),
    [("season-001", ["open"], "Try again"), ("season-002", ["link", "rename", "replace"], "Save")],
    ids=["reading", "writing"],
)
def test_a_file_held_open_gives_a_message_and_keeps_her_entries(
    example, folder, name, functions, again
):
    example.tick("Ivo has withdrawn")
    with held_open(name, *functions):
        for button in "Save", again:
            example.press(button)
            (error,) = example.texts(".error")
            assert error.startswith(name)
            assert "open in Excel" in error
    assert sorted(os.listdir(folder)) == ["season-001-start.xlsx", "uploads"]
    example.press(again)
    assert example.texts(".error") == []
    assert withdrawn(folder) == ["Ivo"]


def test_undoing_a_workbook_that_is_held_open_gives_a_message(example, folder):
    example.press("Plan wave 1", "History")
    with held_open("season-002", "rename"):
        example.press("Undo")
    assert "open in Excel" in example.text(".error")
    assert titles(folder) == ["Start", "Wave 1"]
    example.press("Undo")
    assert titles(folder) == ["Start"]


def test_a_step_is_on_the_disk_before_it_has_its_name(example, folder, monkeypatch):
    flushed, flush = [], os.fsync

    def note_flush(descriptor):
        flushed.append((os.fstat(descriptor).st_ino, len(titles(folder))))
        flush(descriptor)

    monkeypatch.setattr(os, "fsync", note_flush)
    example.press("Plan wave 1")
    assert (History(folder).latest().path.stat().st_ino, 1) in flushed


def test_a_second_server_that_saves_meanwhile_is_not_overwritten(example, folder, monkeypatch):
    other = Tab(create_app(folder))
    other.tick("Dev has withdrawn")
    example.tick("Ivo has withdrawn")

    def flush_slowly(descriptor):
        monkeypatch.undo()
        other.press("Save")

    monkeypatch.setattr(os, "fsync", flush_slowly)
    example.press("Save")
    assert "Nothing was saved" in example.text(".error")
    assert withdrawn(folder) == ["Dev"]
    example.press("Save")
    assert withdrawn(folder) == ["Dev", "Ivo"]


def mark_one_as_missed(tab):
    tab.open("/results")
    tab.choose(tab.page.select_one("[type=radio][value=missed]"))
    tab.press("Save")


def withdraw_one(tab):
    tab.open("/plan")
    tab.tick("Ivo has withdrawn")
    tab.press("Save")


def send_a_list(tab):
    tab.open("/revised")
    lists = "Name,Choice 1,Choice 2,Choice 3,Choice 4\n"
    lists += "Ben,City Archive,Valley Museum,Botanic Garden,Harbour Clinic\n"
    tab.drop("Applicants' revised lists", lists)
    tab.press("Save these lists")


@pytest.mark.parametrize(
    "change",
    [
        mark_one_as_missed,
        withdraw_one,
        send_a_list,
        lambda tab: tab.press("History", "Undo"),
        lambda tab: tab.press("History", "Go back to step 2"),
    ],
)
def test_whatever_would_reopen_the_season_asks_first(example_at, folder, change):
    example = example_at("final")
    before = titles(folder)
    change(example)
    assert example.text("h1") == "Reopen the season?"
    assert titles(folder) == before
    example.press("Reopen the season", "Matching")
    assert example.text("h1") == "No matching yet"


def test_the_pages_are_the_same_after_libreoffice_has_saved_the_workbook(example, folder, tmp_path):
    if not shutil.which("soffice"):
        stop = pytest.fail if os.environ.get("INTERIM_REQUIRE_LIBREOFFICE") == "1" else pytest.skip
        stop("LibreOffice's soffice is not on PATH")
    example.tick("Dev is away")
    example.tick("Ivo has withdrawn")
    example.fill("Lottery number for ties", "7")
    example.press("Plan wave 1")
    mark_one_as_missed(example)
    example.press("Mark all the rest")
    send_a_list(example)
    example.press("Matching", "Match now")

    def pages(path):
        alone = tmp_path / f"{path.parent.name}-{path.stem}"
        alone.mkdir()
        shutil.copy(path, alone)
        tab, shown = Tab(create_app(alone)), []
        for address in "/plan", "/interviews", "/results", "/revised", "/matching":
            tab.open(address)
            for version in tab.page.select("[name=version], a[href*='?']"):
                version.decompose()
            shown.append(str(tab.page.main))
        return shown

    steps = History(folder).steps()
    ours = [steps[1].path, steps[-2].path, steps[-1].path]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", *ours]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    for path in ours:
        assert pages(tmp_path / "saved" / path.name) == pages(path)
