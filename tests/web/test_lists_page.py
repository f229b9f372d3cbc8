"""The Lists page and its check page, on the files of a placement scheme."""

from io import BytesIO
from pathlib import Path

import pytest

from interim_app.season.state import read_season

FILES = Path(__file__).parent / "lists"
BOXES = {
    "applicant": "Applicants' lists",
    "position": "Positions' lists",
    "seats": "Seats (optional)",
}
USUAL = {"applicant": "applicants.csv", "position": "positions.xlsx", "seats": "seats.xlsx"}
APPLICANTS, POSITIONS, SEATS = (f"[aria-labelledby={owner}-title]" for owner in BOXES)
OLIVIA = (
    "Olivia Bennett 1 Northgate Surgery 2 Cardiology (Royal Infirmary) "
    "3 Oakfield Health Centre 4 St Mary's Hospital"
)


def add(tab, **files):
    fields = {}
    for owner, file in files.items():
        if file:
            content, name = ((FILES / file).read_bytes(), file) if isinstance(file, str) else file
            raw = content.encode() if isinstance(content, str) else content
            fields[owner if owner == "seats" else f"{owner}_lists"] = BytesIO(raw), name
    tab.open("/lists", "POST", data=fields)
    tab.press("See how")


def upload(tab, **files):
    add(tab, **USUAL | files)


def roles(tab, within):
    return tab.texts(f"{within} .roles option[selected]")


def lists(tab, within):
    return tab.texts(f"{within} .as-read tr")


def totals(tab):
    return [int(number) for number in tab.texts(".totals dd")]


def saved(tab, folder):
    tab.press("Looks right")
    assert "/plan" in tab.address, tab.text()
    return read_season(max(folder.glob("*.xlsx")))


def names(season, side):
    return set(season.people.filter(side=side)["name"])


def test_she_sees_every_list_and_whole_headings_and_no_doubt(tab):
    upload(tab)
    assert (totals(tab), tab.texts(".notice"), tab.texts("legend")) == ([25, 8, 23], [], [])
    assert (len(lists(tab, APPLICANTS)), len(lists(tab, POSITIONS))) == (25, 8)
    assert lists(tab, APPLICANTS)[0] == OLIVIA
    choices = [f"Choice {turn}" for turn in range(1, 5)]
    assert roles(tab, APPLICANTS) == ["Time sent", "Email", "Name", *choices, "Not used"]
    assert tab.texts(f"{APPLICANTS} .roles strong")[6].endswith("Please pick one from the list.")


def test_another_column_of_seats_gives_a_season_that_opens(tab, folder):
    upload(tab, seats="seats-two-b.xlsx")
    tab.fill("What column 2 holds", "Not used", SEATS)
    tab.fill("What column 3 holds", "Seats", SEATS)
    tab.press("Apply changes")
    assert saved(tab, folder).people["seats"].sum() == 23


def test_a_column_that_is_not_used_stays_so(tab, folder):
    upload(tab, position="pos-capacity.xlsx", seats=None)
    for column in 1, 2, 3, 5:
        tab.fill(f"What column {column} holds", "Not used", POSITIONS)
    tab.press("Apply changes")
    assert roles(tab, POSITIONS)[:6] == [*["Not used"] * 3, "Name", "Not used", "Choice 1"]
    assert saved(tab, folder).people["seats"].sum() == 8


def test_any_button_takes_in_every_change_on_the_page(tab):
    upload(tab, applicant="app-current-first.csv", position="pos-typo.xlsx")
    tab.fill("What column 4 holds", "Not used", APPLICANTS)
    tab.fill("What column 2 holds", "Not used", POSITIONS)
    tab.tick("It means “Tom Whitaker”")
    tab.press("Save answers")
    assert lists(tab, APPLICANTS)[0] == OLIVIA
    assert (roles(tab, POSITIONS)[1], tab.texts("legend")) == ("Not used", [])


