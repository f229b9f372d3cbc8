"""The proposal that a table is a grid of ranks or scores."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from interim_app.notes import Refusal, refusal
from interim_app.tables import headings, kinds
from interim_app.tables.block import Column
from interim_app.tables.detect import roles
from interim_app.tables.detect.header import Certainty
from interim_app.tables.detect.profile import Profile
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.detect.request import Request
from interim_app.tables.detect.shapes.seats import seats_beside_lists
from interim_app.tables.headings import APPLICANT, NAME_COLUMNS, POSITION
from interim_app.tables.kinds import Known, KnownNames
from interim_app.tables.mapping import COLUMNS, GRID, HIGH, LISTS, LOW, ROWS
from interim_app.tables.sheet import quoted

_TWO_RANKS = re.compile(r"\(?(\d{1,6}) ?[-,;/|: ] ?([1-9]\d{0,5})\)?")


def propose(profile: Profile) -> Iterator[Proposal]:
    """Names along two edges, and a rank or a score for each pair. It may run either way."""
    request, known = profile.request, profile.known
    is_sure = request.is_matrix or request.says_grid
    if not (profile.header or is_sure) or request.given.numbered_from is not None:
        return
    has_header = profile.certainty >= Certainty.LIKELY
    profile = profile.with_header()
    if not len(profile.rows) or len(profile.free) < 2:
        return
    if not profile.header and request.by_ranks and not (request.is_alone or request.is_matrix):
        return  # these may be lists of ids, beside a file of ranks
    names = profile.given("names") or _names_of_grid(profile, known)
    if request.best_in_grid == LOW and not request.says_ids:
        _refuse_two_ranks_in_a_cell(profile, names)
    seats = _seats_beside_grid(profile)
    choices = profile.given("choices") or _numbers_of_grid(profile, names, seats)
    named = [column for column in choices if _is_headed_by_a_name(column, known)]
    if request.given.layout:
        named = [column for column in named if kinds.has_letters(column.heading)]
    if request.says_ids and not named:
        return
    if not is_sure and choices and all(_holds_names(column, known) for column in choices):
        return
    corner = names[0].heading
    is_plain = has_header or not corner or not names[0].is_numeric
    if not choices or (request.kind == LISTS and not _is_grid_of_ranks(request, profile, choices)):
        return
    refused, oddities = None, 0
    if not is_sure and _may_number_choices(choices, known):
        has_only_numbers = len(profile.free) == len(choices) + 1
        has_corner = not corner or headings.is_name(corner) or not names[0].is_numeric
        is_plain &= (has_only_numbers and has_corner) or kinds.is_number(choices[0].heading)
        refused = _numbers_of_what(profile)
    if not is_sure:
        cells = (cell for column in choices for cell in column.cells)
        oddities = sum("=" in cell and not kinds.has_letters(cell) for cell in cells)  # ties of ids
    if not (is_sure or is_plain):  # it may as well have a column of ids for each list
        oddities += _rows_unlike_ranks(choices)
    propose = partial(Proposal, profile, GRID, names=names, choices=choices, seats=seats)
    told = POSITION if seats else request.row_side
    usual = request.side if headings.item_in(choices[0].heading) else APPLICANT
    for row_side in [told] if told else NAME_COLUMNS:
        is_unusual = row_side != usual and not told
        yield propose(
            row_side, is_plain=is_plain, is_unusual=is_unusual, oddities=oddities, refusal=refused
        )


def _numbers_of_what(profile: Profile) -> Refusal:
    remedy = profile.request.remedy
    return refusal(
        "numbers",
        profile.label,
        "its numbers may be ranks, scores or ids.",
        remedy("If they are ranks", best=LOW),
        remedy("If they are scores", best=HIGH),
        remedy("If each row is a list of ids", layout=ROWS),
        remedy("If each column is", layout=COLUMNS),
    )


def _refuse_two_ranks_in_a_cell(profile: Profile, names: list[Column]) -> None:
    """Tied ranks may end in ",5". Other cells such as "1,2", all over a grid, are not decimals."""
    columns = [column for column in profile.free if column.heading and column not in names]
    titles = [column.heading for column in columns]
    if len(titles) < 2 or any(map(headings.is_choice, titles)) or _TWO_RANKS.fullmatch(titles[0]):
        return
    known, most = KnownNames.union(profile.known.values()), max(len(profile.rows), len(columns))
    cells = [cell for column in columns for cell in column.cells if not kinds.is_nothing(cell)]
    found = [each for each in map(_TWO_RANKS.fullmatch, cells) if each and each[0] not in known]
    pairs = [each[0] for each in found if max(map(int, each.groups())) <= most]
    if 2 * len(pairs) > len(cells) and not all(each.endswith(",5") for each in pairs):
        raise refusal(
            "two-ranks",
            profile.label,
            f"each cell holds two ranks, as {quoted(pairs[0])} does. "
            "Give each side a grid of its own, with one rank in a cell.",
        )


def _seats_beside_grid(profile: Profile) -> Column | None:
    """If its rows may be the positions' lists, and the heading is not a name, as Max may be."""
    request = profile.request
    if request.kind != LISTS or request.row_side == APPLICANT:
        return None
    seats = seats_beside_lists(profile)
    return None if seats and _is_headed_by_a_name(seats, profile.known) else seats


