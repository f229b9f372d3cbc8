"""What may be told to applicants and positions: no rank, score, advice or note."""

from interim_app.season.letters import News
from interim_app.season.state import Season
from interim_app.season.timing import given_times
from interim_app.store.people import EMAIL, NAME, SIDE, WITHDRAWN


def news_of(season: Season) -> News:
    """The interviews that are booked, or the final matching."""
    people, booked = season.people, season.progress.booked
    emails = people.drop_nulls(EMAIL).select(SIDE, NAME, EMAIL)
    return News(
        applicants=season.table.applicants,
        positions=season.table.positions,
        interviews=season.progress.named(booked),
        times=given_times(season, booked),
        matching=season.matching,
        emails={(side, name): address for side, name, address in emails.iter_rows()},
        withdrawn=set(people.filter(WITHDRAWN).select(SIDE, NAME).iter_rows()),
        wave=season.wave or None,
    )
