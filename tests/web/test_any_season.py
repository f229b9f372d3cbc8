"""Whatever she does, in any order, every page, letter and verdict agrees with what people said.

For a long run, set INTERIM_SEASONS to a range of seeds, such as 0:200.
"""

import copy
import csv
import io
import os
import re
import zipfile
from collections import Counter

import pytest
from coordinator import APPLICANTS, Coordinator
from season_model import ONCE_LISTED, RANKED, REFUSED

SEEDS = range(*map(int, os.environ.get("INTERIM_SEASONS", "2:4").split(":")))
ACTIONS_IN_A_SEASON = 20


@pytest.mark.parametrize("seed", SEEDS)
def test_every_page_agrees_with_what_people_said(tmp_path, seed):
    she = Coordinator(tmp_path, seed)
    letters, invitations = letters_at(she.tab, "/letters.zip"), None
    for _ in range(ACTIONS_IN_A_SEASON):
        before = copy.deepcopy(she.model)
        action, *details = she.act()
        print(action, *details)
        tab, model = she.tab, she.model

        matching = matching_shown(tab)
        if action not in ("plan", "match_now"):
            assert matching in (None, model.matching), "a matching appeared unasked"
        if before.matching is not None and matching != before.matching:
            assert she.questions, "the final matching was dropped without a question"
        if action == "start_afresh" and before.wave:
            assert she.questions, "the season started afresh without a question"
        model.matching = matching
        if matching is not None:
            check_verdict(tab, model)
            late = set(model.applicants) - set(APPLICANTS)
            for applicant in {she.random.choice(model.applicants), *late}:
                check_why(tab, model, applicant)

        check_bookings(she, before, action)
        if matching is None:
            link = tab.page.find("a", string="Download the letters")
            invitations = link["href"] if link else invitations
        else:
            check_no_invitations(tab, invitations)
        check_results(tab, model)
        check_plan(tab, model)
        check_who_owes(tab, model)

        earlier, letters = letters, letters_at(tab, "/letters.zip")
        check_letters(letters, model)
        if action in ("record_results", "restart_server") and before.matching is None:
            assert letters == earlier, "a letter changed within its wave"


def matching_shown(tab):
    tab.open("/matching")
    if not tab.page.select(".verdict"):
        return None
    rows = (link.find_parent("tr") for link in tab.page.find_all("a", string="Why?"))
    return {row.th.text: row.td.text.strip() for row in rows if not row.td.select(".tag")}


def letters_at(tab, address):
    """By name: the subject, and a line for each partner. None if the address gives no letters."""
    content = io.BytesIO(tab.app.test_client().get(address).data)
    if not zipfile.is_zipfile(content):
        return None
    rows = csv.DictReader(io.StringIO(zipfile.ZipFile(content).read("mail-merge.csv").decode()))
    return {row["name"]: (row["subject"], set(row["partners"].splitlines())) for row in rows}


def check_bookings(she, before, action):
    tab, model = she.tab, she.model
    tab.open("/interviews")
    shown = {
        (row.th.text.strip(), tag.text.split()[0]): kind
        for row in tab.page.select("form tbody tr")
        for kind, cell in zip(("needed", "spare"), row.find_all("td"), strict=False)
        for tag in cell.select(".tag")
    }
    if action == "plan":
        assert not shown.keys() & model.in_state("met"), "a pair that has met is booked again"
        new = {pair: kind for pair, kind in shown.items() if pair not in model.in_state("booked")}
        model.book(new)
    lapsed = model.bookings_that_cannot_stand()
    assert not lapsed & shown.keys(), "an interview that cannot take place is booked"

    booked = model.in_state("booked") - lapsed
    load = Counter(name for pair in booked for name in pair)
    over = {name for name in load if load[name] > model.limit(name)}
    lapsed |= {pair for pair in booked - shown.keys() if over.intersection(pair)}
    for pair in lapsed:
        model.record(pair, "cancelled")
    assert shown.keys() == model.in_state("booked"), "a booking was lost or invented"
    load = Counter(name for pair in shown for name in pair)
    assert all(load[name] <= model.limit(name) for name in load), "a limit is broken"
    for pair, kind in shown.items():
        assert kind == model.interviews[pair].booked_as, "needed and spare changed places"
    if action not in ("undo", "start_afresh"):
        for pair in before.in_state("booked") & model.in_state("cancelled"):
            assert all(name in she.told for name in pair), "she is not told of a cancellation"


def check_no_invitations(tab, old_link):
    assert "Record results" not in tab.text(), "a finished season offers invitations"
    letters = old_link and letters_at(tab, old_link)
    subjects = {subject for subject, _ in (letters or {}).values()}
    assert "Your result" not in subjects, "a link to invitations gives the final letters"


