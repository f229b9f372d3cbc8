"""Tables that she types into. Only the cells that she changed are saved.

Each control has a hidden twin with the value that the page showed. So a refused form can be
shown again on the newest season, with her changes still in it.
"""

import json
from dataclasses import dataclass
from typing import Any

from flask import redirect, request, url_for
from werkzeug.wrappers import Response

from interim_app.web.paging import first_row_asked_for

SHOWN = "shown:"

RowKey = tuple[str, str]  # an applicant and a position, or a side and a name


@dataclass(frozen=True)
class Entry:
    name: str
    stored: str
    value: str


def entry(first: str, second: str, column: str, stored: object) -> Entry:
    """The control for one cell."""
    return setting(json.dumps([first, second, column]), stored)


def setting(name: str, stored: object) -> Entry:
    """A control outside the table."""
    text = as_text(stored)
    return Entry(name, text, _typed(name) if _is_changed(name) else text)


def as_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else ""
    if isinstance(value, float):
        return "no" if value == float("-inf") else f"{value:.15g}"
    return "" if value is None else str(value)


def changed_entries() -> dict[RowKey, dict[str, str]]:
    changes: dict[RowKey, dict[str, str]] = {}
    for name in (key.removeprefix(SHOWN) for key in request.form if key.startswith(SHOWN)):
        if name.startswith("[") and _is_changed(name):
            first, second, column = json.loads(name)
            changes.setdefault((first, second), {})[column] = _typed(name)
    return changes


def back_to_table(rows_gone: int = 0) -> Response:
    """After saving, the rows that she asked for. Search and paging save first, to lose nothing.

    If saving took rows out of the table, the next page starts that much earlier.
    """
    search = request.form.get("search", "").strip()
    place: dict[str, Any] = {"search": search or None, "_anchor": "table"}
    if "page" in request.form:
        place["page"] = request.form["page"]
    elif row := request.form.get("row", type=int):
        shown = first_row_asked_for()
        place["row"] = max(shown, row - rows_gone) if row > shown else row
    elif search == request.args.get("search", ""):
        place |= {"_anchor": None, "row": request.args.get("row"), "page": request.args.get("page")}
    return redirect(url_for(str(request.endpoint), **place))


def is_untouched(name: str) -> bool:
    return SHOWN + name in request.form and not _is_changed(name)


def _typed(name: str) -> str:
    return request.form.get(name, "").strip()


def _is_changed(name: str) -> bool:
    return SHOWN + name in request.form and _typed(name) != request.form[SHOWN + name].strip()
