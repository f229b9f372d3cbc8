"""Why an applicant did no better: only what people said, and a version that gives nobody away."""

import random
import re

import pytest

from interim_app.allocation.rules import Rules
from interim_app.season import edits
from interim_app.season.explain import explain_final
from interim_app.season.next_round import match_now, plan
from interim_app.season.revision import revise
from interim_app.season.state import start_season


def season_of(applicants, positions):
    return start_season(applicant_lists=applicants, position_lists=positions)


def after_meeting(season, *pairs, **settings):
    season = edits.set_settings(season, **settings)
    return match_now(edits.set_status(season, dict.fromkeys(pairs, "met")), use_priors=True)


def test_a_late_applicant_has_no_rank_to_quote():
    season = plan(season_of({"Ann": ["Kiln"], "Bo": ["Kiln"]}, {"Kiln": ["Ann", "Bo"]}))
    season, _ = revise(season, {"Cy": ["Kiln"]}, None, newcomers=["Cy"])
    final = after_meeting(season, ("Ann", "Kiln"))
    assert explain_final(final, "Cy").reasons["Kiln"][:2] == ("unasked", "it has not ranked Cy")
    assert re.findall(r"\d+", explain_final(final, "Bo").reasons["Kiln"].text) == ["2", "1"]


def test_a_place_that_is_kept_for_someone_not_met_yet_is_not_quoted():
    season = plan(season_of({"Ann": ["Kiln"], "Bo": ["Kiln"]}, {"Kiln": ["Ann", "Bo"]}), slots=1)
    season = edits.set_status(
        edits.set_settings(season, left_off="unmet"), {("Ann", "Kiln"): "met"}
    )
    season, _ = revise(season, None, {"Kiln": ["Ann"]})
    reason = explain_final(match_now(season, use_priors=True), "Bo").reasons["Kiln"]
    assert reason.kind == "left-off"
    assert not re.search(r"\d", reason.text)


@pytest.mark.parametrize(
    ("met", "seed", "rule"),
    [(["Bo"], None, "had met"), (["Ann", "Bo"], None, "table"), (["Ann", "Bo"], 1, "lottery")],
)
def test_it_says_how_a_tie_fell(met, seed, rule):
    lists = {"Ann": ["Kiln"], "Bo": ["Kiln"], "Cy": ["Kiln"]}
    season = season_of(lists, {"Kiln": [["Ann", "Bo"], "Cy"]})
    final = after_meeting(season, *((name, "Kiln") for name in met), seed=seed)
    ((winner, _),) = final.matching
    reason = explain_final(final, "Ann" if winner == "Bo" else "Bo").reasons["Kiln"]
    assert reason.kind == "tie"
    assert rule in reason.text
    assert rule in reason.to_pass_on


@pytest.mark.parametrize(
    ("status", "kind"), [("booked", "time-ran-out"), ("missed", "missed"), ("met", "late")]
)
@pytest.mark.parametrize("goal", ["stable", "best-choices"])
def test_it_says_that_time_ran_out(status, kind, goal):
    season = plan(season_of({"Ann": ["Kiln"]}, {"Kiln": ["Ann"]}).edited(rules=Rules(goal=goal)))
    final = match_now(edits.set_status(season, {("Ann", "Kiln"): status}))
    reason = explain_final(final, "Ann").reasons["Kiln"]
    assert reason.kind == kind
    assert "time ran out" in reason.to_pass_on


@pytest.mark.parametrize(
    ("rules", "kind"),
    [
        (Rules(), "full"),
        (Rules(groups={"Kiln": "Oak", "Mill": "Oak"}, caps={"Oak": 1}), "cap"),
        (Rules(fixed={"Cy": "Mill"}), "held"),
        (Rules(closed=("Mill",)), "closed"),
    ],
)
def test_it_knows_the_rules(rules, kind):
    first = "Mill" if kind == "full" else "Kiln"
    season = season_of(
        {"Ann": [first], "Bo": ["Mill", "Loom"]},
        {"Kiln": ["Ann", "Bo"], "Mill": ["Ann", "Bo"], "Loom": ["Bo", "Ann"]},
    )
    final = match_now(season.edited(rules=rules), without_interviews=True)
    explanation = explain_final(final, "Bo")
    assert (explanation.position, explanation.reasons["Mill"].kind) == ("Loom", kind)
    assert not re.search("Ann|Cy", explanation.to_pass_on)
    for name in rules.fixed:
        assert explain_final(final, name).summary.kind == "fixed"


@pytest.mark.parametrize("seed", range(4))
def test_what_is_passed_on_has_no_other_applicant_and_no_number(seed):
    rng = random.Random(seed)
    applicants, positions = ["Ann", "Bob", "Cyd", "Dee", "Eve"], ["Kiln", "Loom", "Mill"]
    season = season_of(
        {name: rng.sample(positions, 3) for name in applicants},
        {name: rng.sample(applicants, 4) for name in positions},
    )
    season = plan(season, slots=2)
    booked = season.bookings.select("applicant", "position").rows()
    final = after_meeting(season, *rng.sample(booked, len(booked) - 1))
    explanations = [explain_final(final, name) for name in applicants]
    assert any(each.reasons for each in explanations)
    for each in explanations:
        assert not re.search("|".join([*applicants, r"\d"]), each.to_pass_on)
        assert all(position in each.to_pass_on for position in each.reasons)
