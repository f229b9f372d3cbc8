"""Where a table starts, below any titles, and where it ends."""

from itertools import pairwise

from interim_app.tables import headings, kinds
from interim_app.tables.block import Cells, Line, Lines
from interim_app.tables.detect.header import Certainty, Expected, TopRow, are_words
from interim_app.tables.kinds import is_number

_MOST_GAPS = 10  # with more, blank rows are only spacing


def find_start(rows: Lines, expected: Expected) -> tuple[int, Certainty]:
    """The table's first row, and how surely that is a header."""
    for number, row in rows.items():
        later = [each for k, each in rows.items() if k > number and each != row]  # it may recur
        top = TopRow(row, later, expected)
        is_narrow = bool(later) and max(row) < max(later[0])
        if top.certainty < Certainty.CERTAIN and is_narrow and _is_title(number, rows, expected):
            continue
        if top.certainty and not _is_outdone(top):
            return number, top.certainty
        if expected.is_turned or (not top.certainty and _is_first_answer(top)):
            break
    untitled = (number for number in rows if not _is_title(number, rows, expected))
    return next(untitled, min(rows)), Certainty.NONE


def find_end(cells: Cells, first_row: int, header: Line, expected: Expected) -> int:
    """The table's last row if something else follows it, and otherwise 0."""
    numbers = [row for row in cells.row_sizes if row >= first_row]
    starts = gaps(numbers)
    for start in starts if len(starts) <= _MOST_GAPS and not cells.is_turned else ():
        rows = cells.rows_from(start)
        if rows and rows.get(start) != header and _are_something_else(rows, expected):
            return numbers[numbers.index(start) - 1]
    return 0


def gaps(numbers: list[int]) -> list[int]:
    """The rows that follow a blank one."""
    return [row for before, row in pairwise(numbers) if row > before + 1]


def _next_row(top: TopRow) -> TopRow:
    return TopRow(top.later[0], top.later[1:], top.expected)


def _is_outdone(top: TopRow) -> bool:
    """By the next row, as a form's codes are by its questions, or a title by the header."""
    if not top.later or (top.certainty >= Certainty.LIKELY and _heads_numbers_or_times(top)):
        return False
    rival = _next_row(top)
    if rival.certainty < top.certainty:
        return False
    if rival.certainty == Certainty.CERTAIN > top.certainty:
        return True
    if _heads_seats(rival.cells) and not _heads_seats(top.cells):
        return True
    # A matrix may have its names last, under no heading.
    ends_in_names = all(kinds.has_letters(row[max(row)]) for row in top.later)
    may_be_matrix = top.certainty == Certainty.POSSIBLE and ends_in_names
    return max(rival.row) > max(top.row) and not may_be_matrix


def _heads_numbers_or_times(top: TopRow) -> bool:
    """Then the row below is an answer, even if a name in it reads like a heading."""
    below = top.later[0]
    if not (below.keys() <= top.row.keys() and all(are_words([cell]) for cell in top.cells)):
        return False
    return any(is_number(cell) or kinds.kind_of([cell]) == kinds.TIMES for cell in below.values())


def _heads_seats(cells: list[str]) -> bool:
    return any(map(headings.is_seats, cells)) and not any(map(is_number, cells))


def _is_first_answer(top: TopRow) -> bool:
    """A form's codes may share words with its questions, so those are not counted."""
    if top.later and _next_row(top).certainty == Certainty.CERTAIN:
        top = TopRow(top.row, top.later[1:], top.expected)
    return _names_somebody(top)


def _names_somebody(top: TopRow) -> bool:
    first, *rest = top.cells
    words = [first, *(cell for cell in rest if not is_number(cell))]
    is_named = any(word in top.expected.partners or word in top.below for word in words)
    return is_named or first in top.expected.owners


def _is_title(number: int, rows: Lines, expected: Expected) -> bool:
    """A short row that names nobody, and stands apart or reads like a sentence."""
    later = [each for each in rows if each > number]
    top = TopRow(rows[number], [rows[each] for each in later], expected)
    if expected.is_turned or is_number(top.cells[0]) or _names_somebody(top):
        return False
    if all(len(row) == 1 for row in top.later):
        return False
    usual_step = later[1] - later[0] if len(later) > 1 else 1
    stands_apart = later[0] - number > usual_step
    is_sentence = not expected.has_lone_names or any(mark in top.cells[0] for mark in " :=#")
    return (len(top.cells) == 1 and is_sentence) or (len(top.cells) <= 2 and stands_apart)


def _are_something_else(rows: Lines, expected: Expected) -> bool:
    """Whether the rows after a gap are another table, or a footer, and not more of this one."""
    first, *later = rows.values()
    top = TopRow(first, later, expected)
    if _names_somebody(TopRow(first, [], expected)) and not top.certainty:
        return False
    if all(len(row) == 1 for row in rows.values()):
        text = top.cells[0]
        return text.endswith(".") or ":" in text or kinds.kind_of_cell(text) == kinds.TEXT
    return find_start(rows, expected)[1] >= Certainty.LIKELY
