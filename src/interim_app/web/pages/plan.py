"""Say how many interviews people can hold, and plan a wave."""

from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from interim.errors import InputError
from interim_app.season.edits import set_people, set_settings
from interim_app.season.next_round import plan
from interim_app.season.outcome import remarks
from interim_app.season.state import Person, Season
from interim_app.web import current
from interim_app.web.entries import back_to_table, changed_entries, is_untouched
from interim_app.web.messages import reporting, tell
from interim_app.web.paging import page_of

blueprint = Blueprint("plan", __name__)

Edits = dict[Person, dict[str, Any]]

_KINDS = {
    "away": "absences",
    "withdrawn": "withdrawals",
    "slots": "limits",
    "budget": "limits",
    "seats": "seats",
}
_NUMBERS = {
    "slots": "Interviews each",
    "min_interviews": "Fewest interviews",
    "seed": "Lottery number",
}


@blueprint.route("/plan", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    if request.method == "POST":
        with reporting():
            people = {person: _as_edit(typed) for person, typed in changed_entries().items()}
            settings = _changed_settings(current.season())
            if "plan" in request.form or "add" in request.form:
                return _plan(_edited(people, {}), settings)
            if people or settings:
                current.save(_title(people), _edited(people, settings))
                tell("done", "Your changes are saved.")
            return back_to_table()
    season = current.season()
    return render_template("plan.html", season=season, page=page_of(season.people, "name", "side"))


def _title(people: Edits) -> str:
    columns = {column for edit in people.values() for column in edit}
    kinds = dict.fromkeys(kind for column, kind in _KINDS.items() if column in columns)
    return current.in_wave(" and ".join(kinds) or "settings")


def _as_edit(typed: dict[str, str]) -> dict[str, Any]:
    return {
        column: bool(text) if column in ("away", "withdrawn") else text or None
        for column, text in typed.items()
    }


def _changed_settings(season: Season) -> dict[str, Any]:
    form = request.form
    typed: dict[str, Any] = {name: _whole_number(name) for name in _NUMBERS if name in form}
    typed |= {"last": "last" in form, "proposing": form["proposing"]}
    typed["slots"] = typed.get("slots") or season.settings.slots
    typed["min_interviews"] = typed.get("min_interviews") or 0
    return {
        name: value
        for name, value in typed.items()
        if not is_untouched(name) and value != getattr(season.settings, name)
    }


def _whole_number(name: str) -> int | None:
    text = request.form[name].strip()
    least = 1 if name == "slots" else 0
    if text and not (text.isdecimal() and int(text) >= least):
        raise InputError(f"{_NUMBERS[name]}: type a whole number from {least} up, not “{text}”.")
    return int(text) if text else None


def _edited(people: Edits, settings: dict[str, Any]) -> Season:
    season = current.season_as_shown()
    season = set_settings(season, **settings) if settings else season
    return set_people(season, people) if people else season


def _plan(season: Season, settings: dict[str, Any]) -> ResponseReturnValue:
    settings = settings | {"last": "last" in request.form}
    planned = plan(season, same_wave="add" in request.form, **settings)
    assert planned.result is not None
    if planned.matching is not None:
        current.save("Final matching", planned)
        tell("done", "No more interviews are needed.")
        return redirect(url_for("matching.show"))
    added, is_again = len(planned.result.interviews), planned.wave == season.wave
    title = f"Wave {planned.wave} planned again" if is_again else f"Wave {planned.wave}"
    current.save(title if planned.wave else "Nothing to book", planned)
    if not added:
        tell("warning", "No new interview can be booked now.")
    elif is_again:
        tell("done", f"Added to wave {planned.wave}", planned.result.interviews)
    for title, rows in remarks(planned.result):
        if rows:
            tell("warning", title, rows)
    return redirect(url_for("interviews.show"))
