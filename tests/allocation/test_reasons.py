import pytest

from interim_app.allocation.goals import allocate
from interim_app.allocation.reasons import reasons
from interim_app.allocation.rules import Rules
from small_departments import Department

ONE_GROUP = {"groups": dict.fromkeys(("Kiln", "Dyes"), "Dr Ash"), "caps": {"Dr Ash": 1}}


@pytest.mark.parametrize(
    ("rules", "kiln_seats", "kind"),
    [
        ({}, 0, None),
        ({"fixed": {"Bo": "Loom"}}, 1, "fixed"),
        ({"closed": ("Kiln",)}, 1, "closed"),
        ({"goal": "best-choices", "minimums": {"Kiln": 3}}, 3, "not running"),
        ({"goal": "best-choices"}, 1, "goal"),
        ({"fixed": {"Cy": "Kiln"}}, 1, "held"),
        (ONE_GROUP, 2, "cap"),
    ],
)
def test_each_rule_that_keeps_her_from_her_first_choice_is_named(rules, kiln_seats, kind):
    choices = {"Ann": {"Dyes": 1}, "Bo": {"Kiln": 1, "Loom": 2}, "Cy": {"Kiln": 1}}
    seats = {"Kiln": kiln_seats, "Loom": 1, "Dyes": 1}
    market = Department(
        choices, dict.fromkeys(seats, {"Ann": 3, "Bo": 2, "Cy": 1}), seats, Rules(**rules)
    )
    problem, goal = market.problem(), market.rules.goal
    matching = allocate(problem, goal).matching
    assert dict(problem.named(matching))["Bo"] == "Loom"
    reason = reasons(problem, goal, matching, 1).get("Kiln")
    assert (reason and reason.kind) == kind
    assert not reason or not {"Ann", "Cy"} & set(reason.to_pass_on.split())
