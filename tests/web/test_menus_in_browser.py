"""In Chromium: she changes each kind of menu, saves the season, and comes back to it."""

import openpyxl
import pytest
from serving import drop, press, serving

from interim_app.season.said import present_list
from interim_app.season.state import read_season

APPLICANTS = """Ann;a@x.org;1 May 2031 09:00;Loom;Kiln;Mill
Bo;b@x.org;1 May 2031 10:00;Kiln;Mill;Loom
Test;t@x.org;1 May 2031 11:00;Kiln;Mill;Loom
Żak;z@x.org;1 May 2031 12:00;Mill;Loom;Kilnn
Late;l@x.org;9 May 2031 12:00;Mill;Loom;Kiln
"""
SCORES = [
    ["Scores"],
    ["", "Kiln", "Loom", "Mill"],
    ["Ann", 3, 1, 2],
    ["Bo", 1, 3, 0],
    ["Żak", 2, 2, 3],
]
SEATS = "Site,Capacity,This year,Least,Lead\nKiln,20,2,0,Ash\nLoom,30,1,0,Ash\nMill,40,1,0,Elm\n"


@pytest.fixture
def files(tmp_path):
    (tmp_path / "a.csv").write_bytes(APPLICANTS.encode("cp1250"))
    (tmp_path / "s.csv").write_text(SEATS)
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Final")
    for row in SCORES:
        sheet.append(row)
    book.save(tmp_path / "p.xlsx")
    labels = "Applicants' lists", "Positions' lists", "Seats (optional)"
    return dict(
        zip(labels, (tmp_path / name for name in ("a.csv", "p.xlsx", "s.csv")), strict=True)
    )


def change(page, **menus):
    page.locator("details").evaluate_all("all => all.forEach(each => each.open = true)")
    for name, value in menus.items():
        control = page.locator(f"#{name.replace('_', '-', 2 if 'column' in name else 1)}")
        if control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(label=value)
        else:
            control.fill(value)
    press(page, "Apply changes")


def on_the_page(page):
    chosen = page.locator("select, input.short").evaluate_all("all => all.map(each => each.value)")
    return chosen, page.locator(".as-read tr").all_inner_texts()


def test_each_kind_of_menu_holds_through_saving_and_reopening(page, folder, files):
    for label, path in files.items():
        drop(page, label, path)
    press(page, "See how")
    change(
        page,
        applicant_encoding="Central European",
        applicant_separator="Semicolons",
        applicant_header="0",
        applicant_last_row="4",
        applicant_skip_rows="3",
        position_sheet="Final",
        position_shape="A grid of ranks or scores",
        position_layout="A column",
        position_header="2",
        position_best="Scores: higher is better",
        seats_column_3="Seats",
        seats_column_4="Minimum",
        seats_column_5="Supervisor or group",
    )
    change(
        page,
        applicant_column_3="Not used",
        applicant_column_4="Choice 2",
        applicant_column_5="Choice 1",
        position_unacceptable="0",
    )
    page.get_by_label("It means “Kiln”", exact=True).check()
    press(page, "Save answers")
    checked = on_the_page(page)
    press(page, "Looks right")

    (workbook,) = folder.glob("*.xlsx")
    season = read_season(workbook)
    applicants = season.people.filter(side="applicant")["name"]
    assert {name: present_list(season, ("applicant", name)) for name in applicants} == {
        "Ann": [["Kiln"], ["Loom"], ["Mill"]],
        "Bo": [["Mill"], ["Kiln"], ["Loom"]],
        "Żak": [["Loom"], ["Mill"], ["Kiln"]],
    }
    assert present_list(season, ("position", "Mill")) == [["Żak"], ["Ann"]]
    assert season.people.filter(side="position")["seats"].to_list() == [2, 1, 1]
    with serving(folder) as address:
        again = page.context.browser.new_page()
        again.goto(address)
        assert "/plan" in again.url
        press(again, "Lists")
        press(again, "See how")
        assert on_the_page(again) == checked
        again.close()
