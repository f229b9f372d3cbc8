"""The Mapping, which says all of how one file is read, and its form as JSON."""

import json
import os
from collections import abc
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from interim.errors import InputError, require_choice, require_count
from interim.market.priors import MAX_PAIRS
from interim_app.notes import refusal

GIVEN, CONFIRMED, GUESSED = BASES = ("given", "confirmed", "guessed")
ROWS, COLUMNS = LAYOUTS = ("rows", "columns")
LISTS, ENTRIES, GRID, ORDER, SEATS = SHAPES = ("lists", "entries", "grid", "order", "seats")
LOW, HIGH = DIRECTIONS = ("low", "high")
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "colon": ":", "space": " "}
LIST_SEPARATORS = {"none": "", "newline": "\n", "greater": ">"} | SEPARATORS
ARGUMENTS = (
    *("applicant_lists", "position_lists", "applicant_priors", "position_priors"),
    *("applicant_values", "position_values", "seats"),
)
ROLES = ("names", "choices", "number", "seats", "group", "minimum", "time", "email", "ignore")
ANSWERS = ("same_names", "different_names")
BLANK = "blank"
VERSION = 1

ColumnName = str | int  # a heading, or a number from 1. "A..B" is a range, and "A.." runs on.
Columns = tuple[ColumnName, ...]

_ALLOWED = {
    "separator": SEPARATORS,
    "layout": LAYOUTS,
    "shape": SHAPES,
    "best": DIRECTIONS,
    "list_separator": LIST_SEPARATORS,
}
_COUNTS = ("header", "first_row", "last_row", "numbered_from")
_EXTENT = ("header", "first_row", "last_row", "skip_rows")
_MOST_BYTES = 10**7


@dataclass(frozen=True, kw_only=True)
class Mapping:
    """None is what nobody has said yet. `detect` fills that in, and changes nothing else.

    With a column for each list, rows and columns change places in all the fields after `layout`.
    A grid is never turned: its layout only says whose names start the rows.
    """

    sheet: str | None = None  # of a workbook, or a key of a JSON file
    encoding: str | None = None  # of text that is not Unicode
    separator: str | None = None  # of text
    layout: str | None = None  # which of the two each of the file's own agents has
    shape: str | None = None
    header: int | None = None  # its row, or 0 for none
    first_row: int | None = None  # of the agents or entries
    last_row: int | None = None  # or 0 to read to the end
    skip_rows: tuple[int, ...] | None = None  # such as titles among the rows

    # The ROLES. An empty tuple says that no column has that one.
    names: Columns | None = None  # two, for first and last names
    choices: tuple[ColumnName | Columns, ...] | None = None  # best first; an inner tuple is a tie
    number: Columns | None = None  # an entry's rank or score, or that in a shared order
    seats: Columns | None = None
    group: Columns | None = None
    minimum: Columns | None = None
    time: Columns | None = None  # when the answer was sent: the first of these that is filled
    email: Columns | None = None
    ignore: Columns | None = None

    numbered_from: int | None = None  # no column has names, and the first row's agent has this id
    best: str | None = None  # which numbers are better
    list_separator: str | None = None  # within a cell that holds a whole list
    unacceptable: float | str | None = None  # the number, or "blank", that rules a pair out
    indifferent_if_empty: bool | None = None  # a position with an empty list accepts everyone
    same_names: tuple[tuple[str, str], ...] | None = None  # these two hold for the whole market
    different_names: tuple[tuple[str, str], ...] | None = None

    headings: tuple[str, ...] = ()  # of the file for which it was made, from column 1
    basis: dict[str, str] = field(default_factory=dict)  # by field, where that is not GIVEN

    def __post_init__(self) -> None:
        for name in (*ROLES, *ANSWERS, "skip_rows"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, _as_tuple(value))
        object.__setattr__(self, "headings", tuple(map(str, _as_tuple(self.headings or ()))))
        for name in "separator", "list_separator":  # the mark itself may stand for its name
            words = [word for word, mark in LIST_SEPARATORS.items() if mark == getattr(self, name)]
            object.__setattr__(self, name, next(iter(words), getattr(self, name)))
        for name, value in self.stated().items():
            _require_valid(name, value)

    def stated(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in FIELDS if getattr(self, name) is not None}

    def basis_of(self, name: str) -> str | None:
        return None if getattr(self, name) is None else self.basis.get(name, GIVEN)

    def gives(self, name: str) -> bool:
        return self.basis_of(name) == GIVEN

    def giving(self, **changes: Any) -> "Mapping":
        """With these fields given, or with None taken back."""
        basis = {name: each for name, each in self.basis.items() if name not in changes}
        return replace(self, basis=basis, **changes)

    def over(self, saved: "Mapping") -> "Mapping":
        """The saved one, but for what this one says."""
        stated = self.stated()
        for name in "layout", "shape", "header", "numbered_from":
            if name in stated and getattr(saved, name) is not None:
                if stated[name] != getattr(saved, name):  # its columns mean nothing now
                    saved = saved.giving(**dict.fromkeys((*ROLES, *_EXTENT, "shape")))
        taken = {saved._heading(each) for role in ROLES for each in stated.get(role, ())}
        freed: dict[str, Any] = {
            role: tuple(each for each in columns if saved._heading(each) not in taken) or None
            for role in ROLES
            if taken and (columns := getattr(saved, role))
        }
        if taken:
            freed["ignore"] = None
        return replace(saved, **freed).giving(**stated)

    def _heading(self, column: Any) -> Any:
        if str(column).isdecimal() and column not in self.headings:
            return next(iter(self.headings[int(column) - 1 :]), "") or int(column)
        return column

    def to_dict(self) -> dict[str, Any]:
        stated = self.stated()
        basis = {each: [name for name in stated if self.basis_of(name) == each] for each in BASES}
        plain = {**stated, "headings": self.headings, **basis}
        return dict(json.loads(json.dumps(plain)))

    @classmethod
    def from_dict(cls, plain: Any) -> "Mapping":
        if not isinstance(plain, abc.Mapping):
            raise InputError('a mapping is an object such as {"best": "high"}')
        for name in plain:
            require_choice("field of a mapping", name, (*FIELDS, "headings", *BASES))
        stated = {name: value for name, value in plain.items() if name not in BASES}
        basis = {str(name): each for each in BASES[1:] for name in _as_tuple(plain.get(each, ()))}
        return cls(**stated, basis=basis)


