"""One side's ranked lists: the choice among a file's readings, and the checks on the one chosen."""

from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import product

import numpy as np
import polars as pl

from interim.errors import InputError
from interim.market.priors import Indices, indices, require_listable
from interim_app.tables import headings, plausibility
from interim_app.tables.cells import ERRORS, NOTHING, broken_cell, warn_of_lookalikes
from interim_app.tables.columns import warn_of_ignored
from interim_app.tables.headings import NAMES, is_number
from interim_app.tables.inputs import COLUMNS, ROWS
from interim_app.tables.lists.header import NONE
from interim_app.tables.lists.layouts import ListSource
from interim_app.tables.lists.reading import SAMPLE, Reading
from interim_app.tables.sheet import BROKEN, MAX_FAULTS, Sheet, listing, quoted, refuse_all, warn


@dataclass(frozen=True)
class Lists:
    """The entries of each list stand best first."""

    label: str
    how: str
    owners: list[str]
    names: list[str]
    owner: Indices
    name: Indices
    rank: Indices
    at: Callable[[int], str]  # an entry's file, row and column
    dropped: dict[str, int] = field(default_factory=dict)  # entries, by reason
    seats: Sheet | None = None
    is_matrix: bool = False


def read_lists(
    sources: dict[str, ListSource], settled: dict[str, Lists], seats_words: Collection[str]
) -> dict[str, Lists]:
    """The reading of each source that fits best with the other side's, and with the seats."""
    if not sources:
        return {}
    with ThreadPoolExecutor() as pool:
        list(pool.map(ListSource.load, sources.values()))
    known, options = {}, []
    for side, source in sources.items():
        other = NAMES[side == NAMES[0]]
        known[side] = set(seats_words)
        if other in settled:
            known[side] |= {*settled[other].owners, *settled[other].names}
        elif other in sources:
            shared_headings = {text for _, text in source.top_cells & sources[other].top_cells}
            known[side] |= sources[other].words - shared_headings
        options.append(source.readings(known[side]))

    def misfit(readings: tuple[Reading, ...]) -> tuple[int, ...]:
        sides = {side: (set(lists.owners), set(lists.names)) for side, lists in settled.items()}
        sides |= {
            side: (set(reading.owners), set(reading.pieces.names))
            for side, reading in zip(sources, readings, strict=True)
        }
        faults = sum(map(Reading.faults, readings)) + _strangers(sides, seats_words)
        headers = sum(reading.certainty > NONE for reading in readings)
        in_cells = sum(bool(reading.separator) for reading in readings)
        return faults, -headers, -sum(reading.lines for reading in readings), -in_cells

    usual = tuple(map(next, options))
    agents = min(len(reading.owners) for reading in usual)
    # Reading a large file a second way is slow, and needless once two sides all but agree.
    fits = len(known) == 2 and agents > SAMPLE and 20 * misfit(usual)[0] < agents
    others = [[] if fits else list(readings) for readings in options]
    choices = list(product(*([first, *rest] for first, rest in zip(usual, others, strict=True))))
    if len(choices) > 1:
        misfits = [misfit(readings) for readings in choices]
        choices = [each for each, fit in zip(choices, misfits, strict=True) if fit == min(misfits)]
    for place, side in enumerate(sources):
        _require_one(side, [readings[place] for readings in choices])
    chosen = dict(zip(sources, choices[0], strict=True))
    for side, reading in chosen.items():
        if sources[side].layout is None:
            _warn_if_doubtful(side, reading, is_alone=len(sources) + len(settled) == 1)
    owners = {side: each.owners for side, each in (settled | chosen).items()}
    return {
        side: _lists(reading, set(owners.get(NAMES[side == NAMES[0]], seats_words)))
        for side, reading in chosen.items()
    }


def _strangers(sides: dict[str, tuple[set[str], set[str]]], seats_words: Collection[str]) -> int:
    """Names that the other side or the seats table does not know."""
    if len(sides) == 2:
        (applicants, chosen), (positions, wanted) = (sides[side] for side in NAMES)
        return len(chosen - positions) + len(wanted - applicants)
    ((side, (owners, names)),) = sides.items()
    return len((names if side == NAMES[0] else owners).difference(seats_words)) * bool(seats_words)


