"""The pages as she uses them: other tabs and programs, long tables, scores and odd names."""

import openpyxl
from tab import Tab

import interim
from interim_app.season.state import read_season
from interim_app.web.history import History


def saved(folder):
    return read_season(History(folder).latest().path)


def marked(folder, **cells):
    return saved(folder).people.filter(**cells)["name"].to_list()


def unlabelled(tab):
    controls = tab.page.select("input:not([type=hidden]), select, textarea")
    return [control for control in controls if not tab.label_of(control)]


def test_names_stay_text_on_every_page_and_every_control_has_a_label(tab):
    names = ["<img src=x onerror=alert(1)>", '"><script>alert(2)</script>', "{{ 7 * 7 }}"]
    position = "<b Kiln"
    cells = ('"{}"'.format(name.replace('"', '""')) for name in names)
    lists = "applicant,choice 1\n" + "".join(f"{cell},{position}\n" for cell in cells)

    def check_page():
        assert all(name in tab.text() for name in [*names, position]), tab.address
        assert tab.page.select("main :is(img, script, b, i)") == []
        assert unlabelled(tab) == []

    tab.drop("Applicants' lists", lists, "<i>.csv")
    assert unlabelled(tab) == []
    for button in "See how", "Looks", "Plan wave 1", "Record", "Mark all", "Save and continue":
        tab.press(button)
        check_page()
    tab.drop("Applicants' revised lists", lists)
    check_page()
    tab.press("Save these lists", "No change from any", "Continue", "Plan wave 2")
    check_page()
    tab.press(f"Why? {names[1]}")
    assert tab.text("h1") == f"Why {names[1]} is not matched"


def test_a_second_tab_and_excel_overwrite_nothing_and_she_retypes_nothing(example, folder):
    first, second = example, Tab(example.app)
    first.tick("Dev is away")
    first.press("Save")
    book = openpyxl.load_workbook(path := History(folder).latest().path)
    book["seats"]["B2"] = 7
    book.save(path)

    second.tick("Ivo has withdrawn")
    second.press("Save")
    assert "Nothing was saved" in second.text(".error")
    assert marked(folder, withdrawn=True) == []
    second.press("Save")
    assert marked(folder, withdrawn=True) == ["Ivo"]
    assert marked(folder, away=True) == ["Dev"]
    assert marked(folder, seats=7) == [book["seats"]["A2"].value]


def test_files_swapped_in_another_tab_do_not_start_a_season_unseen(tab, folder):
    tab.press("Start from the example")
    Tab(tab.app).drop("Seats (optional)", "position,seats\nHarbour Clinic,9\n")
    tab.press("Looks right")
    assert "another tab" in tab.text(".error")
    assert History(folder).steps() == []


def test_she_can_switch_to_the_command_line_and_back_and_undo(example, folder, cli):
    book = openpyxl.load_workbook(start := folder / "season-001-start.xlsx")
    book.create_sheet("Room bookings").append(["Monday"])
    book.save(start)
    assert cli("next", start, "--workbook", folder / "mine.xlsx").returncode == 0
    example.open("/")
    example.press("Carry on from that workbook")
    assert example.text("h1") == "Wave 1: who meets whom"
    example.press("History", "Undo step 2", "Ignore it")
    assert example.text("h1") == "Get ready for wave 1"
    assert "mine.xlsx" not in example.text()
    example.press("Plan wave 1")
    assert "stay behind there: 'Room bookings'" in example.text(".warning")


def test_a_typed_list_changes_nothing_until_it_is_saved(example, folder):
    def ranks():
        rows = saved(folder).pairs.filter(applicant="Ben").sort("applicant_rank")
        return rows.filter(rows["applicant_rank"] > 0)["position"].to_list()

    before = ranks()
    example.press("Add a late applicant")
    example.fill("Name", "Ben")
    example.fill("The whole list", "City Archive\r\n\r\nthe clinic\r\n")
    example.press("Check this list")
    example.tick("Another name for")
    example.fill("The usual name of the clinic", "Harbour Clinic")
    example.press("Save answers")
    example.page.select_one("[value=refused]")["checked"] = ""
    example.press("Save answers")
    assert ranks() == before
    example.press("Save these lists")
    assert ranks() == ["City Archive", "Harbour Clinic"]


def test_a_long_season_on_scores(tab, folder):
    market = interim.generate("public", 30).drop("applicant_value", "position_value")
    tab.drop("Workbook or table of pairs", market.write_csv())
    tab.tick("a2 is away")
    tab.fill("Interviews each, in this wave", "2")
    tab.press("Next")  # which saves first
    assert "51–60 of 60" in tab.text()
    assert marked(folder, away=True) == ["a2"]
    tab.fill("Search by name", "A30")
    tab.press("Search")
    assert tab.texts("tbody th") == ["a30"]
    assert tab.control("Interviews each, in this wave")["value"] == "2"

    tab.press("Add a late applicant")
    assert unlabelled(tab) == []
    for label, text in {"Name": "Zed", "Position 1": "p1", "Applicant's score 1": "9"}.items():
        tab.fill(label, text)
    tab.press("Add the applicant")
    assert "both scores" in tab.text(".error")
    tab.fill("Position's score 1", "9")
    tab.press("Add the applicant", "Plan wave 1", "Record results")
    tab.fill("Score from Zed for p1", "7.5")
    tab.fill("Score from p1 for Zed", "good")
    tab.press("Save")
    assert "'good' is not a number" in tab.text(".error")
    tab.fill("Score from p1 for Zed", "")
    tab.press("Save")
    assert tab.texts(".warning li") == ["p1 · about Zed"]
    tab.fill("Score from p1 for Zed", "no")
    tab.press("Save")
    values = saved(folder).pairs.filter(applicant="Zed").select("applicant_value", "position_value")
    assert values.rows() == [(7.5, float("-inf"))]


def test_a_matching_made_too_early_names_who_blocks_it(example):
    example.fill("Interviews each, in this wave", "1")
    example.press("Plan wave 1", "Record results")
    example.page.select_one("[value=met]")["checked"] = ""
    del example.page.select_one("[type=radio][value=booked]")["checked"]
    example.press("Save", "Matching", "Match now")
    assert example.texts("#confirm li")  # the interviews that are still booked
    example.press("End the season")
    assert example.text(".verdict h2") == "This matching is not stable"
    assert example.texts(".verdict li")
