"""A dropped file as a table with a menu over each column, and the menus as reading options."""

from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, NamedTuple

from flask import request

from interim.errors import InputError
from interim_app.tables.reading import FileReading, Reading
from interim_app.web.uploads import Draft, owner_of

SHOWN_ROWS, SHOWN_COLUMNS = 5, 40
_PLAIN_OPTIONS = ("encoding", "unacceptable")


class Column(NamedTuple):
    number: int
    heading: str
    role: str  # empty if the file has not been read


@dataclass
class FileView:
    """What the reader made of a file. Where it could not, the menus show what she has chosen."""

    reading: FileReading
    path: str
    choices: dict[str, Any]
    error: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def owner(self) -> str:
        return owner_of(self.reading.argument)

    @property
    def sheet(self) -> str:
        chosen: str = self.choices[self.reading.argument].partition("#")[2]
        return self.reading.sheet if self.reading.shape else chosen

    @property
    def layout(self) -> str:
        chosen: str = self.choices.get(f"{self.owner}_layout", "")
        return self.reading.layout if self.reading.shape else chosen

    @property
    def header(self) -> int | None:
        chosen: int | None = self.choices.get(f"{self.owner}_header")
        return self.reading.header if self.reading.shape else chosen

    @property
    def holds(self) -> str:
        """Lists, ranks or scores."""
        are_lists = self.reading.argument.endswith("lists")
        if are_lists and self.reading.shape:
            return "ranks" if self.reading.shape == "grid" else "lists"
        if self.choices.get("ranks"):
            return "ranks"
        return "lists" if are_lists else "scores"

    @property
    def options(self) -> dict[str, str]:
        """The roles that she can give a column, each with the option that says so."""
        options = {"names": f"{self.owner}_names"}
        if self.owner != "seats":
            is_grid = self.reading.shape in ("grid", "") and self.holds != "lists"
            options[self.holds if is_grid else "choices"] = f"{self.owner}_choices"
        if self.owner == "seats" or (self.owner == "position" and "seats" not in self.choices):
            options["seats"] = "seats_column"
        return options

    @property
    def columns(self) -> list[Column]:
        if self.reading.shape:
            return [Column(each.number, each.heading, each.role) for each in self.reading.columns]
        roles: dict[int, str] = {}
        for role, option in self.options.items():
            chosen = self.choices.get(option, [])
            roles |= dict.fromkeys(chosen if isinstance(chosen, list) else [chosen], role)
        width = max(map(len, self._cells), default=0)
        return [Column(number, "", roles.get(number, "")) for number in range(1, width + 1)]

    @property
    def rows(self) -> list[list[str]]:
        """Under the headings, or from the top if those are not known."""
        return self._cells[self.reading.header :][:SHOWN_ROWS]

    @property
    def _cells(self) -> list[list[str]]:
        if self.layout == "columns":
            return [list(line) for line in zip_longest(*self.reading.preview, fillvalue="")]
        return self.reading.preview


def file_views(draft: Draft, reading: Reading) -> list[FileView]:
    by_argument = {file.argument: file for file in reading.files}
    views = []
    for argument, source in draft.files.items():
        file = by_argument.get(argument, FileReading(argument, source))
        views.append(FileView(file, draft.path_of(argument), draft.choices))
    return views


def shown(draft: Draft, reading: Reading) -> dict[str, Any]:
    """What the templates need to show a reading, with each message beside its file."""
    views = file_views(draft, reading)
    other_warnings: list[str] = []
    asked = {question.text for question in reading.questions}
    for text in dict.fromkeys(reading.doubts + reading.warnings):
        if text not in asked:
            view = _subject(text, views)
            (view.warnings if view else other_warnings).append(text)
    if refused := _subject(reading.error, views):
        refused.error = reading.error
    return {
        "reading": reading,
        "files": views,
        "choices": draft.choices,
        "draft": draft.digest,
        "other_warnings": other_warnings,
        "refused": refused,
        "SHOWN_COLUMNS": SHOWN_COLUMNS,
    }


def _subject(message: str, views: list[FileView]) -> FileView | None:
    """A message starts with its file, and with the sheet where one workbook serves twice."""
    about = [view for view in views if message.startswith(view.path)]
    on_its_sheet = [view for view in about if message.startswith(view.reading.label)]
    with_no_sheet = [view for view in about if not view.sheet]
    return next(iter(on_its_sheet + with_no_sheet + about), None)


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
            options = _chosen_columns(view) | _chosen_shape(view)
            options |= {name: form[name] or None for name in _PLAIN_OPTIONS if name in form}
            if view.owner == "position":
                options["indifferent_if_empty"] = "indifferent_if_empty" in form or None
            return options
    return {}


def _chosen_columns(view: FileView) -> dict[str, Any]:
    before = {column.number: column.role for column in view.columns}
    after = {number: request.form.get(f"column-{number}", role) for number, role in before.items()}
    options: dict[str, Any] = {}
    for role, option in view.options.items():
        old, new = ([n for n in roles if roles[n] == role] for roles in (before, after))
        if new == old:
            continue
        if option.startswith("seats") and len(new) > 1:
            raise InputError(f"Only one column can hold the {role}.")
        options[option] = new[0] if len(new) == 1 else new or None
    return options


def _chosen_shape(view: FileView) -> dict[str, Any]:
    form, file, owner = request.form, view.reading, view.owner
    options: dict[str, Any] = {}
    sheet, layout = form.get("sheet", view.sheet), form.get("layout", view.layout)
    if sheet != view.sheet or (layout or "rows") != (view.layout or "rows"):
        options |= dict.fromkeys(view.options.values())  # their numbers mean other columns now
    if layout != view.layout:
        options[f"{owner}_layout"] = layout or None
    if "header" in form and (header := form.get("header", type=int)) != view.header:
        options[f"{owner}_header"] = header
    argument = file.argument
    if (holds := form.get("holds", view.holds)) != view.holds:
        argument = f"{owner}_priors" if holds == "scores" else f"{owner}_lists"
        options |= {file.argument: None, "ranks": holds == "ranks" or None}
    if sheet != view.sheet or holds != view.holds:
        options[argument] = f"{view.path}#{sheet}" if sheet else view.path
    return options
