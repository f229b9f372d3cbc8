"""The lists that one side sent back, with every name turned into one that the season knows."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import polars as pl

from interim.errors import InputError
from interim_app.season.changes import Unknown
from interim_app.season.edits import other_side, require_known
from interim_app.season.state import Person, Season
from interim_app.tables.headings import NAMES
from interim_app.tables.market import read_side
from interim_app.tables.people import ALSO_SPELT, NAME, SIDE
from interim_app.tables.sheet import Source, listing, quoted, say

SPELLINGS_APART = ";"  # on the people sheet
_MOST_SUGGESTED_FOR = 200  # names; each search passes over everyone


@dataclass(frozen=True)
class SentLists:
    side: str
    senders: list[str]  # also those whose list is empty
    entries: pl.DataFrame  # applicant, position and `rank`
    emails: dict[str, str]


class Names:
    """Sorts the names that a season lacks into typos, newcomers and open questions."""

    def __init__(
        self, season: Season, newcomers: Collection[str], same_as: Mapping[str, str | None]
    ) -> None:
        self.season, self.allowed, self.same_as = season, newcomers, same_as
        self.known = dict(
            zip(NAMES, (season.table.applicants, season.table.positions), strict=True)
        )
        self.newcomers: dict[Person, None] = {}
        self.spellings: dict[Person, str] = {}  # learnt now: what was typed, and who is meant
        self.unknown: dict[Person, Unknown] = {}
        spelt = season.people_cells.drop_nulls(ALSO_SPELT).select(SIDE, NAME, ALSO_SPELT)
        self._remembered: dict[Person, str] = {
            (side, spelling.strip()): name
            for side, name, spellings in spelt.iter_rows()
            for spelling in spellings.split(SPELLINGS_APART)
            if name in self.known[side]
        }

    def meant_by(self, person: Person, where: str) -> str | None:
        """None for a name that is to be left out, or that is still to be asked about."""
        side, typed = person
        if typed in self.same_as:
            meant = self.same_as[typed]
            if not meant:
                say(f"{where}: {quoted(typed)} is left out")
                return None
            if meant in self.allowed and meant not in self.known[side]:
                self.newcomers[side, meant] = None
            else:
                require_known(self.season, (side, meant))
            self.spellings[person] = meant
            return meant
        if typed in self.allowed:
            self.newcomers[person] = None
            return typed
        if person in self._remembered:
            return self._remembered[person]
        candidates = self.known[side] if len(self.unknown) < _MOST_SUGGESTED_FOR else []
        self.unknown.setdefault(
            person, Unknown(*person, where, get_close_matches(typed, candidates))
        )
        return None

    def require_newcomers_seen(self) -> None:
        seen = {name for _, name in self.newcomers}.union(*self.known.values())
        if unseen := [name for name in self.allowed if name not in seen]:
            raise InputError(f"no list names the newcomer {listing(unseen)}. Check the spelling.")


def read_sent(source: Source, side: str, names: Names, reading: dict[str, Any]) -> SentLists:
    other = other_side(side)
    own = {key: value for key, value in reading.items() if not key.startswith(other)}
    found = read_side(source, side, *names.known.values(), **own)
    meant = {person: names.meant_by(person, where) for person, where in found.unknown.items()}
    senders: dict[str, str] = {}
    entries = []
    for typed, tiers in found.lists.items():
        sender = meant.get((side, typed), typed)
        if sender is None:
            continue
        if senders.setdefault(sender, typed) != typed:
            both = f"{quoted(senders[sender])} and {quoted(typed)}"
            raise InputError(
                f"the {side}s' lists: {both} are one {side}, with two lists. Keep one."
            )
        for rank, tier in enumerate(tiers, 1):
            entries += [(sender, meant.get((other, name), name), rank) for name in tier]
    schema = {side: pl.String, other: pl.String, "rank": pl.Float64}
    frame = pl.DataFrame(entries, schema, orient="row").drop_nulls()
    emails = {name: found.emails[typed] for name, typed in senders.items() if typed in found.emails}
    return SentLists(
        side, list(senders), frame.unique(NAMES, keep="first", maintain_order=True), emails
    )
