"""Her corrections to a file, kept for another that takes its place."""

from dataclasses import replace
from typing import Any

from interim_app.tables.mapping import ROLES, Mapping
from interim_app.web.menus import ROW_RANGE


def without_columns(given: Mapping) -> Mapping:
    """What can be tried on the new file, to find its headings."""
    return given.giving(**dict.fromkeys((*ROLES, *ROW_RANGE)))


def carried_over(given: Mapping, headings: tuple[str, ...]) -> Mapping | None:
    """For a file with these headings, if all of the old file's are among them."""
    old = given.headings
    given = given.giving(**dict.fromkeys(ROW_RANGE))  # or rows that were added would be cut off
    if old == headings:
        return given
    if not old or not all(each and old.count(each) == headings.count(each) == 1 for each in old):
        return None

    def moved(columns: Any) -> Any:
        if isinstance(columns, tuple):
            return tuple(map(moved, columns))
        return headings.index(old[columns - 1]) + 1 if isinstance(columns, int) else columns

    return replace(given, **{role: moved(getattr(given, role)) for role in ROLES})
