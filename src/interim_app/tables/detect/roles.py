"""Which columns hold the names, and which the choices. Every shape asks here."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from itertools import pairwise, permutations
from os.path import commonprefix

from interim_app.tables import headings, kinds
from interim_app.tables.block import Column
from interim_app.tables.detect.profile import Profile
from interim_app.tables.headings import key, number_in
from interim_app.tables.kinds import KnownNames

_FIRST_NAMES = ("firstname", "givenname", "forename")
_LAST_NAMES = ("lastname", "familyname", "surname")
_LOOKS = {
    "a sentence": r"^[^a-z].* [a-z]+\W*$|:$|^[#*=-]",
    "words in capitals": r"^[A-Z]+( [A-Z]+)+$",
    "a section": r"(?i)\b(section|group|round|year|class|cohort|students|applicants)\b",
    "words and a number": r"[a-z]{2} \d",
    "no number": r"^\D+$",
}
_YEARS = range(1990, 2100)
_LETTERS_ALIKE = 4  # at the start or the end of headings of one family
_ENDS = slice(_LETTERS_ALIKE), slice(-_LETTERS_ALIKE, None)


def share_known(cells: Sequence[str], known: Container[str]) -> float:
    """Of some cells, the share that are distinct known names."""
    return len({cell for cell in cells if cell in known}) / max(len(cells), 1)


def name_columns(
    columns: list[Column], known: KnownNames, side: str, usual: Column | None = None
) -> list[Column]:
    """The column that names each row, or the two of first and last names."""
    rows = max(len(column.cells) for column in columns)
    is_form = any(column.kind == kinds.TIMES for column in columns)  # whose ID counts answers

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
            not (is_form and key(column.heading) == "id" and counts_rows(column.cells)),
            len(set(column.cells)) == len(column.cells),
            column.kind != kinds.EMAILS,
            not column.is_numeric,
        )

    best = max(columns, key=merit)
    words = [column for column in columns if column.kind == kinds.WORDS]
    for first, last in permutations(words[:5], 2):
        full = [f"{cell} {last.by_row.get(row, '')}" for row, cell in first.by_row.items()]
        if share_known(full, known) > max(share_known(best.cells, known), 1 / 3):
            return [first, last]
        if key(first.heading) in _FIRST_NAMES and key(last.heading) in _LAST_NAMES:
            if best in (first, last) and not is_known(best.cells):
                return [first, last]
    return [best]


def subtitles(profile: Profile, names: list[str], known: KnownNames) -> dict[int, str]:
    """By place, the rows of one cell that no file knows, and that are unlike all the other names.

    Any other such row is an agent with an empty list.
    """
    sizes, rows = profile.cells.row_sizes, profile.rows
    lone = [k for k, row in enumerate(rows) if sizes[row] == 1 and names[k] not in known]
    if not lone or profile.cells.is_keyed or profile.cells.is_turned:
        return {}

    def looks(place: int) -> set[str]:
        found = {look for look, pattern in _LOOKS.items() if re.search(pattern, names[place])}
        return found | ({"after a gap"} if place and rows[place] - 1 not in sizes else set())

    others = [k for k, row in enumerate(rows) if sizes[row] > 1 and names[k]]
    usual = {look for place in others for look in looks(place)}
    return {k: names[k] for k in lone if names[k] and len(others) > 1 and looks(k) - usual}


def shared_names(columns: list[Column]) -> KnownNames:
    """Where no other file tells, the partners are the names that several columns share."""
    uses = Counter(cell for column in columns[:50] for cell in set(column.cells))
    return KnownNames(
        cell for cell, count in uses.items() if count > 1 and not kinds.is_number(cell)
    )


def headed_choices(free: list[Column], partners: KnownNames, are_known: bool) -> list[Column]:
    """The columns whose headings say that they are choices, unless their cells say otherwise."""
    headed = [column for column in free if headings.is_choice(column.heading)]
    numbered = [column for column in headed if number_in(column.heading) is not None]
    if (
        not all(map(_is_of_a_year, numbered)) and len(numbered) < _YEARS.start
    ):  # as in "2025 choice" beside "Choice 1"
        headed = [column for column in headed if not _is_of_a_year(column)]
        numbered = [column for column in numbered if not _is_of_a_year(column)]
    numbered = numbered or _series_of_choices(free, partners, is_only_hope=not headed)
    if numbered:
        # Beside those, others so headed or between them that hold the same sort of names.
        seen = {cell for column in numbered[:5] for cell in column.cells}
        between = range(numbered[0].number, numbered[-1].number)
        more = headed + [each for each in free if each.number in between and not each.heading]
        more += [each for each in free if _is_backup(each)]
        if not any(number_in(each.heading) == 1 and not _is_backup(each) for each in headed):
            before = [each for each in free if each.number < numbered[0].number]
            more += [each for each in before if headings.is_favourite(each.heading)][-1:]
        seen |= partners.exact if are_known else set()
        chosen = {*numbered, *(column for column in more if column.holds_any(seen))}
        return [column for column in free if column in chosen]
    naming = [column for column in headed if column.holds_any(partners)]
    if naming or (are_known and any(column.holds_any(partners) for column in free)):
        return naming
    return [column for column in headed if not column.is_numeric] or headed


def _is_of_a_year(column: Column) -> bool:
    return len(re.findall(r"\d+", column.heading)) == 1 and number_in(column.heading) in _YEARS


def _is_backup(column: Column) -> bool:
    """As in "Backup 1", which comes after every choice."""
    return headings.is_backup(column.heading) and number_in(column.heading) is not None


def _series_of_choices(
    free: list[Column], partners: KnownNames, is_only_hope: bool
) -> list[Column]:
    """Columns such as "Voeu 1", "Voeu 2", from the first of them that names a partner."""
    by_number = {column.number: column for column in free}
    titles = {column.number: column.heading for column in free}
    runs = headings.series(
        {
            k: each
            for k, each in titles.items()
            if not (headings.is_veto(each) or headings.is_past(each))
        }
    )
    for run in runs:
        columns = [by_number[number] for number in run]
        naming = [k for k, column in enumerate(columns) if column.holds_any(partners)]
        if naming:
            has_names = len(run) == len(free) or columns[0].kind != columns[naming[0]].kind
            return columns[naming[0] :] if has_names else columns
    return [by_number[number] for number in runs[0]] if runs and is_only_hope else []


def choices_by_content(
    columns: list[Column], partners: KnownNames, are_known: bool
) -> list[Column]:
    """Under headings that say nothing to us: the columns that hold partners."""
    whole_lists = [column for column in columns if _holds_lists(column, partners, are_known)]
    naming = [column for column in columns if column.holds_any(partners)]
    if whole_lists:  # of which a shorter one may be whom she refuses
        return [max(whole_lists, key=lambda column: sum(map(len, column.cells)))]
    if not naming:
        return [column for column in columns if not headings.is_note(column.heading)] or columns
    if not are_known:  # a choice may be nobody else's
        like = [column for column in columns if column in naming or _is_like(column, naming[0])]
        naming = columns[columns.index(like[0]) : columns.index(like[-1]) + 1]
    # A column of partners may also be whom she refuses. It is then headed unlike the rest,
    # or is left blank by most of those who fill in the next.
    for part in _ENDS:
        ends = [key(column.heading)[part] for column in naming]
        usual, count = Counter(ends).most_common(1)[0]
        if len(usual) == _LETTERS_ALIKE and count > max(1, len(naming) / 2):
            return [each for each, end in zip(naming, ends, strict=True) if end in (usual, "")]
    if len(naming) > 1 and len(naming[0].cells) < 0.75 * len(naming[1].cells):
        return naming[1:]
    return naming


def _is_like(column: Column, choice: Column) -> bool:
    return column.kind == choice.kind and are_of_one_family([column.heading, choice.heading])


def _holds_lists(column: Column, partners: KnownNames, are_known: bool) -> bool:
    """Most of its cells are whole lists, and not one choice each."""

    def is_list(cell: str) -> bool:
        parts = re.split("[,;\n]", cell) if are_known and cell not in partners else []
        return cell.startswith("[") or sum(part.strip() in partners for part in parts) > 1

    return 2 * sum(map(is_list, column.cells)) > len(column.cells)


def are_of_one_family(titles: list[str]) -> bool:
    """As are "W1" and "W2", or "Erstwahl" and "Zweitwahl"."""
    if all(number_in(title) is not None for title in titles):
        return True
    start, end = commonprefix(titles), commonprefix([title[::-1] for title in titles])
    if 2 * len(start + end) > max(map(len, titles)):
        return True
    return any(len({key(title)[part] for title in titles}) < len(titles) for part in _ENDS)


def turns_of(choices: list[Column]) -> list[int]:
    """By the numbers in the headings if all have one, and else from left to right."""
    texts = [column.heading for column in choices]
    # As in "Choice 1 of 3" and "Choice 1 (2026)", whose last number says nothing.
    ending = re.sub(r"^\w*", "", commonprefix([text[::-1] for text in texts])[::-1])
    numbers = (number_in(text.removesuffix(ending)) for text in texts if text)
    turns = [number for number in numbers if number is not None]
    if len(turns) < len(choices):
        return list(range(len(choices)))
    last = max(turns, default=0)
    return [turn + last * _is_backup(each) for turn, each in zip(turns, choices, strict=True)]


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


def time_columns(columns: list[Column]) -> list[Column]:
    """When each answer was sent or changed. The time of day marks that out from a birthday."""

    def merit(column: Column) -> tuple[bool, int, int]:
        return ":" in column.cells[0], headings.lateness(column.heading), len(set(column.cells))

    found = [each for each in columns if each.kind == kinds.TIMES] or list(
        filter(_counts_time, columns)
    )
    found.sort(key=merit, reverse=True)
    rows = {row for column in found for row in column.by_row}
    return found[:1] if not found or len(found[0].cells) == len(rows) else found[:2]


def _counts_time(column: Column) -> bool:
    """In seconds or in days, as programs and spreadsheets do."""
    return headings.is_time(column.heading) and bool(kinds.TIME_COUNT.fullmatch(column.cells[0]))


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether the cells only number the rows."""
    if not all(cell.isdecimal() and len(cell) < 20 for cell in cells):
        return False
    return all(int(below) == int(above) + 1 for above, below in pairwise(cells))
