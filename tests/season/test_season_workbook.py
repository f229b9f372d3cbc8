"""The season's workbook: what it shows, and that it reads back as the same season."""

import json
import warnings
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import openpyxl
import polars as pl
import pytest

import interim
from interim_app.season.state import read_season
from season_tables import limits, ranked, records, rows_of, seats, table, type_in

PAIRS = table("cy y 5 5 6 -", "bob x 8 8", "bob y 7 7", "ann x 9 9 - - ring", "ann y no 1")


def test_this_wave_is_on_top_booked_marked_and_validated(tmp_path):
    path = tmp_path / "wave-1.xlsx"
    interim.next_round(PAIRS, slots=2, workbook=path)
    book = openpyxl.load_workbook(path)
    assert (
        book.sheetnames
        == "pairs status applicants positions people seats limits times away settings".split()
    )
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == ["status"]
    assert book.active.title == "status"
    assert [row[:4] for row in rows_of(path, "pairs")[1:]] == [
        ("bob", "y", "needed", "booked"),
        ("ann", "x", "needed", "booked"),
        ("bob", "x", "spare", "booked"),
        ("cy", "y", "a value is late", None),
        ("ann", "y", None, None),
    ]
    cells = [cell for row in book["pairs"].iter_rows(min_row=2) for cell in row]
    marked = [cell.coordinate for cell in cells if cell.fill.fill_type]
    assert marked == ["G2", "H2", "G3", "H3", "G4", "H4", "H5"]
    rules = book["pairs"].data_validations.dataValidation
    assert all(any(cell in rule and rule.showErrorMessage for rule in rules) for cell in marked)
    assert [row[:2] for row in rows_of(path, "positions")[1:]] == [
        *(("x", "ann"), ("x", "bob"), ("y", "bob"))
    ]
    status = [row[0] for row in rows_of(path, "status")]
    assert "interim next wave-1.xlsx --workbook wave-2.xlsx" in status
    assert status[status.index("Unmatched applicants, if all goes as expected (1)") + 1] == "cy"


def test_the_users_own_cells_are_kept_from_wave_to_wave(tmp_path):
    own = {"phone": "0123", "day": "2027-01-05", "fee": "12.5", "link": "=1+1", "advice": "tea"}
    pairs = PAIRS.with_columns(pl.lit(text).alias(name) for name, text in own.items())
    room = seats(x=1, y=2) | {"room": ["north", "south"]}
    bounds = limits("- x 3 5", "cy - 0").with_columns(reason=pl.lit("leave"))
    first, second = tmp_path / "1.xlsx", tmp_path / "2.xlsx"
    interim.next_round(pairs, room, limits=bounds, workbook=first)
    interim.next_round(first, workbook=second)
    row = next(row for row in records(second, "pairs") if row["note"])
    assert row.items() >= {
        "applicant": "ann", "status": "booked", "note": "ring", "phone": "0123", "fee": 12.5,
        "day": datetime(2027, 1, 5), "link": "=1+1", "own advice": "tea",
    }.items()  # fmt: skip
    assert rows_of(second, "seats")[1:] == [("x", 1, "north"), ("y", 2, "south")]
    assert rows_of(second, "limits")[1:3] == [
        (None, "x", 3, 5, "leave"),
        ("cy", None, 0, None, "leave"),
    ]
    assert rows_of(second, "limits") == rows_of(first, "limits")


def test_own_columns_of_any_type_and_heading_are_kept(tmp_path):
    moment = datetime(2027, 1, 5, 9, 30)
    own = {"*": moment, "day": moment.date(), "rank": Decimal("1.5"), "old": [1], "name": True}
    pairs = ranked("ann x 1 1").hstack([pl.Series(name, [cell]) for name, cell in own.items()])
    interim.next_round(pairs, applicant_lists={"ann": ["x"]}, workbook=tmp_path / "1.xlsx")
    interim.next_round(tmp_path / "1.xlsx", workbook=tmp_path / "2.xlsx")
    (row,) = records(tmp_path / "2.xlsx", "pairs")
    assert [row[name] for name in own] == [moment, datetime(2027, 1, 5), 1.5, "[1]", "true"]


