"""The flags that set the fields of a file's Mapping."""

from argparse import SUPPRESS
from collections.abc import Callable
from pathlib import Path
from typing import Any

Add = Callable[..., object]

_COLUMN: dict[str, Any] = {"metavar": "COLUMN"}
_COLUMNS = _COLUMN | {"nargs": "+", "action": "extend"}
_ROW: dict[str, Any] = {"type": int, "metavar": "ROW"}
_MARKS = "comma, semicolon, tab, bar, colon or space"

_OF_ANY_FILE: dict[str, dict[str, Any]] = {
    "layout": {"choices": ("rows", "columns"), "help": "which of the two each agent has"},
    "header": _ROW | {"help": "the header's row, or 0 for none"},
    "first-row": _ROW | {"help": "the first row to read"},
    "last-row": _ROW | {"help": "the last row to read, or 0 for the file's"},
    "skip-rows": _ROW | {"nargs": "*", "help": "rows that are titles or totals"},
    "ignore": _COLUMNS | {"help": "columns that do not matter"},
    "numbered-from": {"type": int, "metavar": "N", "help": "no column has names: count the rows"},
    "email": _COLUMN | {"help": "the column of addresses"},
    "sheet": {"metavar": "NAME", "help": "the workbook's sheet, or the JSON key"},
    "separator": {"metavar": "MARK", "help": _MARKS},
    "encoding": {"metavar": "NAME", "help": "the code page of this file alone"},
}
_OF_A_SIDE: dict[str, dict[str, Any]] = {
    "best": {"choices": ("high", "low"), "help": "which of the side's numbers are better"},
    "shape": {
        "choices": ("lists", "entries", "grid", "order"),
        "help": "a row for each list, or for each entry; a grid of numbers; or one shared order",
    },
    "names": _COLUMN | {"action": "append", "help": "the names; twice for first and last names"},
    "choices": _COLUMN | {"nargs": "+", "help": "best first; A..B is a range, and A=B a tie"},
    "number": _COLUMN | {"help": "each entry's rank or score"},
    "time": _COLUMNS | {"help": "when each answer was sent"},
    "list-separator": {"metavar": "MARK", "help": "between the names in one cell"},
    "unacceptable": {"metavar": "VALUE", "help": "as --unacceptable, for this side alone"},
}
_OF_POSITIONS = {
    "group": _COLUMN | {"help": "the column of each position's group"},
    "minimum": _COLUMN | {"help": "the column of each position's minimum"},
}


def add_layout(add: Add) -> None:
    """For the two sides' files. The help shows the applicants' flags, which stand for both."""
    for name, options in (_OF_A_SIDE | _OF_ANY_FILE).items():
        add(f"--applicant-{name}", **options)
        add(f"--position-{name}", **options | {"help": SUPPRESS})
    add("--mapping", type=Path, metavar="FILE", help="read the files as this saved mapping says")
    add("--save-mapping", type=Path, metavar="FILE", help="write how the files were read, as JSON")
    add("--strict", action="store_true", help="refuse if a guess could change the matching")


def add_seats(add: Add) -> None:
    about = "the column of seats, in the seats table or else in the positions' lists"
    add("--seats-column", **_COLUMN, help=about)
    about = "the column of positions there; --seats-header and the like exist too"
    add("--seats-names", **_COLUMN, help=about)
    for name, options in _OF_POSITIONS.items():
        add(f"--seats-{name}", **options)
    for name, options in [*_OF_ANY_FILE.items(), ("seats", _COLUMN), *_OF_POSITIONS.items()]:
        owner = "seats" if name in _OF_ANY_FILE else "position"
        add(f"--{owner}-{name}", **options | {"help": SUPPRESS})
