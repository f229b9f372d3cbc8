"""Who meets whom in this wave, and when; and the letters that say so."""

import zipfile
from collections.abc import Callable
from io import BytesIO
from typing import Any

import polars as pl
from flask import Blueprint, abort, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from interim_app.season import arrangements, cancellations, times, timing
from interim_app.season.edits import cancel, set_settings
from interim_app.season.letters import News, letter_files, reminder_files
from interim_app.season.letters.content import span_words
from interim_app.season.sending import news_of
from interim_app.season.state import Season
from interim_app.tables.headings import BOOKED, NAME_COLUMNS
from interim_app.web import current
from interim_app.web.messages import counted, reporting, tell
from interim_app.web.paging import page_of
from interim_app.web.uploads import keep_upload

blueprint = Blueprint("interviews", __name__)

_UPLOADS = {
    "times": ("Times", arrangements.with_offered_times),
    "away": ("Absences", arrangements.with_absences),
    "details": ("Addresses and zones", arrangements.with_details),
}
_MOST_TIMES_OFFERED = 500


@blueprint.route("/interviews", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    if request.method == "POST":
        with reporting():
            (_take_file if request.files else _take_form)(current.season_as_shown())
            return redirect(url_for(".show", open="yes"))
    season = current.season()
    booked = season.interviews.filter(state=BOOKED)
    of_wave = season.interviews.filter("in_wave", pl.col("state") != "cancelled")
    by_applicant = booked.group_by("applicant").agg(
        interviews=pl.struct("position", "booked_as", "start").sort_by("position"),
        positions=pl.col("position").str.join(" "),
    )
    page = page_of(by_applicant.sort("applicant"), "applicant", "positions")
    host = pl.col("name").replace(season.rules.groups)
    positions = season.people.filter(~pl.col("withdrawn"), side="position")
    loads = positions.group_by(host, maintain_order=True).agg(pl.col("seats", "booked").sum())
    news, misfits = News([], []), {}
    with reporting():  # a time that was mistyped in the workbook must not hide the page
        news, fixed = news_of(season), timing.commitments(season, season.wave)
        misfits = timing.misfits(season, fixed)
        # Absences are among the misfits.
        if clashes := [(clash,) for clash in times.clashes(*fixed._replace(absences={}))]:
            tell("warning", "Times to look at", clashes)
    everyone = {("applicant", name) for name in news.applicants}
    everyone |= {("position", name) for name in news.positions}
    everyone -= set(news.withdrawn)
    return render_template(
        "interviews.html",
        season=season,
        booked=booked,
        over=of_wave.height - booked.height,
        page=page,
        loads=loads.sort("booked", descending=True, maintain_order=True).to_dicts(),
        news=news,
        misfits=[(*pair, why) for pair, why in misfits.items()],
        cancelled=_cancelled(season, news),
        without_address=len(everyone - news.emails.keys()),
        without_zone=len(everyone - news.zones.keys()),
        zone_names=times.zone_names(),
        time_words=_time_words,
    )


@blueprint.route("/interviews/one", methods=["GET", "POST"])
def one() -> ResponseReturnValue:
    """Move an interview, or cancel it."""
    pair = applicant, position = request.args["applicant"], request.args["position"]
    if request.method == "POST":
        with reporting():
            _move_or_cancel(current.season_as_shown(), pair)
            return redirect(url_for(".show"))
    season = current.season()
    if pair not in season.bookings.select(NAME_COLUMNS).rows():
        tell("warning", f"{applicant} is not booked with {position}.")
        return redirect(url_for(".show"))
    news, others = news_of(season), timing.other_times(season, pair)
    meeting = applicant, season.rules.host(position)
    return render_template(
        "interview.html",
        applicant=applicant,
        position=meeting[1],
        span=news.times.get(meeting),
        place=news.places.get(meeting),
        zones=[news.zones.get(person) for person in zip(NAME_COLUMNS, meeting, strict=True)],
        others=list(others.items())[:_MOST_TIMES_OFFERED],
        span_words=span_words,
    )


@blueprint.get("/letters.zip")
def letters() -> ResponseReturnValue:
    return _download("letters", letter_files)


@blueprint.get("/reminders.zip")
def reminders() -> ResponseReturnValue:
    return _download("reminders", reminder_files)


def _download(what: str, files_of: Callable[[News], dict[str, bytes]]) -> ResponseReturnValue:
    season, packed = current.season(), BytesIO()
    if request.args.get("version", current.version()) != current.version():
        problem = "The season has changed since that page was shown, so nothing was downloaded."
        tell("warning", f"{problem} This is how it stands now.")
        abort(redirect(url_for(".show")))
    files = files_of(news_of(season)) if season.wave or season.is_final else {}
    if not files:
        tell("warning", f"There are no {what} to send.")
        abort(redirect(url_for(".show")))
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    packed.seek(0)
    occasion = "final" if season.is_final else f"wave-{season.wave}"
    return send_file(packed, as_attachment=True, download_name=f"{what}-{occasion}.zip")


def _take_file(season: Season) -> None:
    kind = next((kind for kind in _UPLOADS if kind in request.files), None) or abort(400)
    title, take = _UPLOADS[kind]
    upload = request.files[kind]
    changed, summary = take(
        season, keep_upload(current.history(), upload.filename or "", upload.read())
    )
    _save_with_times(title, changed, summary)


def _take_form(season: Season) -> None:
    if "new_times" in request.form:
        misfits = timing.misfits(season, timing.commitments(season, season.wave))
        summary = "The old times are taken back. Send those people their letters again."
        _save_with_times(
            current.in_wave("new times"), timing.without_times(season, misfits), summary
        )
    elif "time_zone" in request.form:
        typed = request.form["time_zone"].strip()
        zone = str(times.zone_named(typed)) if typed else None
        summary = f"The season's time zone is {zone}." if zone else "The season has no time zone."
        _save_with_times("Time zone", set_settings(season, time_zone=zone), summary)
    else:
        text = request.form["paragraph"].replace("\r\n", "\n").strip() or None
        field: dict[str, Any] = {"final_paragraph" if season.is_final else "paragraph": text}
        current.save("Paragraph", set_settings(season, **field))
        tell("done", "Your paragraph is in the letters." if text else "Your paragraph is removed.")


def _save_with_times(title: str, season: Season, summary: str) -> None:
    season, timetable = timing.with_bookings_timed(season)
    current.save(title, season)
    tell("done", summary)
    if timetable.times:
        tell("done", f"Times are given to {counted(len(timetable.times), 'interview')}.")
    if rows := [(*pair, reason) for pair, reason in timetable.unplaced.items()]:
        tell("warning", "Still booked, but with no time", rows)


def _move_or_cancel(season: Season, pair: times.Pair) -> None:
    applicant, position = pair[0], season.rules.host(pair[1])
    if "cancel" in request.form:
        current.save(current.in_wave("cancellation"), cancel(season, [pair]))
        return
    current.save(current.in_wave("move"), timing.moved(season, pair, request.form["time"]))
    tell("done", f"The interview is moved. Send {applicant} and {position} their letters again.")


def _cancelled(season: Season, news: News) -> list[dict[str, Any]]:
    """The cancellations that the letters tell of, each with whom to tell and at what address."""
    told, rows = set(news.cancelled), []
    for each in cancellations.of_wave(season):
        each = each._replace(position=season.rules.host(each.position))
        if each[:2] in told:
            people = [(name, news.emails.get((side, name))) for side, name in each.tell]
            rows.append(each._asdict() | {"tell": people})
    return rows


def _time_words(news: News, applicant: str, position: str) -> str:
    """Briefly, on the position's clock."""
    host = news.groups.get(position, position)
    if (span := news.times.get((applicant, host))) is None:
        return "No time yet" if news.times else ""
    zone = news.zones.get(("position", host))
    start = span.start.astimezone(zone) if zone else span.start
    return f"{start:%a} {start.day} {start:%b %H:%M %Z}".rstrip()
