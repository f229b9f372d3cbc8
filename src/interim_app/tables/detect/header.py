"""Where a table starts and ends, and whether its first row is a header."""

from collections.abc import Container
from dataclasses import dataclass
from itertools import pairwise

from interim_app.tables import headings
from interim_app.tables.detect import kinds
from interim_app.tables.detect.kinds import Names, is_number
from interim_app.tables.detect.splitting import words_of

Row = dict[int, str]  # the cells in use, by the number of their column
Rows = dict[int, Row]  # by their number

NONE, POSSIBLE, LIKELY, CERTAIN = range(4)  # that a row is a header
TOP_ROWS = 12  # among which a header is sought
_NAME_IN_OTHER_LANGUAGES = ("nom", "nome", "nombre", "naam")


@dataclass(frozen=True)
class HeaderSearch:
    """What is known of a table beforehand."""

    owners: Names  # who may start a row
    partners: Names  # who may stand in the rest of it
    is_turned: bool  # its rows are the file's columns
    has_lone_names: bool  # a row may be just a name, as with an empty list

    def find(self, rows: Rows) -> tuple[int, int]:
        """The table's first row, below any titles, and how surely that is a header."""
        numbers, lines = list(rows), list(rows.values())
        for place, row in enumerate(lines):
            later = [each for each in lines[place + 1 :] if each != row]  # a header may recur
            certainty = self.certainty(row, later)
            is_narrow = bool(later) and max(row) < max(later[0])
            if certainty < CERTAIN and is_narrow and self._is_title(numbers[place], rows):
                continue
            if certainty and not self._is_outdone(row, certainty, later):
                return numbers[place], certainty
            if later and self.certainty(later[0], later[1:]) == CERTAIN:
                later = later[1:]  # a form's codes may have words of its questions
            if self.is_turned or (not certainty and self._names_somebody(row, later)):
                break
        for number in numbers:
            if not self._is_title(number, rows):
                return number, NONE
        return numbers[0], NONE

    def _is_outdone(self, row: Row, certainty: int, later: list[Row]) -> bool:
        """By the next row, as a form's codes are by its questions, or a title by the header."""
        if not later or (certainty >= LIKELY and _heads_numbers_or_times(row, later[0])):
            return False
        rival = self.certainty(later[0], later[1:])
        if rival > max(certainty, LIKELY):
            return True
        if rival >= certainty and _heads_seats(later[0]) and not _heads_seats(row):
            return True
        if rival < certainty or max(later[0]) <= max(row):
            return False
        ends_in_names = all(kinds.has_letters(each[max(each)]) for each in later)
        return not (certainty == POSSIBLE and ends_in_names)  # as a matrix may, under no heading

    def _names_somebody(self, row: Row, later: list[Row]) -> bool:
        below = words_of([cell for each in later for cell in each.values()])
        words = [cell for cell in row.values() if not is_number(cell)]
        first = row[min(row)]
        if first in self.owners or first in self.partners or first in below:
            return True
        return any(word in self.partners or word in below for word in words)

    def _is_title(self, number: int, rows: Rows) -> bool:
        """A short row that names nobody, and stands apart or reads like a sentence."""
        row, later = rows[number], [each for each in rows if each > number]
        first = row[min(row)]
        if not any(len(rows[each]) > 1 for each in later) or is_number(first):
            return False
        if self.is_turned or self._names_somebody(row, [rows[each] for each in later]):
            return False
        usual_step = later[1] - later[0] if len(later) > 1 else 1
        stands_apart = later[0] - number > usual_step
        is_sentence = not self.has_lone_names or any(mark in first for mark in " :=#")
        return (len(row) == 1 and is_sentence) or (len(row) <= 2 and stands_apart)

    def certainty(self, row: Row, later: list[Row]) -> int:
        """How surely a row is a header, given some rows below it."""
        cells = list(row.values())
        has_blank_corner = bool(later) and min(row) > min(map(min, later))
        if not has_blank_corner and (len(row) < 2 or self._is_known_row(cells)):
            return NONE
        if any(map(_is_tie_of_ids, cells)):
            return NONE
        below = words_of([cell for each in later for cell in each.values()])
        by_words = self._certainty_by_words(cells, below, has_blank_corner)
        if by_words:
            return by_words
        words = [cell for cell in cells if kinds.has_letters(cell) and not headings.is_name(cell)]
        series = next(iter(headings.series(row)), [])
        if any(word in below for word in words) or (self.is_turned and not series):
            return NONE
        is_named = headings.is_rank(cells[0]) or any(map(headings.is_name, cells))
        names_partners = _holds_any(words, self.partners)
        is_named |= headings.key(cells[0]) in _NAME_IN_OTHER_LANGUAGES
        if has_blank_corner or headings.is_name(cells[0]) or (is_named and not names_partners):
            return LIKELY
        if series and not is_number(row[series[0]]):
            is_new = _has_new_stem(row[series[0]], below) and not names_partners
            if is_new and len(series) < len(row):
                return LIKELY
        return self._certainty_by_contrast(row, later, counts_up=bool(series))

    def _is_known_row(self, cells: list[str]) -> bool:
        owner, *rest = cells
        has_entries = any(map(is_number, rest)) or _holds_any(rest, self.partners)
        return owner in self.owners and (has_entries or not self.partners)

    def _certainty_by_words(self, cells: list[str], below: set[str], has_blank_corner: bool) -> int:
        """From headings of choices, such as "1st choice" or a form's "Rank the sites [Kiln]"."""
        if len(list(filter(headings.item_in, cells))) > 1 and not any(map(headings.item_in, below)):
            return CERTAIN
        is_named = any(headings.is_name(cell) and cell not in below for cell in cells)
        is_choice = headings.is_choice if is_named else headings.is_plainly_choices
        rest = cells if is_named or has_blank_corner else cells[1:]
        choices = [cell for cell in rest if is_choice(cell) and _has_new_stem(cell, below)]
        if not choices or (all(map(headings.is_choice, cells)) and not has_blank_corner):
            return NONE
        # A turned header may be a column of names, in which one like "Option A" repeats.
        headed = len(set(choices)) if self.is_turned else len(choices)
        if 3 * headed >= len(cells):
            return CERTAIN
        if self.is_turned:  # among many agents, one may have a name like a heading
            return NONE
        return CERTAIN if is_named else LIKELY

    def _certainty_by_contrast(self, row: Row, later: list[Row], counts_up: bool) -> int:
        """In any language: words above numbers, or no names above rows that all have some."""
        below = {k: [each[k] for each in later if k in each] for k in row}
        has_words = {k: _are_words(cells) for k, cells in below.items()}
        is_word = {k: _are_words([cell]) for k, cell in row.items()}
        is_filled = {k: kinds.kind_of(cells) != kinds.EMPTY for k, cells in below.items()}
        unlike = [k for k in row if is_filled[k] and is_word[k] != has_words[k]]
        is_all_words = all(is_word.values())
        if counts_up and kinds.has_letters(row[min(row)]):
            if min(row) in unlike or (
                len(unlike) > 1 and not _holds_any([row[max(row)]], self.partners)
            ):
                return LIKELY
        if is_all_words and (unlike or not any(has_words[k] for k in list(row)[1:])) and later:
            # With numbers alone below, the words may as well be the owners of columns of ids.
            return LIKELY if any(has_words.values()) else POSSIBLE
        first, *rest = row.values()
        if is_all_words and len(later) > 1 and len(row) >= len(later[0]):
            if first not in self.owners and not _holds_any(rest, self.partners):
                rows = [list(each.values()) for each in later]
                if all(each[0] in self.owners or _holds_any(each, self.partners) for each in rows):
                    return LIKELY
        return NONE

    def starts_something_else(self, rows: Rows) -> bool:
        """Whether the rows after a gap are another table, or a footer, and not more of this one."""
        lines = list(rows.values())
        if self._names_somebody(lines[0], []) and not self.certainty(lines[0], lines[1:]):
            return False
        if all(len(row) == 1 for row in lines):
            first = lines[0][min(lines[0])]
            return first.endswith(".") or ":" in first or kinds.kind_of_cell(first) == kinds.TEXT
        return self.find(rows)[1] >= LIKELY