def test_a_changed_menu_is_shown_before_a_season_rests_on_it(tab, folder):
    upload(tab)
    tab.fill("What column 7 holds", "Not used", APPLICANTS)
    tab.press("Looks right")
    assert lists(tab, APPLICANTS)[0] == OLIVIA.partition(" 4 ")[0]
    assert not list(folder.glob("*.xlsx"))


def test_a_choice_comes_where_she_numbers_it(tab):
    upload(tab, applicant="app-order.csv")
    tab.fill("What column 8 holds", "Not used", APPLICANTS)
    tab.press("Apply changes")
    for number, shown in ("Choice 5", "5"), ("Choice 4", "4="):
        tab.fill("What column 8 holds", number, APPLICANTS)
        tab.press("Apply changes")
        assert roles(tab, APPLICANTS)[3:] == [
            "Choice 2",
            "Choice 3",
            "Choice 4",
            "Choice 1",
            number,
        ]
        assert lists(tab, APPLICANTS)[0].endswith(f"{shown} Children's Ward, City General")


@pytest.mark.parametrize(
    ("files", "label", "within"),
    [
        ({"position": "pos-cols-sup.xlsx"}, "What row 9 holds", POSITIONS),
        ({"applicant": "app-grid.csv"}, "What column 5 holds", APPLICANTS),
    ],
)
def test_one_menu_changes_one_thing(tab, files, label, within):
    upload(tab, **files)
    expected = [role.partition(" ")[0] for role in roles(tab, within)]
    expected[int(label.split()[2]) - 1] = "Not"
    tab.fill(label, "Not used", within)
    tab.press("Apply changes")
    assert [role.partition(" ")[0] for role in roles(tab, within)] == expected
    assert tab.texts(".error") == []


def test_corrections_and_answers_outlast_later_uploads_and_can_be_taken_back(tab):
    upload(tab, position="pos-typo.xlsx", seats=None)
    tab.tick("It means “Tom Whitaker”")
    tab.fill("What column 7 holds", "Not used", APPLICANTS)
    tab.press("Apply changes")
    rows = (FILES / "applicants.csv").read_text("utf-8-sig").splitlines()
    wider = "\n".join(f"{'Remark' if row is rows[0] else ''},{row}" for row in rows)
    add(tab, seats="seats.xlsx", position="pos-typo.xlsx", applicant=(wider, "newer.csv"))
    assert tab.texts("legend") == []
    assert lists(tab, APPLICANTS)[0] == OLIVIA.partition(" 4 ")[0]
    assert "“Tom Whittaker” means “Tom Whitaker”" in tab.text(".answers")
    tab.press("Take back the answer")
    assert tab.texts("legend") == ["Whom does “Tom Whittaker” mean?"]


def test_she_picks_the_spelling(tab, folder):
    upload(tab, applicant="app-owntypo.csv")
    assert "Looks right" not in tab.text()
    tab.tick("It means “Tom Whitakr”, but “Tom Whitaker” is right")
    tab.press("Save answers")
    applicants = names(saved(tab, folder), "applicant")
    assert applicants & {"Tom Whitaker", "Tom Whitakr"} == {"Tom Whitaker"}


def test_two_people_of_one_name_each_keep_a_list_and_an_address(tab, folder):
    upload(tab, applicant="app-twokhan.csv")
    tab.tick("No, they are different: keep both lists")
    tab.press("Save answers")
    first, second = "Ahmed Khan (ahmed.khan@example.org)", "Ahmed Khan (a.khan2@other.org)"
    assert all("Ahmed Khan (listed by" in legend for legend in tab.texts("legend"))
    for radio in tab.page.select("[type=radio][value=same-0]"):
        assert first in radio.parent.text
        radio["checked"] = ""
    tab.press("Save answers")
    season = saved(tab, folder)
    assert {first, second} <= names(season, "applicant")
    assert season.people_cells.filter(name=second)["email"].item() == "a.khan2@other.org"


