"""The final matching, its verdict, and why an applicant did no better."""

from io import BytesIO

import polars as pl
from flask import Blueprint, abort, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from interim_app.season.explain import explain_final
from interim_app.season.next_round import final_result, plan
from interim_app.season.outcome import blocking_sections, remarks
from interim_app.season.state import Season
from interim_app.store.result import pairs_frame
from interim_app.tables.formats.writing import table_bytes
from interim_app.web import current
from interim_app.web.messages import reporting
from interim_app.web.paging import page_of

blueprint = Blueprint("matching", __name__)


@blueprint.route("/matching", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    if request.method == "POST":
        with reporting():
            season = current.season_as_shown()
            if request.form["match"] == "final":
                season = plan(season, without_interviews=True)
            else:
                season = plan(season, finish=True, use_priors="use_priors" in request.form)
            _confirm_ending(current.season())
            current.save("Final matching", season)
            return redirect(url_for(".show"))
    season = current.season()
    if season.matching is None:
        return render_template("not_matched.html", season=season)
    result = final_result(season)
    blocking = blocking_sections(result.blocking, result.kept_apart)
    return render_template(
        "matching.html",
        season=season,
        result=result,
        none_has_met=_none_has_met(season),
        blocking=blocking,
        remarks=[each for each in remarks(result) if each[1] and each not in blocking],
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
    content = table_bytes(everyone, ".xlsx")
    return send_file(BytesIO(content), as_attachment=True, download_name="matching.xlsx")


def _confirm_ending(season: Season) -> None:
    if season.bookings.height:
        current.confirm(
            "End the season while interviews are booked?",
            "These have no result, so they count as not held. If they took place, record that "
            "first. If not, tell the people that they need not come.",
            "End the season",
            season.bookings.select("applicant", "position").rows(),
        )


def _none_has_met(season: Season) -> bool:
    met = set(season.progress.named(season.table.held))
    return bool(season.matching) and met.isdisjoint(season.matching or [])


def _final_season() -> Season:
    season = current.season()
    if season.matching is None:
        abort(redirect(url_for(".show")))
    return season


def _outcomes(season: Season) -> pl.DataFrame:
    """Every applicant, with her position if she has one."""
    applicants = season.people.filter(side="applicant").select("withdrawn", applicant="name")
    matched = pairs_frame(season.matching or [])
    return applicants.join(matched, on="applicant", how="left", maintain_order="left")
