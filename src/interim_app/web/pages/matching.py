"""The final matching, its verdict, and why an applicant did no better."""

from dataclasses import replace
from functools import lru_cache
from io import BytesIO
from pathlib import Path

import polars as pl
from flask import Blueprint, abort, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from interim_app.allocation import report
from interim_app.allocation.summary import Summary
from interim_app.season.explain import explain_final
from interim_app.season.final_places import summary_of
from interim_app.season.next_round import final_result, match_now
from interim_app.season.outcome import (
    NextRound,
    Section,
    blocking_sections,
    none_has_met,
    remarks,
    verdict,
)
from interim_app.season.state import Season
from interim_app.store.result import pairs_frame
from interim_app.web import current
from interim_app.web.messages import reporting
from interim_app.web.paging import page_of

blueprint = Blueprint("matching", __name__)


@blueprint.route("/matching", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    if request.method == "POST":
        with reporting():
            season = current.season_as_shown()
            season = match_now(
                season,
                use_priors="use_priors" in request.form,
                without_interviews=request.form["match"] == "final",
            )
            _confirm_ending(current.season())
            current.save("Final matching", season)
            return redirect(url_for(".show"))
    season = current.season()
    if season.matching is None:
        return render_template("not_matched.html", season=season)
    result, summary = _judged(current.history().folder, current.version())
    blocking = blocking_sections(result.blocking, result.kept_apart)
    return render_template(
        "matching.html",
        season=season,
        result=result,
        summary=summary,
        report=report,
        none_has_met=none_has_met(result),
        blocking=blocking,
        remarks=[each for each in _remarks(result, summary) if each[1] and each not in blocking],
        page=page_of(_outcomes(season), "applicant", "position"),
    )


@blueprint.get("/matching/why")
def why() -> ResponseReturnValue:
    season, applicant = _final_season(), request.args["applicant"]
    if applicant not in _outcomes(season)["applicant"]:
        abort(404)
    return render_template("why.html", why=explain_final(season, applicant))


@blueprint.get("/matching.xlsx")
def download() -> ResponseReturnValue:
    outcome = (
        pl.when(pl.col("position").is_not_null())
        .then(pl.lit("matched"))
        .when("withdrawn")
        .then(pl.lit("withdrawn"))
        .otherwise(pl.lit("not matched"))
    )
    everyone = _outcomes(_final_season()).select("applicant", "position", outcome=outcome)
    result, summary = _judged(current.history().folder, current.version())
    content = report.workbook_of(everyone, summary, result.blocking, [verdict(result)])
    return send_file(BytesIO(content), as_attachment=True, download_name="matching.xlsx")


def _remarks(result: NextRound, summary: Summary) -> list[Section]:
    """An empty seat is of no use where a cap or a minimum keeps it empty, so we show the room."""
    return [
        *remarks(replace(result, empty_seats={})),
        ("Positions that still have room", report.with_room(summary)),
        (report.KEPT_APART, summary["blocking_if_not_fixed"]),
    ]


def _confirm_ending(season: Season) -> None:
    if season.bookings.height:
        current.confirm(
            "End the season while interviews are booked?",
            "These have no result, so they count as not held. If they took place, record that "
            "first. If not, tell the people that they need not come.",
            "End the season",
            season.bookings.select("applicant", "position").rows(),
        )


@lru_cache(maxsize=1)
def _judged(folder: Path, version: str) -> tuple[NextRound, Summary]:
    """Kept while she searches and turns pages, since the summary solves every goal."""
    result = final_result(current.season())
    return result, summary_of(current.season(), result)


def _final_season() -> Season:
    season = current.season()
    if season.matching is None:
        abort(redirect(url_for(".show")))
    return season


def _outcomes(season: Season) -> pl.DataFrame:
    """Every applicant, with her position if she has one."""
    applicants = season.people.filter(side="applicant").select("withdrawn", applicant="name")
    matched = pairs_frame(season.matching or [])
    everyone = applicants.join(
        matched, "applicant", "full", coalesce=True, maintain_order="left_right"
    )
    return everyone.with_columns(pl.col("withdrawn").fill_null(False))
