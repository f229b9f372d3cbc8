"""The flags that must stay the same all season. A workbook's status sheet records them."""

import re

from interim.errors import InputError
from interim_app.tables.headings import RANKS
from interim_app.tables.sheet import warn
from interim_app.tables.table import Table

STATUS_SHEET, LASTING = "status", "Use in every wave: "
_RANKS = "--ranks"


def lasting_flags(table: Table, proposing: str, seed: int | None) -> list[str]:
    flags = [_RANKS] if table.ranked and RANKS[0] not in table.stated else []
    flags += ["--proposing positions"] if proposing == "positions" else []
    return flags + ([] if seed is None else [f"--seed {seed}"])


def require_ranks_as_recorded(table: Table) -> None:
    if _RANKS in _recorded_flags(table) and not table.ranked:
        raise InputError(f"{table.label}: its priors and values are ranks. Add {_RANKS}.")


def warn_of_dropped_flags(table: Table, flags: list[str]) -> None:
    if dropped := [flag for flag in _recorded_flags(table) if flag not in flags]:
        warn(f"{table.label}: planned with {' '.join(dropped)}, which this run does not have")


def _recorded_flags(table: Table) -> list[str]:
    sheets = table.workbook.sheets if table.workbook else []
    rows = (row for page in sheets if page.title == STATUS_SHEET for row in page.head)
    line = next((row[0] for row in rows if row[0].startswith(LASTING)), "")
    return re.findall(r"--\w+(?: \w+)?", line)
