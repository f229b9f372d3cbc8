"""What people do to a season's workbook: hide, rename, delete and edit its sheets."""

import shutil
import subprocess
import threading
import warnings
import zipfile
from pathlib import Path

import openpyxl
import pytest

import interim
from interim_app import notes
from interim_app.season import outputs
from interim_app.season.next_round import final_result
from interim_app.season.state import FINAL, read_season
from season_tables import limits, ranked, table, type_in

OLD = Path(__file__).parents[1] / "samples" / "v3"
SHEETS = "status", "people", "seats", "limits", "times", "away"


@pytest.fixture(scope="module")
def workbooks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbooks")
    pairs = ranked("ann x 1 1", "bob x 1 2", "bob y 2 1", "'=cy y 1 2")
    bounds = limits("y - - -", "- y 1")
    interim.next_round(pairs, {"x": 2, "y": 1}, limits=bounds, seed=5, workbook=folder / "new.xlsx")
    type_in(folder / "new.xlsx", "people", lambda row: {"withdrawn": row["name"] == "ann"})
    met = table("ann x 5 5 5 5", "ann y 4 5 4 5", "bob x 5 4 5 4", "bob y 4 4 4 4")
    interim.next_round(met, workbook=folder / "final.xlsx")
    shutil.copy(OLD / "mid-season.xlsx", folder / "old.xlsx")
    shutil.copy(OLD / "final.xlsx", folder / "old-final.xlsx")
    return folder


@pytest.fixture
def edited(workbooks, tmp_path):
    def edit(name, change):
        book = openpyxl.load_workbook(workbooks / f"{name}.xlsx")
        change(book)
        book.save(tmp_path / "edited.xlsx")
        return tmp_path / "edited.xlsx"

    return edit


def refusal_of(path, **arguments):
    with pytest.raises(interim.InputError) as refused:
        interim.next_round(path, **arguments)
    return refused.value.note


def kinds_heard(path):
    with notes.listening() as heard:
        read_season(path)
    return [note.kind for note in heard.at(notes.WARNING)]


def set_setting(name, value):
    def change(book):
        next(row for row in book["settings"] if row[0].value == name)[1].value = value

    return change


@pytest.mark.parametrize("name", ["new", "old", "final"])
def test_hidden_sheets_are_read(name, workbooks, edited):
    def hide(book):
        for sheet in book:
            sheet.sheet_state = "visible" if sheet.title == "status" else "hidden"

    path = edited(name, hide)
    assert interim.next_round(path) == interim.next_round(workbooks / f"{name}.xlsx")
    assert interim.match(path) == interim.match(workbooks / f"{name}.xlsx")
    assert name != "final" or interim.check(path, path).stable


@pytest.mark.parametrize(
    ("name", "title"),
    [*(("old", title) for title in SHEETS), ("new", "people"), ("new", "settings"),
     ("final", "matching"), ("old-final", "matching")],
)  # fmt: skip
def test_a_renamed_sheet_is_asked_about_and_an_empty_one_answers(name, title, edited):
    def rename(book):
        book[title].title = "mine"

    note = refusal_of(edited(name, rename))
    assert (note.kind, repr(title) in note.text) == ("missing-sheet", True)
    assert read_season(
        edited(name, lambda book: (book.remove(book[title]), book.create_sheet(title)))
    )


def test_a_table_given_as_a_file_needs_no_sheet(edited):
    path = edited("new", lambda book: (book.remove(book["seats"]), book.remove(book["limits"])))
    assert interim.next_round(path, {"x": 1, "y": 1}, limits=limits("- x 1")).booked


@pytest.mark.parametrize(("title", "cell"), [("people", "D1"), ("pairs", "D1"), ("limits", "D1")])
def test_a_renamed_column_is_asked_about(title, cell, edited):
    path = edited("new", lambda book: book[title].__setitem__(cell, "mine"))
    assert refusal_of(path).kind == "missing-column"


