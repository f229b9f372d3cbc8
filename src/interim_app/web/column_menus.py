"""The menu beside each column of a file, which gives that column its role in the Mapping."""

from collections import defaultdict
from typing import Any

from flask import request

from interim.errors import InputError
from interim_app.tables.inputs import owner_of
from interim_app.tables.mapping import GRID, HIGH, LISTS, ROLES, Mapping
from interim_app.tables.reading import FileReading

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
MOST_COLUMNS = 200  # that get a menu
_MOST_NUMBERED = 50  # choices in one menu


def headings_of(file: FileReading) -> tuple[str, ...]:
    """From column 1. Of a file that could not be read, the row that she named, or the first."""
    if not file.columns:
        return tuple(next(iter(file.cells[(file.mapping.header or 1) - 1 :]), ()))
    by_number = {column.number: column.heading for column in file.columns}
    return tuple(by_number.get(number, "") for number in range(1, max(by_number) + 1))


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


def changed_roles(file: FileReading) -> dict[str, Any]:
    """The fields that her changes to these menus give."""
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
