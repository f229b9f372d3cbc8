"""The application: its pages, and what they all share."""

import hashlib
import mimetypes
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any

import jinja2
from flask import Flask, current_app, g, redirect, render_template, request
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response

from interim.errors import InputError
from interim_app.web import current, entries, messages, uploads
from interim_app.web.guards import UPLOAD_BYTES, UPLOAD_MEGABYTES
from interim_app.web.pages import BLUEPRINTS

JINJA_OPTIONS: dict[str, Any] = {"undefined": jinja2.StrictUndefined, "trim_blocks": True}
_FORM_BYTES = 2**20  # room for a form's other fields, beside a file of the largest size
# Windows takes these from its registry, which is often wrong, and the browser then refuses them.
_STATIC_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_PROBLEMS = {
    404: "There is no such page.",
    413: f"That file is too large. The limit is {UPLOAD_MEGABYTES} MB, and nothing was saved.",
    500: "interim made a mistake of its own. Your saved workbooks are unharmed. The details are "
    "in the window where you started it.",
}


def create_app(folder: Path) -> Flask:
    """The pages for the season in a folder. Serve them only through `guards.Guarded`."""
    folder = folder.resolve()
    app = Flask(__name__)
    for suffix, kind in _STATIC_TYPES.items():
        mimetypes.add_type(kind, suffix)
    app.config.update(FOLDER=folder, MAX_CONTENT_LENGTH=UPLOAD_BYTES + _FORM_BYTES)
    app.config["SEND_FILE_MAX_AGE_DEFAULT"] = timedelta(days=1)  # each start has new addresses
    app.jinja_options = JINJA_OPTIONS
    app.jinja_env.globals.update(
        entry=entries.entry,
        setting=entries.setting,
        SHOWN=entries.SHOWN,
        UPLOAD_MEGABYTES=UPLOAD_MEGABYTES,
        history=current.history,
        version=current.version,
        take_messages=messages.take_messages,
    )
    app.jinja_env.filters.update(
        plain=lambda text: uploads.without_folders(text, folder),
        counted=messages.counted,
        as_text=entries.as_text,
    )
    for blueprint in BLUEPRINTS:
        app.register_blueprint(blueprint)
    app.before_request(_answer_double_click)
    app.after_request(_remember_step)
    app.register_error_handler(HTTPException, _show_problem)
    app.register_error_handler(InputError, _show_unreadable)
    app.register_error_handler(OSError, _show_unreadable)
    return app


def _form_digest() -> bytes:
    """The same for the same form, sent twice, as long as the season stays as it is."""
    sent = request.url, list(request.form.items(multi=True)), current.history().version()
    return hashlib.sha256(repr(sent).encode()).digest()


def _answer_double_click() -> Response | None:
    """A form that has just made a step leads to the same page again, and makes no second one."""
    if request.method != "POST" or request.files:
        return None
    digest, location = current_app.extensions.get("last_step", (None, None))
    return redirect(location) if digest == _form_digest() else None


def _remember_step(response: Response) -> Response:
    if request.method == "POST" and response.location and not request.files:
        with suppress(OSError):  # the step is saved, even if a virus scanner now holds its file
            if request.form.get("version") not in (None, current.history().version()):
                current_app.extensions["last_step"] = _form_digest(), response.location
    if g.get("refused") and not response.location:
        response.status_code = 422
    return response


def _show_problem(error: HTTPException) -> tuple[str, int]:
    code = error.code or 500
    text = _PROBLEMS.get(code, "That request was incomplete. Go back, reload, and try again.")
    return render_template("problem.html", problem=text), code


def _show_unreadable(error: InputError | OSError) -> tuple[str, int]:
    """With no season to show her form on, the page holds it for another try."""
    messages.forget_errors()
    fields = [] if request.files else list(request.form.items(multi=True))
    return render_template("problem.html", problem=messages.describe(error), fields=fields), 422