def _rows_unlike_ranks(columns: list[Column]) -> int:
    """Those that do not start from 1, or that go past their own length."""
    rows = defaultdict(list)
    for column in columns:
        for row, cell in column.by_row.items():
            if cell.isdecimal():
                rows[row].append(float(cell))
    return sum(min(numbers) != 1 or max(numbers) > len(numbers) for numbers in rows.values())


def _may_number_choices(columns: list[Column], known: Known) -> bool:
    """Headings such as 1, 2, or such as "Voeu 1", "Voeu 2" if no file knows them as names."""
    titles = [column.heading for column in columns]
    if all(map(kinds.is_number, titles)):
        return True
    is_known = any(title in names for title in titles for names in known.values())
    is_form = any(map(headings.item_in, titles))
    return bool(headings.series(dict(enumerate(titles)))) and not (is_known or is_form)


def _names_of_grid(profile: Profile, known: Known) -> list[Column]:
    """Usually the first column, but a form's export may start with a time or a number."""
    first, *rest = profile.free
    words = [column for column in rest if column.cells and not column.is_numeric]
    usual: Column | None = first
    repeats = 2 * len(set(first.cells)) <= len(first.cells) and bool(words)
    if headings.is_aside(first.heading) or first.kind == kinds.TIMES or repeats:
        usual = None
        ids = [column for column in rest if column.is_numeric and headings.is_name(column.heading)]
        words += ids or (rest[:1] if first.kind == kinds.TIMES and not words else [])
    elif first.heading and first.kind in (*kinds.NUMERIC, kinds.EMPTY) and rest[-1] in words:
        last = rest[-1]  # may have the names, unless the first has an id in each row
        has_ids = len(set(first.cells)) == len(last.cells) and _rise(first.cells)
        is_full = len(set(last.cells)) >= max(len(column.cells) for column in profile.free)
        if is_full and (headings.is_name(last.heading) or not (last.heading or has_ids)):
            return [last]
    return roles.name_columns([first, *words], KnownNames.union(known.values()), APPLICANT, usual)


def _rise(numbers: list[str]) -> bool:
    return numbers == sorted(numbers, key=lambda number: (len(number), number))


def _is_headed_by_a_name(column: Column, known: Known) -> bool:
    """One that another file knows, or a form's item that is not itself a number in a series."""
    item = headings.item_in(column.heading)
    is_known = any((item or column.heading) in names for names in known.values())
    return is_known or (bool(item) and headings.number_in(item) is None)


