"""The pages in Chromium: awkward input, other tabs and programs, long tables, and the keyboard."""

import openpyxl
import pytest
from serving import drop, press

import interim
from interim_app.season.state import read_season
from interim_app.web.guards import UPLOAD_BYTES
from interim_app.web.history import History

UNLABELLED = """controls => controls
    .filter(each => !(each.ariaLabel || each.labels?.[0]?.textContent || each.textContent).trim())
    .map(each => each.outerHTML)"""


def text_file(content, name="lists.csv"):
    return {"name": name, "mimeType": "text/csv", "buffer": content.encode()}


def saved(folder):
    return read_season(History(folder).latest().path)


def marked(folder, column, value):
    return saved(folder).people.filter(**{column: value})["name"].to_list()


def matching_shown(page):
    return page.locator("form tbody tr").evaluate_all(
        "rows => rows.map(row => [row.cells[0].innerText, row.cells[1].innerText])"
    )


def require_accessible(page):
    controls = page.locator("input:not([type=hidden]), select, textarea, button")
    assert controls.evaluate_all(UNLABELLED) == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.fixture
def example(page):
    press(page, "Start from the example")
    press(page, "Looks right")
    return page


def test_names_stay_text_on_every_page_and_every_control_has_a_label(page):
    names = ["<img src=x onerror=alert(1)>", '"><script>alert(2)</script>', "{{ 7 * 7 }}"]
    position = "Kiln &amp; <b"
    cells = ('"{}"'.format(name.replace('"', '""')) for name in names)
    lists = "applicant,choice 1\n" + "".join(f"{cell},{position}\n" for cell in cells)
    page.set_viewport_size({"width": 390, "height": 800})
    drop(page, "Applicants' lists", text_file(lists, "<i>.csv"))
    require_accessible(page)
    for button in [
        "See how they were read",
        "Looks right",
        "Plan wave 1",
        "Record results",
        "Mark all the rest as met",
        "Save and continue",
    ]:
        press(page, button)
        assert all(name in page.inner_text("main") for name in [*names, position]), button
        assert page.locator("main :is(img, script, b, i)").count() == 0
        require_accessible(page)
    for button in "No change from any", "Continue to the next wave", "Plan wave 2":
        press(page, button)
    assert matching_shown(page)[0] == [names[0], position]
    press(page, f"Why? {names[1]}")
    assert page.inner_text("h1") == f"Why {names[1]} is not matched"


def test_a_second_tab_and_excel_overwrite_nothing_and_she_retypes_nothing(example, folder):
    first, second = example, example.context.new_page()
    second.goto(first.url)
    first.get_by_label("Dev Raman is away").check()
    press(first, "Save")
    book = openpyxl.load_workbook(path := History(folder).latest().path)
    book["seats"]["B2"] = 7
    book.save(path)

    second.get_by_label("Ivo Petrak has withdrawn").check()
    press(second, "Save")
    assert "Nothing was saved" in second.inner_text(".notice.error")
    assert marked(folder, "withdrawn", True) == []
    assert second.get_by_label("Dev Raman is away").is_checked()
    press(second, "Save")
    assert marked(folder, "withdrawn", True) == ["Ivo Petrak"]
    assert marked(folder, "slots", 0) == ["Dev Raman"]
    assert marked(folder, "seats", 7) == [book["seats"]["A2"].value]


def test_she_can_switch_to_the_command_line_and_back_and_undo(example, folder, cli):
    done = cli("next", folder / "season-001-start.xlsx", "--workbook", folder / "mine.xlsx")
    assert done.returncode == 0
    example.reload()
    press(example, "Carry on from that workbook")
    assert example.inner_text("h1") == "Wave 1: who meets whom"
    press(example, "History and undo")
    press(example, "Undo step 2")
    press(example, "Ignore it")
    assert example.inner_text("h1") == "Get ready for wave 1"
    assert example.locator(".notice").count() == 0


def test_scores_are_typed_in_a_long_table_by_keyboard(page, folder):
    market = interim.generate("public", 60).drop("applicant_value", "position_value")
    page.get_by_text("I already have").click()
    drop(page, "Workbook or table of pairs", text_file(market.write_csv()))
    page.get_by_label("a2 is away", exact=True).check()
    press(page, "Next")  # saves
    assert "51–100 of 120" in page.inner_text("main")
    assert marked(folder, "slots", 0) == ["a2"]
    with page.expect_navigation():
        page.get_by_label("Search by name").fill("A60")
        page.keyboard.press("Enter")  # searches, and plans nothing
    assert page.locator("tbody th").all_inner_texts() == ["a60"]

    press(page, "Add a late applicant")
    page.get_by_label("Name").focus()
    with page.expect_navigation():
        for text in "Zed", "", "p1", "9":
            page.keyboard.type(text)
            page.keyboard.press("Tab")
        page.keyboard.type("9\n")
    press(page, "Plan wave 1")
    press(page, "Record results")
    require_accessible(page)
    page.get_by_label("Score from Zed for p1", exact=True).fill("7.5")
    page.get_by_label("Score from p1 for Zed", exact=True).fill("good")
    press(page, "Save")
    assert "'good' is not a number" in page.inner_text(".notice.error")
    page.get_by_label("Score from p1 for Zed", exact=True).fill("no")
    press(page, "Save")
    values = saved(folder).pairs.filter(applicant="Zed").select("applicant_value", "position_value")
    assert values.rows() == [(7.5, float("-inf"))]


def test_a_large_file_is_refused_unsent_and_slow_work_shows_progress(page, folder, tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(UPLOAD_BYTES + 1)
    page.get_by_label("Applicants' lists", exact=True).set_input_files(tmp_path / "big.csv")
    assert page.get_by_role("alert").inner_text() == "That file is too large. The limit is 25 MB."
    assert list(folder.iterdir()) == []

    # With no content the browser stays on the page, as it does while the server works.
    page.route("**/lists", lambda route: route.fulfill(status=204))
    page.get_by_role("button", name="Start from the example").click()
    page.get_by_role("progressbar", name="Working").wait_for()
