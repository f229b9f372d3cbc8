"""The header of a file of lists: whether it has one, and what each column is for."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from itertools import chain
from os.path import commonprefix

from interim.errors import InputError
from interim_app.tables import headings
from interim_app.tables.headings import NAMES, is_number, key, number_in
from interim_app.tables.lists.splitting import words_of
from interim_app.tables.sheet import listing

Line = dict[int, str]  # the cells in use of a row, or of a column if the file is turned

Column = Callable[[int], list[str]]  # some of the cells in a column

NONE, LIKELY, CERTAIN = range(3)


@dataclass(frozen=True)
class Roles:
    names: int
    choices: dict[int, int]  # each column's turn in the list
    ranks: int | None = None  # in a table with a row for each entry
    seats: int | None = None
    ignored: list[int] = field(default_factory=list)
    surnames: int | None = None  # which follow the `names`
    are_scores: bool = False  # higher is better in `ranks`


def header_certainty(line: Line, later: list[Line], known: Collection[str]) -> int:
    """How sure it is that the line is a header, given some lines below it and the other files."""
    cells, below = list(line.values()), {cell for each in later for cell in each.values()}
    agents = [cell for cell in cells if cell in known and not is_number(cell)]
    if 2 * sum(
        not headings.is_choice(cell) and not headings.is_name(cell) for cell in agents
    ) > len(cells):
        return NONE
    stems = {headings.stem(cell) for cell in below} - {""}
    fresh = [cell for cell in cells if cell not in below and headings.stem(cell) not in stems]
    named = any(headings.is_name(cell) and cell not in below for cell in cells)
    rest = cells if named or min(line) > 1 else cells[1:]
    is_choice = headings.is_choice if named else headings.is_plainly_choices
    has_room_for_names = min(line) > 1 or not all(map(headings.is_choice, cells))
    choices = [cell for cell in rest if is_choice(cell) and cell in fresh]
    if has_room_for_names and choices:
        return CERTAIN if named or 3 * len(choices) >= len(cells) else LIKELY
    words = [cell for cell in cells if not is_number(cell) and not headings.is_name(cell)]
    if any(cell in below for cell in words):
        return NONE
    if named and not any(cell in known for cell in words):
        return LIKELY
    series = _series(line)
    if series and all(line[slot] in fresh for slot in series):
        if min(line) > 1 or len(series) < len(line):
            is_bare = is_number(line[series[0]])
            return LIKELY if not is_bare or min(line) > 1 else NONE
    return LIKELY if _is_unlike(line, later, known) else NONE


def _is_unlike(line: Line, later: list[Line], known: Collection[str]) -> bool:
    """In any language: it names nobody, above lines that all do, or above a column of numbers."""
    if len(later) < 2 or any(map(is_number, line.values())) or len(line) < len(later[0]):
        return False
    cells = [list(each.values()) for each in later]
    if _holds_any(list(line.values()), {*known, *words_of([*chain(*cells)])}):
        return False
    numeric = [all(is_number(each[slot]) for each in later if slot in each) for slot in later[0]]
    return (any(numeric) and not all(numeric)) or all(_holds_any(each, known) for each in cells)


def _series(line: Line) -> list[int]:
    """The longest run of headings that differ only by counting up from 0 or 1."""
    groups: dict[str, list[int]] = {}
    for slot, heading in line.items():
        if number_in(heading) is not None:
            groups.setdefault(headings.stem(heading), []).append(slot)
    for slots in sorted(groups.values(), key=len, reverse=True):
        numbers = sorted(number_in(line[slot]) or 0 for slot in slots)
        if (
            len(slots) > 1
            and numbers[0] < 2
            and numbers == list(range(numbers[0], numbers[-1] + 1))
        ):
            return slots
    return []


def bare_roles(slots: list[int], column: Column, side: str) -> Roles:
    """Without a header: a name and its list, unless a column of numbers stands among names."""
    owner, *rest = slots
    numeric = [slot for slot in rest[:2] if all(map(is_number, column(slot)))]
    choices = {slot: slot for slot in rest if slot not in numeric}
    if len(numeric) == 1 and choices and len(column(numeric[0])) == len(column(owner)):
        if not _repeats(column(owner)) and side == NAMES[1] and numeric[0] == rest[0]:
            return Roles(owner, choices, seats=numeric[0])
        if _repeats(column(owner)) and len(choices) == 1 and _count_from_one(column(numeric[0])):
            return Roles(owner, choices, ranks=numeric[0])
    return Roles(owner, {slot: slot for slot in rest})


def _repeats(cells: list[str]) -> bool:
    """More than a form that was sent twice would explain."""
    return 4 * len(set(cells)) <= 3 * len(cells)


def _count_from_one(cells: list[str]) -> bool:
    counts = Counter(cells)
    return all(map(str.isdecimal, counts)) and counts["1"] == max(counts.values(), default=1)


def _long_roles(
    header: Line, asked: list[int], free: list[int], column: Column, side: str
) -> Roles | None:
    """Those of a table with a row for each entry: an owner, a partner, and a rank or score."""
    numeric = [slot for slot in free if slot in header and _mostly_numbers(column(slot))]
    ranks = [slot for slot in numeric if headings.is_rank(header[slot])]
    scores = [slot for slot in numeric if headings.is_score(header[slot])]
    is_bare = len(asked + free) == 3 and len(numeric) == 1  # so its headings need not be known
    number = ranks or scores or [k for k in numeric if is_bare and _count_from_one(column(k))]
    agents = [
        slot
        for slot in free
        if slot in header and slot not in number and (is_bare or _names_agents(header[slot]))
    ]
    if len(number) != 1 or len(asked + agents) < 2 or _series(header):
        return None
    other = NAMES[side == NAMES[0]]
    agents.sort(key=lambda slot: headings.is_titled(header[slot], other))
    agents.sort(key=lambda slot: not headings.is_titled(header[slot], side))
    owner, *rest = asked + agents
    partner = max(rest, key=lambda slot: headings.is_titled(header[slot], other))
    is_plain = key(header[number[0]]) == "rank" and not _mostly_numbers(column(partner))
    if not (is_plain and is_bare) and len(set(column(owner))) == len(column(owner)):
        return None
    ignored = [slot for slot in free if slot not in (owner, partner, *number)]
    return Roles(owner, {partner: 0}, number[0], None, ignored, are_scores=number == scores)


def roles_of(
    header: Line,
    slots: list[int],
    column: Column,
    known: Collection[str],
    side: str,
    names: str | None,
) -> Roles:
    """`slots` are the columns in use, and `known` the words of the other files."""
    slots = sorted({*slots, *header})
    asked = [slot for slot in header if names is not None and key(header[slot]) == key(names)]
    seats = [slot for slot in header if side == NAMES[1] and headings.is_seats(header[slot])][:1]
    free = [slot for slot in slots if slot not in asked + seats]
    if long := _long_roles(header, asked, free, column, side):
        return replace(long, seats=next(iter(seats), None))

    # Where no other file tells, the partners are the names that several columns share.
    uses = Counter(cell for slot in free[:50] for cell in set(column(slot)) if not is_number(cell))
    partners = known or {cell for cell, count in uses.items() if count > 1}
    choices = _choice_columns(header, free, column, partners)
    others = [slot for slot in free if slot not in choices]
    owner = asked[0] if asked else _name_column(header, others or slots, column, known, side)
    if not choices:
        choices = [slot for slot in others if slot > owner]
        naming = [slot for slot in choices if _holds_any(column(slot), partners)]
        if naming and not known:  # a choice between two others may be nobody else's
            naming = [slot for slot in choices if naming[0] <= slot <= naming[-1]]
        choices = naming or choices
    elif choices[-1] >= max(header):  # a list may run on past the header
        choices += [
            slot
            for slot in others
            if slot > choices[-1]
            and slot != owner
            and (not known or _holds_any(column(slot), known))
        ]
    parts = None if asked else _parts_of_names(header, column, known, owner)
    owner, surnames = parts or (owner, None)
    choices = [slot for slot in choices if slot != surnames]
    ignored = [slot for slot in others if slot not in (owner, surnames, *choices)]
    return Roles(owner, _turns(header, choices), None, next(iter(seats), None), ignored, surnames)


def _parts_of_names(
    header: Line, column: Column, known: Collection[str], owner: int
) -> tuple[int, int] | None:
    """The columns of first and last names, unless the other files go by the `owner` column."""
    slots = {key(heading): slot for slot, heading in header.items()}
    first = slots.get("firstname", slots.get("givenname", slots.get("forename")))
    last = slots.get("lastname", slots.get("familyname", slots.get("surname")))
    if first is None or last is None:
        return None
    full = [f"{one} {other}" for one, other in zip(column(first), column(last), strict=False)]
    is_known = [any(name in known for name in names) for names in (full, column(owner))]
    return (first, last) if is_known[0] or (owner in (first, last) and not is_known[1]) else None


def _names_agents(heading: str) -> bool:
    return headings.is_name(heading) or headings.is_choice(heading)


def _mostly_numbers(cells: list[str]) -> bool:
    return 2 * sum(map(is_number, cells)) > len(cells)


def _holds_any(cells: list[str], names: Collection[str]) -> bool:
    return any(word in names for word in words_of(cells))


def _choice_columns(
    header: Line, free: list[int], column: Column, known: Collection[str]
) -> list[int]:
    """Those that are numbered as choices, and others so headed that hold the same sort of names."""
    headed = [slot for slot in free if headings.is_choice(header.get(slot, ""))]
    sure = [slot for slot in headed if number_in(header[slot]) is not None]
    if not sure:
        sure = [slot for slot in _series(header) if slot in free]
        if headed and not any(_holds_any(column(slot), known) for slot in sure):
            sure = []
    if not sure:
        return (
            [slot for slot in headed if _holds_any(column(slot), known)]
            or [slot for slot in headed if not _mostly_numbers(column(slot))]
            or headed
        )
    partners = {cell for slot in sure[:5] for cell in column(slot)}
    between = [slot for slot in free if sure[0] < slot < sure[-1] and slot not in header]
    more = [slot for slot in {*headed, *between} - {*sure} if _holds_any(column(slot), partners)]
    return sorted(sure + more)


def _name_column(
    header: Line,
    slots: list[int],
    column: Column,
    known: Collection[str],
    side: str,
) -> int:
    """The one whose cells the other files name, then one headed as names, then the first."""

    def merit(slot: int) -> tuple[bool, ...]:
        heading, cells = header.get(slot, ""), column(slot)
        is_other_side = headings.is_titled(heading, NAMES[side == NAMES[0]])
        return (
            bool(cells),
            3 * len({cell for cell in cells if cell in known}) > len(cells)
            and not (is_other_side and len(slots) == 2),
            headings.is_name(heading),
            not is_other_side,
            len(set(cells)) == len(cells),
            not any(word in heading.casefold() for word in ("time", "date", "mail")),
            not _mostly_numbers(cells),
        )

    return max(slots, key=merit)


def _turns(header: Line, choices: list[int]) -> dict[int, int]:
    """By the numbers in the headings if all have one, and else from left to right."""
    texts = [header.get(slot, "") for slot in choices]
    # As in "Choice 1 of 3" and "Choice 1 (2026)", whose last number says nothing.
    ending = re.sub(r"^\w*", "", commonprefix([text[::-1] for text in texts])[::-1])
    numbers = {
        slot: number_in(text.removesuffix(ending))
        for slot, text in zip(choices, texts, strict=True)
    }
    turns = {slot: number for slot, number in numbers.items() if number is not None}
    if len(turns) < len(choices):
        return {slot: turn for turn, slot in enumerate(choices)}
    first: dict[int, str] = {}
    for slot, turn in turns.items():
        if first.setdefault(turn, header[slot]) != header[slot]:
            rivals = listing([first[turn], header[slot]])
            raise InputError(f"the columns {rivals} are both choice {turn}. Keep one list a file.")
    return turns
