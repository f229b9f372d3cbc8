"""Plan, Results and Revised lists when things do not go to plan. From the example's first wave."""

import re

import pytest
from tab import Tab

import interim
from interim_app.web.history import History

FORM = "Timestamp,Your name,First choice,Second choice,Third choice,Fourth choice\n"


@pytest.fixture
def planned(example_at):
    return example_at("planned")


def results(tab):
    """By pair: the wave, and what happened."""
    tab.open("/results")
    return {
        tuple(group["aria-label"].split(" with ")): (
            group.find_parent("tr").td.text,
            group.select_one("[checked]")["value"],
        )
        for group in tab.page.select("[role=radiogroup]")
    }


def mark(tab, pair, state):
    tab.choose(tab.page.select_one(f"[aria-label='{' with '.join(pair)}'] [value={state}]"))


def type_list(tab, name, text, side="an applicant"):
    tab.open("/revised")
    tab.fill("The list is from", side)
    tab.fill("Name", name)
    tab.fill("The whole list", text)
    tab.press("Check this list")


def answer(tab, value):
    tab.choose(tab.page.select_one(f"[type=radio][value={value}]"))
    tab.press("Save answers")


def owing(tab):
    tab.open("/revised")
    return [text.removesuffix(" position") for text in tab.texts("#silent tbody th")]


@pytest.mark.parametrize("label", ["Ben is away", "Ben has withdrawn"])
def test_a_tick_cancels_his_interviews_and_says_whom_to_tell(planned, label):
    before = results(planned)
    his = [pair for pair in before if "Ben" in pair]
    planned.open("/plan")
    planned.tick(label)
    planned.press("Save")
    assert his
    assert all(position in planned.text(".warning li") for _, position in his)
    assert results(planned) == before | dict.fromkeys(his, ("1", "cancelled"))


def test_a_missed_or_cancelled_interview_leaves_the_others_in_their_wave(planned):
    missed, cancelled, *others = results(planned)
    mark(planned, missed, "missed")
    mark(planned, cancelled, "cancelled")
    planned.press("Save")
    assert all(name in planned.text(".warning li") for name in cancelled)
    planned.press("Plan", "Plan wave 1 again")
    after = results(planned)
    assert after[cancelled] == ("1", "cancelled")
    assert {after[pair] for pair in others} == {("1", "booked")}


def test_a_limit_and_being_away_do_not_erase_each_other(example):
    example.tick("Ben is away")
    example.press("Save")
    example.fill("Limit this wave for Ben", "2")
    example.press("Plan wave 1")
    assert not any("Ben" in pair for pair in results(example))
    example.open("/plan")
    example.tick("Ben is away", False)
    example.press("Save")
    assert example.control("Limit this wave for Ben")["value"] == "2"


def test_plan_remembers_its_wave_and_its_settings(example):
    example.fill("Interviews each, in this wave", "2")
    example.page.select_one("[name=last]")["checked"] = ""
    for button, title in ("Save", "Get ready for wave 1"), ("Plan wave 1", "Wave 1 is planned"):
        example.press(button)
        example.open("/plan")
        assert example.text("h1") == title
        assert example.control("Interviews each, in this wave")["value"] == "2"
        assert example.page.select("[name=last][checked]")


def test_an_old_tab_saves_only_what_she_changed_in_it(example):
    other = Tab(example.app)
    other.fill("Interviews each, in this wave", "4")
    other.press("Save")
    example.fill("Lottery number for ties", "0")
    example.press("Save", "Save")  # the first is refused
    assert example.control("Interviews each, in this wave")["value"] == "4"
    assert example.control("Lottery number for ties")["value"] == "0"
    assert example.page.select("[data-unsaved]") == []


def test_a_late_applicants_other_choices_owe_a_list_and_no_change_asks_first(planned):
    planned.open("/revised", query_string={"name": "river trust"})
    present = planned.control("The whole list").text
    assert present.split("\n") == ["Priya", "Rosa", "Kofi", "Amara", "Jade"]
    planned.fill("The whole list", f"Zed, {present}")
    planned.press("Check this list")
    answer(planned, "new")
    planned.press("Save these lists")
    planned.press("No change from any of them")  # Zed has no list to keep
    assert (planned.texts(".done"), planned.texts(".warning li")) == ([], ["Zed"])
    assert owing(planned) == ["Zed"]
    type_list(planned, "Zed", "City Archive\tRiver Trust\tValley Museum")
    planned.press("Save these lists")
    assert owing(planned) == ["City Archive", "Valley Museum"]

    planned.press("No change from any of them")
    rows = [f"{name} · leaves off Zed" for name in ("City Archive", "Valley Museum")]
    assert sorted(planned.texts("#confirm li")) == rows
    planned.press("No, ")
    assert owing(planned) == ["City Archive", "Valley Museum"]
    planned.press("No change from any of them", "Yes")
    assert owing(planned) == []