def test_a_season_in_workbooks_equals_one_in_a_table_though_ties_abound(tmp_path):
    whole = interim.generate("two-point", 8, 4)
    truth = {row[:2]: row[4:] for row in whole.rows()}
    values = "applicant_value", "position_value"
    room, met = seats(p1=2, p2=2, p3=1, p4=1), []

    def results(row):
        pair = row["applicant"], row["position"]
        return dict(zip(values, truth[pair], strict=True)) if row["status"] == "booked" else {}

    source = whole.drop(values), room
    for wave in range(20):
        path = tmp_path / f"{wave}.xlsx"
        result = interim.next_round(*source, slots=2, workbook=path)
        known = pl.Series([pair in met for pair in truth])
        plain = whole.with_columns(pl.when(known).then(pl.col(values)))
        assert result == interim.next_round(plain, room, slots=2)
        if result.matching is not None:
            break
        assert interim.next_round(path, slots=2).interviews == []
        with pytest.raises(interim.InputError, match="no sheet of a final matching"):
            interim.check(path, path)
        met += result.interviews
        type_in(path, "pairs", results)
        source = (path,)
    assert wave > 1
    assert rows_of(path, "matching")[1:] == result.matching
    assert rows_of(path, "status")[0][0] == "The matching is interim stable."
    assert interim.check(path, path).stable


def test_on_ranks_a_row_is_done_when_its_status_is_met(tmp_path):
    first, second = tmp_path / "1.xlsx", tmp_path / "2.xlsx"
    interim.next_round(ranked("ann x 1 1", "ann y 2 no"), workbook=first)
    assert rows_of(first, "pairs")[1:] == [
        ("ann", "x", "needed", "booked", 1, 1, 1, "needed", 1),
        ("ann", "y", None, None, 2, "no", None, None, 2),
    ]
    assert interim.next_round(first).matching is None
    type_in(first, "pairs", lambda row: {"status": "met"} if row["status"] else {})
    assert interim.next_round(first, workbook=second).matching == [("ann", "x")]


def test_limits_typed_into_the_workbook_count_and_a_withdrawal_needs_no_edit_there(tmp_path):
    path = tmp_path / "season.xlsx"
    interim.next_round(table("ann x 1 1", "bob y 1 1", "cy y 1 0"), finish=True, workbook=path)
    type_in(path, "limits", lambda row: {"slots": 0} if row["position"] == "x" else {})
    type_in(path, "pairs", lambda row: dict.fromkeys(row) if row["applicant"] == "cy" else {})
    result = interim.next_round(path, reopen=True)
    assert (result.interviews, result.postponed) == ([("bob", "y")], [("ann", "x")])


@pytest.mark.parametrize("names", [["007", "1.10", "=A1", "#1", "2027-01-05", "Zoë"], ["''=A1"]])
def test_names_come_back_as_they_went(names, tmp_path):
    pairs = table(*(f"{name} {name} 1 1" for name in names))
    first, second = tmp_path / "1.xlsx", tmp_path / "2.xlsx"
    bounds = limits(*(row for name in names for row in (f"{name} - 2", f"- {name} 2")))
    room = seats(**dict.fromkeys(names, 2))
    result = interim.next_round(pairs, room, limits=bounds, workbook=first)
    assert len(result.interviews) == len(names)
    interim.next_round(first, workbook=second)
    assert interim.next_round(second).booked == result.interviews
    assert len(rows_of(second, "limits")) == 1 + 2 * len(names)


def test_a_workbook_replaces_only_one_in_which_nothing_was_typed(tmp_path):
    path = tmp_path / "season.xlsx"
    pairs = interim.generate("mixed", 3).drop("applicant_value", "position_value")
    interim.next_round(pairs, workbook=path)
    interim.next_round(pairs, slots=2, workbook=path)
    with pytest.raises(interim.InputError, match="never overwritten"):
        interim.next_round(path, workbook=path)
    type_in(path, "pairs", lambda row: {"applicant_value": 1})
    before = path.read_bytes()
    with pytest.raises(interim.InputError, match="may hold results"):
        interim.next_round(pairs, workbook=path)
    assert path.read_bytes() == before
    with pytest.raises(interim.InputError, match=r"must end in \.xlsx"):
        interim.next_round(pairs, workbook=tmp_path / "season.csv")


def test_a_workbook_that_libreoffice_saved_is_read_whole(tmp_path):
    """The fellowship's first wave, with results typed in, the rows sorted and Valley away."""
    saved, again = Path(__file__).with_name("saved-by-libreoffice.xlsx"), tmp_path / "2.xlsx"
    with warnings.catch_warnings(action="error"):
        result = interim.next_round(saved, slots=2, workbook=again)
    assert (result.needed, result.spare) == ([("A3", "Harbour")], [("A3", "Uplands")])
    assert (result.waiting, result.booked) == ([("A1", "Uplands")], [])
    rows = {row[:2]: row[3:] for row in rows_of(again, "pairs")}
    assert rows["A2", "Uplands"] == ("met", 7, 6, 8, 7.5, None, "needed", 4)
    assert rows["A4", "Valley"] == ("met", 6, 5, 7, "no", None, "needed", 10)
    assert {(None, "Harbour", None, 2), (None, "Valley", 0, None)} < set(rows_of(again, "limits"))


