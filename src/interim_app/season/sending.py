"""What may be told to applicants and positions: no score, advice or note, and only her own list."""

from collections import defaultdict

import polars as pl

from interim_app.season.calendar_changes import former_times, with_changes_counted
from interim_app.season.cancellations import ENDED
from interim_app.season.clocks import Clocks
from interim_app.season.letters import News, Owed
from interim_app.season.said import present_lists
from interim_app.season.state import Person, Season
from interim_app.store.people import EMAIL, NAME, PLACE, SIDE, WITHDRAWN
from interim_app.store.statuses import CANCELLED, CANCELLED_BECAUSE, SEQUENCE
from interim_app.tables.headings import NAMES


def news_of(season: Season) -> News:
    """The wave's interviews, even those that have been held, or else the final matching."""
    people, clocks, settings = season.people, Clocks(season), season.settings
    rows = season.interviews.filter("in_wave")
    if season.is_final:
        rows = rows.filter(pl.col("state") == CANCELLED, pl.col(CANCELLED_BECAUSE) == ENDED)
    standing, cancelled = rows.filter(pl.col("state") != CANCELLED), rows.filter(state=CANCELLED)
    # She may have typed over a time in the workbook since it was written.
    counted = with_changes_counted(season.pairs.join(rows, on=NAMES, how="semi"))
    times = clocks.given(standing)
    former = clocks.given(former_times(counted)) | clocks.given(cancelled)
    clocks.require_comparable((pair[1], span) for pair, span in (times | former).items())
    zones = clocks.applicant_zones, clocks.position_zones
    emails = people.drop_nulls(EMAIL).select(SIDE, NAME, EMAIL)
    return News(
        applicants=season.table.applicants,
        positions=season.table.positions,
        interviews=standing.select(NAMES).rows(),
        times=times,
        matching=season.matching,
        emails={(side, name): address for side, name, address in emails.iter_rows()},
        withdrawn=set(people.filter(WITHDRAWN).select(SIDE, NAME).iter_rows()),
        wave=season.wave or None,
        cancelled=cancelled.select(NAMES).rows(),
        former_times=former,
        sequences={row[:2]: row[2] or 0 for row in counted.select(*NAMES, SEQUENCE).iter_rows()},
        zones={
            (side, name): zone
            for side, own in zip(NAMES, zones, strict=True)
            for name, zone in own.items()
        },
        places=dict(people.filter(side=NAMES[1]).select(NAME, PLACE).drop_nulls().iter_rows()),
        owed={} if season.is_final else _owed(season),
        paragraph=(settings.final_paragraph if season.is_final else settings.paragraph) or "",
        season_id=season.id,
    )


def _owed(season: Season) -> dict[Person, Owed]:
    partners = defaultdict(list)
    for side, name, partner in season.unanswered:
        partners[side, name].append(partner)
    lists = present_lists(season) if partners else {}
    return {
        person: Owed(own, lists.get(person, []) if season.on_ranks else None)
        for person, own in partners.items()
    }
