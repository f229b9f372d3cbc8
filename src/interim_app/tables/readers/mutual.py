"""Pairs from the two sides' ranked lists: those on which both agree."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import polars as pl

from interim.market.priors import NOBODY, Indices, Offsets, indices
from interim_app.notes import Notes, Remedy, Where, laid_on, refusal
from interim_app.tables.headings import APPLICANT, NAME_COLUMNS, POSITION, RANKS, other
from interim_app.tables.inputs import side_of
from interim_app.tables.readers.grid import Matrix
from interim_app.tables.readers.lists import Lists
from interim_app.tables.readers.names import Spellings, renumbered, share_a_partner
from interim_app.tables.sheet import Mask, listing
from interim_app.tables.stated import StatedPairs, stable_order


@dataclass(frozen=True)
class _Entries:
    pair: Offsets  # applicant * positions + position, rising
    rank: Indices
    dropped: dict[str, int]


def lists_of_grid(grid: Matrix, listed: Mask) -> Lists:
    """A matrix as the lists that it implies."""
    i, j = np.nonzero(listed)
    side = side_of(grid.argument)
    owner, name = (i, j) if side == APPLICANT else (j, i)
    agents = {APPLICANT: grid.applicants, POSITION: grid.positions}
    cells = pl.DataFrame({"owner": owner, "cell": grid.numbers[listed]})
    ranked = pl.col("cell").rank("dense", descending=not grid.is_low).over("owner")
    rank = indices(cells.select(ranked).to_series().to_numpy())
    return Lists(
        grid.argument,
        grid.label,
        side,
        agents[side],
        agents[other(side)],
        indices(owner),
        indices(name),
        rank,
        at=lambda entry: grid.at(i[entry], j[entry]),
        is_grid=True,
    )


def _about(lists: Lists, spellings: Spellings) -> Spellings:
    """With its notes laid on these lists."""
    return replace(spellings, notes=replace(spellings.notes, argument=lists.argument))


def respelt(lists: Lists, partners: list[str], spellings: Spellings) -> Lists:
    """With the partners' own spelling of their names."""

    def at(place: int) -> Where:
        entries = np.flatnonzero(lists.name == place)
        return lists.at(int(entries[0])) if len(entries) else lists.label

    meant = _about(lists, spellings).respell(other(lists.side), lists.names, partners, at)
    names, name = renumbered(meant, lists.name)
    return replace(lists, names=names, name=name)


def pairs_of_lists(
    sides: dict[str, Lists], seated: Collection[str], spellings: Spellings, indifferent: bool
) -> StatedPairs:
    """A side that has no lists is indifferent among those who list it.

    `seated` has the positions in the seats table. If `indifferent`, so is one with an empty list.
    """
    notes = {side: _about(lists, spellings).notes for side, lists in sides.items()}
    agents = {side: lists.owners for side, lists in sides.items()}
    if len(sides) == 1:
        ((side, lists),) = sides.items()
        lists, agents[other(side)] = _with_partners(lists, seated, spellings)
        sides = {side: lists}
    else:
        sides = {side: respelt(sides[side], agents[other(side)], spellings) for side in sides}
    applicants, positions = agents[APPLICANT], agents[POSITION]
    label = " and ".join(dict.fromkeys(lists.label for lists in sides.values()))
    if not applicants or not positions:
        raise refusal("empty", label, "every list is empty, so nobody can be matched")
    for side in NAME_COLUMNS:
        _ask_about_slips(side, agents[side], sides, seated, spellings)
    entries = {side: _entries(lists, agents, spellings) for side, lists in sides.items()}
    if len(sides) == 1:
        (only,) = entries.values()
        entries[other(*sides)] = _Entries(only.pair, np.ones_like(only.rank), {})
    else:
        entries[POSITION] = _with_empty_lists_settled(
            sides[POSITION], entries, indifferent, notes[POSITION]
        )
    first, second = entries[APPLICANT], entries[POSITION]
    place = np.searchsorted(second.pair, first.pair)
    mutual = np.append(second.pair, NOBODY)[place] == first.pair
    applicant, position = np.divmod(first.pair[mutual], len(positions))
    ranks = first.rank[mutual].astype(float), second.rank[place[mutual]].astype(float)
    for side, lists in sides.items():
        _say_what_was_dropped(lists, entries[side], len(applicant), notes[side])
    pairs = StatedPairs(
        label,
        applicants,
        positions,
        indices(applicant),
        indices(position),
        numbers=dict(zip(RANKS, ranks, strict=True)),
        one_sided=partial(_one_sided, entries, agents),
    )
    pairs.warn_if_all_ruled_out(spellings.notes)
    return pairs


