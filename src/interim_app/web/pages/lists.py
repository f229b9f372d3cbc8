"""Drop in the lists, see how they were read, and start the season."""

from importlib.resources import files
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from interim.errors import InputError
from interim_app.allocation.rules import Rules
from interim_app.notes import listening, note_of
from interim_app.season.next_round import plan
from interim_app.season.state import Season, read_season, start_season
from interim_app.tables.inputs import owner_of
from interim_app.tables.mapping import GRID, HIGH, Mapping
from interim_app.tables.market import try_reading
from interim_app.tables.reading import Reading
from interim_app.web import checking, current, replacing
from interim_app.web.column_menus import headings_of
from interim_app.web.messages import counted, reporting, tell
from interim_app.web.uploads import RULE_FILES, Uploads, keep_upload

blueprint = Blueprint("lists", __name__)

_EXAMPLE = {
    "applicant_lists": "applicants.csv",
    "position_lists": "positions.csv",
    "seats": "seats.csv",
}


def _uploads() -> Uploads:
    return Uploads(current.history(), "first-lists")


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
    if request.method == "POST":
        with reporting():
            return _change_files(_uploads())
    given = {owner_of(argument): path for argument, path in _uploads().files.items()}
    return render_template("lists.html", given=given)


def _change_files(uploads: Uploads) -> ResponseReturnValue:
    form = request.form
    if "example" in form:
        uploads.clear()
        for argument, name in _EXAMPLE.items():
            example = files("interim_app.web") / "example" / name
            uploads.add_file(argument, f"example-{name}", example.read_bytes())
    if "remove" in form:
        _note_headings(uploads, form["remove"])
        uploads.remove_file(form["remove"])
    if request.files and any(_is_example(name) for name in uploads.names.values()):
        uploads.clear()
    for argument in (*_EXAMPLE, *RULE_FILES):
        if upload := request.files.get(argument):
            _replace_file(uploads, argument, str(upload.filename), upload.read())
    uploads.save()
    kept = form.get("kept")
    if upload := request.files.get("pairs"):
        kept = keep_upload(current.history(), str(upload.filename), upload.read()).name
    if kept:
        return _start(read_season(uploads.path_of(kept), uploads.files.get("seats")), kept=kept)
    return redirect(url_for(".check" if "example" in form else ".choose"))


def _is_example(kept_name: str) -> bool:
    return kept_name.partition("-example-")[2] in _EXAMPLE.values()


def _headings(uploads: Uploads, owner: str) -> tuple[str, ...]:
    own = (file for file in _reading(uploads).files if owner_of(file.argument) == owner)
    return next(map(headings_of, own), ())


def _note_headings(uploads: Uploads, owner: str) -> None:
    """Before a file goes, since they show whether her corrections fit the next."""
    if uploads.given(owner).stated() and owner in map(owner_of, uploads.names):
        uploads.correct(owner, headings=_headings(uploads, owner))


def _replace_file(uploads: Uploads, argument: str, name: str, content: bytes) -> None:
    owner, before = owner_of(argument), dict(uploads.names)
    _note_headings(uploads, owner)
    uploads.add_file(argument, name, content)
    given = uploads.given(owner)
    if uploads.names == before or not given.stated():
        return
    uploads.mappings[owner] = replacing.without_columns(given)
    carried = replacing.carried_over(given, _headings(uploads, owner))
    uploads.mappings[owner] = carried or Mapping()
    if not carried:
        tell("warning", f"{name} has other headings than the last file, so it is read afresh.")
    elif carried.stated().keys() != given.stated().keys():
        tell("warning", f"Your corrections hold for {name} too, but not which rows to leave out.")


def _arguments(uploads: Uploads) -> dict[str, Any]:
    """A grid that she says holds scores starts a season on scores."""
    arguments = uploads.arguments
    for argument, given in list(arguments.get("mapping", {}).items()):
        if argument.endswith("lists") and (given.shape, given.best) == (GRID, HIGH):
            priors = f"{owner_of(argument)}_priors"
            for each in arguments, arguments["mapping"]:
                each[priors] = each.pop(argument)
    return arguments


def _reading(uploads: Uploads) -> Reading:
    arguments = _arguments(uploads)
    rules = {name: arguments.pop(name, None) for name in (*RULE_FILES, "minimums")}
    uses = ["group"] * bool(rules["caps"]) + ["minimum"] * bool(rules["minimums"])
    return try_reading(uses=uses, **arguments)


def _rules(uploads: Uploads, reading: Reading) -> Rules | None:
    """Those that the season would have. What is said of them joins the reading's messages."""
    if reading.error or uploads.arguments.keys().isdisjoint((*RULE_FILES, "minimums")):
        return None
    rules = None
    with listening() as heard:
        try:
            rules = start_season(**_arguments(uploads)).rules
        except InputError as error:
            heard.add(note_of(error))
    reading.messages += [note for note in heard.all if note not in reading.messages]
    return rules


@blueprint.route("/lists/check", methods=["GET", "POST"])
def check() -> ResponseReturnValue:
    if not _uploads().files:
        return redirect(url_for(".choose"))
    reading = _reading(_uploads())
    rules = _rules(_uploads(), reading)
    if request.method == "POST":
        with reporting():
            uploads = _uploads()
            if checking.apply_form(uploads, reading) or "start" not in request.form:
                uploads.save()
                return redirect(url_for(".check"))
            season = start_season(**_arguments(uploads))
            is_final = request.form["start"] == "final"
            return _start(plan(season, without_interviews=True) if is_final else season)
    return render_template("check.html", rules=rules, **checking.shown(_uploads(), reading))


def _start(season: Season, **fields: str) -> ResponseReturnValue:
    if current.history().latest():
        current.confirm(
            "Start the season afresh?",
            "A season is under way. The new one has none of its interviews, results or letters. "
            "History and undo can bring them back.",
            "Start afresh",
            fields=fields,
        )
    current.save("Start" if season.matching is None else "Final matching", season)
    applicants = counted(len(season.table.applicants), "applicant")
    positions = counted(len(season.table.positions), "position")
    seats = counted(int(season.people["seats"].sum()), "seat")
    numbers = "ranks (1 is best)" if season.table.ranked else "scores (higher is better)"
    tell("done", f"Saved: {applicants}, and {positions} with {seats}, on {numbers}.")
    return redirect(url_for(".home"))