def test_one_address_under_two_names_is_one_person_if_she_says_so(tab):
    upload(tab, applicant="app-resend-long.csv")
    assert totals(tab)[0] == 26
    tab.tick("Yes, and “Tom Whitaker” is right")
    tab.press("Save answers")
    assert totals(tab)[0] == 25
    assert "Tom Whitaker 1 St Mary's Hospital 2 Children's Ward, City General" in lists(
        tab, APPLICANTS
    )


@pytest.mark.parametrize(
    ("files", "meant"),
    [
        ({"seats": "seats-typo.xlsx"}, {"Riverside Clinc": "Riverside Clinic"}),
        ({"seats": "seats-abbr.xlsx"}, {"A&E": "Accident & Emergency"}),
        ({"seats": "seats-abbr.xlsx", "position": None}, {"A&E": "Accident & Emergency"}),
        (
            {"position": "pos-short.xlsx"},
            {
                "Bennett, Olivia": "Olivia Bennett",
                "Raman Priya": "Priya Raman",
                "Mo Alfarsi": "Mohammed Al-Farsi",
                "Tom W": "Tom Whitaker",
            },
        ),
    ],
)
def test_she_can_say_whom_any_unknown_name_means(tab, folder, files, meant):
    upload(tab, **files)
    for written, name in meant.items():
        tab.fill(f"The usual name of {written}", name)
    tab.press("Save answers")
    assert (totals(tab), tab.texts("legend")) == ([25, 8, 23], [])
    assert saved(tab, folder).people["seats"].sum() == 23


@pytest.mark.parametrize(
    "files",
    [
        {"position": "pos-cols-rank2.xlsx"},
        {"position": "pos-cols-seats.xlsx", "seats": None},
        {"applicant": "app-cell.csv"},
    ],
)
def test_other_layouts_are_read_rightly(tab, files):
    upload(tab, **files)
    assert (totals(tab), tab.texts("legend")) == ([25, 8, 23], [])
    assert lists(tab, APPLICANTS)[0] == OLIVIA
    assert lists(tab, POSITIONS)[0].startswith("St Mary's Hospital 1 Olivia Bennett 2 Tom Whitaker")


@pytest.mark.parametrize("file", ["budget.csv", (b"\x89PNG\r\n\x1a\n\0", "photo.png")])
def test_a_wrong_file_is_the_one_that_is_blamed(tab, file):
    upload(tab, position=file)
    assert [len(tab.texts(f"{each} .error")) for each in (APPLICANTS, POSITIONS)] == [0, 1]
    assert "Looks right" not in tab.text()


def test_swapped_lists_are_named_and_can_be_swapped_back(tab):
    upload(tab, applicant="positions.xlsx", position="applicants.csv")
    assert "swapped" in tab.text(".notice")
    tab.press("Swap the two files")
    assert (totals(tab), tab.texts(".notice")) == ([25, 8, 23], [])


def test_her_own_files_replace_all_of_the_example(tab):
    tab.press("Start from the example")
    upload(tab, seats=None)
    assert (totals(tab), tab.texts(".error")) == ([25, 8, 8], [])


def test_starting_again_asks_first(tab, folder):
    tab.press("Start from the example", "Looks right", "Plan wave 1", "Lists", "See how")
    assert "Nothing rests" not in tab.text()
    tab.press("Looks right")
    assert (tab.text("h1"), len(list(folder.glob("*.xlsx")))) == ("Start the season afresh?", 2)
    tab.press("Start afresh")
    assert read_season(max(folder.glob("*.xlsx"))).bookings.is_empty()


def test_a_slip_in_one_box_loses_no_other_change(tab):
    upload(tab, position="pos-typo.xlsx")
    tab.fill("The usual name of Tom Whittaker", "Nobody at all")
    tab.fill("Rows to skip", "some", POSITIONS)
    tab.fill("What column 7 holds", "Not used", APPLICANTS)
    tab.press("Apply changes")
    assert (len(tab.texts(".error")), roles(tab, APPLICANTS)[6]) == (2, "Not used")


