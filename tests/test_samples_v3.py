"""What release 0.3 stored, and the results that it gave. Change nothing that this holds."""

import json
import os
import shutil
from pathlib import Path

import openpyxl
import pytest
import yaml

import interim
from interim_app.web.app import create_app
from study.grid import plan_grid
from study.results import read_results, read_summary
from study.summary import summarise
from web.tab import Tab

SAMPLES = Path(__file__).parent / "samples" / "v3"
RESULTS = json.loads((SAMPLES / "results.json").read_text(encoding="utf-8"))
# Corrected: A2's last list leaves Harbour off, so only a stand-in rank made the two block.
for command, stored in RESULTS.items():
    if command.startswith(
        ("next mid-season.xlsx --seed 7 --finish", "next final.", "check final.")
    ):
        stored["blocking"].remove(["A2", "Harbour"])
        stored["doubtful"] += [["A2", "Harbour"]] * command.startswith("next")


@pytest.fixture
def copies(tmp_path):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    for path in tmp_path.glob("browser/*.xlsx"):
        os.utime(path, (0, 10**9))  # a checkout gives them times in any order
    return tmp_path


def part_of(found, stored):
    """What was found, without the keys that later releases have added."""
    if isinstance(found, dict) and isinstance(stored, dict):
        return {key: part_of(found[key], stored[key]) for key in stored}
    return found


def rows(path, title, *columns):
    header, *cells = openpyxl.load_workbook(path)[title].values
    return {tuple(row[header.index(column)] for column in columns) for row in cells if any(row)}


@pytest.mark.parametrize("command", RESULTS)
def test_a_stored_workbook_gives_its_stored_result(cli, copies, command):
    result = cli(*command.split(), "--json")
    assert result.stdout, result.stderr
    assert part_of(json.loads(result.stdout), RESULTS[command]) == RESULTS[command]


def test_the_next_workbook_keeps_all_that_a_stored_one_holds(cli, copies):
    assert cli(*"next mid-season.xlsx --slots 2 --seed 7 --workbook next.xlsx".split()).stdout
    for title, *columns in [
        ("pairs", "applicant", "position", "status", "interview_wave", "interview_start"),
        ("people", "name", "side", "email", "withdrawn", "list_sent", "also_spelt"),
        ("seats", "position", "seats"),
        ("times", "position", "at_once", "minutes"),
        ("away", "applicant"),
    ]:
        stored = rows("mid-season.xlsx", title, *columns)
        assert stored, title
        assert stored <= rows("next.xlsx", title, *columns), title


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("final.xlsx", "next final.xlsx --seed 7 --finish --use-priors"),
        (
            "final-without-interviews.xlsx",
            "next final-without-interviews.xlsx --without-interviews --proposing positions",
        ),
    ],
)
def test_a_stored_final_workbook_is_final_on_the_pages(tmp_path, name, command):
    shutil.copy(SAMPLES / name, tmp_path / "season-001-final-matching.xlsx")
    tab = Tab(create_app(tmp_path))
    assert tab.address.endswith("/matching")
    for applicant, position in RESULTS[command]["matching"]:
        assert any(row.startswith(f"{applicant} {position}") for row in tab.texts("tbody tr"))
    assert ("not stable" not in tab.text(".verdict h2")) == RESULTS[command]["stable"]


def test_a_stored_folder_carries_on_with_its_history_and_its_unsaved_list(copies):
    tab = Tab(create_app(copies / "browser"))
    assert tab.text("h1").startswith("Wave 2")
    for applicant, position in RESULTS["next browser/season-007-wave-2.xlsx --slots 2"]["booked"]:
        assert any(applicant in row and position in row for row in tab.texts("tbody tr"))
    tab.open("/history")
    assert len({link["href"] for link in tab.page.select("a[href$='.xlsx']")}) == 7
    tab.open("/revised")
    tab.press("Check and save", "Save these lists")
    (saved,) = copies.glob("browser/season-008-*.xlsx")
    assert {("Zed", None), ("Ivo", "yes")} <= rows(saved, "people", "name", "withdrawn")


def test_a_stored_draft_keeps_its_files_and_its_answer_about_a_name(copies):
    tab = Tab(create_app(copies / "browser-draft"), "/lists/check")
    tab.press("Looks right")
    (saved,) = copies.glob("browser-draft/season-001-*.xlsx")
    ranks = rows(saved, "pairs", "applicant", "position", "position_rank")
    assert ("Grace", "Harbour Clinic", 4) in ranks
    assert len({applicant for applicant, _, _ in ranks}) == 18


def test_a_stored_study_opens_and_its_seeds_give_it_again():
    grid = plan_grid(yaml.safe_load((SAMPLES / "config.yaml").read_text()))
    assert (len(grid.markets), len(grid.runs)) == (1, 2)
    study = SAMPLES / "study"
    summary = summarise(read_results(study / "trials.parquet"))
    stored = read_summary(study / "summary.csv")
    assert summary["interviews"].to_list() == pytest.approx(stored["interviews"], rel=1e-4)
    assert read_results(study / "instances.parquet").height == 3
    assert read_results(study / "lookahead.parquet").height == 6
    again = interim.simulate("public", 12, trials=3, seed=11, parameters={"sigma": 0.25}, cores=1)
    columns = "interviews", "applicant_value"
    assert read_results(study / "sequential.parquet").select(columns).equals(again.select(columns))