def _require_one(side: str, readings: list[Reading]) -> None:
    first = readings[0]
    for rival in readings:
        if rival is not first:
            remedy = f"Pass --{side}-layout {ROWS} or {COLUMNS}."
            if rival.layout == first.layout:
                remedy = "Add a header row, such as name,choices."
            raise InputError(
                f"{first.label}: this can be read in two ways. The {side}s may be "
                f"{listing(first.owners, 3)} ({first.how}), or {listing(rival.owners, 3)} "
                f"({rival.how}). {remedy}"
            )


def _warn_if_doubtful(side: str, reading: Reading, is_alone: bool) -> None:
    if reading.certainty != NONE or not len(reading.owner):
        return
    if all(map(is_number, reading.owners)) and all(map(is_number, reading.pieces.names)):
        warn(
            f"{reading.label}: the ids are numbers and there is no header, so the first of each "
            f"{reading.layout[:-1]} is taken for the {side}, and the rest for the list. Pass "
            f"--{side}-layout {reading.layout} to confirm."
        )
    elif is_alone and reading.layout == ROWS and len(reading.owners) > 2:
        uses = np.bincount(reading.content)[reading.content]
        first = uses[reading.owner == 0]
        if len(first) and first.max() == 1 and np.mean(uses[reading.owner > 0] > 1) > 0.9:
            warn(
                f"{reading.label}: the first row is read as the list of "
                f"{quoted(reading.owners[0])}, but nobody shares a choice with it. If it is a "
                f"header, name the column of {side}s with --{side}-names."
            )


def _lists(reading: Reading, partners: Collection[str]) -> Lists:
    pieces, label = reading.pieces, reading.label
    if not reading.owners:
        raise InputError(f"{label}: no lists. Add one for each agent.")
    lengths = indices(np.diff(pieces.start))[reading.content]
    require_listable(int(lengths.sum()), label)
    cell, piece = np.arange(len(lengths), dtype=np.int32), indices(pieces.start)[reading.content]
    if np.any(lengths != 1):
        cell = np.repeat(cell, lengths)
        piece = indices((piece - np.cumsum(lengths) + lengths)[cell] + np.arange(len(cell)))

    def at_owner(place: int) -> str:
        if reading.owner_cells is None:
            return f"{label}, list {place + 1}"
        return _at(label, reading.owner_cells, place)

    def at_cell(place: int) -> str:
        if reading.cells is None:
            return f"{label}, list of {quoted(reading.owners[reading.owner[place]])}"
        return _at(label, reading.cells, place)

    name = pieces.name[piece]
    _refuse_bad_names(reading, at_owner, name, lambda entry: at_cell(cell[entry]))
    owners = {owner: k for k, owner in enumerate(dict.fromkeys(reading.owners))}
    line = reading.owner[cell]
    is_blank = _look_up(_mean_no_choice(pieces.names, partners), name)
    is_replaced = _look_up(_replaced(reading, at_owner), line)
    dropped = {
        "blank or marked as no choice": int(np.count_nonzero(is_blank)),
        "replaced by a later list": int(np.count_nonzero(is_replaced & ~is_blank)),
    }
    if any(dropped.values()):
        kept = ~is_blank & ~is_replaced
        cell, piece, name, line = cell[kept], piece[kept], name[kept], line[kept]
    owner = indices([owners[each] for each in reading.owners])[line]
    order, rank = _ranks(owner, reading.turn[cell], pieces.tier[piece])
    cell = cell[order]

    warn_of_lookalikes(label, list(owners), list(owners))
    plausibility.warn_of_totals(reading.owners, at_owner)
    _warn_of_ignored(reading)
    return Lists(
        label=label,
        how=reading.how,
        owners=list(owners),
        names=pieces.names,
        owner=owner[order],
        name=name[order],
        rank=rank,
        at=lambda entry: at_cell(cell[entry]),
        dropped=dropped,
        seats=reading.seats,
    )


def _look_up(flags: list[bool], places: Indices) -> np.ndarray:
    """`flags[places]`, which takes no time in the usual file, where no flag is set."""
    return np.array(flags, bool)[places] if any(flags) else np.zeros(len(places), bool)


