"""Which columns hold the names, and which the choices. Every shape asks here."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from itertools import pairwise, permutations
from os.path import commonprefix

from interim_app.tables import headings
from interim_app.tables.detect import kinds
from interim_app.tables.detect.kinds import Names
from interim_app.tables.detect.profile import Column
from interim_app.tables.headings import key, number_in

_FIRST_NAMES = ("firstname", "givenname", "forename")
_LAST_NAMES = ("lastname", "familyname", "surname")
_LETTERS_ALIKE = 4  # at the start or the end of headings of one family


def share_known(cells: Sequence[str], known: Container[str]) -> float:
    """Of some cells, the share that are distinct known names."""
    return len({cell for cell in cells if cell in known}) / max(len(cells), 1)


def name_columns(
    columns: list[Column], known: Names, side: str, usual: Column | None = None
) -> list[Column]:
    """The column that names each row, or the two of first and last names."""
    rows = max(len(column.cells) for column in columns)

    def is_known(cells: Sequence[str]) -> bool:
        return share_known(cells, known) > 1 / 3

    def merit(column: Column) -> tuple[bool, ...]:
        is_other_side = headings.is_titled(column.heading, headings.other(side))
        return (
            2 * len(column.cells) > rows,
            is_known(column.cells) and not (is_other_side and len(columns) == 2),
            column is usual,
            headings.is_name(column.heading),
            not is_other_side,
            column.kind != kinds.TIMES,
            len(set(column.cells)) == len(column.cells),
            column.kind != kinds.EMAILS,
            not column.is_numeric,
        )

    best = max(columns, key=merit)
    words = [column for column in columns if column.kind == kinds.NAMES]
    for first, last in permutations(words[:5], 2):
        full = [f"{cell} {last.by_row.get(row, '')}" for row, cell in first.by_row.items()]
        if share_known(full, known) > max(share_known(best.cells, known), 1 / 3):
            return [first, last]
        if key(first.heading) in _FIRST_NAMES and key(last.heading) in _LAST_NAMES:
            if best in (first, last) and not is_known(best.cells):
                return [first, last]
    return [best]


def shared_names(columns: list[Column]) -> Names:
    """Where no other file tells, the partners are the names that several columns share."""
    uses = Counter(cell for column in columns[:50] for cell in set(column.cells))
    return Names(cell for cell, count in uses.items() if count > 1 and not kinds.is_number(cell))


def headed_choices(free: list[Column], partners: Names, are_known: bool) -> list[Column]:
    """The columns whose headings say that they are choices, unless their cells say otherwise."""
    headed = [column for column in free if headings.is_choice(column.heading)]
    numbered = [column for column in headed if number_in(column.heading) is not None]
    numbered = numbered or _series_of_choices(free, partners, is_only_hope=not headed)
    if numbered:
        # Beside those, others so headed or between them that hold the same sort of names.
        seen = {cell for column in numbered[:5] for cell in column.cells}
        between = range(numbered[0].number, numbered[-1].number)
        more = headed + [each for each in free if each.number in between and not each.heading]
        chosen = {*numbered, *(column for column in more if column.holds_any(seen))}
        return [column for column in free if column in chosen]
    naming = [column for column in headed if column.holds_any(partners)]
    if naming or (are_known and any(column.holds_any(partners) for column in free)):
        return naming
    return [column for column in headed if not column.is_numeric] or headed


def _series_of_choices(free: list[Column], partners: Names, is_only_hope: bool) -> list[Column]:
    """Columns such as "Voeu 1", "Voeu 2", from the first of them that names a partner."""
    by_number = {column.number: column for column in free}
    runs = headings.series({column.number: column.heading for column in free})
    for run in runs:
        columns = [by_number[number] for number in run]
        naming = [k for k, column in enumerate(columns) if column.holds_any(partners)]
        if naming:
            has_names = len(run) == len(free) or columns[0].kind != columns[naming[0]].kind
            return columns[naming[0] :] if has_names else columns
    return [by_number[number] for number in runs[0]] if runs and is_only_hope else []


def choices_by_content(columns: list[Column], partners: Names, are_known: bool) -> list[Column]:
    """Under headings that say nothing to us: the columns that hold partners."""
    naming = [column for column in columns if column.holds_any(partners)]
    if not naming:
        return columns
    if not are_known:  # a choice between two others may be nobody else's
        naming = columns[columns.index(naming[0]) : columns.index(naming[-1]) + 1]
    # A column of partners may also be whom she refuses. It is then headed unlike the rest,
    # or is left blank by most of those who fill in the next.
    for part in slice(_LETTERS_ALIKE), slice(-_LETTERS_ALIKE, None):
        ends = [key(column.heading)[part] for column in naming]
        usual, count = Counter(ends).most_common(1)[0]
        if len(usual) == _LETTERS_ALIKE and count > max(1, len(naming) / 2):
            return [each for each, end in zip(naming, ends, strict=True) if end in (usual, "")]
    if len(naming) > 1 and len(naming[0].cells) < 0.75 * len(naming[1].cells):
        return naming[1:]
    return naming


def turns_of(choices: list[Column]) -> list[int]:
    """By the numbers in the headings if all have one, and else from left to right."""
    texts = [column.heading for column in choices]
    # As in "Choice 1 of 3" and "Choice 1 (2026)", whose last number says nothing.
    ending = re.sub(r"^\w*", "", commonprefix([text[::-1] for text in texts])[::-1])
    numbers = (number_in(text.removesuffix(ending)) for text in texts if text)
    turns = [number for number in numbers if number is not None]
    return turns if len(turns) == len(choices) else list(range(len(choices)))


def second_list(choices: list[Column], turns: list[int]) -> tuple[Column, Column] | None:
    """Two columns that claim one place in the list. Side by side under one heading, they tie."""
    first: dict[object, Column] = {}
    for place, (column, turn) in enumerate(zip(choices, turns, strict=True)):
        if place and column.heading == choices[place - 1].heading:
            continue
        for claim in turn, column.heading or column:
            if first.setdefault(claim, column) is not column:
                return first[claim], column
    return None


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether the cells only number the rows."""
    if not all(map(str.isdecimal, cells)):
        return False
    return all(int(below) == int(above) + 1 for above, below in pairwise(cells))
