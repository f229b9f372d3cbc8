"""Take in revised lists. A sender's list replaces all her ranks, and nothing else."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import polars as pl

from interim.errors import InputError
from interim.market.priors import RULED_OUT
from interim_app.season.changes import Changes, Entry, Questions
from interim_app.season.doubts import is_indifferent
from interim_app.season.edits import (
    other_side,
    set_people,
    taking_lists,
    with_new_positions,
    with_side,
)
from interim_app.season.sent_lists import SPELLINGS_APART, Names, SentLists, read_sent
from interim_app.season.settings import REFUSED
from interim_app.season.state import Person, Season
from interim_app.store.people import ALSO_SPELT, EMAIL, LIST_SENT, NAME, SIDE
from interim_app.store.statuses import DECLINED, LEFT_OFF_BY, REVISED_BY, meanings
from interim_app.tables.headings import NAMES, RANKS, STATUS
from interim_app.tables.sheet import Source, say

_RANK_OF = dict(zip(NAMES, RANKS, strict=True))
_LONGEST_SPELT_OUT = 8  # partners


def revise(
    season: Season,
    applicant_lists: Source | None = None,
    position_lists: Source | None = None,
    *,
    left_off: str | None = None,
    newcomers: Collection[str] = (),
    same_as: Mapping[str, str | None] | None = None,
    **reading: Any,
) -> tuple[Season, Changes]:
    """Raises `Questions` unless the arguments answer them all. `next_round` describes those."""
    if not season.on_ranks:
        raise InputError(
            f"{season.table.label}: revised lists need a season on ranks, with the columns "
            f"{' and '.join(RANKS)}. This one has priors and values, so type the values in."
        )
    settings = replace(season.settings, left_off=left_off or season.settings.left_off)
    names = Names(season, [newcomers] if isinstance(newcomers, str) else newcomers, same_as or {})
    sources = zip(NAMES, (applicant_lists, position_lists), strict=True)
    sent = [
        read_sent(source, side, names, reading) for side, source in sources if source is not None
    ]

    changes = Changes(newcomers=list(names.newcomers))
    rows = _with_new_pairs(season, sent, names.newcomers)
    pairs = _Pairs(season, rows)
    undecided = [entry for lists in sent for entry in pairs.left_off(lists)]
    if names.unknown or (undecided and settings.left_off is None):
        raise Questions(list(names.unknown.values()), [] if settings.left_off else undecided)
    names.require_newcomers_seen()
    for lists in sent:
        pairs.take_in(lists, settings.left_off == REFUSED, changes)
    for lists in sent:
        changes.not_returned.extend(pairs.not_returned(lists))

    new_positions = [name for side, name in names.newcomers if side == NAMES[1]]
    for name in new_positions:
        say(f"{name} is a new position, with one seat until the seats table says otherwise")
    seats = with_new_positions(season.seats, new_positions)
    revised = season.edited(pairs.rows, seats, settings=settings)
    for side, name in names.newcomers:
        if name not in revised.everyone.filter(side=side)[NAME]:
            raise InputError(f"the newcomer {name!r} lists nobody, and nobody lists her")
    return _with_details_of_senders(revised, sent, names.spellings), changes


def _with_new_pairs(
    season: Season, sent: list[SentLists], newcomers: Collection[Person]
) -> pl.DataFrame:
    """A side that has no rank for a new pair did not list it, unless it never had the chance."""
    rows = taking_lists(season.pairs)
    listed = pl.concat([rows.select(NAMES).clear(), *(each.entries.select(NAMES) for each in sent)])
    added = listed.unique(maintain_order=True).join(rows, NAMES, "anti", maintain_order="left")
    has_newcomer = pl.any_horizontal(
        pl.col(side).is_in([name for its_side, name in newcomers if its_side == side])
        for side in NAMES
    )
    for side, column in _RANK_OF.items():
        rank = pl.when(~has_newcomer).then(RULED_OUT)
        if is_indifferent(season.table, side):
            is_new = pl.col(side).is_in([name for its, name in newcomers if its == side])
            rank = pl.when(~is_new).then(1.0)
        added = added.with_columns(rank.alias(column))
    return pl.concat([rows, added.with_columns(pl.lit("").alias(STATUS))], how="diagonal")


class _Pairs:
    """The season's rows and then the new ones, as each side's lists rewrite them."""

    def __init__(self, season: Season, rows: pl.DataFrame) -> None:
        self.rows = rows
        added = rows.height - season.pairs.height
        self.held = pl.Series(season.table.held).extend_constant(False, added)
        self.booked = pl.Series(season.progress.booked).extend_constant(False, added)
        self.is_new = pl.int_range(rows.height, eager=True) >= season.pairs.height
        # Nobody need list a partner who has gone.
        is_gone = ~season.progress.both(~season.withdrawn)
        self.is_gone = pl.Series(is_gone).extend_constant(False, added)
        self.is_gone |= meanings(rows) == DECLINED

    def left_off(self, lists: SentLists) -> list[Entry]:
        return self._entries(lists.side, self._compare(lists)["left_off"] & ~self.is_gone)

    def take_in(self, lists: SentLists, left_off_is_refused: bool, changes: Changes) -> None:
        side, compared = lists.side, self._compare(lists)
        sent, left_off = compared["sent"], compared["left_off"]
        # Someone whom she has met cannot be left off for want of a meeting. Someone who has gone
        # is not refused by being left off, and may come back.
        refused = left_off & ~self.is_gone & (self.held | left_off_is_refused)
        kept = left_off & ~refused
        rank = _merged_ranks(compared.with_columns(kept=kept)).fill_null(RULED_OUT)
        rank = rank.zip_with(sent, compared["old"])

        rows = self.rows.with_columns(rank.alias(_RANK_OF[side]))
        rows = with_side(rows, REVISED_BY, side, sent & self.held, ~kept)
        if kept.any() or LEFT_OFF_BY in rows.columns:
            rows = with_side(rows, LEFT_OFF_BY, side, sent, kept)
        self.rows = rows

        changes.old.extend((side, sender) for sender in lists.old)
        changes.refused.extend(self._entries(side, refused))
        changes.kept.extend(self._entries(side, kept & ~self.is_gone))
        changes.still_booked.extend(self._entries(side, sent & self.booked))
        present = compared.with_columns(now=rank).filter(~self.is_gone)
        _note_differences(lists, _lists(present, "old"), _lists(present, "now"), changes)

    def not_returned(self, lists: SentLists) -> list[Entry]:
        own, other = (self.rows[_RANK_OF[side]] for side in (lists.side, other_side(lists.side)))
        is_listed = self.is_new & self.rows[lists.side].is_in(lists.senders) & (own > RULED_OUT)
        return self._entries(lists.side, is_listed & (other == RULED_OUT))

    def _compare(self, lists: SentLists) -> pl.DataFrame:
        side = lists.side
        joined = self.rows.select(*NAMES, old=_RANK_OF[side]).join(
            lists.entries, on=NAMES, how="left", maintain_order="left"
        )
        sent = pl.col(side).is_in(lists.senders)
        left_off = sent & pl.col("rank").is_null() & pl.col("old").ne_missing(RULED_OUT)
        return joined.select(
            "old", new="rank", sender=side, partner=other_side(side), sent=sent, left_off=left_off
        )

    def _entries(self, side: str, where: pl.Series) -> list[Entry]:
        pairs = self.rows[side, other_side(side)].filter(where)
        return [(side, sender, partner) for sender, partner in pairs.iter_rows()]


def _merged_ranks(compared: pl.DataFrame) -> pl.Series:
    """The listed partners in their new order, and the kept ones in the places that they had.

    A kept partner who stood below or beside k of the listed ones goes after the new k-th.
    """
    old, new, kept = pl.col("old"), pl.col("new"), pl.col("kept")
    rows = compared.with_row_index().filter(new.is_not_null() | kept)
    rows = rows.with_columns(pl.when(old > RULED_OUT).then(old).fill_null(float("inf")))
    rows = rows.sort("sender", "old", "kept")
    rows = rows.with_columns(place=(~kept).cum_sum().over("sender"))
    places = rows.filter(~kept).select(
        "sender", place=new.rank("ordinal").over("sender"), after=new
    )
    rows = rows.join(places, on=["sender", "place"], how="left")
    order = pl.struct(
        level=pl.when(kept).then(pl.col("after").fill_null(0) + 0.5).otherwise(new),
        within=pl.when(kept).then(old).otherwise(0),
    )
    ranks = rows.select("index", rank=order.rank("dense").over("sender").cast(pl.Float64))
    blank = pl.repeat(None, compared.height, dtype=pl.Float64, eager=True)
    ranks = ranks.sort("index")
    return blank.scatter(ranks["index"], ranks["rank"])


def _lists(compared: pl.DataFrame, ranks: str) -> dict[str, list[str]]:
    """Each sender's list, with partners that tie written as one entry."""
    listed = compared.filter("sent", pl.col(ranks) > RULED_OUT).sort(ranks, "partner")
    tiers = listed.group_by("sender", ranks, maintain_order=True).agg(
        pl.col("partner").str.join(" = ")
    )
    return dict(tiers.group_by("sender").agg("partner").iter_rows())


