"""The history: every saved workbook, undoing, and carrying on from one saved elsewhere."""

from functools import partial
from io import BytesIO

from flask import Blueprint, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from interim.files import write_atomically
from interim_app.season.state import read_season
from interim_app.web import current
from interim_app.web.messages import reporting, tell

blueprint = Blueprint("steps", __name__)


@blueprint.route("/history", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    if request.method == "POST":
        with reporting():
            history, form = current.history(), request.form
            if "undo" in form:
                current.confirm_reopening()
                step = history.undo(form["version"])
                tell("done", f"Step {step.number}, “{step.title}”, is undone.")
                return redirect(url_for(".show"))
            if "carry_on" in form:
                _carry_on_from(form["carry_on"])
            elif "keep" in form:
                history.prefer_latest(form["version"])
            return redirect(url_for("lists.home"))
    return render_template("history.html")


def _carry_on_from(name: str) -> None:
    history = current.history()
    source = history.find(name)
    read_season(source)  # refuses a workbook that is no season
    current.confirm_reopening()
    write = partial(write_atomically, content=source.read_bytes(), replace=False)
    history.add(history.copy_title(source), request.form["version"], write)
    tell("done", f"The season now carries on from {source.name}.")


@blueprint.get("/history/<name>")
def download(name: str) -> ResponseReturnValue:
    content = current.history().find(name).read_bytes()
    return send_file(BytesIO(content), as_attachment=True, download_name=name)
