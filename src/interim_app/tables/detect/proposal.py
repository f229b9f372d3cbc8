"""One way to read a table: its shape, and the role of each column."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat

from interim_app.tables import headings
from interim_app.tables.detect import kinds, roles
from interim_app.tables.detect.kinds import Known, Names
from interim_app.tables.detect.profile import SAMPLE_ROWS, Column, Profile
from interim_app.tables.detect.splitting import Pieces, split_cells
from interim_app.tables.headings import POSITION, other
from interim_app.tables.inputs import COLUMNS, ROWS, Request
from interim_app.tables.sheet import listing, quoted

LISTS, ENTRIES, GRID, ORDER, SEATS = "lists", "entries", "grid", "order", "seats"


def _is_no_name(cell: str) -> bool:
    """It is a heading, a list or a tie."""
    return headings.is_name(cell) or ";" in cell or " = " in cell or cell.startswith("(")


def _counts_time(column: Column) -> bool:
    """In seconds or in days, as programs and spreadsheets do."""
    return headings.is_time(column.heading) and bool(kinds.TIME_COUNT.fullmatch(column.cells[0]))


@dataclass(frozen=True, eq=False)
class Proposal:
    profile: Profile
    shape: str
    row_side: str  # whose name starts each row
    names: list[Column]  # two, for first and last names
    choices: list[Column] = field(default_factory=list)  # or a grid's columns of numbers
    turns: list[int] = field(default_factory=list)  # each choice's place in the list
    number: Column | None = None  # the rank or score of an entry, or in a shared order
    are_scores: bool = False  # higher is better in `number`
    seats: Column | None = None
    is_plain: bool = False  # the header leaves no doubt of the layout
    is_unusual: bool = False  # it loses a tie
    doubts: int = 0  # what its shape has against it
    refusal: str = ""  # why the file cannot be read, if this is what it is

    @property
    def request(self) -> Request:
        return self.profile.request

    @property
    def layout(self) -> str:
        """Which of the two each of the file's own agents has."""
        if self.shape == GRID:
            return ROWS if self.row_side == self.request.side else COLUMNS
        return self.profile.cells.layout

    @cached_property
    def _written_names(self) -> list[str]:
        if len(self.names) == 1:
            return self.profile.texts(self.names[0])
        parts = zip(*map(self.profile.texts, self.names), strict=True)
        return [" ".join(each).strip() for each in parts]

    @cached_property
    def subtitles(self) -> dict[int, str]:
        """The titles and notes that stand in the column of names, by place among the rows."""
        if self.shape in (ORDER, SEATS):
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
        """In a grid. A form heads each column with its question, as in "Rank the sites [Kiln]"."""
        items = [headings.item_in(column.heading) for column in self.choices]
        if all(items) and self.request.has_ranks:
            return items
        return [column.heading for column in self.choices]

    def at_name(self, place: int) -> str:
        """Where the name stands in that one of the `profile.rows`."""
        if self.request.is_keyed:
            return f"{self.profile.label}, under {quoted(self.row_names[place])}"
        return self.profile.cells.at(self.profile.rows[int(place)], self.names[0].number)

    def split(self, cells: list[str]) -> tuple[Pieces, str]:
        """The names in some cells of choices, and the mark between those of a whole list."""
        are_lists = self.shape == LISTS and len(self.choices) == 1
        return split_cells(cells, self.profile.known[other(self.row_side)], are_lists)

    @cached_property
    def sample(self) -> tuple[Pieces, str]:
        cells = (cell for column in self.choices for cell in column.cells)
        return self.split(list(dict.fromkeys(cells)))

    @cached_property
    def agents(self) -> Known:
        """What it reads as names. In a large file, the choices are only a sample."""
        if self.shape == GRID:
            partners = self.column_names
        else:
            partners = [name for name in self.sample[0].names if not kinds.is_nothing(name)]
        return {self.row_side: Names(self.row_names), other(self.row_side): Names(partners)}

    @cached_property
    def unread(self) -> list[Column]:
        read = {*self.names, *self.choices, self.number, self.seats}
        return [column for column in self.profile.columns if column not in read and column.cells]

    def unread_of(self, kind: str) -> list[Column]:
        return [column for column in self.unread if column.kind == kind]

    @cached_property
    def times(self) -> list[str]:
        """Any timestamps, by row. The time of day marks them out from dates such as birthdays."""

        def merit(column: Column) -> tuple[bool, int]:
            return ":" in column.cells[0], len(set(column.cells))

        counted = [each for each in self.unread if each.is_numeric and _counts_time(each)]
        columns = self.unread_of(kinds.TIMES) or counted
        return self.profile.texts(max(columns, key=merit)) if columns else []

    @cached_property
    def faults(self) -> int:
        """What speaks against it, whatever the other files say."""
        names = self.row_names
        named_rows = set(self.names[0].by_row)
        nameless = {row for column in self.choices for row in column.by_row} - named_rows
        faults = self.doubts + len(nameless)
        faults += sum(map(_is_no_name, names[:SAMPLE_ROWS]))
        if self.shape != ENTRIES:
            answers = list(zip(self.row_names, self.times or repeat(""), strict=False))
            answers = [answer for answer in answers if answer[0]]
            faults += len(answers) - len(set(answers))
        if self.shape == LISTS:
            faults += self._repeated_choices() + (not self.sample[0].names)
        partners = self.profile.known[other(self.request.side)]
        return faults + sum(column.holds_any(partners) for column in self.unread)

    @cached_property
    def has_mixed_names(self) -> bool:
        return len(set(map(kinds.has_letters, self.names[0].cells))) > 1

    def _repeated_choices(self) -> int:
        """Lists that are read across, rather than along, are full of them."""
        counts = Counter(entry for column in self.choices for entry in column.by_row.items())
        repeats = [(cell, count - 1) for (_, cell), count in counts.items() if count > 1]
        return sum(n for cell, n in repeats if not (kinds.is_nothing(cell) or cell in ("0", "-1")))

    def describe(self) -> str:
        """The layout and the roles, in words."""
        line = "row" if self.profile.cells.layout == ROWS else "column"
        each = {LISTS: "list", ENTRIES: "entry", SEATS: POSITION}.get(self.shape, self.row_side)
        parts = [] if self.profile.header else ["no header"]
        parts.append(f"names in {' and '.join(map(str, self.names))}")
        role = "numbers" if self.shape == GRID else "choices"
        if len(self.choices) > 1:
            parts.append(f"{role} from {self.choices[0]} to {self.choices[-1]}")
        elif self.choices:
            parts.append(f"{role} in {self.choices[0]}")
        if self.shape == LISTS and self.sample[1]:
            parts[-1] += f" parted by {self.sample[1]!r}"
        if self.number:
            parts.append(f"ranked by {self.number}, {'highest' if self.are_scores else '1'} first")
        elif self.shape in (ENTRIES, ORDER):
            parts.append("ranked by their order")
        if self.seats:
            parts.append(f"seats in {self.seats}")
        ignored = [column.heading or str(column) for column in self.unread] + self.profile.titles
        if ignored:
            parts.append(f"ignoring {listing(ignored)}")
        roles = ", ".join(parts)
        if line == "column":
            roles = roles.replace(" column ", " row ")
        return f"a {line} for each {each}, {roles}"
