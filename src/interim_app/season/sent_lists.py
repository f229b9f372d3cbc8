"""The lists that one side sent back, with every name turned into one that the season knows."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import polars as pl

from interim.errors import InputError
from interim_app.notes import say
from interim_app.season.changes import Unknown
from interim_app.season.edits import require_known
from interim_app.season.list_rows import other_side
from interim_app.season.state import Person, Season
from interim_app.store.people import ALSO_SPELT, LIST_SENT, NAME, SENT_EARLY, SIDE
from interim_app.tables.headings import NAME_COLUMNS
from interim_app.tables.mapping import Mappings
from interim_app.tables.market import SideLists, read_side
from interim_app.tables.readers.newest import is_newer
from interim_app.tables.sheet import Source, listing, quoted

SPELLINGS_APART = ";"  # on the people sheet
_MOST_SUGGESTED_FOR = 200  # names; each search passes over everyone


@dataclass(frozen=True)
class SentLists:
    side: str
    senders: list[str]  # also those whose list is empty
    sent_by: dict[str, str]  # for a position whose list is its group's, that group
    entries: pl.DataFrame  # applicant, position and `rank`
    emails: dict[str, str]
    timestamps: dict[str, str]
    old: list[str]  # whose answers the season has had before. They are not among the senders.
    again: list[str]  # senders whose answers it has had too, but before their results
    mappings: Mappings


class UnknownNames:
    """Sorts the names that a season lacks into typos, newcomers and open questions."""

    def __init__(
        self, season: Season, newcomers: Collection[str], same_as: Mapping[str, str | None]
    ) -> None:
        self.season, self.allowed, self.same_as = season, newcomers, same_as
        self.known = dict(
            zip(NAME_COLUMNS, (season.table.applicants, season.table.positions), strict=True)
        )
        self.groups: dict[str, list[str]] = {}  # each may send one list for all its positions
        for position in season.table.positions:
            if group := season.table.hosts.get(position):
                self.groups.setdefault(group, []).append(position)
        self.newcomers: dict[Person, None] = {}
        self.spellings: dict[Person, str] = {}  # learnt now: what was typed, and who is meant
        self.unknown: dict[Person, Unknown] = {}
        known = {side: set(self.among(side, side)) for side in NAME_COLUMNS}
        spelt = season.people_cells.drop_nulls(ALSO_SPELT).select(SIDE, NAME, ALSO_SPELT)
        self._remembered: dict[Person, str] = {
            (side, spelling.strip()): name
            for side, name, spellings in spelt.iter_rows()
            for spelling in spellings.split(SPELLINGS_APART)
            if name in known[side]
        }

    def among(self, side: str, sending: str) -> list[str]:
        """The known names of a side, in a file of the lists of the `sending` side."""
        groups = self.groups if side == sending == NAME_COLUMNS[1] else {}
        return list(dict.fromkeys([*self.known[side], *groups]))

    def meant_by(self, person: Person, where: str, sending: str) -> str | None:
        """None for a name that is to be left out, or that is still to be asked about."""
        side, typed = person
        if typed in self.same_as:
            meant = self.same_as[typed]
            if not meant:
                say(f"{where}: {quoted(typed)} is left out")
                return None
            if meant in self.allowed and meant not in self.known[side]:
                self.newcomers[side, meant] = None
            elif meant not in self.among(side, sending):
                require_known(self.season, (side, meant))
            self.spellings[person] = meant
            return meant
        if typed in self.allowed:
            self.newcomers[person] = None
            return typed
        if person in self._remembered:
            return self._remembered[person]
        candidates = self.among(side, sending) if len(self.unknown) < _MOST_SUGGESTED_FOR else []
        self.unknown.setdefault(
            person, Unknown(*person, where, get_close_matches(typed, candidates))
        )
        return None

    def require_newcomers_seen(self) -> None:
        seen = {name for _, name in self.newcomers}.union(*self.known.values())
        if unseen := [name for name in self.allowed if name not in seen]:
            raise InputError(f"no list names the newcomer {listing(unseen)}. Check the spelling.")


def read_sent(source: Source, side: str, names: UnknownNames, reading: dict[str, Any]) -> SentLists:
    other = other_side(side)
    own = {key: value for key, value in reading.items() if not key.startswith(other)}
    found = read_side(
        source,
        side,
        *(names.among(each, side) for each in NAME_COLUMNS),
        remembered=names.season.mappings,
        **own,
    )
    _require_right_side(found, side, names)
    meant = {who: names.meant_by(who, where, side) for who, where in found.unknown.items()}
    senders = _senders(found, side, meant)
    timestamps = _by_sender(found.timestamps, senders)
    again = _sent_before_results(names.season, side, timestamps)
    old = [name for name in _old_answers(names.season, side, timestamps) if name not in again]
    for sender in old:
        del senders[sender], timestamps[sender]

    entries, owners = [], _owners(senders, names.groups if side == NAME_COLUMNS[1] else {})
    for sender, typed in owners.items():
        for rank, tier in enumerate(found.lists[typed], 1):
            entries += [(sender, meant.get((other, name), name), rank) for name in tier]
    schema = {side: pl.String, other: pl.String, "rank": pl.Float64}
    frame = pl.DataFrame(entries, schema, orient="row").drop_nulls()
    frame = frame.unique(NAME_COLUMNS, keep="first", maintain_order=True)
    emails = _by_sender(found.emails, senders)
    sent_by = {name: names.season.table.hosts[name] for name in owners if name not in senders}
    return SentLists(
        side, list(owners), sent_by, frame, emails, timestamps, old, again, found.mappings
    )


def _owners(senders: dict[str, str], groups: dict[str, list[str]]) -> dict[str, str]:
    """Whose list each one is. A group's is that of each of its positions that sent none itself."""
    owners: dict[str, str] = {}
    for sender, typed in senders.items():
        for owner in groups.get(sender, [sender]):
            owners[owner] = senders.get(owner, typed)
    return owners


