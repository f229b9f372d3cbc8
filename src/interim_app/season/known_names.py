"""Every name that a season's times and details may use."""

from typing import TYPE_CHECKING

from interim_app.tables.headings import NAME_COLUMNS

if TYPE_CHECKING:
    from interim_app.season.state import Season


def known_names(season: "Season", side: str) -> list[str]:
    """Also those that are in no pair: of groups, and of the two sides of a fixed place."""
    table, rules = season.table, season.rules
    if side == NAME_COLUMNS[0]:
        return list(dict.fromkeys([*table.applicants, *rules.fixed]))
    return list(dict.fromkeys([*table.positions, *rules.fixed.values(), *rules.groups.values()]))