def test_an_export_that_came_before_the_results_counts_after_them(planned):
    export = FORM + "2026-10-01 09:00,Ben,City Archive,Valley Museum,Botanic Garden,Harbour Clinic"

    def drop_it_in():
        planned.open("/revised")
        planned.drop("Applicants' revised lists", export)
        planned.press("Save these lists")

    drop_it_in()
    planned.press("Met or missed", "Mark all the rest")
    assert "Ben" in owing(planned)
    drop_it_in()
    assert "Ben" not in owing(planned)


def test_a_name_that_differs_by_an_accent_draws_a_question(planned):
    type_list(planned, "Chloe", "River Trust")
    answers = [radio["value"] for radio in planned.page.select("[type=radio]")]
    assert {"same:Chloé", "new"} <= set(answers)


def test_a_list_that_rules_out_a_booked_pair_cancels_it(planned):
    dropped, kept = (pair for pair in results(planned) if "Grace" in pair)
    type_list(planned, "Grace", kept[1])
    answer(planned, "refused")
    planned.press("Save these lists")
    assert dropped[1] in planned.text(".warning li")
    after = results(planned)
    assert (after[dropped][1], after[kept][1]) == ("cancelled", "booked")


def test_scores_and_missed_together_are_refused_but_clearing_them_is_not(tab):
    market = interim.generate("public", 2).drop("applicant_value", "position_value")
    tab.drop("Workbook or table of pairs", market.write_csv())
    tab.press("Plan wave 1")
    pair = next(iter(results(tab)))

    def enter(score, state):
        tab.fill("Score from {} for {}".format(*pair), score)
        tab.fill("Score from {1} for {0}".format(*pair), score)
        mark(tab, pair, state)
        tab.press("Save")

    enter("1", "missed")
    assert all(name in tab.text(".error") for name in pair)
    enter("1", "booked")
    assert results(tab)[pair] == ("1", "met")
    enter("", "missed")
    assert results(tab)[pair] == ("1", "missed")


def test_ticking_some_who_owe_a_list_and_turning_the_page_skips_nobody(tab):
    names = [f"{side}{number}" for side in "ap" for number in range(100, 135)]
    rows = "".join(f"a{number},p{number},1,1\n" for number in range(100, 135))
    tab.drop(
        "Workbook or table of pairs", f"applicant,position,applicant_rank,position_rank\n{rows}"
    )
    tab.press("Plan wave 1", "Record results", "Mark all the rest")
    seen = owing(tab)
    for name in seen[:10]:
        tab.tick(f"No change from {name}")
    tab.press("Next")
    assert seen + [text.split()[0] for text in tab.texts("#silent tbody th")] == names


def test_a_search_ignores_accents(example):
    for typed in "chloe", "CHLOÉ":
        example.fill("Search by name", typed)
        example.press("Search")
        assert example.texts("tbody th") == ["Chloé"]


def test_history_names_each_steps_wave_and_side_and_what_was_skipped(planned, folder):
    planned.press("Record results", "Mark all the rest")
    type_list(planned, "River Trust", "Rosa, Priya, Kofi, Amara, Jade", "a position")
    planned.press("Save these lists", "History", "Go back to step 2", "History")
    assert planned.texts("tbody th") == [
        "5. Back to step 2",
        "4. Wave 1 lists from positions skipped",
        "3. Wave 1 results skipped",
        "2. Wave 1",
        "1. Start",
    ]
    assert len(History(folder).steps()) == 5


@pytest.mark.parametrize(
    "label", ["Seats of River Trust", "Limit this wave for Ben", "Lottery number for ties"]
)
def test_a_wrong_number_is_refused_in_her_words(example, label):
    example.fill(label, "" if label.startswith("Seats") else "1.5")
    example.press("Save")
    assert "number" in example.text(".error")
    assert not re.search("None|_|--|slots|budget|seed|agent|market", example.text(".error"))


def test_a_late_position_on_scores(tab):
    market = interim.generate("public", 2).drop("applicant_value", "position_value")
    tab.drop("Workbook or table of pairs", market.write_csv())
    tab.press("Add a late applicant", "A late position instead")
    typed = {"Name": "Quay", "Applicant 1": "a2", "Applicant's score 1": 9, "Position's score 1": 1}
    for label, text in typed.items():
        tab.fill(label, str(text))
    tab.press("Add the position", "Plan wave 1")
    assert [pair for pair in results(tab) if "Quay" in pair] == [("a2", "Quay")]
    assert tab.texts("tr:has([aria-label='a2 with Quay']) .expected") == [
        "expected 1",
        "expected 9",
    ]