FIELDS = tuple(each.name for each in fields(Mapping) if each.name not in ("headings", "basis"))

Mappings = dict[str, Mapping]  # by argument
MappingSource = str | os.PathLike[str] | abc.Mapping[str, Any]


def _as_tuple(value: Any, depth: int = 2) -> Any:
    if isinstance(value, str) or not isinstance(value, abc.Iterable) or not depth:
        return (value,) if depth == 2 else value
    return tuple(_as_tuple(each, depth - 1) for each in value)


def _require_valid(name: str, value: Any) -> None:
    if name in _ALLOWED:
        require_choice(name, value, list(_ALLOWED[name]))
    elif name in _COUNTS or name == "skip_rows":
        for count in value if name == "skip_rows" else [value]:
            require_count(name, count, 0, MAX_PAIRS)
    elif name in ANSWERS:
        for pair in value:
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise InputError(f"same_names and different_names take pairs, not {pair!r}")
    elif name in ROLES:
        columns = [one for each in value for one in _as_tuple(each)] if name == "choices" else value
        if not all(isinstance(each, str) or hasattr(each, "__index__") for each in columns):
            raise InputError(f"{name} takes headings, or numbers of columns, not {value!r}")
        if len(value) > 1 and name not in ("names", "choices", "time", "ignore"):
            raise InputError(f"only one column can be the {name}, not {value!r}")
    elif name == "unacceptable":
        try:
            float(0 if value == BLANK else value)
        except (TypeError, ValueError):
            raise InputError(f"{name} must be a number or '{BLANK}', not '{value}'") from None
    elif name == "indifferent_if_empty":
        require_choice(name, str(value), ("True", "False"))
    elif not isinstance(value, str):
        raise InputError(f"{name} must be text, not {value!r}")


def to_json(mappings: Mappings) -> str:
    """A line for each field, so that a person can read and edit it."""
    parts = [f'  "version": {VERSION}']
    for argument, mapping in mappings.items():
        lines = [
            f'    "{name}": {json.dumps(value, ensure_ascii=False)}'
            for name, value in mapping.to_dict().items()
        ]
        parts.append(f'  "{argument}": {{\n' + ",\n".join(lines) + "\n  }")
    return "{\n" + ",\n".join(parts) + "\n}\n"


def from_json(text: str | bytes) -> Mappings:
    """Each field keeps its basis."""
    try:
        return _from_plain(json.loads(text))
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON, at line {error.lineno}, column {error.colno}") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("not a mapping, which is JSON in UTF-8") from None


def _from_plain(plain: Any) -> Mappings:
    if not isinstance(plain, abc.Mapping):
        raise InputError('give a mapping for each input, as in {"applicant_lists": {...}}')
    if plain.get("version", VERSION) != VERSION:
        raise InputError(f"its version is {plain['version']!r}, and only {VERSION} is read")
    mappings = {name: each for name, each in plain.items() if name != "version"}
    for argument in mappings:
        require_choice("input", argument, ARGUMENTS)
    return {
        argument: each if isinstance(each, Mapping) else Mapping.from_dict(each)
        for argument, each in mappings.items()
    }


def load_mappings(source: MappingSource) -> Mappings:
    """From a file or a dict that the user passed, so that all in it counts as given."""
    is_path = isinstance(source, str | os.PathLike)
    try:
        if isinstance(source, str | os.PathLike):
            with Path(source).open("rb") as file:
                mappings = from_json(file.read(_MOST_BYTES))
        else:
            mappings = _from_plain(source)
    except (InputError, OSError) as error:
        problem = f"cannot be read: {error.strerror}" if isinstance(error, OSError) else str(error)
        raise refusal("bad-mapping", str(source) if is_path else "the mapping", problem) from None
    return {argument: replace(each, basis={}) for argument, each in mappings.items()}