def test_an_output_never_replaces_a_seasons_workbook(cli, tmp_path):
    interim.next_round(PAIRS, workbook=tmp_path / "1.xlsx")
    interim.next_round(PAIRS, workbook=tmp_path / "2.xlsx")
    assert "is a season's workbook" in cli("next", "2.xlsx", "--output", "1.xlsx").stderr


def test_a_workbooks_settings_hold_until_a_flag_changes_them(tmp_path):
    first, second = tmp_path / "season.xlsx", tmp_path / "second.xlsx"
    given = {"seed": 2**62 + 1, "proposing": "positions", "slots": 2, "last": True, "optimism": 0.5}
    pairs = table("ann x 1 1", "ann y 2 1")
    booked = interim.next_round(pairs, workbook=first, ranks=True, **given).interviews
    command = "interim next season.xlsx --finish --workbook final.xlsx"
    assert (command,) in [row[:1] for row in rows_of(first, "status")]
    with warnings.catch_warnings(action="error"):
        assert interim.next_round(first, seed=30, workbook=second).booked == booked
        assert interim.check(first, [], explain="ann").blocking == booked
    assert read_season(first).settings.part(*given) == given
    assert read_season(second).settings.part(*given) == given | {"seed": 30}
    assert read_season(second).table.ranked


def test_limits_that_replace_the_workbooks_do_not_lose_a_budget_in_silence(tmp_path):
    interim.next_round(PAIRS, limits=limits("- x - 2"), workbook=tmp_path / "1.xlsx")
    with pytest.warns(interim.InputWarning, match="set no budget for 'x'"):
        interim.next_round(tmp_path / "1.xlsx", limits=limits("cy - 0"))


def test_names_are_sorted_as_people_look_them_up(tmp_path):
    names = ["A10", "b", "A9", "a2", "C"]
    pairs = table(*(f"{name} x 1 1" for name in names))
    interim.next_round(pairs, seats(x=5), workbook=tmp_path / "1.xlsx")
    rows = rows_of(tmp_path / "1.xlsx", "applicants")[1:]
    assert [row[0] for row in rows] == ["a2", "A9", "A10", "b", "C"]


@pytest.mark.parametrize(
    ("flags", "content", "best"),
    [
        (["--applicant-lists"], "applicant,choice 1,choice 2\nann,y,x\nbob,y,\n", "y"),
        (["--ranks", "--applicant-priors"], "applicant,x,y\nann,2,1\nbob,,1\n", "y"),
        (["--applicant-priors"], "applicant,x,y\nann,0.9,0.2\nbob,0.1,0.5\n", "x"),
    ],
)
def test_convert_writes_a_first_workbook_whose_command_runs(flags, content, best, cli, tmp_path):
    (tmp_path / "in.csv").write_text(content)
    (tmp_path / "seats.csv").write_text("site,places,town\nx,1,Ely\ny,2,Rye\nunchosen,3,Ayr\n")
    done = cli("convert", *flags, "in.csv", "--seats", "seats.csv", "--workbook", "wave-0.xlsx")
    assert done.returncode == 0, done.stderr
    command = rows_of(tmp_path / "wave-0.xlsx", "status")[-1][0].split()
    assert ("slots", "3") in [row[:2] for row in rows_of(tmp_path / "wave-0.xlsx", "settings")]
    done = cli(*command[1:], "--json")
    assert json.loads(done.stdout)["needed"] == [["ann", best], ["bob", "y"]]
    assert "warning" not in done.stderr
    assert rows_of(tmp_path / "wave-1.xlsx", "seats")[1:] == [
        *(("unchosen", 3, "Ayr"), ("x", 1, "Ely"), ("y", 2, "Rye"))
    ]


def test_the_command_line(cli, tmp_path):
    pairs, bounds, book = (tmp_path / name for name in ("pairs.csv", "limits.csv", "1.xlsx"))
    table("ann x 9 9 1 1", "bob x 9 8").write_csv(pairs)
    limits("- x - 1").write_csv(bounds)
    text = cli("next", pairs, "--limits", bounds, "--workbook", book).stdout
    assert "that a spent budget kept from meeting (1):\n  bob  x" in text
    assert text.endswith("NOT interim stable. Spent budgets are the only cause.\n")
    assert json.loads(cli("check", book, book, "--json").stdout)["kept_apart"] == [["bob", "x"]]