def _holds_names(column: Column, known: Known) -> bool:
    """More of them than numbers, as does a list under a row of seats."""
    words = [cell for cell in column.cells if kinds.has_letters(cell)]
    named = sum(any(word in names for names in known.values()) for word in words)
    return 2 * named > len(column.cells)


def _holds_ranks(column: Column, known: Known) -> bool:
    """Under a name, labels such as "1er choix" are ranks too."""
    if column.is_numeric or not _is_headed_by_a_name(column, known):
        return column.is_numeric
    are_names = any(map(column.holds_any, known.values()))
    return not are_names and any(map(kinds.only_number_in, column.cells))


def _numbers_of_grid(profile: Profile, names: list[Column], seats: Column | None) -> list[Column]:
    request = profile.request
    columns = [column for column in profile.free if column not in (*names, seats)]
    items = [column for column in columns if headings.item_in(column.heading)]
    if request.may_be_form and len(items) > 1:
        return items
    if names[0] is not profile.free[-1]:
        columns = [column for column in columns if column.number > names[0].number]

    def has_numbers(column: Column) -> bool:
        if column.kind == kinds.EMPTY:
            return not headings.is_note(column.heading)
        found = (kinds.kind_of_cell(cell) for cell in column.cells)
        if request.may_be_form and _holds_ranks(column, profile.known):
            return True
        return column.is_numeric or any(kind in (kinds.WHOLE, kinds.NUMBERS) for kind in found)

    columns = list(filter(has_numbers, columns))
    return _without_details(profile, columns) if request.best_in_grid == LOW else columns


def _without_details(profile: Profile, columns: list[Column]) -> list[Column]:
    """Beside columns that other files name, one that holds no ranks is a detail of the row."""
    strangers = [each for each in columns if not _is_headed_by_a_name(each, profile.known)]
    details = [each for each in strangers if not holds_places(each, profile)]
    if not details or len(columns) - len(strangers) < 2:
        return columns
    return [
        each for each in columns if each not in strangers or (each.cells and each not in details)
    ]


def holds_places(column: Column, profile: Profile) -> bool:
    """Whether most of its numbers could be places in a list, as ids and grades could not."""
    longest = max(len(profile.columns), len(profile.rows))

    def is_place(cell: str) -> bool:
        whole = kinds.as_id(cell).removesuffix(".5").removesuffix(",5")
        is_count = whole.isdecimal() and 1 <= float(whole) <= longest
        return is_count or not re.fullmatch(r"[\d.,]+", cell)

    cells = [cell for cell in column.cells if kinds.as_id(cell) != "0"]  # which may mean unlisted
    return 2 * sum(map(is_place, cells)) >= len(cells)


def _is_grid_of_ranks(request: Request, profile: Profile, choices: list[Column]) -> bool:
    """Whether a file that was given as lists may be a grid."""
    has_corner = bool(profile.free[0].heading)
    titles = [headings.item_in(column.heading) or column.heading for column in choices]
    headed = list(filter(headings.is_plainly_choices, titles))
    is_sure = request.says_grid or bool(headings.item_in(choices[0].heading))
    if is_sure and len(headed) == 1 < len(titles) and headings.number_in(headed[0]) is None:
        headed = []  # one partner may have a name such as Rank
    if headed and (has_corner or not request.says_grid):
        return False
    if not any(column.cells for column in profile.free[1:]):
        return request.says_grid
    ranks = [column for column in choices if _holds_ranks(column, profile.known)]
    columns = ranks + [column for column in choices if column.kind == kinds.EMPTY]
    if request.says_grid:
        columns = choices
    partners = [column for column in columns if not headings.is_name(column.heading)]
    is_wide_enough = len(partners) > 1 or (request.says_grid and len(profile.free) == 2)
    return is_wide_enough and not set(ranks).isdisjoint(partners)
