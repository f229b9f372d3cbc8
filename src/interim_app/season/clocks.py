"""A season's times, each read on its owner's clock.

Zones count once any position has one. Until then all times are on one clock, which has no name.
A group stands in for its positions, so that its interviews cannot clash.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import tzinfo
from functools import cached_property

import polars as pl

from interim.errors import InputError
from interim_app.notes import refusal
from interim_app.season import times
from interim_app.season.known_names import known_names
from interim_app.season.state import Season, text_of
from interim_app.season.times import Opening, Pair, Span
from interim_app.store.people import NAME, TIME_ZONE
from interim_app.store.statuses import START
from interim_app.tables.headings import NAME_COLUMNS
from interim_app.tables.sheet import Sheet, quoted

APPLICANT, POSITION = NAME_COLUMNS


class Clocks:
    def __init__(self, season: Season) -> None:
        self._season = season

    @cached_property
    def position_zones(self) -> dict[str, tzinfo]:
        """Its own, or else the one on its rows of times, or else its group's or the season's."""
        sheet, host = self._season.times, self._season.rules.host
        if not self._season.offers_times and self._season.pairs[START].is_null().all():
            return {}
        own = (times.read_offered_zones(*_cells(sheet)) if sheet else {}) | self._own_zones(
            POSITION
        )
        of_hosts = {host(name): zone for name, zone in own.items()} | own
        names = known_names(self._season, POSITION)
        shared = {name: of_hosts[host(name)] for name in names if host(name) in of_hosts}
        return self._seasons_zone(POSITION) | shared | own

    @cached_property
    def applicant_zones(self) -> dict[str, tzinfo]:
        if not self.position_zones:
            return {}
        return self._seasons_zone(APPLICANT) | self._own_zones(APPLICANT)

    def meeting(self, pair: Pair) -> Pair:
        return pair[0], self._season.rules.host(pair[1])

    def openings(self, wave: int | None = None) -> list[Opening]:
        if self._season.times is None:
            return []
        cells, label, rows = _cells(self._season.times)
        names, groups = known_names(self._season, POSITION), self._season.rules.groups
        found = times.read_openings(cells, label, names, rows, self.position_zones, wave)
        return [
            each._replace(position=groups[each.position]) if each.position in groups else each
            for each in found
        ]

    def absences(self) -> dict[str, list[Span]]:
        if self._season.away is None:
            return {}
        cells, label, rows = _cells(self._season.away)
        names = known_names(self._season, APPLICANT)
        return times.read_absences(cells, label, names, rows, self.applicant_zones)

    def given(self, interviews: pl.DataFrame) -> dict[Pair, Span]:
        """The times of these rows of `Season.interviews`, by meeting."""
        table = self._season.table
        numbered = self._season.pairs.select(*NAME_COLUMNS, row=pl.Series(table.rows))
        cells = interviews.select(*NAME_COLUMNS, "start", "end").join(numbered, on=NAME_COLUMNS)
        rows = cells["row"].to_list()
        found = times.read_given_times(cells, table.label, rows, self.position_zones)
        return {self.meeting(pair): span for pair, span in found.items()}

    def require_comparable(self, spans: Iterable[tuple[str, Span]]) -> None:
        """Each comes with the name of its owner, on whose clock it was read."""
        owners = defaultdict(list)
        for name, span in spans:
            owners[span.has_zone].append(name)
        if len(owners) > 1:
            problem = (
                f"the times of {quoted(owners[True][0])} have a time zone, and those of "
                f"{quoted(owners[False][0])} have none, so they cannot be compared. Give that one "
                "a zone too, or set the season's."
            )
            raise refusal("no-zone", self._season.table.label, problem)

    def _seasons_zone(self, side: str) -> dict[str, tzinfo]:
        name = self._season.settings.time_zone
        everyone = known_names(self._season, side)
        return dict.fromkeys(everyone, self._zone(name, "the season")) if name else {}

    def _own_zones(self, side: str) -> dict[str, tzinfo]:
        people = self._season.people_cells.filter(side=side).select(NAME, TIME_ZONE).drop_nulls()
        return {name: self._zone(zone, quoted(name)) for name, zone in people.iter_rows()}

    def _zone(self, name: str, owner: str) -> tzinfo:
        try:
            return times.zone_named(name)
        except InputError as error:
            problem = f"the time_zone of {owner}: {error}"
            raise refusal("bad-zone", self._season.table.label, problem) from None


def _cells(sheet: Sheet) -> tuple[pl.DataFrame, str, list[int]]:
    return text_of(sheet), sheet.label, sheet.rows.to_list()
