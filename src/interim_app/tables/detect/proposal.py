"""One way to read a table, what speaks against it, and the Mapping that says it."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, repeat
from typing import Any

from interim_app.notes import Refusal
from interim_app.tables import headings, kinds
from interim_app.tables.block import SAMPLE_ROWS, Column
from interim_app.tables.detect import roles
from interim_app.tables.detect.profile import Profile
from interim_app.tables.detect.request import Request
from interim_app.tables.headings import POSITION, other
from interim_app.tables.kinds import Known, KnownNames
from interim_app.tables.mapped import MappedTable, names_of_columns
from interim_app.tables.mapping import (
    COLUMNS,
    CONFIRMED,
    ENTRIES,
    GRID,
    HIGH,
    LIST_SEPARATORS,
    LISTS,
    LOW,
    ORDER,
    ROWS,
    SEATS,
    Mapping,
)
from interim_app.tables.splitting import Pieces, separator_in, split_cells

_SEPARATOR_NAMES = {mark: name for name, mark in LIST_SEPARATORS.items()}


@dataclass(frozen=True, eq=False)
class Proposal:
    profile: Profile
    shape: str
    row_side: str  # whose name starts each row
    names: list[Column]  # two, for first and last names; none, if the rows are numbered
    choices: list[Column] = field(default_factory=list)  # or a grid's columns of numbers
    turns: list[int] = field(default_factory=list)  # each choice's place in the list
    number: Column | None = None  # the rank or score of an entry, or in a shared order
    seats: Column | None = None
    is_plain: bool = False  # the header leaves no doubt of the layout
    is_unusual: bool = False  # it loses a tie
    oddities: int = 0  # what its shape has against it
    refusal: Refusal | None = None  # why the file cannot be read, if this is what it is

    @property
    def request(self) -> Request:
        return self.profile.request

    @property
    def layout(self) -> str:
        """Which of the two each of the file's own agents has."""
        if self.shape == GRID:
            return ROWS if self.row_side == self.request.side else COLUMNS
        return COLUMNS if self.profile.cells.is_turned else ROWS

    @property
    def best(self) -> str | None:
        """If it has numbers that order anything."""
        if self.shape == GRID:
            return self.request.best_in_grid
        if not self.number:
            return None
        heading = self.number.heading
        is_high = headings.is_score(heading) or (
            self.shape == ORDER and not headings.is_rank(heading)
        )
        return self.request.given.best or (HIGH if is_high else LOW)

    @property
    def name_cells(self) -> list[str]:
        """A sample."""
        return self.names[0].cells if self.names else []

    @property
    def corner(self) -> str:
        return self.names[0].heading if self.names else ""

    @cached_property
    def _written_names(self) -> list[str]:
        return self.profile.names_in(self.names, self.request.given.numbered_from)

    @cached_property
    def subtitles(self) -> dict[int, str]:
        """The titles and notes that stand in the column of names, by place among the rows."""
        if (
            self.shape in (ORDER, SEATS)
            or not self.names
            or self.request.given.skip_rows is not None
        ):
            return {}
        return roles.subtitles(self.profile, self._written_names, self.profile.known[self.row_side])

    @cached_property
    def row_names(self) -> list[str]:
        """The name in each row of the whole table."""
        names = list(self._written_names)
        for place in self.subtitles:
            names[place] = ""
        return names

    @cached_property
    def column_names(self) -> list[str]:
        first = self.request.given.numbered_from
        return names_of_columns(self.profile, self.choices, self.request.may_be_form, first)

    def _separator(self, cells: list[str]) -> str | None:
        """Between the names in a cell, if each cell is a whole list."""
        if self.shape == LISTS and self.request.given.list_separator:
            return LIST_SEPARATORS[self.request.given.list_separator]
        if self.shape == LISTS and len(self.choices) == 1:
            return separator_in(cells, self.profile.partners)
        return None

    @cached_property
    def _choice_cells(self) -> list[str]:
        return list(dict.fromkeys(cell for column in self.choices for cell in column.cells))

    @cached_property
    def separator(self) -> str | None:
        return self._separator(self._choice_cells)

    def split(self, cells: list[str]) -> Pieces:
        return split_cells(cells, self.profile.known[other(self.row_side)], self.separator)

    @cached_property
    def chosen(self) -> list[str]:
        """The names among the choices. In a large file, only a sample."""
        return self.split(self._choice_cells).names

    @cached_property
    def agents(self) -> Known:
        if self.shape == GRID:
            partners = self.column_names
        else:
            partners = [name for name in self.chosen if not kinds.is_nothing(name)]
        return {
            self.row_side: KnownNames(self.row_names),
            other(self.row_side): KnownNames(partners),
        }

    @cached_property
    def mentioned(self) -> Known:
        """With the names beside the addresses, since another file may go by either."""
        if not self.names or self.names[0].kind != kinds.EMAILS:
            return self.agents
        named = [each for each in self.unread if "name" in each.heading.casefold()]
        others = KnownNames(cell for column in named for cell in column.cells)
        return self.agents | {self.row_side: KnownNames.union([self.agents[self.row_side], others])}

    @cached_property
    def unread(self) -> list[Column]:
        """The columns that play no part in the preferences or the seats."""
        read = {*self.names, *self.choices, self.number, self.seats}
        return [column for column in self.profile.columns if column not in read and column.cells]

    @cached_property
    def details(self) -> dict[str, list[Column]]:
        """By role, the columns that tell something else about each row."""
        profile, given = self.profile, self.request.given
        spare = [column for column in self.unread if column in profile.free]
        of_positions = spare if self.row_side == POSITION else []
        found = {
            "time": roles.time_columns(spare),
            "email": [each for each in spare + self.names if each.kind == kinds.EMAILS][:1],
            "group": [each for each in of_positions if headings.is_group(each.heading)][:1],
            "minimum": [each for each in of_positions if headings.is_minimum(each.heading)][:1],
        }
        return {
            role: columns if getattr(given, role) is None else profile.given(role)
            for role, columns in found.items()
        }

    @cached_property
    def times(self) -> list[str]:
        return self.profile.first_filled(self.details["time"])

    @cached_property
    def faults(self) -> int:
        """What speaks against it, whatever the other files say."""
        faults = self.oddities + sum(map(_is_no_name, self.row_names[:SAMPLE_ROWS]))
        if self.names:
            filled = {row for column in self.choices for row in column.by_row}
            nameless = filled.difference(self.names[0].by_row)
            faults += sum(row <= self.profile.cells.last_of_sample for row in nameless)
        if self.shape != ENTRIES:
            answers = list(zip(self.row_names, self.times or repeat(""), strict=False))
            answers = [answer for answer in answers if answer[0]]
            faults += len(answers) - len(set(answers))
        if self.shape == LISTS:
            faults += self._repeated_choices() + (not self.chosen)
        return faults + sum(column.holds_any(self.profile.partners) for column in self.unread)

    @cached_property
    def has_mixed_names(self) -> bool:
        return len(set(map(kinds.has_letters, self.name_cells))) > 1

    def _repeated_choices(self) -> int:
        """Lists that are read across, rather than along, are full of them."""
        counts = Counter(entry for column in self.choices for entry in column.by_row.items())
        repeats = [(cell, count - 1) for (_, cell), count in counts.items() if count > 1]
        return sum(n for cell, n in repeats if not (kinds.is_nothing(cell) or cell in ("0", "-1")))

    def obeys(self) -> bool:
        """Whether it has every field that was given."""
        given, profile = self.request.given, self.profile
        own = {
            "names": self.names,
            # The one column of a shared order may be given as its choices.
            "choices": [self.number] if self.shape == ORDER and given.choices else self.choices,
            "number": [self.number] if self.number else [],
            "seats": [self.seats] if self.seats else [],
        }
        told = [role for role in own if getattr(given, role) is not None]
        return (
            all(profile.given(role) == own[role] for role in told)
            and given.shape in (None, self.shape)
            and given.layout in (None, self.layout)
            and (given.numbered_from is None or not self.names or bool(given.names))
            and (given.list_separator is None or self.shape == LISTS)
        )

    def table(self) -> MappedTable:
        cells = self.profile.cells
        return MappedTable(self.request.argument, cells.turned_from or cells, self._mapping())

    def _mapping(self) -> Mapping:
        """Complete, with its columns by number. What was not given counts as confirmed so far."""
        profile, given = self.profile, self.request.given
        detailed = {column for columns in self.details.values() for column in columns}
        ignored = {*self.unread, *profile.given("ignore")} - detailed
        columns = self.details | {
            "names": self.names,
            "number": [self.number] if self.number else [],
            "seats": [self.seats] if self.seats else [],
            "ignore": [column for column in profile.columns if column in ignored],
        }
        found: dict[str, Any] = {role: [each.number for each in columns[role]] for role in columns}
        found |= {
            "sheet": profile.cells.sheet,
            "separator": profile.cells.separator,
            "layout": self.layout,
            "shape": self.shape,
            "header": profile.header_row,
            "first_row": profile.first_row,
            "last_row": profile.last_row,
            "skip_rows": given.skip_rows or [profile.rows[place] for place in self.subtitles],
            "choices": self._tiers(),
            "best": self.best,
            "list_separator": self._separator_of_all(),
        }
        inferred = [name for name in found if found[name] is not None and not given.gives(name)]
        width = max(profile.header, default=0)
        header = [profile.header.get(number, "") for number in range(1, width + 1)]
        return replace(
            given, **found, headings=tuple(header), basis=dict.fromkeys(inferred, CONFIRMED)
        )

    def _tiers(self) -> list[Any]:
        turns = zip(self.turns or range(len(self.choices)), self.choices, strict=True)
        by_turn = groupby(turns, key=lambda each: each[0])
        tiers = [[column.number for _, column in tied] for _, tied in by_turn]
        return [tier if len(tier) > 1 else tier[0] for tier in tiers]

    def _separator_of_all(self) -> str | None:
        mark = self.separator
        if mark == "" and self.choices and not self.profile.cells.is_small:
            mark = self._separator(list(set(self.profile.texts(self.choices[0]))))
        return None if mark is None else _SEPARATOR_NAMES[mark]


def _is_no_name(cell: str) -> bool:
    """It is a heading, a list or a tie."""
    return headings.is_name(cell) or ";" in cell or " = " in cell or cell.startswith("(")