def test_a_doubt_has_a_button_that_settles_it(tab):
    wants = "name,choice 1\nAnn,Kiln\nBo,Kiln\n", "a.csv"
    add(tab, applicant=wants, position=("Student,Grade\nAnn,2\nBo,1\n", "p.csv"))
    assert tab.text(f"{POSITIONS} .warning").startswith("A guess.")
    tab.press("If lower is")
    assert (lists(tab, POSITIONS), tab.texts(f"{POSITIONS} .notice")) == (
        ["Each position 1 Bo 2 Ann"],
        [],
    )


def test_revised_lists_are_read_with_her_corrections_and_answers(tab):
    files = {"applicant": "app-current-first.csv", "position": "pos-typo.xlsx"}
    upload(tab, **files)
    tab.fill("What column 8 holds", "Not used", APPLICANTS)
    tab.tick("It means “Tom Whitaker”")
    tab.press("Apply changes")
    first = roles(tab, APPLICANTS), roles(tab, POSITIONS)
    tab.press("Looks right")
    for (side, name), within, expected in zip(
        files.items(), (APPLICANTS, POSITIONS), first, strict=True
    ):
        tab.open("/revised")
        tab.drop(f"{side.title()}s' revised lists", (FILES / name).read_bytes(), name)
        assert (roles(tab, within), tab.texts("legend")) == (expected, [])
        assert "Whittaker" not in tab.text(".as-read")


def test_a_department_has_caps_fixed_places_and_minimums(tab, folder):
    files = Path(__file__).parents[2] / "docs/examples/department"
    boxes = [*BOXES.values(), "Caps (optional)", "Fixed places (optional)"]
    for box, name in zip(boxes, "students marks projects supervisors agreed".split(), strict=True):
        tab.drop(box, (files / f"{name}.csv").read_bytes(), f"{name}.csv")
    tab.press("See how")
    tab.fill("A position below its minimum", "Should not run")
    tab.press("Apply changes")
    assert tab.texts(".notice") == []
    rules = saved(tab, folder).rules
    assert all([rules.caps, rules.fixed, rules.minimums])


def test_a_fault_in_the_caps_is_shown_before_she_goes_on(tab):
    upload(tab)
    tab.press("Change files")
    tab.drop("Caps (optional)", "Supervisor,Cap\nAsh,2\n", "caps.csv")
    tab.press("See how")
    assert "caps.csv, row 2" in tab.text(".error")
    assert "Looks right" not in tab.text()


def test_the_row_of_the_headings_holds_for_a_longer_export_but_the_last_row_does_not(tab):
    first = "Name,Choice 1\nWho,Where\nAnn,Kiln\nBo,Loom\nTest,Kiln\n"
    add(tab, applicant=(first, "a.csv"))
    tab.fill("Row of the headings (0 for none)", "2")
    tab.fill("First row to read", "3")
    tab.fill("Last row to read (0 for all)", "4")
    tab.press("Apply changes")
    add(tab, applicant=(first, "a.csv"))
    assert lists(tab, APPLICANTS) == ["Ann 1 Kiln", "Bo 1 Loom"]
    tab.press("Change files", "Remove")
    tab.drop(BOXES["applicant"], f"{first}Cy,Loom\n", "b.csv")
    assert "not which rows" in tab.text(".warning")
    tab.press("See how")
    assert lists(tab, APPLICANTS) == ["Ann 1 Kiln", "Bo 1 Loom", "Test 1 Kiln", "Cy 1 Loom"]


def test_she_can_confirm_guessed_choices_as_they_are(tab):
    add(tab, applicant="applicants.csv", position="pos-cols-sup.xlsx")
    before = roles(tab, POSITIONS)
    tab.press("They are right")
    assert roles(tab, POSITIONS) == before
    assert "A guess." not in tab.text(".notice")
