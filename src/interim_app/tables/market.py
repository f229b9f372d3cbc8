"""A market, or one side's lists, from whatever files people hold, with how they were read."""

from dataclasses import dataclass
from typing import Any

from interim.errors import InputError
from interim_app.tables import shapes
from interim_app.tables.convert import read_sides
from interim_app.tables.formats.sources import open_source
from interim_app.tables.headings import NAMES, RANKS
from interim_app.tables.inputs import Inputs
from interim_app.tables.matrices import with_mean_priors as with_mean_priors
from interim_app.tables.reading import FileReading, Reading
from interim_app.tables.sheet import Row, Source, recording
from interim_app.tables.table import Seats, StatedPairs


@dataclass(frozen=True)
class StatedMarket:
    pairs: StatedPairs
    seats: Seats
    emails: dict[str, dict[str, str]]  # by side, and then by name
    reading: Reading


@dataclass(frozen=True)
class SideLists:
    lists: dict[str, list[list[str]]]  # each sender's partners, best first, in groups that tie
    emails: dict[str, str]
    reading: Reading
    unknown: dict[tuple[str, str], str]  # where each side's unknown names first stand


def preview(source: Source, encoding: str | None = None) -> list[Row]:
    """The first rows of a file, even of one that cannot be read as preferences."""
    return max(open_source(source, "table", encoding).pages, key=shapes.wide_rows).head[:12]


def read_market(seats: Source | None = None, **arguments: Any) -> StatedMarket:
    """Takes the arguments with which `interim.match` reads lists and matrices."""
    inputs = Inputs.parse(arguments)
    with recording() as reading:
        pairs, room = read_sides(inputs, seats)
    for name in inputs.given():
        source = getattr(inputs, name)
        cells = preview(source, inputs.encoding)
        reading.files.append(FileReading(name, str(source), cells))
    reading.applicants, reading.positions = len(pairs.applicants), len(room.positions)
    reading.total_seats, reading.seats_given = int(room.counts.sum()), room.given
    return StatedMarket(pairs, room, {side: {} for side in NAMES}, reading)


def read_side(
    source: Source, side: str, applicants: list[str], positions: list[str], **arguments: Any
) -> SideLists:
    """Some lists of one side, in a market whose names are known. Other names stay as written."""
    market = read_market(**{f"{side}_lists": source}, **arguments)
    pairs, own = market.pairs, NAMES.index(side)
    known = applicants, positions
    ranks: dict[str, dict[float, list[str]]] = {}
    for i, j, rank in zip(pairs.applicant, pairs.position, pairs.numbers[RANKS[own]], strict=True):
        names = pairs.applicants[i], pairs.positions[j]
        ranks.setdefault(names[own], {}).setdefault(rank, []).append(names[1 - own])
    found = pairs.applicants, pairs.positions
    unknown = {
        (NAMES[k], name): pairs.label for k in (0, 1) for name in found[k] if name not in known[k]
    }
    lists = {name: [tiers[rank] for rank in sorted(tiers)] for name, tiers in ranks.items()}
    return SideLists(lists, market.emails[side], market.reading, unknown)


def try_reading(seats: Source | None = None, **arguments: Any) -> Reading:
    """What `read_market` makes of the files, in silence. A refusal is the reading's `error`."""
    try:
        with recording(quiet=True):
            return read_market(seats, **arguments).reading
    except InputError as error:
        return Reading(error=str(error))
