"""Take a file of times, of absences or of people's details into a season."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from interim.errors import InputError
from interim_app.notes import Where, refusal, say, warn
from interim_app.season import times
from interim_app.season.edits import set_people
from interim_app.season.known_names import known_names
from interim_app.season.state import Season
from interim_app.store.columns import header_finder
from interim_app.store.people import EMAIL, PLACE, TIME_ZONE
from interim_app.tables.cells import tidy
from interim_app.tables.formats.pages import as_text
from interim_app.tables.formats.sources import open_source
from interim_app.tables.headings import NAME_COLUMNS, key
from interim_app.tables.picking import pick_columns
from interim_app.tables.sheet import Sheet, Source, listing, quoted

APPLICANT, POSITION = NAME_COLUMNS
_DAY = "day"
_HEADINGS = {
    "start": ("start", "start time", "start date", "starts", "from"),
    "end": ("end", "end time", "end date", "ends", "to", "until"),
    _DAY: ("date", "day"),
    "at_once": ("at once",),
    "minutes": ("minutes",),
    "wave": ("wave",),
    TIME_ZONE: ("time zone", "zone", "your time zone"),
    # Not every heading with that word: a referee's address must never get the applicant's letter.
    EMAIL: ("email", "email address", "your email", "contact email"),
    PLACE: ("place", "room", "venue", "location", "link", "video link", "meeting link"),
}


class Taken(NamedTuple):
    season: Season
    summary: str  # what was read, for her to check


def with_offered_times(season: Season, source: Source) -> Taken:
    """The file replaces the times of the positions that it names, in the waves that it names."""
    sheet = _timed_rows(source, "times", times.TIMES_COLUMNS, known_names(season, POSITION))
    rows = sheet.rows.to_list()
    openings = times.read_openings(sheet.cells, sheet.label, known_names(season, POSITION), rows)
    changed = season.edited(times=_replacing(season.times, sheet), keeps_final=True)
    positions = len({opening.position for opening in openings})
    return Taken(changed, f"Times offered: {len(openings):,}. Positions: {positions:,}.")


def with_absences(season: Season, source: Source) -> Taken:
    """The file replaces the absences of the applicants whom it names."""
    sheet = _timed_rows(source, "away", times.AWAY_COLUMNS, known_names(season, APPLICANT))
    away = _replacing(None, sheet)
    found = times.read_absences(
        away.cells, away.label, known_names(season, APPLICANT), away.rows.to_list()
    )
    changed = season.edited(away=_replacing(season.away, sheet), keeps_final=True)
    return Taken(changed, f"Absences: {away.cells.height:,}. Applicants: {len(found):,}.")


def with_details(season: Season, source: Source) -> Taken:
    """Addresses, zones and places from any table that names one side. A blank changes nothing."""
    details = EMAIL, TIME_ZONE, PLACE
    headings = [heading for detail in details for heading in _HEADINGS[detail]]
    sheet = _open(source, "people", [headings], "Email, Time zone, Place or Video link")
    sides = {APPLICANT: known_names(season, APPLICANT), POSITION: known_names(season, POSITION)}
    side, column, names = _names(sheet, sides)
    known = set(sides[side])
    if strangers := [name for name in names if name and name not in known]:
        problem = f"not in this season, and so left out: {listing(strangers)}"
        warn(problem, kind="unknown-names", where=sheet.label)

    changes: dict[tuple[str, str], dict[str, str]] = {}
    used = []
    for detail in details if side == POSITION else (EMAIL, TIME_ZONE):
        places = _columns_headed(sheet, detail)
        places = places if detail == PLACE else places[:1]  # such as both a room and a link
        used += [sheet.header[place] for place in places]
        texts = zip(*(sheet.cells.to_series(place) for place in places), strict=True)
        for row, (name, cells) in enumerate(zip(names, texts, strict=False)):
            if name in known and (text := ", ".join(filter(None, cells))):
                text = _checked(detail, text, sheet.at(row, sheet.header[places[0]]))
                earlier = changes.setdefault((side, name), {}).get(detail, text)
                if earlier != text:
                    problem = f"{quoted(name)} has {quoted(earlier)} too. The later row counts."
                    warn(problem, kind="two-details", where=sheet.at(row, sheet.header[places[0]]))
                changes[side, name][detail] = text
    if not changes:
        problem = f"has no address, zone or place for any {side}. Only a position has a place."
        raise refusal("no-details", sheet.label, problem)
    kind = "group" if {name for _, name in changes} <= {*season.rules.groups.values()} else side
    whom = f"{len(changes):,} {kind}{'s' * (len(changes) > 1)}"
    summary = f"Read {listing(used)} for {whom}, named under {quoted(sheet.header[column])}."
    return Taken(set_people(season, changes), summary)


def _checked(detail: str, text: str, where: Where) -> str:
    if detail == EMAIL and "@" not in text:
        raise refusal("bad-address", where, f"{quoted(text)} is not an email address.")
    try:
        return str(times.zone_named(text)) if detail == TIME_ZONE else text
    except InputError as error:
        raise refusal("bad-zone", where, str(error)) from None


def _open(source: Source, title: str, needs: list[list[str]], in_words: str) -> Sheet:
    """The table that has one of each of these lists of headings, as tidy text."""
    book = open_source(source, f"{title} table")
    page, place = book.choose(header_finder(needs), title)
    if place is None:
        raise refusal("missing-column", page.label, f"needs columns headed {in_words}.")
    sheet = page.with_dates_by_value().under(place).without_empty_rows()
    texts = {str(number): tidy(as_text(cells)) for number, cells in enumerate(sheet.cells)}
    return replace(sheet, cells=pl.DataFrame(texts))


def _columns_headed(sheet: Sheet, what: str) -> list[int]:
    keys = list(map(key, sheet.header))
    return [keys.index(key(heading)) for heading in _HEADINGS[what] if key(heading) in keys]


def _names(sheet: Sheet, sides: Mapping[str, Collection[str]]) -> tuple[str, int, list[str]]:
    """The column headed as a side, or else the first in which most rows name someone of one."""
    headed = [
        (side, k)
        for k, heading in enumerate(sheet.header)
        for side in sides
        if key(heading) == side
    ]
    for column in [k for _, k in headed[:1]] or range(len(sheet.header)):
        cells = sheet.cells.to_series(column)
        fitting = [side for side, _ in headed[:1]] or [
            side for side, known in sides.items() if 2 * cells.is_in(list(known)).sum() > len(cells)
        ]
        if len(fitting) == 1:
            return fitting[0], column, cells.to_list()
        if fitting:
            break
    problem = f"it is not clear which column has the names. Head it {' or '.join(sides)}."
    raise refusal("no-names", sheet.label, problem)


def _timed_rows(
    source: Source, title: str, columns: tuple[str, ...], known: Collection[str]
) -> Sheet:
    """Under our headings. A date may have a column of its own."""
    side = columns[0]
    if side == POSITION:
        needs = [list(_HEADINGS["start"]), list(_HEADINGS["end"])]
    else:
        needs = [[*_HEADINGS["start"], *_HEADINGS[_DAY]]]
    sheet = _open(source, title, needs, f"{side}, start and end")
    places: dict[str, int | None] = {side: _names(sheet, {side: known})[1]}
    places |= {
        name: next(iter(_columns_headed(sheet, name)), None) for name in (*columns[1:], _DAY)
    }
    if unused := [h for k, h in enumerate(sheet.header) if h.strip() and k not in places.values()]:
        say(f"these columns are not used: {listing(unused)}", "unread-column", sheet.label)
    sheet = pick_columns(sheet, places)
    cells = sheet.cells.fill_null("")
    # A day such as Monday, or one beside a start that has its own date, is only a label.
    day = pl.col(_DAY).str.strip_suffix(" 00:00:00")
    is_clock = pl.col("start").str.contains(r"^(\d{1,2}:.*)?$")
    start = pl.when(is_clock).then(day + " " + pl.col("start")).otherwise("start").str.strip_chars()
    cells = cells.with_columns(start.alias("start")).select(columns)
    return replace(sheet, header=list(columns), cells=cells, whole=cells)


def _replacing(old: Sheet | None, new: Sheet) -> Sheet:
    """A row of `new` that holds only a name just clears what that name had."""
    side, *others = new.header
    added = new.take(
        new.cells.select(pl.any_horizontal(pl.col(others) != "")).to_series().arg_true().to_numpy()
    )
    if old is None:
        return added
    rows = old.cells.hstack(old.whole.drop(old.cells.columns, strict=False).get_columns())
    rows = pl.DataFrame({cells.name: as_text(cells) for cells in rows})

    def keys(cells: pl.DataFrame) -> list[tuple[str, str]]:
        waves = cells["wave"] if "wave" in others else [""] * cells.height
        return list(zip(tidy(cells[side]), waves, strict=True))

    given = set(keys(new.cells))
    named = {name for name, _ in given}
    stays = [
        name not in named or (wave != "" and given.isdisjoint([(name, wave), (name, "")]))
        for name, wave in keys(rows)
    ]
    whole = pl.concat(
        [rows.filter(pl.Series(stays, dtype=pl.Boolean)), added.cells], how="diagonal"
    )
    numbers = pl.int_range(2, whole.height + 2, eager=True)
    return replace(old, cells=whole.select(new.header), rows=numbers, whole=whole)
