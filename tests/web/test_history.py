"""Numbered workbooks: nothing is overwritten or deleted, whatever happens meanwhile."""

import os

import pytest

from interim import InputError
from interim_app.web.history import History, Outdated


@pytest.fixture
def history(tmp_path):
    history = History(tmp_path)
    for title in "Start", "Wave 1":
        add(history, title)
    return history


def add(history, title):
    return history.add(title, history.version(), lambda path: path.write_text(title))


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