def _note_differences(
    lists: SentLists, before: dict[str, list[str]], now: dict[str, list[str]], changes: Changes
) -> None:
    for sender in lists.senders:
        old, new = before.get(sender, []), now.get(sender, [])
        if old == new:
            changes.unchanged.append((lists.side, sender))
        elif (lists.side, sender) not in changes.newcomers:
            changes.changed.append((lists.side, sender, _difference(old, new)))


def _difference(old: list[str], new: list[str]) -> str:
    """The part of a list in which it differs, for people to read."""
    start = 0
    if max(len(old), len(new)) > _LONGEST_SPELT_OUT:
        same = [before == now for before, now in zip(old, new, strict=False)]
        start = [*same, False].index(False)

    def part(names: list[str]) -> str:
        end = start + _LONGEST_SPELT_OUT
        return (", ".join(names[start:end]) or "nobody") + (", ..." if names[end:] else "")

    opening = f"from place {start + 1}: " if start else ""
    return f"{opening}{part(new)} (was {part(old)})"


def _with_details_of_senders(
    season: Season, sent: list[SentLists], spellings: dict[Person, str]
) -> Season:
    """An address that the people sheet has already stays, as the coordinator may have mended it."""
    people = season.people_cells
    has_email = set(people.drop_nulls(EMAIL).select(SIDE, NAME).iter_rows())
    changes: dict[Person, dict[str, str]] = defaultdict(dict)
    for lists in sent:
        for name, address in lists.emails.items():
            if (lists.side, name) not in has_email:
                changes[lists.side, name][EMAIL] = address
        for name, time in lists.timestamps.items():
            changes[lists.side, name][LIST_SENT] = time
    for (side, typed), name in spellings.items():
        cells = changes[side, name]
        stored = people.filter(side=side, name=name)[ALSO_SPELT].str.join().item()
        earlier = cells.get(ALSO_SPELT, stored).split(SPELLINGS_APART)
        every = dict.fromkeys(each.strip() for each in [*earlier, typed] if each.strip())
        cells[ALSO_SPELT] = f"{SPELLINGS_APART} ".join(every)
    return set_people(season, changes) if changes else season