def _with_partners(
    lists: Lists, seated: Collection[str], spellings: Spellings
) -> tuple[Lists, list[str]]:
    """Where only one side has lists, the other is whoever they name, in the order of any seats."""
    side = other(lists.side)
    if side == POSITION and seated:
        lists = respelt(lists, list(seated), spellings)
    meant = _about(lists, spellings).merge_cases(
        side, lists.label, lists.names, lists.name, lists.owner
    )
    meant = [
        name if name in seated else each for name, each in zip(lists.names, meant, strict=True)
    ]
    names, name = renumbered(meant, lists.name)
    partners = [names[k] for k in pl.Series(name).unique(maintain_order=True)]
    if side == POSITION:
        turn = {each: k for k, each in enumerate(seated)}
        partners.sort(key=lambda each: turn.get(each, len(turn)))
    return replace(lists, names=names, name=name), partners


def _ask_about_slips(
    side: str,
    names: list[str],
    sides: dict[str, Lists],
    seated: Collection[str],
    spellings: Spellings,
) -> None:
    """Two names are two agents if two files have both, or if one list ranks both."""
    own, theirs = sides.get(side), sides.get(other(side))
    named = {name: place for place, name in enumerate(theirs.names if theirs else ())}

    def are_two(first: int, second: int) -> bool:
        both = names[first], names[second]
        if side == POSITION and all(name in seated for name in both):
            return True
        if not theirs or not all(name in named for name in both):
            return False
        if own or theirs.is_grid:
            return bool(own)
        return share_a_partner(theirs.name, theirs.owner, named[both[0]], named[both[1]])

    source = own or sides[other(side)]
    _about(source, spellings).ask_about_slips(side, source.label, names, are_two)


def _entries(lists: Lists, agents: dict[str, list[str]], spellings: Spellings) -> _Entries:
    partners = agents[other(lists.side)]
    index = {name: k for k, name in enumerate(partners)}
    partner = indices([index.get(name, NOBODY) for name in lists.names])[lists.name]
    owner, rank, unknown = lists.owner, lists.rank, partner == NOBODY
    if len(unknown) and unknown.all():
        named = [lists.names[k] for k in np.unique(lists.name)]
        with laid_on(lists.argument):
            raise refusal(
                "no-shared-name",
                lists.label,
                f"no list names any of the {other(lists.side)}s, such as {listing(partners, 3)}. "
                f"As it was read, it names {listing(named, 3)}. "
                "Both files must use the same names. If a file is misread, give its layout, or "
                "its columns of names and of choices.",
            )
    if unknown.any():
        _ask_about_unknown(lists, unknown, partners, spellings)
        owner, partner, rank = owner[~unknown], partner[~unknown], rank[~unknown]
    applicant, position = (owner, partner) if lists.side == APPLICANT else (partner, owner)
    pair = applicant.astype(np.int64) * len(agents[POSITION]) + position
    order = stable_order(pair)
    pair = pair[order]
    is_first = np.diff(pair, prepend=NOBODY) != 0
    dropped = {"repeated": int((~is_first).sum()), "of unknown names": int(unknown.sum())}
    return _Entries(pair[is_first], rank[order[is_first]], dropped)


