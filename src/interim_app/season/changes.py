"""What revised lists changed, and the questions about them that only the coordinator can answer."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from interim.errors import InputError
from interim_app.season.settings import REFUSED, UNMET
from interim_app.store.people import LIST_SENT
from interim_app.tables.mapping import Mappings
from interim_app.tables.sheet import quoted

Entry = tuple[str, str, str]  # a side, a sender's name, and a partner or a description

_MOST_ASKED = 20
_TITLES = {
    "newcomers": "Newcomers",
    "changed": "Lists that changed",
    "unchanged": "Lists that came back the same (check that they are not old answers)",
    "old": f"Old answers, not used (to use one, clear its {LIST_SENT} on the people sheet)",
    "again": "Given before the results were marked, and now counted as sent after the interviews",
    "refused": "Left off a list, and so ruled out",
    "kept": "Left off a list, but kept until they meet",
    "not_returned": "New on a list, but not listed in return",
    "still_booked": "Sent a list, but an interview is still marked as booked (set statuses first)",
}


@dataclass(frozen=True)
class Changes:
    """Every row starts with a side and a name."""

    newcomers: list[tuple[str, str]] = field(default_factory=list)
    changed: list[Entry] = field(default_factory=list)
    unchanged: list[tuple[str, str]] = field(default_factory=list)
    old: list[tuple[str, str]] = field(default_factory=list)
    again: list[tuple[str, str]] = field(default_factory=list)
    refused: list[Entry] = field(default_factory=list)
    kept: list[Entry] = field(default_factory=list)
    not_returned: list[Entry] = field(default_factory=list)
    still_booked: list[Entry] = field(default_factory=list)

    mappings: Mappings = field(default_factory=dict)  # how the files were read

    def rows(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _TITLES}

    def sections(self) -> list[tuple[str, list[tuple[str, ...]]]]:
        """Titles, each with its rows, for people to read."""
        return [
            (title, [row[1:] for row in rows])
            for name, title in _TITLES.items()
            if (rows := getattr(self, name))
        ]


class Unknown(NamedTuple):
    side: str
    name: str
    where: str
    suggestions: list[str]  # known names that look like it, the nearest first


class Questions(InputError):
    """Lists that cannot be taken in until the coordinator says what they mean."""

    def __init__(self, unknown: list[Unknown], left_off: list[Entry]) -> None:
        self.unknown, self.left_off = unknown, left_off
        lines = [_about_a_name(each) for each in unknown[:_MOST_ASKED]]
        if len(unknown) > _MOST_ASKED:
            lines.append(f"and {len(unknown) - _MOST_ASKED:,} more unknown names")
        if left_off:
            lines.append(_about_left_off(left_off))
        super().__init__("\n".join(lines))


def _about_a_name(unknown: Unknown) -> str:
    known = unknown.suggestions[0] if unknown.suggestions else "NAME"
    return (
        f"{unknown.where}: the season has no {unknown.side} {quoted(unknown.name)}. "
        f'If it is a typo, add --same-as "{unknown.name}={known}". '
        f'If it is a newcomer, add --newcomer "{unknown.name}".'
    )


def _about_left_off(left_off: list[Entry]) -> str:
    _, sender, partner = left_off[0]
    more = f" ({len(left_off):,} such cases in all)" if len(left_off) > 1 else ""
    return (
        f"The list of {quoted(sender)} leaves off {quoted(partner)}{more}. If people list everyone "
        f"that they would accept, add --left-off {REFUSED}. If they may leave off those they have "
        f"not met, add --left-off {UNMET}. The workbook remembers your choice."
    )
