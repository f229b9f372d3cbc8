"""The most that a file may hold. Each is far above what people bring."""

from typing import Any

from interim.errors import InputError

MAX_BYTES = 2 * 10**9
MAX_UNPACKED_BYTES = 10**9  # of a workbook, and of the text in one sheet
MAX_ROWS = 1_048_576  # that a spreadsheet program can open
MAX_SHEET_CELLS = 15_000_000
MAX_MERGED_CELLS = 500_000  # that get their text from a merged one
MAX_CELL_LENGTH = 1_000_000  # a cell may hold a whole list, or an essay that is never read
MAX_CELL_BYTES = 4 * MAX_CELL_LENGTH  # in UTF-8
MAX_LINE_BYTES = 4 * 10**6
MAX_NAME_LENGTH = 1_000
MAX_JSON_DEPTH = 20

LONG_CELL = f"a cell has over {MAX_CELL_LENGTH:,} characters, which is the limit. Shorten it."
LONG_NAME = f"a name has over {MAX_NAME_LENGTH:,} characters, which is the limit. Shorten it."
DEEP_JSON = f"brackets are nested over {MAX_JSON_DEPTH} deep, which is the limit. Write flat lists."


def require_plain_json(parsed: Any, label: str) -> None:
    """That it is neither too deep, nor holds too long a text."""
    level = [parsed]
    for _ in range(MAX_JSON_DEPTH):
        members = ([*each, *each.values()] if type(each) is dict else each for each in level)
        level = [inner for each in members for inner in each if _needs_a_look(inner)]
        if any(type(each) is str for each in level):
            raise InputError(f"{label}: {LONG_CELL}")
    if level:
        raise InputError(f"{label}: {DEEP_JSON}")


def _needs_a_look(member: Any) -> bool:
    return len(member) > MAX_CELL_LENGTH if type(member) is str else type(member) in (list, dict)
