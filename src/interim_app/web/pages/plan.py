"""Say how many interviews people can hold, and plan a wave."""

from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from interim.errors import InputError
from interim_app.season.edits import set_people
from interim_app.season.next_round import plan
from interim_app.season.outcome import remarks
from interim_app.season.state import FIRST_SLOTS, Season
from interim_app.web import current
from interim_app.web.entries import back_to_table, changed_entries
from interim_app.web.messages import reporting, tell
from interim_app.web.paging import page_of

blueprint = Blueprint("plan", __name__)

_SETTINGS = ("slots", "last", "min_interviews", "proposing", "seed")


@blueprint.route("/plan", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    if request.method == "POST":
        with reporting():
            changes = {person: _as_edit(typed) for person, typed in changed_entries().items()}
            if "plan" in request.form:
                season = current.season_as_shown()
                return _plan(set_people(season, changes) if changes else season)
            if changes:
                current.save("People", set_people(current.season_as_shown(), changes))
                tell("done", "Your changes to people are saved.")
            return back_to_table(**{name: request.form.get(name) for name in _SETTINGS})
    season = current.season()
    slots = season.settings.slots if season.wave else max(season.settings.slots, FIRST_SLOTS)
    page = page_of(season.people, "name", "side")
    return render_template("plan.html", season=season, slots=slots, page=page)


def _as_edit(typed: dict[str, str]) -> dict[str, Any]:
    edit: dict[str, Any] = {column: text or None for column, text in typed.items()}
    if "withdrawn" in edit:
        edit["withdrawn"] = bool(edit["withdrawn"])
    if "away" in edit:
        edit["slots"] = 0 if edit.pop("away") else edit.get("slots")
    return edit


def _whole_number(name: str) -> int | None:
    text = request.form.get(name, "").strip()
    try:
        return int(text) if text else None
    except ValueError:
        raise InputError(f"{name} must be a whole number, not '{text}'") from None


def _plan(season: Season) -> ResponseReturnValue:
    planned = plan(
        season,
        slots=_whole_number("slots"),
        last="last" in request.form,
        min_interviews=_whole_number("min_interviews") or 0,
        proposing=request.form["proposing"],
        seed=_whole_number("seed"),
    )
    assert planned.result is not None
    if planned.matching is not None:
        current.save("Final matching", planned)
        tell("done", "No more interviews are needed.")
        return redirect(url_for("matching.show"))
    current.save(f"Wave {planned.wave}" if planned.result.interviews else "Plan", planned)
    if not planned.result.interviews:
        tell("warning", "No new interview can be booked now.")
    for title, rows in remarks(planned.result):
        if rows:
            tell("warning", title, rows)
    return redirect(url_for("interviews.show"))
