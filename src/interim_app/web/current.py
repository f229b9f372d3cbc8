"""The season as it stands in the folder, and the saving of each step."""

from functools import lru_cache, partial
from pathlib import Path

from flask import abort, current_app, g, redirect, request, url_for

from interim_app.season.state import Season, read_season
from interim_app.season.workbook import write_season
from interim_app.tables.sheet import recording
from interim_app.web.history import History
from interim_app.web.messages import tell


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


def save(title: str, changed: Season) -> None:
    """Write a step."""
    with recording(quiet=True) as said:
        step = history().add(title, request.form["version"], partial(write_season, changed))
    for note in said.notes:
        if not note.startswith(str(step.path)):  # about what the old workbook alone still holds
            tell("warning", note)
    g.pop("version", None)


@lru_cache(maxsize=1)
def _read(path: Path, version: str) -> tuple[Season, list[str]]:
    with recording(quiet=True) as said:
        return read_season(path), said.warnings
