"""In Chromium: a whole season beside the command line, the keyboard, and a narrow window."""

import csv
import json
import random
import zipfile
from importlib.resources import files

import openpyxl
from serving import drop, press

from interim_app.web.guards import UPLOAD_BYTES

EXAMPLE = files("interim_app.web") / "example"
LATE, WITHDRAWS, AWAY = "Zoë", "Quinn", "Hana"
TYPO = "Harbor Clinic", "Harbour Clinic"


def first_lists(name, names_column):
    _, *rows = csv.reader((EXAMPLE / name).read_text("utf-8").splitlines())
    return {row[names_column]: list(filter(None, row[names_column + 1 :])) for row in rows}


class People:
    """Their real lists. An interview moves each partner to a random place on the other's."""

    def __init__(self):
        self.applicants = first_lists("applicants.csv", 2)
        self.positions = first_lists("positions.csv", 0)
        self.random = random.Random(1)

    def meet(self, applicant, position):
        for ranked, partner in [
            (self.applicants[applicant], position),
            (self.positions[position], applicant),
        ]:
            ranked.remove(partner)
            ranked.insert(self.random.randint(0, len(ranked)), partner)

    def add_late_applicant(self):
        self.applicants[LATE] = ["Valley Museum", "River Trust"]
        for position in self.applicants[LATE]:
            self.positions[position].insert(0, LATE)

    def send_lists(self, folder, wave):
        paths = folder / f"applicants-{wave}.csv", folder / f"positions-{wave}.csv"
        for path, lists in zip(paths, (self.applicants, self.positions), strict=True):
            width = max(map(len, lists.values()))
            lines = [",".join(["Name", *(f"Choice {k + 1}" for k in range(width))])]
            for name, ranked in lists.items():
                lines.append(",".join([name, *ranked, *[""] * (width - len(ranked))]))
            text = "\n".join(lines)
            if wave == 1 and lists is self.applicants:
                text = text.replace(TYPO[1], TYPO[0], 1)
            path.write_text(text, "utf-8")
        return paths


class CommandLine:
    """Keeps its own workbooks, and types into them as she would in Excel."""

    def __init__(self, cli):
        self.cli, self.number = cli, 0
        inputs = ["--applicant-lists", EXAMPLE / "applicants.csv", "--seats", EXAMPLE / "seats.csv"]
        inputs += ["--position-lists", EXAMPLE / "positions.csv"]
        assert cli("convert", *inputs, "--workbook", "0.xlsx").returncode == 0

    def type_in(self, sheet, column, value, **keys):
        book = openpyxl.load_workbook(f"{self.number}.xlsx")
        headings = [cell.value for cell in book[sheet][1]]
        rows = [dict(zip(headings, row, strict=True)) for row in book[sheet].iter_rows(min_row=2)]
        found = [row for row in rows if all(row[key].value == keys[key] for key in keys)]
        assert found
        for row in found:
            row[column].value = value
        book.save(f"{self.number}.xlsx")

    def next(self, *flags):
        self.number += 1
        books = f"{self.number - 1}.xlsx", "--workbook", f"{self.number}.xlsx"
        done = self.cli("next", *books, "--slots", 2, "--json", *flags)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)


def interviews_shown(page):
    return sorted(
        page.locator("form tbody .tag").evaluate_all(
            "tags => tags.map(tag => [tag.closest('tr').cells[0].innerText, tag.innerText])"
        )
    )


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name).click()
    return started.value.path()


def take_in(page, label, path, *answers):
    drop(page, label, path)
    for answer in answers:
        page.get_by_label(answer).check()
        press(page, "Save answers")
    press(page, "Save these lists")


