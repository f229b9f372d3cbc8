"""How files were read, and the menus and questions that put it right."""

from io import BytesIO

import openpyxl
import pytest

APPLICANTS, POSITIONS = "Applicants' lists", "Positions' lists"
OF_POSITIONS = "[aria-labelledby=position-title]"


def roles(tab, within="[aria-labelledby=applicant-title]"):
    return tab.texts(f"{within} .roles option[selected]")


def matching(tab):
    tab.press("Match them now")
    assert tab.text(".verdict h2") == "This matching is stable"
    return [row.partition(" Why?")[0] for row in tab.texts("form tbody tr")]


def test_final_lists_go_straight_to_the_matching_of_the_command_line(tab, folder, cli):
    tab.press("Start from the example")
    assert roles(tab) == ["Time sent", "Email", "Name", *(f"Choice {k}" for k in "1234")]
    assert "Amara ranks Harbour Clinic, then Botanic Garden" in tab.text()
    assert tab.texts(".notice") == []
    applicants, positions, seats = sorted(folder.glob("uploads/*.csv"))
    flags = "--applicant-lists", applicants, "--position-lists", positions, "--seats", seats
    printed = [" ".join(line.split()) for line in cli("match", *flags).stdout.splitlines()]
    assert [row for row in matching(tab) if "not matched" not in row] == printed[1:16]


def test_a_column_of_seats_is_named_from_its_menu(tab):
    tab.drop(APPLICANTS, "name,choices\nIla,Fern;Oak\nJun,Fern;Oak\nKit,Fern;Oak\n")
    tab.drop(POSITIONS, "name,numPosts,choices\nFern,2,Jun;Ila;Kit\nOak,1,Kit;Ila;Jun\n")
    tab.press("See how")
    assert "numPosts" in tab.text(f"{OF_POSITIONS} .warning")
    tab.fill("What column 2 holds", "Seats", OF_POSITIONS)
    tab.press("Apply changes")
    assert roles(tab, OF_POSITIONS) == ["Name", "Seats", "Choice 1"]
    assert matching(tab) == ["Ila Fern", "Jun Fern", "Kit Oak"]

    tab.press("Lists")  # another file's second column is not taken for seats
    tab.drop(POSITIONS, "name,choices\nFern,Jun;Ila;Kit\nOak,Kit;Ila;Jun\n")
    tab.press("See how")
    assert roles(tab, OF_POSITIONS) == ["Name", "Choice 1"]


@pytest.mark.parametrize(
    ("holds", "expected"),
    [("Ranks: 1 is best", ["11 2", "12 1"]), ("Scores: higher is better", ["11 1", "12 2"])],
)
def test_a_refused_grid_is_read_once_she_says_what_it_holds(tab, cli, tmp_path, holds, expected):
    grid = "id,1,2\n11,2,1\n12,1,2\n"
    (tmp_path / "grid.csv").write_text(grid)
    message = cli("match", "--applicant-lists", "grid.csv").stderr.splitlines()[-1]
    tab.drop(APPLICANTS, grid, "grid.csv")
    tab.press("See how")
    assert message.startswith(f"interim: error: {tab.text('.menus .error p')} If they are ranks")
    assert "Looks right" not in tab.text()
    tab.fill("The numbers are", holds)
    tab.press("Apply changes")
    assert matching(tab) == expected


def test_one_workbook_serves_both_sides(tab):
    book, content = openpyxl.Workbook(write_only=True), BytesIO()
    sheets = {"One": ["Ann Kiln Loom", "Bo Kiln Loom"], "Two": ["Kiln Bo Ann", "Loom Ann Bo"]}
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in "name choice1 choice2", *rows:
            sheet.append(row.split())
    book.save(content)
    for label in APPLICANTS, POSITIONS:
        tab.drop(label, content.getvalue(), "all.xlsx")
    tab.press("See how")
    for title, within in ("One", "main"), ("Two", OF_POSITIONS):
        tab.fill("Sheet", title, within)
        tab.press("Apply changes")
    assert tab.texts(".notice") == []
    assert matching(tab) == ["Ann Loom", "Bo Kiln"]


@pytest.mark.parametrize(
    ("answer", "positions"), [("Yes, and “Harbour” is right", 2), ("No, they are different", 3)]
)
def test_a_doubtful_name_must_be_answered_for(tab, answer, positions):
    lists = "name,choice 1,choice 2\nAnn,Harbour,Kiln\nBo,Harbour,Kiln\nCy,Kiln,Harbor\n"
    tab.drop(APPLICANTS, lists)
    tab.press("See how")
    assert tab.text("legend") == "Is “Harbor” the same position as “Harbour”?"
    assert "Looks right" not in tab.text()
    tab.tick(answer)
    tab.press("Save answers", "Looks right")
    assert f"{positions} positions" in tab.text(".notice")


@pytest.mark.parametrize(
    "content", [b"", b"PK\x03\x04 cut short", bytes(range(256)), b"{[", b"\n,\n"]
)
def test_rubbish_gets_a_message_beside_its_file(tab, content):
    tab.drop(APPLICANTS, content, "odd.csv")
    tab.press("See how")
    assert tab.text(".menus .error").startswith("odd.csv")