def gaps(numbers: list[int]) -> list[int]:
    """The rows that follow a blank one."""
    return [row for before, row in pairwise(numbers) if row > before + 1]


def _heads_numbers_or_times(row: Row, below: Row) -> bool:
    """Then the row below is an answer, even if a name in it reads like a heading."""
    if not (below.keys() <= row.keys() and all(_are_words([cell]) for cell in row.values())):
        return False
    return any(is_number(cell) or kinds.kind_of([cell]) == kinds.TIMES for cell in below.values())


def _is_tie_of_ids(cell: str) -> bool:
    return "=" in cell and all(map(is_number, cell.split("=")))


def _heads_seats(row: Row) -> bool:
    return any(map(headings.is_seats, row.values())) and not any(map(is_number, row.values()))


def _are_words(cells: list[str]) -> bool:
    """And not numbers, ranks, times, or lists of ids."""
    if any(cell.startswith('["') for cell in cells):  # a whole list, as JSON has it
        return False
    return kinds.kind_of(cells) in (kinds.NAMES, kinds.TEXT) and any(map(kinds.has_letters, cells))


def _has_new_stem(cell: str, below: set[str]) -> bool:
    """ "Option 1" is no heading above "Option 2"."""
    stem = headings.stem(cell)
    return cell not in below and not (stem and stem in map(headings.stem, below))


def _holds_any(cells: list[str], names: Container[str]) -> bool:
    return any(word in names for word in words_of(cells))
