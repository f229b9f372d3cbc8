"""The season as it stands in the folder, and the saving of each step."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path

from flask import abort, current_app, g, make_response, redirect, render_template, request, url_for

from interim.errors import InputError
from interim_app.notes import DOUBT, REMARK, WARNING, listening
from interim_app.season.cancellations import Cancellation, cancelled_between
from interim_app.season.state import Season, read_season, reopens
from interim_app.season.workbook import write_season
from interim_app.web.history import History
from interim_app.web.messages import tell

_AGREED = "agreed"


def history() -> History:
    return History(current_app.config["FOLDER"])


def version() -> str:
    """Taken once a request, before anything is read, so that it is never newer than the page."""
    if "version" not in g:
        g.version = history().version()
    return str(g.version)


def season() -> Season:
    """The season in the last workbook. Without one, she is sent to the first page."""
    seen, step = version(), history().latest()
    if step is None:
        abort(redirect(url_for("lists.choose")))
    found, g.workbook_warnings = _read(step.path, seen)
    return found


def season_as_shown() -> Season:
    """The season, provided that it is still the one on the page that sent this form."""
    history().require(request.form["version"])
    return season()


def confirm(
    question: str,
    consequence: str,
    button: str,
    rows: Sequence[Sequence[str]] = (),
    fields: Mapping[str, str] | None = None,
) -> None:
    """Return only once she has agreed. Until then, a page asks, and holds her form.

    It cannot hold a file: keep that, and name it in `fields`.
    """
    if question in request.form.getlist(_AGREED):
        return
    history().require(request.form["version"])
    held = [*request.form.items(multi=True), *(fields or {}).items(), (_AGREED, question)]
    asked = {"question": question, "consequence": consequence, "button": button, "rows": rows}
    abort(make_response(render_template("confirm.html", fields=held, **asked)))


def confirm_reopening() -> None:
    """For a step after which the final matching, if there is one, no longer stands."""
    if (before := _readable_season()) and before.is_final:
        confirm(
            "Reopen the season?",
            "It has its final matching, which this change takes back. If you have sent the "
            "final letters, people's results may then differ from what they were told.",
            "Reopen the season",
        )


def in_wave(what: str) -> str:
    """A step's title."""
    wave = season().wave
    return f"Wave {wave} {what}" if wave else what.capitalize()


def save(title: str, changed: Season) -> None:
    """Write a step, and say which interviews it cancels.

    One that reopens the season asks first, unless its page has asked in its own words.
    """
    before = _readable_season()
    if before and reopens(before, changed) and _AGREED not in request.form:
        confirm_reopening()
    with listening() as heard:
        history().add(title, request.form["version"], partial(write_season, changed))
    for note in heard.at(REMARK):
        if note.kind != "written":  # about what the old workbook alone still holds
            tell("warning", note.sentence)
    g.pop("version", None)
    if before and (cancelled := cancelled_between(before, changed)):
        rows = [_whom_to_tell(each) for each in cancelled]
        tell("warning", "Cancelled interviews, and whom to tell", rows)


def _whom_to_tell(cancelled: Cancellation) -> tuple[str, str, str]:
    people = " and ".join(name for _, name in cancelled.tell)
    return f"{cancelled.applicant} with {cancelled.position}", cancelled.reason, f"tell {people}"


def _readable_season() -> Season | None:
    """A workbook that cannot be read has no matching or booking to lose."""
    with suppress(InputError):
        if step := history().latest():
            return _read(step.path, version())[0]
    return None


@lru_cache(maxsize=1)
def _read(path: Path, version: str) -> tuple[Season, list[str]]:
    with listening() as heard:
        found = read_season(path)
    return found, [note.sentence for note in heard.at(DOUBT, WARNING)]
