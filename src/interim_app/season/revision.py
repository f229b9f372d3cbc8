"""Take in revised lists. A sender's list replaces all her ranks, and nothing else."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from interim.errors import InputError
from interim.market.priors import RULED_OUT
from interim_app.notes import say
from interim_app.season.changes import Changes, Entry, Questions
from interim_app.season.edits import set_people
from interim_app.season.list_rows import (
    is_withdrawn,
    other_side,
    taking_lists,
    with_new_positions,
    with_side,
    with_unasked_pairs,
)
from interim_app.season.said import is_indifferent
from interim_app.season.sent_lists import SPELLINGS_APART, SentLists, UnknownNames, read_sent
from interim_app.season.settings import REFUSED, UNMET
from interim_app.season.state import Person, Season
from interim_app.store.people import ALSO_SPELT, EMAIL, LIST_SENT, NAME, SENT_EARLY, SIDE
from interim_app.store.statuses import DECLINED, LEFT_OFF_BY, REVISED_BY, meanings, sides_named
from interim_app.tables.headings import NAME_COLUMNS, RANKS, STATUS
from interim_app.tables.mapping import ROLES, Mappings
from interim_app.tables.sheet import Source

_RANK_OF = dict(zip(NAME_COLUMNS, RANKS, strict=True))
_OF_A_FORM = (*ROLES, "layout", "shape", "header", "best")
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
    names = UnknownNames(
        season, [newcomers] if isinstance(newcomers, str) else newcomers, same_as or {}
    )
    sources = zip(NAME_COLUMNS, (applicant_lists, position_lists), strict=True)
    sent = [
        read_sent(source, side, names, reading) for side, source in sources if source is not None
    ]

    changes = Changes(newcomers=list(names.newcomers))
    rows = _with_new_pairs(season, sent, names.newcomers)
    pairs = _Pairs(season, rows, names.newcomers)
    undecided = [entry for lists in sent for entry in pairs.undecided(lists)]
    if names.unknown or (undecided and settings.left_off is None):
        raise Questions(list(names.unknown.values()), [] if settings.left_off else undecided)
    names.require_newcomers_seen()
    for lists in sent:
        pairs.take_in(lists, settings.left_off, changes)
    for lists in sent:
        changes.not_returned.extend(pairs.not_returned(lists))
        changes.mappings.update(lists.mappings)

    new_positions = [name for side, name in names.newcomers if side == NAME_COLUMNS[1]]
    for name in new_positions:
        say(f"{name} is a new position, with one seat until the seats table says otherwise")
    seats = with_new_positions(season.seats, new_positions)
    mappings = _to_remember(season.mappings, changes.mappings)
    revised = season.edited(pairs.rows, seats, settings=settings, mappings=mappings)
    for side, name in names.newcomers:
        if not any(name in lists.entries[side] for lists in sent):
            raise InputError(f"the newcomer {name!r} lists nobody, and nobody lists her")
    return _with_details_of_senders(revised, season, sent, names.spellings), changes


def _to_remember(old: Mappings, new: Mappings) -> Mappings:
    """A stray file that needed no help does not displace what she has said about her form."""
    stated = {name for name, each in old.items() if any(map(each.gives, _OF_A_FORM))}
    stated -= {name for name, each in new.items() if any(map(each.gives, _OF_A_FORM))}
    return old | {name: each for name, each in new.items() if name not in stated}


def _with_new_pairs(
    season: Season, sent: list[SentLists], newcomers: Collection[Person]
) -> pl.DataFrame:
    """Where a pair has no row, both sides had the chance to list it, and neither did."""
    progress = season.progress
    has_no_rows = pl.Series(progress.count(np.ones_like(progress.met)) == 0)
    late = [*newcomers, *season.everyone.filter(has_no_rows).select(SIDE, NAME).iter_rows()]
    rows = with_unasked_pairs(season, taking_lists(season.pairs), late)
    listed = pl.concat(
        [rows.select(NAME_COLUMNS).clear(), *(each.entries.select(NAME_COLUMNS) for each in sent)]
    )
    added = listed.unique(maintain_order=True).join(
        rows, NAME_COLUMNS, "anti", maintain_order="left"
    )
    for side, column in _RANK_OF.items():
        # A shared order refuses nobody, and only its ranks for listed pairs were kept.
        had_chance = ~_came_back(season, other_side(side)) & (side != season.settings.shared_order)
        rank = pl.when(had_chance).then(RULED_OUT)
        added = added.with_columns(
            (pl.lit(1.0) if is_indifferent(season.table, side) else rank).alias(column)
        )
    return pl.concat([rows, added.with_columns(pl.lit("").alias(STATUS))], how="diagonal")


def _came_back(season: Season, side: str) -> pl.Expr:
    """Lists left her off while she was withdrawn.

    Release 0.3 gave her no rows with those who joined meanwhile, so nobody can say who did.
    """
    left_off = sides_named(season.pairs, LEFT_OFF_BY)[1 - NAME_COLUMNS.index(side)]
    left_off = left_off & (season.table.held | (season.settings.left_off != UNMET))
    return pl.col(side).is_in(season.pairs[side].filter(left_off).implode())


class _Pairs:
    """The season's rows and then the new ones, as each side's lists rewrite them."""

    def __init__(self, season: Season, rows: pl.DataFrame, newcomers: Collection[Person]) -> None:
        self.season, self.before, self.rows, self.newcomers = season, rows, rows, newcomers
        added = rows.height - season.pairs.height
        self.held = pl.Series(season.table.has_met).extend_constant(False, added)
        self.booked = pl.Series(season.progress.booked).extend_constant(False, added)
        self.is_new = pl.int_range(rows.height, eager=True) >= season.pairs.height
        # Nobody need list a partner who has gone.
        is_gone = pl.any_horizontal(is_withdrawn(season, side) for side in NAME_COLUMNS)
        self.is_gone = rows.select(is_gone).to_series() | (meanings(rows) == DECLINED)

    def undecided(self, lists: SentLists) -> list[Entry]:
        """Whom a list leaves off, where that could mean a refusal, or only no meeting yet."""
        compared = self._compare(lists)
        matters = compared["left_off"] & compared["matters"] & ~compared["first"]
        return self._entries(lists, matters & ~self.is_gone)

    def take_in(self, lists: SentLists, meaning: str | None, changes: Changes) -> None:
        side, compared = lists.side, self._compare(lists)
        sent, left_off, old = compared["sent"], compared["left_off"], compared["old"]
        # Someone whom she has met cannot be left off for want of a meeting, and a first list is
        # whole. Someone who has gone is not refused by being left off, and may come back.
        refused = left_off & ~self.is_gone & (self.held | compared["first"] | (meaning == REFUSED))
        is_answer = old.is_not_null() | (~self.is_gone & (meaning == UNMET))
        kept = left_off & ~refused & is_answer
        rank = _merged_ranks(compared.with_columns(kept=kept & old.is_not_null()))
        rank = rank.fill_null(old).scatter(refused.arg_true(), RULED_OUT)

        rows = self.rows.with_columns(rank.alias(_RANK_OF[side]))
        rows = with_side(rows, REVISED_BY, side, sent & self.held, ~kept)
        if kept.any() or LEFT_OFF_BY in rows.columns:
            rows = with_side(rows, LEFT_OFF_BY, side, sent & (rank.is_not_null() | kept), kept)
        self.rows = rows

        told = compared["matters"] & ~self.is_gone
        changes.old.extend((side, sender) for sender in lists.old)
        changes.again.extend((side, sender) for sender in lists.again)
        changes.refused.extend(self._entries(lists, refused & told))
        changes.kept.extend(self._entries(lists, kept & told))
        changes.still_booked.extend(self._entries(lists, sent & self.booked))
        sender = pl.col("sender").replace(lists.sent_by)
        present = compared.with_columns(sender, now=rank).filter(~self.is_gone)
        _note_differences(lists, _lists(present, "old"), _lists(present, "now"), changes)

    def not_returned(self, lists: SentLists) -> list[Entry]:
        own, other = (self.rows[_RANK_OF[side]] for side in (lists.side, other_side(lists.side)))
        is_new = self.is_new | self.before[own.name].is_null()
        is_listed = is_new & self.rows[lists.side].is_in(lists.senders) & (own > RULED_OUT)
        # A group lists people for all its positions, of which each wants only some.
        is_groups = self.rows[lists.side].is_in(list(lists.sent_by))
        return self._entries(lists, is_listed & (other == RULED_OUT) & ~is_groups)

    def _compare(self, lists: SentLists) -> pl.DataFrame:
        """A list is held against the season as it was, so the order of the files plays no part."""
        side, other = lists.side, other_side(lists.side)
        joined = self.before.select(*NAME_COLUMNS, old=_RANK_OF[side], theirs=_RANK_OF[other]).join(
            lists.entries, on=NAME_COLUMNS, how="left", maintain_order="left"
        )
        sent, old = pl.col(side).is_in(lists.senders), pl.col("old")
        # Whoever joins with these lists was not there to be listed when they were written.
        joins_now = pl.col(other).is_in([name for its, name in self.newcomers if its == other])
        return joined.select(
            "old",
            new="rank",
            sender=side,
            partner=other,
            sent=sent,
            first=old.is_null().all().over(side),
            left_off=sent & pl.col("rank").is_null() & old.ne_missing(RULED_OUT) & ~joins_now,
            matters=old.is_not_null() | (pl.col("theirs") > RULED_OUT).fill_null(False),
        )

    def _entries(self, lists: SentLists, where: pl.Series) -> list[Entry]:
        side = lists.side
        pairs = self.rows.filter(where).select(
            pl.col(side).replace(lists.sent_by), other_side(side)
        )
        return [(side, name, partner) for name, partner in pairs.unique(maintain_order=True).rows()]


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
    listed = listed.unique(["sender", "partner"], keep="first", maintain_order=True)
    tiers = listed.group_by("sender", ranks, maintain_order=True).agg(
        pl.col("partner").str.join(" = ")
    )
    return dict(tiers.group_by("sender").agg("partner").iter_rows())


def _note_differences(
    lists: SentLists, before: dict[str, list[str]], now: dict[str, list[str]], changes: Changes
) -> None:
    for sender in dict.fromkeys(lists.sent_by.get(name, name) for name in lists.senders):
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
    season: Season, before: Season, sent: list[SentLists], spellings: dict[Person, str]
) -> Season:
    """An address that the people sheet has already stays, as the coordinator may have mended it."""
    people = season.people_cells
    has_email = set(people.drop_nulls(EMAIL).select(SIDE, NAME).iter_rows())
    changes: dict[Person, dict[str, Any]] = defaultdict(dict)
    early, marked = _before_their_results(before), people.drop_nulls(SENT_EARLY)
    for lists in sent:
        for name in marked.filter(
            pl.col(NAME).is_in([*lists.senders, *lists.timestamps]), side=lists.side
        )[NAME]:
            changes[lists.side, name][SENT_EARLY] = None
        for name, address in lists.emails.items():
            if (lists.side, name) not in has_email:
                changes[lists.side, name][EMAIL] = address
        for name, time in lists.timestamps.items():
            changes[lists.side, name][LIST_SENT] = time
            if (lists.side, name) in early:
                changes[lists.side, name][SENT_EARLY] = before.wave
    for (side, typed), name in spellings.items():
        cells = changes[side, name]
        stored = people.filter(side=side, name=name)[ALSO_SPELT].str.join().item()
        earlier = cells.get(ALSO_SPELT, stored).split(SPELLINGS_APART)
        every = dict.fromkeys(each.strip() for each in [*earlier, typed] if each.strip())
        cells[ALSO_SPELT] = f"{SPELLINGS_APART} ".join(every)
    return set_people(season, changes) if changes else season


def _before_their_results(season: Season) -> set[Person]:
    """Those who are booked in this wave, and have no interview of it marked as held."""
    progress = season.progress
    is_early = (progress.count(progress.booked) > 0) & (progress.count(season.held_in_wave) == 0)
    early = set(season.everyone.filter(pl.Series(is_early)).select(SIDE, NAME).iter_rows())
    hosts = season.table.hosts
    begun = {hosts.get(position) for _, position in progress.named(season.held_in_wave)}
    booked = {
        hosts[position] for _, position in progress.named(progress.booked) if position in hosts
    }
    return early | {(NAME_COLUMNS[1], group) for group in booked - begun}
