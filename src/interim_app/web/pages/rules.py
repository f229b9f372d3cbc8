"""Change the goal, fix a place or close a position, after seeing what that would change."""

from dataclasses import replace

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from interim_app.allocation import report
from interim_app.allocation.rules import Rules
from interim_app.season.cancellations import cancelled_between
from interim_app.season.rule_edits import effect, set_rules
from interim_app.season.said import present_list
from interim_app.season.state import Season
from interim_app.web import current
from interim_app.web.messages import reporting, tell

blueprint = Blueprint("rules", __name__)


@blueprint.get("/matching/fix")
def fix() -> ResponseReturnValue:
    season, applicant = current.season(), request.args["applicant"]
    if applicant not in season.table.applicants and applicant not in season.rules.fixed:
        abort(404)
    hers = [name for tie in present_list(season, ("applicant", applicant)) for name in tie]
    place = season.rules.fixed.get(applicant) or dict(season.matching or []).get(applicant)
    others = sorted({*season.table.positions, *filter(None, [place])}.difference(hers))
    shown = {"applicant": applicant, "place": place, "hers": hers, "others": others}
    return render_template("fix.html", season=season, **shown)


@blueprint.route("/matching/change", methods=["GET", "POST"])
def change() -> ResponseReturnValue:
    with reporting():
        season = current.season_as_shown() if request.method == "POST" else current.season()
        title, rules = _asked(season)
        changed = set_rules(season, rules)
        if request.method == "GET":
            return render_template(
                "rule_change.html",
                change=title,
                season=season,
                effect=effect(season, changed),
                cancelled=cancelled_between(season, changed),
                report=report,
            )
        current.save(title, changed)
        tell("done", f"{title}: done.")
    return redirect(url_for("matching.show"))


def _asked(season: Season) -> tuple[str, Rules]:
    """The change in words, and the rules after it."""
    rules, asked = season.rules, request.args
    if "goal" in asked:
        rules = replace(rules, goal=asked["goal"])
        return f"Set the goal to {rules.goal}", rules
    if "minimums" in asked:
        minimums = dict(season.table.minimums) if asked["minimums"] == "on" else {}
        return f"Switch the minimums {'on' if minimums else 'off'}", replace(
            rules, minimums=minimums
        )
    if "free" in asked:
        fixed = {name: place for name, place in rules.fixed.items() if name != asked["free"]}
        return f"Free the place of {asked['free']}", replace(rules, fixed=fixed)
    if "open" in asked:
        closed = tuple(name for name in rules.closed if name != asked["open"])
        return f"Open {asked['open']} again", replace(rules, closed=closed)
    if "close" in asked:
        closed = tuple(dict.fromkeys((*rules.closed, asked["close"])))
        return f"Close {asked['close']}", replace(rules, closed=closed)
    applicant, position = asked["applicant"], asked["position"]
    return f"Fix {applicant} at {position}", replace(
        rules, fixed=rules.fixed | {applicant: position}
    )
