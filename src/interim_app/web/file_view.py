"""A dropped file as a table with a menu over each column, and the menus as reading options."""

from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from flask import request

from interim.errors import InputError
from interim_app.tables.reading import FileReading, Reading
from interim_app.web.uploads import Draft, owner_of

SHOWN_ROWS = 5
SHOWN_COLUMNS = 40
_PREFERENCES = ("choices", "ranks", "scores")


@dataclass(frozen=True)
class Column:
    number: int
    heading: str
    role: str


@dataclass(frozen=True)
class FileView:
    reading: FileReading
    owner: str
    source: str
    columns: list[Column]
    rows: list[list[str]]
    error: str
    warnings: list[str]


def file_views(draft: Draft, reading: Reading) -> list[FileView]:
    """One for each file of the draft, with the messages that are about it."""
    views = []
    by_argument = {file.argument: file for file in reading.files}
    asked = {question.text for question in reading.questions}
    for argument, source in draft.files.items():
        file = by_argument.get(argument, FileReading(argument, source))
        path = source.rpartition("#")[0] if "#" in draft.choices[argument] else source
        error = reading.error if reading.error.startswith(path) else ""
        warnings = [text for text in reading.warnings if text.startswith(path)]
        warnings = [text for text in warnings if text not in asked]
        views.append(FileView(file, owner_of(argument), path, *_table(file), error, warnings))
    return views


def shown(draft: Draft, reading: Reading) -> dict[str, Any]:
    """What the templates need to show a reading."""
    views = file_views(draft, reading)
    placed = {text for view in views for text in view.warnings}
    placed |= {question.text for question in reading.questions}
    warnings = dict.fromkeys(reading.doubts + reading.warnings)
    return {
        "reading": reading,
        "files": views,
        "choices": draft.choices,
        "draft": draft.digest,
        "other_warnings": [text for text in warnings if text not in placed],
        "other_error": "" if any(view.error for view in views) else reading.error,
        "SHOWN_COLUMNS": SHOWN_COLUMNS,
    }


def require_as_shown(draft: Draft) -> None:
    if request.form["draft"] != draft.digest:
        raise InputError("These files were changed in another tab. Check them once more.")


def chosen_options(draft: Draft, reading: Reading) -> dict[str, Any]:
    """The reading options for the button that she pressed, or the menus that she changed."""
    form = request.form
    if "remedy" in form:
        return reading.remedies[int(form["remedy"])][1]
    if "reset" in form:
        return dict.fromkeys(draft.choices.keys() - draft.files.keys())
    for view in file_views(draft, reading):
        if view.owner == form.get("file"):
            options = _chosen_menus(view)
            if "encoding" in form:
                options["encoding"] = form["encoding"] or None
            return options
    return {}


def _chosen_menus(view: FileView) -> dict[str, Any]:
    form, file, owner = request.form, view.reading, view.owner
    if form.get("sheet", file.sheet) != file.sheet:
        return _no_columns(owner) | {file.argument: f"{view.source}#{form['sheet']}"}
    if form.get("layout", file.layout) != file.layout:
        return _no_columns(owner) | {f"{owner}_layout": form["layout"]}
    options = _chosen_columns(view)
    if (header := form.get("header", file.header, type=int)) != file.header:
        options[f"{owner}_header"] = header
    if (holds := form.get("holds")) and holds != form["held"]:
        source = f"{view.source}#{file.sheet}" if file.sheet else view.source
        argument = f"{owner}_priors" if holds == "scores" else f"{owner}_lists"
        options |= {file.argument: None} | {argument: source, "ranks": holds == "ranks" or None}
    return options


def _chosen_columns(view: FileView) -> dict[str, Any]:
    before = {column.number: column.role for column in view.columns}
    after = {number: request.form.get(f"column-{number}", role) for number, role in before.items()}
    seats = ("seats",)
    options = {f"{view.owner}_names": ("names",), f"{view.owner}_choices": _PREFERENCES}
    choices: dict[str, Any] = {}
    for option, roles in (options | {"seats_column": seats}).items():
        old, new = ([n for n, role in each.items() if role in roles] for each in (before, after))
        if new == old:
            continue
        if roles == seats and len(new) > 1:
            raise InputError("Only one column can hold the seats.")
        is_one_column = len(new) == 1 and roles != _PREFERENCES
        choices[option] = new[0] if is_one_column else new or None
    return choices


def _no_columns(owner: str) -> dict[str, Any]:
    """Columns are chosen by number, which means nothing in another sheet or layout."""
    return dict.fromkeys(f"{owner}_{option}" for option in ("names", "choices", "header", "column"))


def _table(file: FileReading) -> tuple[list[Column], list[list[str]]]:
    cells = file.preview
    if file.layout == "columns":
        cells = [list(line) for line in zip_longest(*cells, fillvalue="")]
    width = max([len(row) for row in cells] + [column.number for column in file.columns] + [0])
    cells = [row + [""] * (width - len(row)) for row in cells]
    headings = cells[file.header - 1] if 0 < file.header <= len(cells) else [""] * width
    roles = {column.number: column.role for column in file.columns}
    columns = [Column(n, text, roles.get(n, "ignored")) for n, text in enumerate(headings, 1)]
    return columns, cells[file.header : file.header + SHOWN_ROWS]
