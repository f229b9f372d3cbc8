"""Tick interviews as met or missed, and type their scores."""

import polars as pl
from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from interim.errors import InputError
from interim_app.season.edits import add_person, set_results
from interim_app.season.outcome import unanswered_section
from interim_app.season.state import Season
from interim_app.tables.headings import NAME_COLUMNS, PRIORS, VALUES
from interim_app.web import current
from interim_app.web.entries import back_to_table, changed_entries
from interim_app.web.messages import reporting, tell
from interim_app.web.paging import page_of

blueprint = Blueprint("results", __name__)


@blueprint.route("/results", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    if request.method == "POST":
        with reporting():
            on_ranks = current.season().on_ranks
            if changed_entries() or "rest_met" in request.form:
                current.save(current.in_wave("results"), _with_results(current.season_as_shown()))
                tell("done", "The results are saved.")
            if "continue" not in request.form:
                return back_to_table()
            return redirect(url_for("revised.choose" if on_ranks else "plan.show"))
    season = current.season()
    scores = season.pairs.select(*NAME_COLUMNS, *(() if season.on_ranks else PRIORS + VALUES))
    rows = scores.join(season.interviews, on=NAME_COLUMNS, how="left", maintain_order="left")
    # One meeting with a group can leave a score due for each of its positions.
    is_due = pl.Series(season.progress.waiting & (not season.on_ranks))
    newest_first = rows.filter(pl.col("state").is_not_null() | is_due).sort(
        "wave", "position", "applicant", descending=[True, False, False], nulls_last=True
    )
    page = page_of(newest_first, "applicant", "position")
    _, late = unanswered_section([] if season.on_ranks else season.unanswered)
    return render_template("results.html", season=season, page=page, late=late)


def _with_results(season: Season) -> Season:
    typed = changed_entries()
    statuses = {pair: cells.pop("status") for pair, cells in typed.items() if "status" in cells}
    if "rest_met" in request.form:
        booked = season.bookings.select("applicant", "position").rows()
        statuses = dict.fromkeys(booked, "met") | statuses
    numbers = {
        pair: {column: text or None for column, text in cells.items()}
        for pair, cells in typed.items()
        if cells
    }
    return set_results(season, statuses, numbers)


@blueprint.route("/late-applicant", methods=["GET", "POST"])
def late_applicant() -> ResponseReturnValue:
    """On scores, and also for a position. On ranks they arrive with the revised lists."""
    side, other = (
        reversed(NAME_COLUMNS) if request.args.get("side") == NAME_COLUMNS[1] else NAME_COLUMNS
    )
    if request.method == "POST":
        with reporting():
            form = request.form
            columns = (form.getlist(name) for name in (other, "hers", "theirs"))
            rows = [row for row in zip(*columns, strict=False) if any(row)]
            scores = {partner: dict(zip(PRIORS, both, strict=True)) for partner, *both in rows}
            if len(scores) < len(rows) or not all(map(all, rows)):
                raise InputError(f"Each row needs its own {other}, and both scores.")
            season, name = current.season_as_shown(), form["name"].strip()
            added = add_person(season, side, name, scores, email=form["email"] or None)
            current.save(current.in_wave(f"late {side}"), added)
            tell("done", f"{name} has joined the season.")
            return redirect(url_for("plan.show"))
    partners = current.season().people.filter(side=other)["name"].to_list()
    return render_template("late_applicant.html", side=side, other=other, partners=partners)
