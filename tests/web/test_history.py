"""Numbered workbooks: nothing is overwritten or deleted, whatever happens meanwhile."""

import os
import shutil
from contextlib import suppress
from functools import partial
from pathlib import Path

import pytest

from interim import InputError
from interim.files import write_atomically
from interim_app.web.history import History, Outdated


@pytest.fixture
def history(tmp_path):
    history = History(tmp_path)
    for title in "Start", "Wave 1":
        add(history, title)
    return history


def write_new(path, text):
    write_atomically(path, text.encode(), replace=False)


def add(history, title):
    return history.add(title, history.version(), partial(write_new, text=title))


def names(steps):
    return [step.path.name for step in steps]


def test_steps_are_ordered_by_number_and_other_workbooks_are_no_steps(history):
    for name in "season-1000-a.xlsx", "season-999-b.xlsx", "2027-budget.xlsx", "~$season-1.xlsx":
        (history.folder / name).touch()
    assert [step.number for step in history.steps()] == [1, 2, 999, 1000]
    assert [path.name for path in history.other_workbooks()] == ["2027-budget.xlsx"]


def test_undoing_keeps_the_workbook_and_its_number_is_not_used_again(history):
    history.undo(history.version())
    add(history, "Wave 1")
    assert names(history.steps()) == ["season-001-start.xlsx", "season-003-wave-1.xlsx"]
    assert history.find("season-002-wave-1.xlsx").read_text() == "Wave 1"


def test_a_workbook_edited_since_the_page_was_shown_stops_a_step_and_an_undo(history):
    shown = history.version()
    history.latest().path.write_text("typed in Excel")
    with pytest.raises(Outdated):
        history.add("Results", shown, lambda path: path.touch())
    with pytest.raises(Outdated):
        history.undo(shown)
    assert history.latest().path.read_text() == "typed in Excel"


def test_a_workbook_edited_while_a_step_is_written_stays_the_season(history):
    edited = history.latest().path

    def write(path):
        edited.write_text("typed in Excel")
        path.touch()

    with pytest.raises(Outdated):
        history.add("Results", history.version(), write)
    assert history.latest().path == edited


def test_an_earlier_workbook_that_is_saved_late_is_offered_until_she_declines(history):
    first, second = (step.path for step in history.steps())
    assert history.newer_workbooks() == []
    os.utime(first, (0, second.stat().st_mtime + 60))
    assert history.newer_workbooks() == [first]
    history.prefer_latest(history.version())
    assert history.newer_workbooks() == []


def test_links_do_not_lead_out_of_the_folder(tmp_path):
    folder, outside = tmp_path / "season", tmp_path / "outside"
    folder.mkdir()
    outside.mkdir()
    (outside / "private.xlsx").touch()
    history = History(folder)
    add(history, "Start")
    (folder / "season-002-link.xlsx").symlink_to(outside / "private.xlsx")
    (folder / "undone").symlink_to(outside)
    assert names(history.steps()) == ["season-001-start.xlsx"]
    with pytest.raises(InputError, match="leads out"):
        history.undo(history.version())
    assert os.listdir(outside) == ["private.xlsx"]


@pytest.mark.parametrize("added", [" - Copy", " (1)", " copy", "-backup", "-LAPTOP-7", "_old", "2"])
def test_a_backup_is_only_a_backup(history, added):
    step = history.latest()
    backup = step.path.with_stem(step.path.stem + added)
    shutil.copy(step.path, backup)
    os.utime(backup, (0, step.path.stat().st_mtime + 60))
    assert (history.latest(), history.newer_workbooks(), history.rivals()) == (step, [], [])
    history.undo(history.version())
    assert (history.latest().title, history.newer_workbooks()) == ("Start", [])
    backup.write_text("typed in Excel")
    os.utime(backup, (0, backup.stat().st_mtime + 60))
    assert (history.latest().title, history.newer_workbooks()) == ("Start", [backup])


@pytest.mark.parametrize("theirs", ["People", "Results", "People again", "P"])
@pytest.mark.parametrize("they_are_first", [True, False])
def test_of_two_steps_at_once_one_is_refused(history, theirs, they_are_first):
    other, shown, saved = History(history.folder), history.version(), []

    def attempt(history, title, write):
        with suppress(Outdated):
            saved.append(history.add(title, shown, write))

    def write_around_theirs(path):
        if not they_are_first:
            write_new(path, "ours")
        attempt(other, theirs, partial(write_new, text="theirs"))
        if they_are_first:
            write_new(path, "ours")

    attempt(history, "People", write_around_theirs)
    assert history.steps()[2:] == saved
    assert [step.path.read_text() for step in saved] == ["theirs" if they_are_first else "ours"]
    assert history.other_workbooks() == []


def test_a_step_and_an_undo_at_once_do_not_both_succeed(history, monkeypatch):
    shown = history.version()

    def write_after_an_undo(path):
        history.undo(shown)
        write_new(path, "ours")

    with pytest.raises(Outdated):
        history.add("Results", shown, write_after_an_undo)
    assert names(history.steps()) == ["season-001-start.xlsx"]

    def rename_after_a_step(path, target):
        monkeypatch.undo()
        add(history, "People")
        path.rename(target)

    monkeypatch.setattr(Path, "rename", rename_after_a_step)
    with pytest.raises(Outdated):
        history.undo(history.version())
    assert [step.title for step in history.steps()] == ["Start", "People"]


def test_two_workbooks_with_the_last_number_are_both_named(history):
    (history.folder / "season-002-mine.xlsx").write_text("from the command line")
    assert [step.title for step in history.rivals()] == ["Mine", "Wave 1"]
    add(history, "People")
    assert history.rivals() == []


def test_going_back_names_the_step_and_skips_those_between(history):
    start, wave = history.steps()
    results = add(history, "Results")
    back = add(history, history.copy_title(start.path))
    add(history, "People")
    assert (back.title, history.skipped()) == ("Back to step 1", [results, wave])
    add(history, history.copy_title(results.path))
    assert [step.number for step in history.skipped()] == [5, 4]
