"""Drop in the lists, see how they were read, and start the season."""

from importlib.resources import files
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from interim_app.season.next_round import plan
from interim_app.season.state import Season, read_season, start_season
from interim_app.tables.market import try_reading
from interim_app.tables.reading import Reading
from interim_app.web import current, file_view
from interim_app.web.messages import counted, reporting, tell
from interim_app.web.uploads import Draft, keep_upload, owner_of

blueprint = Blueprint("lists", __name__)

_EXAMPLE = {
    "applicant_lists": "applicants.csv",
    "position_lists": "positions.csv",
    "seats": "seats.csv",
}


def _draft() -> Draft:
    return Draft(current.history(), "first-lists")


@blueprint.get("/")
def home() -> ResponseReturnValue:
    """Go to where the season stands."""
    season = current.season()
    if season.matching is not None:
        return redirect(url_for("matching.show"))
    if season.bookings.height:
        return redirect(url_for("interviews.show"))
    return redirect(url_for("revised.choose" if season.unanswered else "plan.show"))


@blueprint.route("/lists", methods=["GET", "POST"])
def choose() -> ResponseReturnValue:
    draft = _draft()
    if request.method == "POST":
        with reporting():
            if "example" in request.form:
                for argument, name in _EXAMPLE.items():
                    example = files("interim_app.web") / "example" / name
                    draft.add_file(argument, f"example-{name}", example.read_bytes())
                return redirect(url_for(".check"))
            if "remove" in request.form:
                draft.forget(request.form["remove"])
            for argument in ("applicant_lists", "position_lists", "seats"):
                if upload := request.files.get(argument):
                    draft.add_file(argument, str(upload.filename), upload.read())
            if upload := request.files.get("pairs"):
                path = keep_upload(current.history(), str(upload.filename), upload.read())
                return _start(read_season(path, draft.files.get("seats")))
            return redirect(url_for(".choose"))
    given = {owner_of(argument): source for argument, source in draft.files.items()}
    return render_template("lists.html", given=given)


@blueprint.route("/lists/check", methods=["GET", "POST"])
def check() -> ResponseReturnValue:
    draft = _draft()
    if not draft.files:
        return redirect(url_for(".choose"))
    if request.method == "POST":
        with reporting():
            file_view.require_as_shown(draft)
            if "start" in request.form:
                season = start_season(**draft.arguments)
                is_final = request.form["start"] == "final"
                return _start(plan(season, without_interviews=True) if is_final else season)
            reading = try_reading(**draft.arguments)
            draft.update(file_view.chosen_options(draft, reading) | _answers(reading))
            return redirect(url_for(".check"))
    reading = try_reading(**draft.arguments)
    return render_template("check.html", **file_view.shown(draft, reading))


def _start(season: Season) -> ResponseReturnValue:
    current.save("Start" if season.matching is None else "Final matching", season)
    applicants = counted(len(season.table.applicants), "applicant")
    positions = counted(len(season.table.positions), "position")
    seats = counted(int(season.people["seats"].sum()), "seat")
    numbers = "ranks (1 is best)" if season.table.ranked else "scores (higher is better)"
    tell("done", f"Saved: {applicants}, and {positions} with {seats}, on {numbers}.")
    return redirect(url_for(".home"))


def _answers(reading: Reading) -> dict[str, Any]:
    answers: dict[str, Any] = {}
    for number, question in enumerate(reading.questions):
        answer = request.form.get(f"question-{number}", request.form.get("rest"))
        if answer in ("same", "different"):
            answers.setdefault(f"{answer}_names", []).append((question.name, question.other))
    return answers
