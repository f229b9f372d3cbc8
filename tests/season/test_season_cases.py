"""Small seasons that once went wrong, each of which stands for its kind."""

import json
import shutil
from datetime import datetime
from pathlib import Path

import openpyxl
import polars as pl
import pytest

import interim
from season_tables import ranked, records, rows_of, type_in

CASES = Path(__file__).with_name("cases")


@pytest.fixture
def case(cli, tmp_path):
    """Runs `next` in a copy of a case's folder, and returns the result and the messages."""

    def run(name, *words):
        shutil.copytree(CASES / name, tmp_path, dirs_exist_ok=True)
        done = cli("next", *(words or ["pairs.csv"]), "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout), done.stderr

    return run


def test_revised_list(case):
    result, _ = case("revised-list", "pairs.csv", "--applicant-lists", "revised.csv")
    assert result["interviews"] == [["Ann", "Loom"]]
    assert result["changes"]["changed"] == [["applicant", "Ann", "Loom, Kiln (was Kiln, Loom)"]]
    assert result["unanswered"] == [["position", "Kiln", "Ann"]]


def test_revised_rank_tie(case, cli):
    result, said = case("revised-rank-tie")
    assert "'Ann' gives 'Kiln' and 'Loom' the same rank, 2, and 'Kiln' wins only by" in said
    assert (result["matching"], result["doubtful"]) == ([["Ann", "Kiln"]], [["Ann", "Loom"]])
    assert cli("next", "pairs.csv").stdout.endswith("perhaps not on people's real lists.\n")
    assert interim.check("pairs.csv", result["matching"]).doubtful == [("Ann", "Loom")]


@pytest.mark.parametrize(
    ("rows", "is_doubtful"),
    [
        (["ann x 1 2 met", "bob x 1 2"], True),
        (["ann x 2 1 met", "ann y 2 1 met"], True),
        (["ann x 2 1 met", "ann y 2 2", "bob y 1 1 met"], False),  # y would not have her anyway
        (["ann x 1 1 met", "bob x 1 1"], False),  # the positions give no ranks at all
    ],
)
def test_a_tie_is_doubtful_only_if_it_decides_a_place(rows, is_doubtful):
    assert bool(interim.next_round(ranked(*rows)).doubtful) == is_doubtful


def test_a_tie_that_keeps_an_interview_from_being_advised_is_named_at_once():
    with pytest.warns(interim.InputWarning, match="the same rank"):
        result = interim.next_round(ranked("ann x 2 1 met", "ann y 2 1", "bob z 1 1"))
    assert result.interviews == [("bob", "z")]


def test_status_words(case):
    result, _ = case("status-words", "confirmed.csv")
    assert (result["interviews"], result["booked"]) == ([], [["Ann", "Kiln"], ["Bo", "Loom"]])
    _, said = case("status-words", "withdrew.csv")
    assert "row 3, column status: 'withdrew' rules out this pair only" in said


@pytest.mark.parametrize("status", ["abgesagt", "booked?", "not booked", "met 3 Nov", "done"])
def test_any_other_status_draws_a_warning(status):
    pairs = ranked("ann x 1 1").with_columns(status=pl.lit(status))
    with pytest.warns(interim.InputWarning, match="is only a note"):
        assert interim.next_round(pairs).interviews == [("ann", "x")]


def test_misspelt_position(case, tmp_path):
    runs = ["pairs.csv", "--seats", "seats.csv"], ["1.xlsx"], ["2.xlsx"]
    for wave, words in enumerate(runs, 1):
        _, said = case("misspelt-position", *words, "--workbook", f"{wave}.xlsx")
        assert "'Lakeveiw'" in said
        assert "'Lakeview'" in said
        for title in "seats", "limits", "people":
            assert "Lakeveiw" not in str(rows_of(tmp_path / f"{wave}.xlsx", title))


def test_one_side_late(case):
    result, _ = case("one-side-late", "pairs.csv", "--workbook", "1.xlsx")
    assert (result["waiting"], result["matching"]) == ([["Ann", "Kiln"]], None)
    assert case("one-side-late", "1.xlsx")[0] == result
    result, _ = case("one-side-late", "1.xlsx", "--finish")
    assert result["matching"] == [["Bo", "Kiln"]]
    assert result["dropped"] == result["doubtful"] == [["Ann", "Kiln"]]


def test_send_out_sheet(case, tmp_path):
    case("send-out-sheet", "pairs.csv", "--slots", "2", "--workbook", "1.xlsx", "--letters", "out")
    assert rows_of(tmp_path / "1.xlsx", "applicants") == [
        ("applicant", "position", "news", "email"),
        ("Ann", "Kiln", "interview", None),
        ("Bo", "Kiln", "interview", None),
        ("Cy", None, "no interview in this wave", None),
    ]
    assert rows_of(tmp_path / "1.xlsx", "positions")[1:] == [
        ("Kiln", "Ann", "interview", None),
        ("Kiln", "Bo", "interview", None),
    ]
    pages = [path.read_text("utf-8") for path in (tmp_path / "out").rglob("*.html")]
    assert len(pages) == 4
    assert not any(word in page for page in pages for word in ("weak", "spare", "needed"))


def test_withdrawn(case, cli):
    result, _ = case("withdrawn")
    assert (result["withdrawn"], result["never_interviewed"]) == (["Ann"], ["Cy"])
    text = cli("next", "pairs.csv").stdout
    assert "Unmatched, and never interviewed (1):\n  Cy\nWithdrawn (1):\n  Ann\n" in text
    assert "Unmatched applicants" not in text


def test_a_mark_on_the_people_sheet_withdraws_and_keeps_the_budget_spent(tmp_path):
    first, second = tmp_path / "1.xlsx", tmp_path / "2.xlsx"
    pairs = ranked("ann x 1 1 met", "ann y 2 1 booked", "bob x 1 2", "cy z 1 1")
    interim.next_round(pairs, limits={"position": ["x"], "budget": [1]}, workbook=first)
    gone = {"withdrawn": "yes"}
    type_in(first, "people", lambda row: gone if row["name"] in ("ann", "z") else {})
    result = interim.next_round(first, workbook=second)
    assert (result.withdrawn, result.withdrawn_positions) == (["ann"], ["z"])
    assert (result.kept_apart, result.empty_seats) == ([("bob", "x")], {"x": 1, "y": 1})
    assert "booked" not in [row["status"] for row in records(second, "pairs")]
    assert records(second, "applicants")[0]["news"] == "withdrawn"
    assert interim.match(second).matching == [("bob", "x")]
    assert interim.check(second, second, explain="cy").explanation == {"z": "it has withdrawn"}

    type_in(second, "people", lambda row: {"withdrawn": "maybe"})
    with pytest.raises(interim.InputError, match="row 2, column withdrawn: 'maybe' is unclear"):
        interim.next_round(second)


def test_hopeless_minimum(case):
    result, _ = case("hopeless-minimum", "pairs.csv", "--min-interviews", "1", "--last")
    assert result["interviews"] == [["Cy", "Loom"]]


def test_ties_after_upgrade(case):
    result, _ = case("ties-after-upgrade")
    assert (result["matching"], result["unmatched"]) == ([["Ann", "Kiln"]], ["Bo"])


@pytest.mark.parametrize("flag", ["--output", "--workbook"])
def test_escape_in_a_name(flag, case, cli):
    case("escape-in-a-name", "pairs.csv", flag, "m.xlsx")
    assert cli("check", "pairs.csv", "m.xlsx").stdout == "The matching is interim stable.\n"


def test_times_are_given_stay_put_and_go_with_their_booking(tmp_path):
    paths = [tmp_path / f"{wave}.xlsx" for wave in range(4)]
    pairs, room = ranked("ann x 1 1", "bob x 1 2", "cy x 1 3"), {"x": 3}
    interim.next_round(pairs, room, limits={"position": ["x"], "slots": [0]}, workbook=paths[0])
    type_in(paths[0], "limits", lambda row: {"slots": None})
    book = openpyxl.load_workbook(paths[0])
    book["times"].append(["x", datetime(2091, 3, 5, 9), "10:00", None, 30])
    book["away"].append(["ann", "2091-03-05 09:00", "2091-03-05 09:30"])
    book["away"].append(["cy", "2091-03-05"])
    book.save(paths[0])

    result = interim.next_round(paths[0], workbook=paths[1], letters=tmp_path / "letters")
    assert result.times == [
        ("bob", "x", "2091-03-05 09:00", "2091-03-05 09:30"),
        ("ann", "x", "2091-03-05 09:30", "2091-03-05 10:00"),
    ]
    assert [row[:2] for row in result.unplaced] == [("cy", "x")]
    assert records(paths[1], "pairs")[-1].items() >= {"applicant": "cy", "status": None}.items()
    assert records(paths[1], "applicants")[0]["start"] == datetime(2091, 3, 5, 9, 30)
    assert len(list((tmp_path / "letters").rglob("*.ics"))) == 3

    type_in(paths[1], "away", lambda row: dict.fromkeys(row))
    declined = {"status": "declined"}
    type_in(paths[1], "pairs", lambda row: declined if row["applicant"] == "bob" else {})
    again = interim.next_round(paths[1], workbook=paths[2])
    assert again.times == [("cy", *result.times[0][1:]), result.times[1]]
    assert again.cancelled == [("bob", "x", "ruled out")]
    assert records(paths[2], "pairs")[-1]["interview_start"] == datetime(2091, 3, 5, 9)


def test_older_columns_with_our_new_headings_stay_the_users_own(tmp_path):
    own = {"revised_by": "JS", "interview_wave": "first", "interview_start": "10am"}
    pairs = ranked("ann x 1 1 met").with_columns(**{name: pl.lit(own[name]) for name in own})
    assert interim.next_round(pairs, workbook=tmp_path / "1.xlsx").stable
    (row,) = records(tmp_path / "1.xlsx", "pairs")
    assert {name: row[f"own {name}"] for name in own} == own


def test_older_sheets_with_our_new_titles_stay_the_users_own(tmp_path):
    book = openpyxl.Workbook()
    pairs = ranked("ann x 1 1")
    for title, rows in {
        "pairs": [pairs.columns, *pairs.rows()],
        "people": [("name", "side", "email"), ("ann", "north", "ann@example.org")],
        "times": [("position", "start"), ("x", "Mondays")],
        "away": [("applicant", "start"), ("ann", "Easter")],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "own.xlsx")
    with pytest.warns(interim.InputWarning, match="taken as your own") as warned:
        assert interim.next_round(tmp_path / "own.xlsx").interviews == [("ann", "x")]
    assert len(warned) == 3

    book["pairs"]["F1"] = "interview_wave"
    book.save(tmp_path / "own.xlsx")
    with pytest.raises(interim.InputError, match="write applicant or position"):
        interim.next_round(tmp_path / "own.xlsx")


def test_letters_have_nothing_private_beside_them_and_need_a_record(cli):
    ranked("ann x 1 1").write_csv("pairs.csv")
    refusal = cli("next", "pairs.csv", "--letters", "out", "--output", "out/wave.csv")
    assert "keep it out of the letters" in refusal.stderr
    assert "Add --workbook" in cli("next", "pairs.csv", "--letters", "out").stderr
