"""Give each of a wave's interviews a time. Either all times have a zone, or none has."""

from interim_app.season.times.reading import (
    AWAY_COLUMNS,
    TIMES_COLUMNS,
    read_absences,
    read_given_times,
    read_offered_zones,
    read_openings,
)
from interim_app.season.times.spans import Opening, Pair, Span, seconds_of, time_text
from interim_app.season.times.timetable import Timetable, clashes, free_times, give_times
from interim_app.season.times.zones import on_clock, zone_named, zone_names

__all__ = [
    "AWAY_COLUMNS",
    "TIMES_COLUMNS",
    "Opening",
    "Pair",
    "Span",
    "Timetable",
    "clashes",
    "free_times",
    "give_times",
    "on_clock",
    "read_absences",
    "read_given_times",
    "read_offered_zones",
    "read_openings",
    "seconds_of",
    "time_text",
    "zone_named",
    "zone_names",
]
