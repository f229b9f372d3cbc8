"""Take in the lists that people send after their interviews, and see who has not answered."""

import json
from typing import Any

import polars as pl
from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from interim.errors import InputError, suggestion
from interim_app.notes import listening, note_of
from interim_app.season.changes import Questions
from interim_app.season.edits import keep_lists, would_leave_off
from interim_app.season.list_rows import other_side
from interim_app.season.revision import revise
from interim_app.season.said import present_list
from interim_app.season.state import Season
from interim_app.tables.headings import NAME_COLUMNS
from interim_app.tables.market import try_reading
from interim_app.tables.reading import Reading
from interim_app.web import checking, current, typed_list
from interim_app.web.entries import back_to_table, changed_entries
from interim_app.web.messages import counted, reporting, tell
from interim_app.web.paging import page_of
from interim_app.web.uploads import Uploads

blueprint = Blueprint("revised", __name__)

_ANSWERS = ("left_off", "newcomers", "same_as")


def _uploads() -> Uploads:
    return Uploads(current.history(), "revised-lists")


@blueprint.route("/revised", methods=["GET", "POST"])
def choose() -> ResponseReturnValue:
    if request.method == "POST":
        with reporting():
            if request.files or "typed" in request.form:
                _add_lists(_uploads())
                return redirect(url_for(".check"))
            owing = _owing(current.season()).height
            _keep_lists()
            if "continue" in request.form:
                return redirect(url_for("plan.show"))
            return back_to_table(rows_gone=owing - _owing(current.season()).height)
    season = current.season()
    if not season.on_ranks:
        return redirect(url_for("results.show"))
    page = page_of(_owing(season), "name", "side")
    return render_template(
        "revised.html", season=season, page=page, pending=_uploads().files, **_list_to_edit(season)
    )


def _list_to_edit(season: Season) -> dict[str, Any]:
    """What she has typed, or else the present list of the person whom the address names."""
    asked = request.form if "typed" in request.form else request.args
    side, name = asked.get("side", NAME_COLUMNS[0]), asked.get("name", "").strip()
    text = asked.get("typed", "")
    if name and request.method == "GET":
        named = season.people.filter(pl.col("name").str.to_lowercase() == name.lower())
        if people := sorted(named.select("side", "name").rows(), key=lambda each: each[0] != side):
            side, name = people[0]
            text = typed_list.as_lines(present_list(season, people[0]))
        else:
            near = suggestion(name, season.people["name"])
            tell("warning", f"Nobody in the season is called “{name}”.{near}")
    return {"side": side, "name": name, "text": text, "is_typing": "name" in asked}


def _owing(season: Season) -> pl.DataFrame:
    """A row for each person who owes an answer, in an order that no answer changes."""
    schema = dict.fromkeys(("side", "name", "partner"), pl.String)
    unanswered = pl.DataFrame(season.unanswered, schema, orient="row")
    return unanswered.group_by("side", "name").agg("partner").sort("side", "name")


def _add_lists(uploads: Uploads) -> None:
    """She checks and saves one file at a time."""
    uploads.clear()
    for side in NAME_COLUMNS:
        if upload := request.files.get(f"{side}_lists"):
            uploads.add_file(f"{side}_lists", str(upload.filename), upload.read())
        elif request.form.get("side") == side:
            partners = _known(current.season())[other_side(side)]
            places = typed_list.read_lines(request.form["typed"], partners)
            ranked = [names if names[1:] else names[0] for names in places]
            typed = json.dumps({request.form["name"].strip(): ranked})
            uploads.add_file(f"{side}_lists", "typed list.json", typed.encode())
    uploads.save()


def _keep_lists() -> None:
    people = list(changed_entries())
    if "all_unchanged" in request.form:
        people = list({(side, name): None for side, name, _ in current.season().unanswered})
    if not people:
        return
    season = current.season_as_shown()
    current.confirm_reopening()
    if left_off := would_leave_off(season, people):
        current.confirm(
            "Have they seen the newcomers?",
            "These lists are from before someone joined. “No change” leaves that person off, "
            "which can rule the pair out. If they have not been asked, send them the name first.",
            "Yes, leave them off",
            [(name, f"leaves off {partner}") for _, name, partner in left_off],
        )
    kept = keep_lists(season, people)
    still_owing = set(people) & {(side, name) for side, name, _ in kept.unanswered}
    if count := len(people) - len(still_owing):
        current.save(current.in_wave(f"{counted(count, 'list')} unchanged"), kept)
        tell("done", f"{counted(count, 'list')} kept without change.")
    if still_owing:
        names = [(name,) for _, name in sorted(still_owing)]
        tell("warning", "A first list is still to come, so these have to answer yet", names)


@blueprint.route("/revised/check", methods=["GET", "POST"])
def check() -> ResponseReturnValue:
    if not _uploads().files:
        return redirect(url_for(".choose"))
    if request.method == "POST":
        with reporting():
            return _take_form(_uploads())
    season, uploads = current.season(), _uploads()
    reading, questions, sections = _tried(season, uploads)
    return render_template(
        "revised_check.html",
        questions=questions,
        sections=sections,
        known=_known(season),
        **checking.shown(uploads, reading),
    )


def _take_form(uploads: Uploads) -> ResponseReturnValue:
    is_changed = checking.apply_form(uploads, _tried(current.season(), uploads)[0])
    if "discard" not in request.form:
        if is_changed or "accept" not in request.form:
            uploads.give(_answers(uploads))
            uploads.save()
            return redirect(url_for(".check"))
        revised, _ = revise(current.season_as_shown(), **uploads.arguments)
        sides = [f"{side}s" for side in NAME_COLUMNS if f"{side}_lists" in uploads.files]
        current.save(current.in_wave(f"lists from {' and '.join(sides)}"), revised)
        tell("done", "The revised lists are saved.")
    uploads.clear()
    return redirect(url_for(".choose"))


def _tried(season: Season, uploads: Uploads) -> tuple[Reading, Questions | None, list[Any]]:
    """Try the lists on the season, for the reading, and then the questions or the changes."""
    options = {name: value for name, value in uploads.arguments.items() if name not in _ANSWERS}
    reading = try_reading(known=_known(season), remembered=season.mappings, **options)
    questions, sections = None, []
    with listening() as heard:
        try:
            sections = revise(season, **uploads.arguments)[1].sections()
        except Questions as asked:
            questions = asked
        except InputError as error:
            heard.add(note_of(error))
    reading.messages = heard.all  # only `revise` can say if they will do
    return reading, questions, sections


def _known(season: Season) -> dict[str, list[str]]:
    return {side: season.people.filter(side=side)["name"].to_list() for side in NAME_COLUMNS}


def _answers(uploads: Uploads) -> dict[str, Any]:
    form = request.form
    answers: dict[str, Any] = {"left_off": form["left_off"]} if "left_off" in form else {}
    for number, typed in enumerate(form.getlist("unknown")):
        answer = form.get(f"unknown-{number}")
        if answer is None:
            continue
        if answer == "new":
            answers.setdefault("newcomers", []).append(typed)
            continue
        known = form[f"other-{number}"] if answer == "other" else answer.removeprefix("same:")
        if answer == "other" and not known.strip():
            raise InputError(f"Type the usual name of {typed}, or choose another answer.")
        answers.setdefault("same_as", dict(uploads.options.get("same_as", {})))[typed] = (
            known or None
        )
    return answers