def _require_right_side(found: SideLists, side: str, names: UnknownNames) -> None:
    """Or we would ask whether each position is a new applicant."""
    senders, other = set(found.lists), other_side(side)
    if senders.isdisjoint(names.known[side]) and senders.issubset(names.known[other]):
        if senders.isdisjoint([*names.allowed, *names.same_as]):
            problem = f"the {side}s' lists come from {other}s: {listing(list(found.lists))}"
            raise InputError(f"{problem}. Give them as the {other}s' lists.")


def _senders(found: SideLists, side: str, meant: Mapping[Person, str | None]) -> dict[str, str]:
    """Each sender's name in the season, and as she typed it."""
    senders: dict[str, str] = {}
    for typed in found.lists:
        sender = meant.get((side, typed), typed)
        if sender in senders:
            senders[sender] = _newer_spelling(found, side, senders[sender], typed)
        elif sender is not None:
            senders[sender] = typed
    return senders


def _newer_spelling(found: SideLists, side: str, one: str, other: str) -> str:
    """She has answered twice, and typed her name in two ways."""
    first, second = found.timestamps.get(one), found.timestamps.get(other)
    if first and second and is_newer(first, second) != is_newer(second, first):
        return one if is_newer(first, second) else other
    problem = f"{quoted(one)} and {quoted(other)} are one {side}, with two lists"
    raise InputError(f"the {side}s' lists: {problem}. Keep one.")


def _by_sender(cells: dict[str, str], senders: dict[str, str]) -> dict[str, str]:
    return {sender: cells[typed] for sender, typed in senders.items() if typed in cells}


def _old_answers(season: Season, side: str, timestamps: dict[str, str]) -> list[str]:
    """A form's export still holds the last answer of someone who has not answered again."""
    people = season.people_cells.filter(side=side).drop_nulls(LIST_SENT)
    last = dict(people.select(NAME, LIST_SENT).iter_rows())
    return [
        sender
        for sender, time in timestamps.items()
        if sender in last and not is_newer(time, last[sender])
    ]


def _sent_before_results(season: Season, side: str, timestamps: dict[str, str]) -> list[str]:
    """Their answers were taken in before this wave's results, so that they counted for nothing."""
    people = season.people_cells.filter(pl.col(SENT_EARLY) == str(season.wave), side=side)
    owing = {name for its_side, name, _ in season.unanswered if its_side == side}
    return [
        name
        for name, last in people.drop_nulls(LIST_SENT).select(NAME, LIST_SENT).iter_rows()
        if name in owing and name in timestamps
        if not is_newer(timestamps[name], last) and not is_newer(last, timestamps[name])
    ]
