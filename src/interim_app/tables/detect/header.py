"""How surely a row is a header."""

from collections.abc import Container
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from interim_app.tables import headings, kinds
from interim_app.tables.block import Line
from interim_app.tables.kinds import KnownNames, is_number
from interim_app.tables.splitting import words_of

_NAME_IN_OTHER_LANGUAGES = ("nom", "nome", "nombre", "naam")
_SHARE_OF_CHOICES = 1 / 3  # of a row's cells, for their headings to settle it


class Certainty(IntEnum):
    NONE = 0
    POSSIBLE = 1
    LIKELY = 2
    CERTAIN = 3


@dataclass(frozen=True)
class Expected:
    """What is known of a table beforehand."""

    owners: KnownNames  # who may start a row
    partners: KnownNames  # who may stand in the rest of it
    is_turned: bool  # its rows are the file's columns
    has_lone_names: bool  # a row may be just a name, as with an empty list


@dataclass(frozen=True)
class TopRow:
    """A row that may be a header, with some of the rows below it."""

    row: Line
    later: list[Line]
    expected: Expected

    @cached_property
    def certainty(self) -> Certainty:
        """The first sign that applies decides."""
        if self._is_plainly_data():
            return Certainty.NONE
        if by_choices := self._by_headings_of_choices():
            return by_choices
        if self._recurs_below() or (self.expected.is_turned and not self._series):
            return Certainty.NONE
        if self._has_blank_corner or self._heads_names() or self._heads_a_series():
            return Certainty.LIKELY
        return self._by_contrast()

    @cached_property
    def cells(self) -> list[str]:
        return list(self.row.values())

    @cached_property
    def below(self) -> set[str]:
        return words_of([cell for row in self.later for cell in row.values()])

    @cached_property
    def _has_blank_corner(self) -> bool:
        return bool(self.later) and min(self.row) > min(map(min, self.later))

    @cached_property
    def _series(self) -> list[int]:
        """The columns of the longest run such as "Voeu 1", "Voeu 2"."""
        return next(iter(headings.series(self.row)), [])

    @cached_property
    def _possible_names(self) -> list[str]:
        words = filter(kinds.has_letters, self.cells)
        return [word for word in words if not headings.is_name(word)]

    @cached_property
    def _names_partners(self) -> bool:
        return _holds_any(self._possible_names, self.expected.partners)

    def _is_plainly_data(self) -> bool:
        if any(map(_is_tie_of_ids, self.cells)):
            return True
        if self._has_blank_corner:
            return False
        owner, *rest = self.cells
        partners = self.expected.partners
        has_entries = any(map(is_number, rest)) or _holds_any(rest, partners)
        return not rest or (owner in self.expected.owners and (has_entries or not partners))

    def _recurs_below(self) -> bool:
        return any(word in self.below for word in self._possible_names)

    def _by_headings_of_choices(self) -> Certainty:
        """Such as "1st choice", or a form's "Rank the sites [Kiln]"."""
        items = list(filter(headings.item_in, self.cells))
        if len(items) > 1 and not any(map(headings.item_in, self.below)):
            return Certainty.CERTAIN
        heads_names = any(headings.is_name(each) and each not in self.below for each in self.cells)
        choices = self._headings_of_choices(heads_names)
        if len(choices) >= _SHARE_OF_CHOICES * len(self.cells):
            return Certainty.CERTAIN
        if not choices or self.expected.is_turned:  # one of many agents may be named Option A
            return Certainty.NONE
        return Certainty.CERTAIN if heads_names else Certainty.LIKELY

    def _headings_of_choices(self, heads_names: bool) -> list[str]:
        if all(map(headings.is_choice, self.cells)) and not self._has_blank_corner:
            return []  # a header also has a cell above the names
        is_choice = headings.is_choice if heads_names else headings.is_plainly_choices
        cells = self.cells if heads_names or self._has_blank_corner else self.cells[1:]
        choices = [cell for cell in cells if is_choice(cell) and self._has_new_stem(cell)]
        # A turned header may be a column of names, in which one repeats.
        return list(set(choices)) if self.expected.is_turned else choices

    def _has_new_stem(self, cell: str) -> bool:
        """Since "Option 1" is no heading above "Option 2"."""
        stem = headings.stem(cell)
        return cell not in self.below and not (stem and stem in map(headings.stem, self.below))

    def _heads_names(self) -> bool:
        first = self.cells[0]
        if headings.is_name(first):
            return True
        is_corner = headings.is_rank(first) or headings.key(first) in _NAME_IN_OTHER_LANGUAGES
        return (is_corner or any(map(headings.is_name, self.cells))) and not self._names_partners

    def _heads_a_series(self) -> bool:
        """Of words, beside some other heading."""
        if not 0 < len(self._series) < len(self.row) or self._names_partners:
            return False
        first = self.row[self._series[0]]
        return not is_number(first) and self._has_new_stem(first)

    @cached_property
    def _columns(self) -> dict[int, list[str]]:
        return {k: [row[k] for row in self.later if k in row] for k in self.row}

    @cached_property
    def _unlike(self) -> list[int]:
        """The columns with words above numbers, or numbers above words."""
        return [
            k
            for k, cells in self._columns.items()
            if kinds.kind_of(cells) != kinds.EMPTY and are_words(cells) != are_words([self.row[k]])
        ]

    def _by_contrast(self) -> Certainty:
        """In any language: a row that is unlike those below it."""
        if self._numbers_its_columns():
            return Certainty.LIKELY
        if not self.later or not all(are_words([cell]) for cell in self.cells):
            return Certainty.NONE
        has_words = list(map(are_words, self._columns.values()))
        if self._unlike or not any(has_words[1:]):
            # With numbers alone below, the words may as well be the owners of columns of ids.
            return Certainty.LIKELY if any(has_words) else Certainty.POSSIBLE
        return Certainty.LIKELY if self._is_alone_in_naming_nobody() else Certainty.NONE

    def _numbers_its_columns(self) -> bool:
        """As "Wer,1,2" does, above ids of owners or above names of partners."""
        if not self._series or not kinds.has_letters(self.cells[0]):
            return False
        ends_in_partner = _holds_any(self.cells[-1:], self.expected.partners)
        return min(self.row) in self._unlike or (len(self._unlike) > 1 and not ends_in_partner)

    def _is_alone_in_naming_nobody(self) -> bool:
        owners, partners = self.expected.owners, self.expected.partners
        if len(self.later) < 2 or len(self.row) < len(self.later[0]):
            return False
        if self.cells[0] in owners or _holds_any(self.cells[1:], partners):
            return False
        rows = [list(row.values()) for row in self.later]
        return all(row[0] in owners or _holds_any(row, partners) for row in rows)


def are_words(cells: list[str]) -> bool:
    """And not numbers, ranks, times, or lists of ids."""
    if any(cell.startswith('["') for cell in cells):  # a whole list, as JSON has it
        return False
    return kinds.kind_of(cells) in (kinds.WORDS, kinds.TEXT) and any(map(kinds.has_letters, cells))


def _is_tie_of_ids(cell: str) -> bool:
    return "=" in cell and all(map(is_number, cell.split("=")))


def _holds_any(cells: list[str], names: Container[str]) -> bool:
    return any(word in names for word in words_of(cells))