@pytest.mark.parametrize(
    ("change", "kinds"),
    [
        (lambda book: None, []),
        (lambda book: book["applicants"].__setitem__("K2", "rang her"), []),
        (lambda book: book["applicants"].__setitem__("B2", "x"), ["unread-edit"]),
        (lambda book: book["positions"].delete_rows(2), ["unread-edit"]),
        (lambda book: book["status"].__setitem__("A2", "--slots 4"), ["unread-edit"]),
        (set_setting("phase", "planning"), ["unread-edit"]),
        (lambda book: book["settings"].append(["slot", 4]), ["unread-edit"]),
    ],
)
def test_an_edit_that_has_no_effect_is_asked_about(change, kinds, edited):
    assert kinds_heard(edited("new", change)) == kinds


def test_settings_are_cells(edited):
    assert read_season(edited("new", set_setting("slots", 4))).settings.slots == 4
    assert read_season(edited("new", set_setting("seed", None))).settings.seed is None
    assert not read_season(edited("final", set_setting("phase", "Under way"))).is_final
    for name, value in ("slots", "many"), ("last", "perhaps"), ("proposing", "both"):
        note = refusal_of(edited("new", set_setting(name, value)))
        assert (note.kind, name in note.text) == ("bad-setting", True)


@pytest.mark.parametrize("name", ["final", "old-final"])
def test_a_season_stays_final_without_its_document_properties(name, workbooks, edited):
    path = edited(name, lambda book: book.custom_doc_props.props.clear())
    assert "docProps/custom.xml" not in zipfile.ZipFile(path).namelist()
    assert read_season(path).matching == read_season(workbooks / f"{name}.xlsx").matching
    assert read_season(path).phase == FINAL


@pytest.mark.parametrize(
    ("first", "second", "blocking", "faults"),
    [
        ("y", "x", [("ann", "x")], []),
        ("x", "x", [("bob", "y")], ["bob"]),
        ("x", "z", None, ["bob"]),
    ],
)
def test_an_edited_matching_gets_its_verdict(first, second, blocking, faults, edited):
    def change(book):
        book["matching"]["B2"], book["matching"]["B3"] = first, second

    path = edited("final", change)
    assert kinds_heard(path) == ["edited-matching"]
    result = interim.next_round(path)
    assert result == final_result(read_season(path)) == interim.next_round(path, slots=3)
    assert (result.matching, result.stable) == ([("ann", first), ("bob", second)], False)
    assert [row[0] for row in result.faults] == faults
    assert blocking in (None, result.blocking)


def test_a_final_season_is_not_reopened_in_silence(workbooks, tmp_path):
    path = Path(shutil.copy(workbooks / "final.xlsx", tmp_path))
    type_in(path, "people", lambda row: {"withdrawn": row["name"] == "ann"})
    assert refusal_of(path, letters=tmp_path / "letters").kind == "reopens"
    with pytest.warns(interim.InputWarning, match="--reopen"):
        interim.next_round(path)
    with warnings.catch_warnings(action="error"):
        assert interim.next_round(path, reopen=True).matching == [("bob", "x")]


@pytest.mark.parametrize("exists", [False, True])
def test_of_two_commands_that_write_one_workbook_only_one_wins(exists, tmp_path, monkeypatch):
    path, both_have_planned, winners = tmp_path / "next.xlsx", threading.Barrier(2), []
    if exists:
        interim.next_round(table("zed x 1 1"), workbook=path)
    write = outputs.Outputs.write
    monkeypatch.setattr(
        outputs.Outputs, "write", lambda *a: (both_have_planned.wait(60), write(*a))
    )

    def run(name):
        try:
            interim.next_round(table(f"{name} x 1 1"), workbook=path, letters=tmp_path / name)
            winners.append(name)
        except interim.InputError as error:
            losers.append(error.note.kind)

    losers, threads = [], [threading.Thread(target=run, args=[name]) for name in ("ann", "bob")]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (winners, losers) == (read_season(path).table.applicants, ["workbook-taken"])
    assert sorted(each.name for each in tmp_path.iterdir()) == [*winners, "next.xlsx"]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_round_trip_through_libreoffice_changes_nothing(workbooks, tmp_path):
    path = tmp_path / "season.xlsx"
    interim.next_round(workbooks / "old.xlsx", slots=2, seed=2**62 + 1, workbook=path)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", path]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    saved = tmp_path / "saved" / path.name
    assert kinds_heard(saved) == []
    before, after = read_season(path), read_season(saved)
    assert (after.settings, after.interviews.rows()) == (before.settings, before.interviews.rows())
    assert interim.next_round(saved) == interim.next_round(path)
