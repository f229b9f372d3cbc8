"""The menus for a file as a whole. Each shows one field of its Mapping, and sets only that."""

from typing import Any, NamedTuple

from flask import request

from interim.errors import InputError
from interim_app.notes import Remedy
from interim_app.tables.inputs import field_of, owner_of
from interim_app.tables.mapping import GRID, LISTS, ROLES, Mapping
from interim_app.tables.reading import FileReading, Reading
from interim_app.web.column_menus import changed_roles
from interim_app.web.uploads import Uploads


class Menu(NamedTuple):
    label: str
    options: dict[str, str] | None = None  # or else she types it


_ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
}
_MARKS = {"comma": "Commas", "semicolon": "Semicolons", "tab": "Tabs", "bar": "Bars (|)"}
_MARKS |= {"colon": "A colon", "space": "Spaces"}
_LIST_MARKS = _MARKS | {"newline": "New lines", "greater": "Arrows (>)", "none": "Nothing"}
_SHAPES = {
    "lists": "Names in order, best first",
    "grid": "A grid of ranks or scores",
    "entries": "One choice on each row",
    "order": "One order for all positions",
}
MENUS = {
    "sheet": Menu("Sheet", {}),
    "shape": Menu("The file holds", _SHAPES),
    "layout": Menu("Each list has", {"rows": "A row", "columns": "A column"}),
    "best": Menu(
        "The numbers are", {"low": "Ranks: 1 is best", "high": "Scores: higher is better"}
    ),
    "header": Menu("Row of the headings (0 for none)"),
    "first_row": Menu("First row to read"),
    "last_row": Menu("Last row to read (0 for all)"),
    "skip_rows": Menu("Rows to skip"),
    "numbered_from": Menu("With no names, number the rows from"),
    "unacceptable": Menu("What rules a pair out: a number, or the word blank"),
    "indifferent_if_empty": Menu("An empty list accepts", {"False": "Nobody", "True": "Everyone"}),
    "list_separator": Menu("Names in one cell are parted by", _LIST_MARKS),
    "separator": Menu("Cells are parted by", _MARKS),
    "encoding": Menu("Alphabet, if letters look wrong", _ENCODINGS),
}
ROW_RANGE = ("first_row", "last_row", "skip_rows")

# What she gave of the later fields means something else once an earlier one changes.
_RESTING_ON = dict.fromkeys(
    ("sheet", "separator", "layout"), ("shape", "header", *ROW_RANGE, *ROLES)
) | {"shape": ("choices", "number", "ignore")}


def menus_of(file: FileReading) -> dict[str, Menu]:
    """Those that mean something for this file, by field."""
    menus, mapping, owner = dict(MENUS), file.mapping, owner_of(file.argument)
    menus["sheet"] = Menu("Sheet", {title: title for title in file.sheets})
    if owner == "applicant":
        shapes = {shape: words for shape, words in _SHAPES.items() if shape != "order"}
        menus["shape"] = menus["shape"]._replace(options=shapes)
    menus["layout"] = menus["layout"]._replace(
        label=f"Each {owner.replace('seats', 'position')} has"
    )
    useless = ["separator", "encoding"] if file.sheets else ["sheet"]
    if file.sentence and mapping.shape == LISTS:
        useless.append("best")
    if file.sentence and not mapping.separator and not file.sheet:  # JSON, or Parquet
        useless += ["separator"] if mapping.shape == GRID else ["separator", "layout"]
    if owner == "seats":
        useless += ["shape", "best", "list_separator"]
    if owner != "position":
        useless.append("indifferent_if_empty")
    useless.append("list_separator" if mapping.shape == GRID else "unacceptable")
    return {name: menu for name, menu in menus.items() if name not in useless}


def field_text(mapping: Mapping, name: str) -> str:
    value = getattr(mapping, name)
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return "" if value is None else str(value)


def apply_menus(uploads: Uploads, file: FileReading) -> None:
    """Give each field whose menu she has changed, and no other."""
    owner = owner_of(file.argument)
    fields = {
        name: _value(name, text.strip())
        for name in menus_of(file)
        if (text := request.form.get(f"{owner}-{name}"))
        not in (None, field_text(file.mapping, name))
    }
    if roles := changed_roles(file):
        # She chose among the columns as she saw them, so those must stay as they are.
        seen = ["layout", "shape", "header"] if file.columns else []
        seen += ["best"] if file.mapping.shape == GRID else []
        uploads.correct(owner, **{name: getattr(file.mapping, name) for name in seen}, **roles)
    if "best" in fields and file.sentence and "shape" not in fields:
        uploads.correct(owner, shape=file.mapping.shape)
    if roles or fields:
        _give(uploads, file, fields)
    if roles and not fields.keys() & {"sheet", "separator", "layout"}:
        uploads.correct(owner, **roles)


def apply_remedy(uploads: Uploads, reading: Reading, remedy: Remedy) -> None:
    found = {keyword: field_of(keyword) for keyword in remedy.arguments}
    uploads.give({keyword: remedy.arguments[keyword] for keyword in found if not found[keyword]})
    for file in reading.files:
        owner = owner_of(file.argument)
        own = {each[1]: keyword for keyword, each in found.items() if each and each[0] == owner}
        if own:
            fields = {name: remedy.arguments[keyword] for name, keyword in own.items()}
            if fields == {"choices": None}:  # she confirms those that are shown
                fields = {"choices": file.mapping.choices, "layout": file.mapping.layout}
                uploads.correct(owner, **fields)
            else:
                _give(uploads, file, fields)


def _give(uploads: Uploads, file: FileReading, fields: dict[str, Any]) -> None:
    stale = {each: None for name in fields for each in _RESTING_ON.get(name, ())}
    uploads.correct(owner_of(file.argument), **stale | fields)
    # A keyword for all the files would overrule it.
    overruling = {"ranks" if name in ("best", "shape") else name for name in fields}
    uploads.options = {
        name: each for name, each in uploads.options.items() if name not in overruling
    }


def _value(name: str, text: str) -> Any:
    if text and name == "indifferent_if_empty":
        return text == "True"
    if not text or name == "unacceptable" or MENUS[name].options is not None:
        return text or None
    words = text.replace(",", " ").split()
    if not all(word.isdecimal() and len(word) < 9 for word in words):
        raise InputError(f"{MENUS[name].label}: write a whole number, not “{text}”.")
    return tuple(map(int, words)) if name == "skip_rows" else int(words[0]) if words else None
