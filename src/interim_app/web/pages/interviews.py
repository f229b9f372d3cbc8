"""Who meets whom in this wave, and the letters that say so."""

import zipfile
from io import BytesIO

import polars as pl
from flask import Blueprint, render_template, send_file
from flask.typing import ResponseReturnValue

from interim_app.season.letters import letter_files
from interim_app.season.pair_rows import START
from interim_app.season.sending import news_of
from interim_app.web import current
from interim_app.web.paging import page_of

blueprint = Blueprint("interviews", __name__)


@blueprint.get("/interviews")
def show() -> ResponseReturnValue:
    season = current.season()
    booked = season.pairs.join(season.bookings, on=["applicant", "position"], how="semi")
    by_applicant = booked.group_by("applicant").agg(
        interviews=pl.struct("position", "advice", START),
        positions=pl.col("position").str.join(" "),
    )
    positions = season.people.filter(~pl.col("withdrawn"), side="position")
    return render_template(
        "interviews.html",
        season=season,
        booked=booked,
        page=page_of(by_applicant.sort("applicant"), "applicant", "positions"),
        loads=positions.sort("booked", descending=True, maintain_order=True).to_dicts(),
    )


@blueprint.get("/letters.zip")
def letters() -> ResponseReturnValue:
    season, packed = current.season(), BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in letter_files(news_of(season)).items():
            archive.writestr(name, content)
    packed.seek(0)
    occasion = f"wave-{season.wave}" if season.matching is None else "final"
    return send_file(packed, as_attachment=True, download_name=f"letters-{occasion}.zip")
