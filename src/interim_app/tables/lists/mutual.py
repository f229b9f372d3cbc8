"""Pairs from the two sides' ranked lists: those on which both agree."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import polars as pl

from interim.errors import InputError, suggestion
from interim.market.priors import NOBODY, Indices, Offsets, indices
from interim_app.tables.cells import lookalikes, warn_of_lookalikes
from interim_app.tables.grid import Grid
from interim_app.tables.headings import NAMES, RANKS
from interim_app.tables.lists.side import Lists
from interim_app.tables.sheet import Mask, listing, quoted, say, warn
from interim_app.tables.table import StatedPairs, stable_order


@dataclass(frozen=True)
class _Entries:
    pair: Offsets  # applicant * positions + position, rising
    rank: Indices
    dropped: dict[str, int]


def lists_of_grid(grid: Grid, listed: Mask, side: str, ranks: bool) -> Lists:
    """A matrix as the lists that it implies."""
    i, j = np.nonzero(listed)
    owner, name = (i, j) if side == NAMES[0] else (j, i)
    owners, names = (grid.applicants, grid.positions)[:: 1 if side == NAMES[0] else -1]
    cells = pl.DataFrame({"owner": owner, "cell": grid.numbers[listed]})
    rank = cells.select(pl.col("cell").rank("dense", descending=not ranks).over("owner"))
    entries = indices(owner), indices(name), indices(rank.to_series().to_numpy())
    how = f"a {'column' if grid.turned else 'row'} for each applicant"
    return Lists(
        grid.label, how, owners, names, *entries, lambda k: grid.at(i[k], j[k]), is_matrix=True
    )


def pairs_of_lists(sides: dict[str, Lists], seats_order: Collection[str]) -> StatedPairs:
    """A side that has no lists is indifferent among those who list it."""
    applicants, positions = (_agents(side, sides, seats_order) for side in NAMES)
    label = " and ".join(dict.fromkeys(lists.label for lists in sides.values()))
    if not applicants or not positions:
        raise InputError(f"{label}: every list is empty, so nobody can be matched")
    entries = {side: _entries(lists, side, applicants, positions) for side, lists in sides.items()}
    first, *others = entries.values()
    pair = first.pair
    ranks = {side: np.ones(len(pair)) for side in NAMES} | {next(iter(entries)): first.rank}
    if others:
        (second,) = others
        place = np.searchsorted(second.pair, pair)
        mutual = np.append(second.pair, NOBODY)[place] == pair
        pair = pair[mutual]
        ranks = dict(zip(entries, (first.rank[mutual], second.rank[place[mutual]]), strict=True))
    for side, lists in sides.items():
        one_sided = len(entries[side].pair) - len(pair)
        _say_how(side, lists, entries[side].dropped | {"not listed in return": one_sided})
    applicant, position = np.divmod(pair, len(positions))
    numbers = {name: ranks[side].astype(float) for name, side in zip(RANKS, NAMES, strict=True)}
    pairs = StatedPairs(
        label, applicants, positions, indices(applicant), indices(position), numbers
    )
    pairs.warn_if_all_ruled_out()
    return pairs


def _agents(side: str, sides: dict[str, Lists], seats_order: Collection[str]) -> list[str]:
    """In the order that decides ties: that of their own file, if they have one."""
    if side in sides:
        return sides[side].owners
    (lists,) = sides.values()
    names = [lists.names[k] for k in pl.Series(lists.name).unique(maintain_order=True)]
    warn_of_lookalikes(lists.label, names, names)
    if side == NAMES[1]:
        turn = {name: k for k, name in enumerate(seats_order)}
        names.sort(key=lambda name: turn.get(name, len(turn)))
    return names


def _entries(lists: Lists, side: str, applicants: list[str], positions: list[str]) -> _Entries:
    partners = positions if side == NAMES[0] else applicants
    index = {name: k for k, name in enumerate(partners)}
    index |= _respelt(lists, index)
    partner = indices([index.get(name, NOBODY) for name in lists.names])[lists.name]
    owner, rank, unknown = lists.owner, lists.rank, partner == NOBODY
    if len(unknown) and unknown.all():
        raise InputError(
            f"{lists.label}: no list names any of the {NAMES[side == NAMES[0]]}s, such as "
            f"{listing(partners, 3)}. It was read with {lists.how}, and so names "
            f"{listing([lists.names[k] for k in np.unique(lists.name)], 3)}. Both files must use "
            "the same names. If a file is misread, give its layout or its column of names."
        )
    if unknown.any():
        _warn_of_unknown(lists, unknown, NAMES[side == NAMES[0]], partners)
        owner, partner, rank = owner[~unknown], partner[~unknown], rank[~unknown]
    applicant, position = (owner, partner) if side == NAMES[0] else (partner, owner)
    pair = applicant.astype(np.int64) * len(positions) + position
    order = stable_order(pair)
    pair = pair[order]
    is_first = np.diff(pair, prepend=NOBODY) != 0
    dropped = {"repeated": int((~is_first).sum()), "of unknown names": int(unknown.sum())}
    return _Entries(pair[is_first], rank[order[is_first]], lists.dropped | dropped)


def _respelt(lists: Lists, index: dict[str, int]) -> dict[str, int]:
    """Unknown names that look like just one known name, as 'kiln' does like 'Kiln'."""
    used = np.bincount(lists.name, minlength=len(lists.names))
    strangers = [k for k, name in enumerate(lists.names) if used[k] and name not in index]
    meant = lookalikes([lists.names[k] for k in strangers], list(index))
    found = {k: meant[lists.names[k]] for k in strangers if lists.names[k] in meant}
    more = f" ({len(found):,} such names in all)" if len(found) > 5 else ""
    for k in list(found)[:5]:
        where = lists.at(int(np.argmax(lists.name == k)))
        warn(f"{where}: {quoted(lists.names[k])} is taken to mean {quoted(found[k])}{more}")
    return {lists.names[k]: index[name] for k, name in found.items()}


def _warn_of_unknown(lists: Lists, unknown: Mask, other: str, partners: list[str]) -> None:
    places = np.flatnonzero(unknown)
    firsts = np.sort(places[np.unique(lists.name[places], return_index=True)[1]]).tolist()
    names = [lists.names[lists.name[place]] for place in firsts]
    for place, name in zip(firsts[:5], names, strict=False):
        warn(
            f"{lists.at(place)}: {quoted(name)} is not among the {other}s who gave preferences, "
            f"and is dropped.{suggestion(name, partners[:10_000], cutoff=0.7)}"
        )
    if names[5:]:
        warn(f"{lists.label}: likewise {listing(names[5:])}")


def _say_how(side: str, lists: Lists, dropped: dict[str, int]) -> None:
    reasons = [f"{count:,} {reason}" for reason, count in dropped.items() if count]
    if lists.is_matrix:  # whose reading has been told
        if reasons:
            say(f"{lists.label}: entries dropped: {', '.join(reasons)}")
        return
    lengths = np.bincount(lists.owner, minlength=len(lists.owners))
    empty = [lists.owners[k] for k in np.flatnonzero(lengths == 0)]
    tied = int(np.sum((lists.rank[1:] == lists.rank[:-1]) & (lists.owner[1:] == lists.owner[:-1])))
    say(
        f"{lists.label}: read as the lists of {len(lists.owners):,} {side}"
        f"{'s' * (len(lists.owners) > 1)} ({listing(lists.owners, 2)}), with {lists.how}"
        + (f"; empty lists: {listing(empty, 3)}" if empty else "")
        + (f"; ties: {tied:,}" if tied else "")
        + (f"; entries dropped: {', '.join(reasons)}" if reasons else "")
    )