def _ask_about_unknown(lists: Lists, unknown: Mask, known: list[str], spellings: Spellings) -> None:
    side, places = other(lists.side), np.flatnonzero(unknown)
    firsts = np.sort(places[np.unique(lists.name[places], return_index=True)[1]]).tolist()
    names = [lists.names[lists.name[place]] for place in firsts]
    fate = f"is not among the {side}s who gave preferences, and is dropped"
    _about(lists, spellings).ask_about_unknown(
        side, names, known, lambda k: lists.at(firsts[k]), fate
    )


def _with_empty_lists_settled(
    lists: Lists, entries: dict[str, _Entries], indifferent: bool, notes: Notes
) -> _Entries:
    """The positions' entries. One that ranks nobody accepts all if `indifferent`, or else none."""
    own, wanted = entries[POSITION], entries[APPLICANT].pair
    is_empty = np.bincount(lists.owner, minlength=len(lists.owners)) == 0
    if not is_empty.any():
        return own
    refused = wanted[is_empty[wanted % len(lists.owners)]]
    names = listing([lists.owners[j] for j in np.unique(refused % len(lists.owners))])
    if names and not indifferent:
        accept = Remedy("To have them accept whoever lists them", {"indifferent_if_empty": True})
        notes.warn(
            "empty-lists", lists.label, f"{names} rank nobody, and so accept nobody.", accept
        )
    if not (names and indifferent):
        return own
    notes.say("empty-lists", lists.label, f"{names} rank nobody, and so are indifferent")
    pair, rank = np.append(own.pair, refused), np.append(own.rank, np.ones(len(refused), np.int32))
    order = stable_order(pair)
    return replace(own, pair=pair[order], rank=rank[order])


def _say_what_was_dropped(lists: Lists, entries: _Entries, kept: int, notes: Notes) -> None:
    dropped = entries.dropped | {"not listed in return": len(entries.pair) - kept}
    reasons = [f"{n:,} {reason}" for reason, n in (lists.dropped | dropped).items() if n]
    lengths = np.bincount(lists.owner, minlength=len(lists.owners))
    empty = [lists.owners[k] for k in np.flatnonzero(lengths == 0)]
    remarks = []
    if not lists.is_grid:
        is_tied = (lists.rank[1:] == lists.rank[:-1]) & (lists.owner[1:] == lists.owner[:-1])
        remarks += [f"ties: {is_tied.sum():,}"] if is_tied.any() else []
    if empty:
        remarks.append(f"empty lists: {listing(empty, 3)}")
    if reasons:
        remarks.append(f"entries dropped: {', '.join(reasons)}")
    if remarks:
        notes.say("dropped", lists.label, "; ".join(remarks))
    # A position may well rank everyone, though few have listed it.
    lost = sum(dropped.values() if lists.side == APPLICANT else entries.dropped.values())
    if 2 * lost > len(lists.name):
        notes.doubt(
            "most-dropped",
            "",
            f"{lost:,} of the {len(lists.name):,} entries in {lists.label} were dropped.",
        )


def _one_sided(entries: dict[str, _Entries], agents: dict[str, list[str]]) -> pl.DataFrame:
    frames = [
        pl.DataFrame({"pair": entries[side].pair, rank: entries[side].rank})
        for side, rank in zip(NAME_COLUMNS, RANKS, strict=True)
    ]
    pairs = frames[0].join(frames[1], on="pair", how="full", coalesce=True).sort("pair")
    pairs = pairs.filter(pl.any_horizontal(pl.col(RANKS).is_null()))
    places = np.divmod(pairs["pair"].to_numpy(), len(agents[POSITION]))
    names = [
        pl.Series(side, agents[side]).gather(k)
        for side, k in zip(NAME_COLUMNS, places, strict=True)
    ]
    return pl.DataFrame([*names, *pairs.select(RANKS)])