def test_three_waves_give_the_command_lines_matching(page, cli, tmp_path):
    people, terminal = People(), CommandLine(cli)
    drop(page, "Applicants' lists", EXAMPLE / "applicants.csv")
    drop(page, "Positions' lists", EXAMPLE / "positions.csv")
    drop(page, "Seats (optional)", EXAMPLE / "seats.csv")
    press(page, "See how they were read")
    press(page, "Looks right")
    page.get_by_label("Interviews each").fill("2")

    flags, no_show = [], None
    for wave in 1, 2, 3:
        if wave < 3:
            page.get_by_label(f"{AWAY} is away").set_checked(wave == 1)
            terminal.type_in("limits", "slots", 0 if wave == 1 else None, applicant=AWAY)
        if wave == 2:
            page.get_by_label(f"{WITHDRAWS} has withdrawn").check()
            terminal.type_in("people", "withdrawn", "yes", name=WITHDRAWS)
        if wave == 3:
            page.get_by_label("This is the last wave").check()
            flags.append("--last")
        press(page, f"Plan wave {wave}")
        interviews = interviews_shown(page)
        assert interviews == sorted(terminal.next(*flags)["interviews"])
        invited = {applicant for applicant, _ in interviews}
        assert {1: AWAY not in invited, 2: AWAY in invited, 3: LATE in invited}[wave]

        press(page, "Record results")
        terminal.type_in("pairs", "status", "met", status="booked")
        if wave == 1:
            no_show = interviews.pop(1)
            page.get_by_label(" with ".join(no_show)).get_by_label("Missed").check()
            terminal.type_in("pairs", "status", "missed", applicant=no_show[0], position=no_show[1])
        press(page, "Mark all the rest as met")
        press(page, "Save and continue")

        for pair in interviews:
            people.meet(*pair)
        if wave == 2:
            people.add_late_applicant()
        applicants, positions = people.send_lists(tmp_path, wave)
        answers = {1: [f"A misspelling of {TYPO[1]}"], 2: ["A new applicant"], 3: []}[wave]
        take_in(page, "Applicants' revised lists", applicants, *answers)
        silent = page.locator("#silent tbody th").all_inner_texts()
        assert silent
        assert all(name.endswith(" position") for name in silent)
        take_in(page, "Positions' revised lists", positions)
        assert "Nobody owes you an answer" in page.inner_text("main")
        press(page, "Continue to the next wave")
        flags = ["--applicant-lists", applicants, "--position-lists", positions]
        flags += {1: ["--same-as", "=".join(TYPO)], 2: ["--newcomer", LATE], 3: []}[wave]

    press(page, "Matching")
    press(page, "Match now")
    final = terminal.next(*flags, "--finish")
    with download(page, "Download the matching").open("rb") as file:
        _, *everyone = openpyxl.load_workbook(file).active.values
    matching = [row[:2] for row in everyone if row[2] == "matched"]
    assert sorted(row[0] for row in everyone if row[1] is None) == sorted(final["unmatched"])
    assert sorted(map(list, matching)) == sorted(final["matching"])
    assert LATE in dict(matching)
    assert final["withdrawn"] == [WITHDRAWS]
    assert final["stable"]
    assert page.inner_text(".verdict h2") == "This matching is stable"
    letters = zipfile.ZipFile(download(page, "Download the letters")).namelist()
    assert sum(name.endswith(".html") for name in letters) >= 18 + 6

    unmatched = next(name for name in final["unmatched"] if name != WITHDRAWS)
    audit = json.loads(cli("check", "4.xlsx", "4.xlsx", "--explain", unmatched, "--json").stdout)
    press(page, f"Why? {unmatched}")
    assert page.locator("tbody th").all_inner_texts() == people.applicants[unmatched]
    reasons = [text.lower() for text in page.locator("tbody td").all_inner_texts()]
    assert reasons == [f"{text.lower()}." for text in audit["explanation"].values()]


def test_a_narrow_page_by_keyboard(page, folder, tmp_path):
    page.set_viewport_size({"width": 390, "height": 700})
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(UPLOAD_BYTES + 1)
    page.get_by_label("Applicants' lists", exact=True).set_input_files(tmp_path / "big.csv")
    assert page.get_by_role("alert").inner_text() == "That file is too large. The limit is 25 MB."
    assert list(folder.iterdir()) == []

    with page.expect_navigation():
        page.get_by_label("Seats (optional)").focus()
        page.keyboard.press("Tab")  # caps and fixed places
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")  # Start from the example
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.get_by_label("What column 7 holds").first.select_option("Not used")
    assert page.get_by_role("button", name="Looks right").is_disabled()
    press(page, "Apply changes")
    press(page, "Looks right")

    with page.expect_navigation():
        page.get_by_label("Search by name").fill("dev")
        page.keyboard.press("Enter")  # searches, and plans nothing
    assert page.locator("tbody th").all_inner_texts() == ["Dev"]
    press(page, "Show all")
    assert page.locator("tbody th").count() == 18 + 6
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    # With no content the browser stays on the page, as it does while the server works.
    sent = []
    page.route("**/plan*", lambda route: (sent.append(route), route.fulfill(status=204)))
    page.get_by_role("button", name="Plan wave 1").dblclick()
    page.get_by_text("Planning wave 1…").wait_for()
    assert len(sent) == 1


def test_a_second_click_on_the_next_page_and_enter_in_a_box_do_nothing(page, folder):
    for button in "Start from the example", "Looks right":
        press(page, button)
    page.get_by_label("Limit this wave for Ben").fill("1")
    page.keyboard.press("Enter")
    assert page.evaluate("document.activeElement.ariaLabel") == "Limit for the season for Ben"
    assert len(list(folder.glob("*.xlsx"))) == 1
    for button in "Save", "Plan wave 1", "History and undo":
        press(page, button)

    box = page.get_by_role("button", name="Undo step 3").bounding_box()
    page.mouse.move(box["x"] + box["width"] - 20, box["y"] + box["height"] / 2)
    with page.expect_navigation():
        page.mouse.down()
        page.mouse.up()
    page.evaluate("addEventListener('submit', () => { window.submitted = true })")
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    assert page.evaluate("document.activeElement.name") == "undo"  # so the click did land on it
    assert not page.evaluate("window.submitted")
    assert len(list(folder.glob("*.xlsx"))) == 2
