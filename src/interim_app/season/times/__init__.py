"""Give each of a wave's interviews a time. All times are on one clock, with no time zone."""

from interim_app.season.times.reading import (
    AWAY_COLUMNS,
    TIMES_COLUMNS,
    read_absences,
    read_given_times,
    read_openings,
)
from interim_app.season.times.spans import Opening, Span, time_text
from interim_app.season.times.timetable import Timetable, give_times

__all__ = [
    "AWAY_COLUMNS",
    "TIMES_COLUMNS",
    "Opening",
    "Span",
    "Timetable",
    "give_times",
    "read_absences",
    "read_given_times",
    "read_openings",
    "time_text",
]
