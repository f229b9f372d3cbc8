"""What may be told to applicants and positions: no score, advice or note, and only her own list."""

from collections import Counter, defaultdict

import polars as pl

from interim_app.season.calendar_changes import former_times, with_changes_counted
from interim_app.season.cancellations import ENDED
from interim_app.season.clocks import Clocks
from interim_app.season.letters import News, Owed
from interim_app.season.said import Tiers, present_lists
from interim_app.season.state import Person, Season
from interim_app.season.times import Pair
from interim_app.store.people import EMAIL, NAME, PLACE, SIDE, WITHDRAWN
from interim_app.store.statuses import CANCELLED, CANCELLED_BECAUSE, MISSED, SEQUENCE
from interim_app.tables.headings import NAME_COLUMNS

APPLICANT, POSITION = NAME_COLUMNS


def news_of(season: Season) -> News:
    """The wave's interviews, even those that have been held, or else the final matching."""
    clocks, settings, fixed = Clocks(season), season.settings, season.rules_in_force.fixed
    rows = _one_row_a_meeting(season)
    standing, cancelled = rows.filter(pl.col("state") != CANCELLED), rows.filter(state=CANCELLED)
    # She may have typed over a time in the workbook since it was written.
    counted = with_changes_counted(
        season.pairs.join(season.interviews, on=NAME_COLUMNS, how="semi")
    )
    times = clocks.given(standing)
    former = clocks.given(former_times(counted).join(rows, on=NAME_COLUMNS, how="semi"))
    former |= clocks.given(cancelled)
    clocks.require_comparable((pair[1], span) for pair, span in (times | former).items())
    zones = zip(NAME_COLUMNS, (clocks.applicant_zones, clocks.position_zones), strict=True)
    positions = [*season.table.positions, *fixed.values()]
    return News(
        applicants=list(dict.fromkeys([*season.table.applicants, *fixed])),
        positions=list(dict.fromkeys(map(season.rules.host, positions))),
        interviews=[clocks.meeting(pair) for pair in standing.select(NAME_COLUMNS).rows()],
        times=times,
        matching=season.matching,
        emails=_emails(season),
        withdrawn=_withdrawn(season),
        wave=season.wave or None,
        cancelled=[clocks.meeting(pair) for pair in cancelled.select(NAME_COLUMNS).rows()],
        former_times=former,
        sequences=_sequences(clocks, counted),
        zones={(side, name): zone for side, own in zones for name, zone in own.items()},
        places=_places(season, clocks, rows),
        groups=season.rules.groups,
        fixed=fixed.keys(),
        owed={} if season.is_final else _owed(season),
        paragraph=(settings.final_paragraph if season.is_final else settings.paragraph) or "",
        season_id=season.id,
    )


def _one_row_a_meeting(season: Season) -> pl.DataFrame:
    """A meeting with a group may have been dropped for one position, and booked for another."""
    rows, state = season.interviews.filter("in_wave"), pl.col("state")
    if season.is_final:
        rows = rows.filter(state == CANCELLED, pl.col(CANCELLED_BECAUSE) == ENDED)
    if not season.rules.groups:
        return rows
    rows = rows.sort(state == CANCELLED, state == MISSED, maintain_order=True)
    meeting = pl.struct(APPLICANT, pl.col(POSITION).replace(season.rules.groups))
    return rows.filter(meeting.is_first_distinct())


def _sequences(clocks: Clocks, counted: pl.DataFrame) -> dict[Pair, int]:
    """Each booking of a meeting after its first is a change too."""
    versions: Counter[Pair] = Counter()
    for applicant, position, changes in counted.select(*NAME_COLUMNS, SEQUENCE).iter_rows():
        versions[clocks.meeting((applicant, position))] += 1 + (changes or 0)
    return {meeting: count - 1 for meeting, count in versions.items()}


def _addressee(season: Season, side: str, name: str) -> Person:
    return side, season.rules.host(name) if side == POSITION else name


def _emails(season: Season) -> dict[Person, str]:
    """A group that has no address of its own is written to at those of its positions."""
    rows = season.people_cells.select(SIDE, NAME, EMAIL).drop_nulls().iter_rows()
    own = {(side, name): address for side, name, address in rows}
    theirs = defaultdict(set)
    for person, address in own.items():
        theirs[_addressee(season, *person)].add(address)
    return {person: own.get(person) or "; ".join(sorted(all_)) for person, all_ in theirs.items()}


def _withdrawn(season: Season) -> set[Person]:
    """A group has withdrawn once all its positions have."""
    gone, staying = (
        {_addressee(season, *person) for person in people.select(SIDE, NAME).iter_rows()}
        for people in (season.people.filter(WITHDRAWN), season.people.filter(~pl.col(WITHDRAWN)))
    )
    return gone - staying


def _places(season: Season, clocks: Clocks, rows: pl.DataFrame) -> dict[Pair, str]:
    given = dict(season.people_cells.filter(side=POSITION).select(NAME, PLACE).iter_rows())
    return {
        clocks.meeting(pair): place
        for pair in rows.select(NAME_COLUMNS).iter_rows()
        if (place := given.get(season.rules.host(pair[1])) or given.get(pair[1]))
    }


def _owed(season: Season) -> dict[Person, Owed]:
    partners: dict[Person, set[str]] = defaultdict(set)
    for side, name, partner in season.unanswered:
        partners[_addressee(season, side, name)].add(partner)
    lists: dict[Person, dict[str, Tiers]] = defaultdict(dict)
    present = present_lists(season) if partners else {}
    for person, tiers in present.items():
        addressee = _addressee(season, *person)
        if addressee == person or addressee not in present:  # a group may have one list for all
            lists[addressee][person[1]] = tiers
    return {
        person: Owed(own, lists[person] if season.on_ranks else None)
        for person, own in partners.items()
    }
