"""A market, or one side's lists, from whatever files people hold, with how they were read."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from interim.errors import InputError
from interim_app.notes import Notes, note_of
from interim_app.tables.files import Files
from interim_app.tables.headings import APPLICANT, NAME_COLUMNS, POSITION, other
from interim_app.tables.inputs import Inputs
from interim_app.tables.mapping import GRID, LISTS, ORDER, SEATS, Mappings
from interim_app.tables.readers import matrices, mutual
from interim_app.tables.readers.groups import by_position
from interim_app.tables.readers.lists import Lists
from interim_app.tables.readers.matrices import with_mean_priors as with_mean_priors
from interim_app.tables.readers.order import with_shared_order
from interim_app.tables.reading import NamedLists, Reading
from interim_app.tables.sheet import Source
from interim_app.tables.stated import Seats, StatedPairs


@dataclass(frozen=True)
class StatedMarket:
    pairs: StatedPairs
    seats: Seats
    emails: dict[str, dict[str, str]]  # by side, and then by name
    timestamps: dict[str, dict[str, str]]  # likewise: when each answered, if a form says
    reading: Reading
    mappings: Mappings  # to keep for later files


@dataclass(frozen=True)
class SideLists:
    lists: NamedLists
    emails: dict[str, str]
    timestamps: dict[str, str]
    reading: Reading
    unknown: dict[tuple[str, str], str]  # where each side's unknown names first stand
    mappings: Mappings


def read_market(
    seats: Source | None = None,
    *,
    notes: Notes | None = None,
    uses: Collection[str] = (),
    **arguments: Any,
) -> StatedMarket:
    """Takes the arguments with which `interim.match` reads lists and matrices.

    `uses` has the roles, of group and minimum, that the caller will follow.
    """
    files = Files(Inputs.parse(arguments | {SEATS: seats}), notes, uses)
    market = market_of_files(files)
    files.conclude()
    return market


def read_side(
    source: Source,
    side: str,
    applicants: list[str],
    positions: list[str],
    *,
    notes: Notes | None = None,
    remembered: Mappings | None = None,
    **arguments: Any,
) -> SideLists:
    """Some lists of one side, in a market whose names are known. Other names stay as written.

    A `remembered` Mapping is followed if the file has the same headings.
    """
    files = Files(Inputs.parse(arguments | {f"{side}_lists": source}), notes)
    lists = _one_side(files, {APPLICANT: applicants, POSITION: positions}, remembered)
    files.require_certain()
    return lists


def try_reading(
    seats: Source | None = None,
    known: dict[str, list[str]] | None = None,
    *,
    uses: Collection[str] = (),
    remembered: Mappings | None = None,
    **arguments: Any,
) -> Reading:
    """What is made of the files, in silence. A refusal is among the reading's messages.

    With each side's `known` names, one side's lists are read as by `read_side`.
    """
    try:
        files = Files(Inputs.parse(arguments | {SEATS: seats}), Notes(), uses)
    except InputError as error:
        return Reading(messages=[note_of(error)])
    files.shows_lists = True
    try:
        _one_side(files, known, remembered) if known else market_of_files(files)
    except InputError as error:
        files.notes.add(note_of(error))
        files.show_the_rest()
    return files.reading


def market_of_files(files: Files) -> StatedMarket:
    files.open(with_seats=True)
    if files.inputs.saved and files.inputs.saved.keys().isdisjoint([*files.books, SEATS]):
        problem = f"the mapping is not used, since it is for {' and '.join(files.inputs.saved)}"
        files.notes.warn("unused-mapping", "", problem)
    files.detect()
    orders = [name for name, table in files.tables.items() if table.mapping.shape == ORDER]
    names = [name for name in files.inputs.preferences if name not in orders]
    spellings, notes = files.spellings, files.notes
    if any(name.endswith(LISTS) for name in names):
        sides = _lists(files, names)
        if POSITION in sides and (groups := files.groups()):
            with files.about(sides[POSITION].argument) as own_spellings:
                sides[POSITION] = by_position(sides[POSITION], groups, own_spellings)
        seated = files.tables[SEATS].row_names if SEATS in files.tables else []
        own = files.inputs.mapping_of(sides[POSITION].argument) if POSITION in sides else None
        indifferent = bool(own and own.indifferent_if_empty)
        pairs = mutual.pairs_of_lists(
            sides, dict.fromkeys(spellings.apply(seated)), spellings, indifferent
        )
    else:
        grids = {name: files.grid(name) for name in names}
        pairs = matrices.pairs_of_matrices(grids, spellings, notes)
    for name in orders:
        with files.about(name) as own_spellings:
            pairs, order = with_shared_order(pairs, files.tables[name], own_spellings)
        files.report(name, order)
    for side in NAME_COLUMNS:
        if not any(name.startswith(side) for name in files.books):
            notes.say(
                "indifferent", "", f"the {side}s give no preferences, so they are indifferent"
            )
    seats = files.seats(pairs.positions)
    reading = files.reading
    reading.applicants, reading.positions = len(pairs.applicants), len(seats.positions)
    reading.total_seats, reading.seats_given = int(seats.counts.sum()), seats.given
    totals = (
        f"applicants: {reading.applicants:,}; positions: {reading.positions:,}; "
        f"seats: {reading.total_seats:,}{'' if seats.given else ' (one each by default)'}"
    )
    notes.say("totals", "", totals)
    everyone = {APPLICANT: pairs.applicants, POSITION: [*seats.positions, *seats.groups.values()]}
    emails = {side: files.emails(side, everyone[side]) for side in NAME_COLUMNS}
    timestamps = {side: files.timestamps(side, everyone[side]) for side in NAME_COLUMNS}
    files.finish()
    return StatedMarket(pairs, seats, emails, timestamps, reading, files.mappings)


def _one_side(files: Files, agents: dict[str, list[str]], remembered: Mappings | None) -> SideLists:
    files.recall_answers(remembered or {}, {*agents[APPLICANT], *agents[POSITION]})
    files.open(with_seats=False)
    files.detect(agents, remembered, has_seats=True)
    ((side, lists),) = _lists(files, files.inputs.preferences).items()
    with files.about(lists.argument) as spellings:
        lists = mutual.respelt(lists, agents[other(side)], spellings)
        # Her list would replace that of the known one, so only case and spacing are forgiven.
        senders = {"".join(name.casefold().split()) for name in lists.owners}
        alike = [name for name in agents[side] if "".join(name.casefold().split()) in senders]
        owners = spellings.respell(side, lists.owners, alike, lambda _: lists.label)
    if len(set(owners)) < len(owners):  # two spellings, of which neither is the known one
        owners = lists.owners
    rolls = {each: set(agents[each]) for each in NAME_COLUMNS}
    unknown = {(side, name): lists.label for name in owners if name not in rolls[side]}
    for entry, place in enumerate(lists.name.tolist()):
        person = other(side), lists.names[place]
        if person[1] not in rolls[other(side)] and person not in unknown:
            unknown[person] = str(lists.at(entry))
    ranked = dict(zip(owners, lists.by_owner(), strict=True))
    emails, timestamps = files.emails(side, owners), files.timestamps(side, owners)
    files.finish()
    return SideLists(ranked, emails, timestamps, files.reading, unknown, files.mappings)


def _lists(files: Files, names: list[str]) -> dict[str, Lists]:
    sides: dict[str, Lists] = {}
    for name in names:
        if name in files.arrays or files.tables[name].mapping.shape == GRID:
            grid = files.grid(name)
            lists = mutual.lists_of_grid(grid, matrices.listed_cells([grid], files.notes))
        else:
            lists = files.lists(name)
        if sides.setdefault(lists.side, lists) is not lists:
            raise InputError(f"beside lists, give each side one input, not {name} too")
    return sides