def check_results(tab, model):
    tab.open("/results")
    shown = {
        tuple(group["aria-label"].split(" with ")): (
            group.select_one("[checked]")["value"],
            group.find_parent("tr").td.text.strip(),
        )
        for group in tab.page.select("[role=radiogroup]")
    }
    for pair, interview in model.interviews.items():
        state, wave = shown.pop(pair, (None, None))
        assert state == interview.state, "a result is not as she recorded it"
        assert wave == str(interview.wave), "an interview moved to another wave"
    assert not shown, "there is a result for an interview that was never booked"


def check_plan(tab, model):
    tab.open("/plan")
    wave = re.search(r"\d+", tab.text("button[name=plan]"))[0]
    assert int(wave) == model.next_wave(), "Plan names the wrong wave"
    controls = {each["aria-label"]: each for each in tab.page.select("td input[aria-label]")}
    for name in model.everyone:
        is_away = controls[f"{name} is away"].has_attr("checked")
        assert is_away == (name in model.away), "being away was forgotten"
        has_withdrawn = controls[f"{name} has withdrawn"].has_attr("checked")
        assert has_withdrawn == (name in model.withdrawn), "a withdrawal was forgotten"
        limit = controls[f"Limit this wave for {name}"]["value"]
        assert limit == str(model.limits.get(name, "")), "a limit was forgotten"


def check_who_owes(tab, model):
    tab.open("/revised")
    shown = {text.split()[0] for text in tab.texts("#silent tbody th")}
    assert shown >= model.owing(), "someone who has not been asked owes no list"
    assert shown <= model.owing(), "someone who has answered owes a list"


def check_letters(letters, model):
    if not model.interviews and model.matching is None:
        return
    assert letters.keys() == set(model.everyone), "not everyone has a letter"
    for name, (subject, lines) in letters.items():
        off = {line for line in lines if line.startswith("Cancelled: ")}
        cancelled = {model.pair(name, line.split()[1]) for line in off}
        assert cancelled <= model.in_state("cancelled"), "a letter cancels wrongly"
        pairs = {model.pair(name, partner) for partner in lines - off}
        assert (subject == "Your result") == (model.matching is not None), "the wrong letter"
        if model.matching is not None:
            own = {pair for pair in model.matching.items() if name in pair}
            assert pairs == own, "a letter gives the wrong result"
        else:
            own = {pair for pair in model.in_state("booked") if name in pair}
            assert own <= pairs, "a letter leaves out an interview"
            assert pairs <= model.in_state("booked", "met", "missed"), "a letter invites wrongly"


def check_verdict(tab, model):
    matched, heading = set(model.matching.items()), tab.text(".verdict h2")
    assert all(map(model.is_possible, matched)), "a refused or withdrawn partner is matched"
    for position, count in Counter(model.matching.values()).items():
        assert count <= model.seats[position], "a position has too many"
    if unmet := matched - model.in_state("met"):
        assert unmet == matched, "a pair is matched that has not met"
        assert re.search("has met|No interview", tab.text(".verdict")), (
            "nobody met, and it is unsaid"
        )

    certain, possible = model.blocking()
    named = {tuple(text.split(" · ")) for text in tab.texts(".verdict li")}
    assert certain <= named, "a blocking pair is not named"
    assert named <= certain | possible, "a pair is said to block that does not"
    for pair in named:
        said = {model.said(*pair), model.said(*pair[::-1])}
        assert said <= {RANKED, ONCE_LISTED}, "a pair is said to block on a rank that nobody gave"
    if heading == "This matching is stable":
        assert not possible, "it is called stable, though someone has not been asked"


def check_why(tab, model, applicant):
    tab.open("/matching/why", query_string={"applicant": applicant})
    others = "|".join([r"\d", *set(model.applicants) - {applicant}])
    assert not re.search(others, tab.text("#to-pass-on")), "Why? passes on another's name or rank"
    for row in tab.page.select("table.reasons tbody tr"):
        position, reason = row.th.text.strip(), row.td.text
        if rank := re.search(rf"ranks (?:her|{applicant}) (\d+)", reason):
            named = model.lists.get(position, [])[int(rank[1]) - 1 :][:1]
            assert named == [applicant], "Why? quotes a rank that nobody gave"
        if rival := re.search(r"takes is (\w+), at (\d+)", reason):
            named = model.lists.get(position, [])[int(rival[2]) - 1 :][:1]
            assert named == [rival[1]], "Why? quotes a rank that nobody gave"
        if re.search("ruled her out|is not on its list", reason):
            assert model.said(position, applicant) == REFUSED, "Why? quotes a refusal nobody gave"