def _at(label: str, cells: tuple[Indices, Indices], place: int) -> str:
    return f"{label}, row {cells[0][place]}, column {cells[1][place]}"


def _mean_no_choice(names: list[str], partners: Collection[str]) -> list[bool]:
    """Whatever another file has is a name. So are Na and Nan, and 0 among other numbers."""
    numbers = [name for name in names[:SAMPLE] if is_number(name)]
    nothing = NOTHING | ({"-1", "0"} if numbers == ["0"] and len(names) > 1 else {"-1"})
    real = {*partners, "Na", "Nan"}
    return [not name or (name.casefold() in nothing and name not in real) for name in names]


def _refuse_bad_names(
    reading: Reading, at_owner: Callable[[int], str], name: Indices, at_entry: Callable[[int], str]
) -> None:
    def is_broken(text: str) -> bool:
        return text.startswith(BROKEN) or text in ERRORS

    messages = [
        f"{at_owner(place)}: {broken_cell(owner) if owner else 'this list has no name. Add it.'}"
        for place, owner in enumerate(reading.owners)
        if not owner or is_broken(owner)
    ]
    names = reading.pieces.names
    bad = np.flatnonzero(_look_up([is_broken(each) for each in names], name))
    entries = [
        f"{at_entry(entry)}: {broken_cell(names[name[entry]])}" for entry in bad[:MAX_FAULTS]
    ]
    refuse_all(messages + entries, len(messages) + len(bad))


def _replaced(reading: Reading, at_owner: Callable[[int], str]) -> list[bool]:
    """By list, whether its owner gave a later one, as happens when a form is sent again."""
    last = {owner: place for place, owner in enumerate(reading.owners)}
    replaced = [
        last[owner] != place and not reading.is_long for place, owner in enumerate(reading.owners)
    ]
    places = np.flatnonzero(replaced).tolist()
    more = f" ({len(places):,} such lists in all)" if len(places) > 5 else ""
    for place in places[:5]:
        owner = reading.owners[place]
        warn(f"{at_owner(last[owner])}: {quoted(owner)} also has an earlier list, now void{more}")
    return replaced


def _ranks(owner: Indices, turn: np.ndarray, tier: Indices) -> tuple[np.ndarray | slice, Indices]:
    """The order that puts each list best first, and then each entry's rank, with no gaps."""
    order: np.ndarray | slice = slice(None)
    same_owner = owner[1:] == owner[:-1]
    if np.any(owner[1:] < owner[:-1]) or np.any(same_owner & (turn[1:] < turn[:-1])):
        keys = pl.DataFrame({"owner": owner, "turn": turn})
        order = (
            keys.select(pl.arg_sort_by("owner", "turn", maintain_order=True)).to_series().to_numpy()
        )
        owner, turn, tier = owner[order], turn[order], tier[order]
        same_owner = owner[1:] == owner[:-1]
    step = np.ones(len(owner), np.int32)
    step[1:] = (turn[1:] != turn[:-1]) | (tier[1:] != tier[:-1]) | ~same_owner
    count = np.cumsum(step, dtype=np.int32)
    firsts = np.flatnonzero(np.append(len(owner) > 0, ~same_owner))
    return order, count - np.repeat(count[firsts] - 1, np.diff(firsts, append=len(owner)))


def _warn_of_ignored(reading: Reading) -> None:
    if not reading.ignored:
        return
    names = [name for name in reading.pieces.names if not is_number(name)]
    naming = [
        cells.name
        for cells in reading.ignored
        if 2 * cells.is_in(names).sum() > (cells != "").sum()
        and not headings.is_constraint(cells.name)
    ]
    if naming:
        warn(
            f"{reading.label}: ignored the columns {listing(naming)}, though they name partners. "
            "If they are choices, head them like the others."
        )
    counts = [cells.name for cells in reading.ignored if headings.is_headcount(cells.name)]
    if counts:
        warn(
            f"{reading.label}: ignored the columns {listing(counts)}. "
            f"If one of them gives the seats, head it seats."
        )
    warn_of_ignored(reading.label, reading.ignored)
