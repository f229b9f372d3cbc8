"""The menus of a file. Each shows one field of its Mapping, and a change gives that field."""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

from flask import request

from interim.errors import InputError
from interim_app.notes import Remedy
from interim_app.tables.inputs import field_of, owner_of
from interim_app.tables.mapping import GRID, HIGH, LISTS, ROLES, Mapping
from interim_app.tables.reading import FileReading, Reading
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
ROLE_WORDS = {
    "names": "Name",
    "choices": "Choice",
    "number": "Rank or score",
    "seats": "Seats",
    "group": "Supervisor or group",
    "minimum": "Minimum",
    "time": "Time sent",
    "email": "Email",
    "ignore": "Not used",
}
_ROLES_OF = {
    "applicant": ("names", "choices", "number", "time", "email", "ignore"),
    "position": ROLES,
    "seats": ("names", "seats", "group", "minimum", "email", "ignore"),
}
_OF_SEVERAL_COLUMNS = ("names", "choices", "ignore")
_ROW_RANGE = ("first_row", "last_row", "skip_rows")
MOST_COLUMNS = 200  # that get a menu
_MOST_NUMBERED = 50  # choices in one menu

# What she gave of the later fields means something else once an earlier one changes.
_RESTING_ON = dict.fromkeys(
    ("sheet", "separator", "layout"), ("shape", "header", *_ROW_RANGE, *ROLES)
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


def column_roles(file: FileReading) -> dict[int, str]:
    """By column, what its menu shows: a role, or the number of a choice."""
    mapping = file.mapping
    numbers = [column.number for column in file.columns]
    numbers = numbers or list(range(1, max(map(len, file.cells), default=0) + 1))
    roles = dict.fromkeys(numbers, "ignore" if file.columns else "")
    for role in reversed(ROLES):
        for turn, tied in enumerate(getattr(mapping, role) or (), 1):
            is_numbered = role == "choices" and _numbers_choices(mapping)
            for column in tied if isinstance(tied, tuple) else [tied]:
                roles[column] = str(turn) if is_numbered else role
    return {number: roles[number] for number in numbers}


def role_options(file: FileReading, shown: str) -> dict[str, str]:
    mapping, options = file.mapping, {} if shown else {"": "Choose…"}
    for role in _ROLES_OF[owner_of(file.argument)]:
        if role == "choices" and _numbers_choices(mapping):
            last = len(mapping.choices or ()) + 1 if file.columns else len(column_roles(file))
            turns = {*range(1, min(last, _MOST_NUMBERED) + 1), last}
            turns |= {int(shown)} if shown.isdecimal() else set()
            options |= {str(turn): f"Choice {turn}" for turn in sorted(turns)}
        elif role == "choices" and mapping.shape == GRID:
            options[role] = "Score" if mapping.best == HIGH else "Rank"
        elif role != "number" or mapping.shape not in (LISTS, GRID):
            options[role] = ROLE_WORDS[role]
    return options if shown in options else options | {shown: ROLE_WORDS[shown]}


def _numbers_choices(mapping: Mapping) -> bool:
    return mapping.shape in (LISTS, None)


def apply_menus(uploads: Uploads, file: FileReading) -> None:
    """Give each field whose menu she has changed, and no other."""
    owner = owner_of(file.argument)
    fields = {
        name: _value(name, text.strip())
        for name in menus_of(file)
        if (text := request.form.get(f"{owner}-{name}"))
        not in (None, field_text(file.mapping, name))
    }
    if roles := _changed_roles(file):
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
            _give(uploads, file, {name: remedy.arguments[keyword] for name, keyword in own.items()})


def _give(uploads: Uploads, file: FileReading, fields: dict[str, Any]) -> None:
    stale = {each: None for name in fields for each in _RESTING_ON.get(name, ())}
    uploads.correct(owner_of(file.argument), headings=headings_of(file), **stale | fields)
    # A keyword for all the files would overrule it.
    overruling = {"ranks" if name in ("best", "shape") else name for name in fields}
    uploads.options = {
        name: each for name, each in uploads.options.items() if name not in overruling
    }


def headings_of(file: FileReading) -> tuple[str, ...]:
    """From column 1. Of a file that could not be read, the row that she named, or the first."""
    if not file.columns:
        return tuple(next(iter(file.cells[(file.mapping.header or 1) - 1 :]), ()))
    by_number = {column.number: column.heading for column in file.columns}
    return tuple(by_number.get(number, "") for number in range(1, max(by_number) + 1))


def _value(name: str, text: str) -> Any:
    if text and name == "indifferent_if_empty":
        return text == "True"
    if not text or name == "unacceptable" or MENUS[name].options is not None:
        return text or None
    words = text.replace(",", " ").split()
    if not all(word.isdecimal() and len(word) < 9 for word in words):
        raise InputError(f"{MENUS[name].label}: write a whole number, not “{text}”.")
    return tuple(map(int, words)) if name == "skip_rows" else int(words[0]) if words else None


def _changed_roles(file: FileReading) -> dict[str, Any]:
    owner, before = owner_of(file.argument), column_roles(file)
    sent = {
        column: request.form.get(f"{owner}-column-{column}", was) for column, was in before.items()
    }
    changed = {column: role for column, role in sent.items() if role != before[column]}
    for column, role in changed.items():
        if role in ROLES and role not in _OF_SEVERAL_COLUMNS:
            if list(changed.values()).count(role) > 1:
                raise InputError(f"Only one column can be marked as {ROLE_WORDS[role]}.")
            sent |= {each: "ignore" for each in sent if each != column and sent[each] == role}
    old, new = _fields_of(before), _fields_of(sent)
    fields = {role: new.get(role, ()) for role in ROLES if old.get(role) != new.get(role)}
    if changed:  # of the unused columns, only those that she named are given
        unused = [each for each in sent if sent[each] == "ignore" != before[each]]
        given = file.mapping.ignore if file.mapping.gives("ignore") else ()
        still = [each for each in given or () if sent.get(int(each)) == "ignore"]
        fields["ignore"] = (*still, *unused) or None
    return fields


def _fields_of(roles: dict[int, str]) -> dict[str, Any]:
    """Columns with one number tie."""
    columns: dict[str, tuple[int, ...]] = defaultdict(tuple)
    for column, role in roles.items():
        columns[role] += (column,)
    turns = [columns[turn] for turn in sorted(filter(str.isdecimal, columns), key=int)]
    numbered = tuple(tied if len(tied) > 1 else tied[0] for tied in turns)
    return columns | ({"choices": numbered} if numbered else {})


def without_columns(given: Mapping) -> Mapping:
    """What can be tried on another file, to find its headings."""
    return given.giving(**dict.fromkeys((*ROLES, *_ROW_RANGE)))


def carried_over(given: Mapping, file: FileReading) -> Mapping | None:
    """Her corrections for a file that replaces another, if it has all of that one's headings."""
    old, new = given.headings, headings_of(file)
    given = given.giving(**dict.fromkeys(_ROW_RANGE))  # or rows that were added would be cut off
    if old == new:
        return given
    if not all(heading and old.count(heading) == new.count(heading) == 1 for heading in old):
        return None

    def moved(columns: Any) -> Any:
        if isinstance(columns, tuple):
            return tuple(map(moved, columns))
        return new.index(old[columns - 1]) + 1 if isinstance(columns, int) else columns

    return replace(given, headings=new, **{role: moved(getattr(given, role)) for role in ROLES})
