"""Some cells under a complete Mapping: all that a reader is given."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from interim_app.notes import Place
from interim_app.tables import headings
from interim_app.tables.block import Block, Cells, Column
from interim_app.tables.headings import APPLICANT, other
from interim_app.tables.inputs import side_of
from interim_app.tables.kinds import Known, KnownNames
from interim_app.tables.mapping import (
    COLUMNS,
    ENTRIES,
    GRID,
    LIST_SEPARATORS,
    LISTS,
    LOW,
    ORDER,
    ROLES,
    ROWS,
    ColumnName,
    Mapping,
)
from interim_app.tables.sheet import listing, quoted


@dataclass(frozen=True, eq=False)
class MappedTable:
    argument: str  # such as applicant_lists
    cells: Cells  # as the page has them
    mapping: Mapping  # with its columns by number

    @cached_property
    def block(self) -> Block:
        mapping = self.mapping
        is_turned = mapping.layout == COLUMNS and mapping.shape != GRID
        extent = (mapping.header or 0, mapping.first_row or 1, mapping.last_row or 0)
        cells = self.cells.turned if is_turned else self.cells
        return Block(cells, *extent, frozenset(mapping.skip_rows or ()))

    @property
    def label(self) -> str:
        return self.cells.page.label

    @property
    def side(self) -> str:
        return side_of(self.argument)

    @property
    def row_side(self) -> str:
        """Whose name starts each row."""
        if self.mapping.shape == GRID and self.mapping.layout != ROWS:
            return other(self.side)
        return APPLICANT if self.mapping.shape == ORDER else self.side

    @property
    def may_leave_blanks(self) -> bool:
        """In a grid of ranks, or one that was given as lists, a blank means unlisted."""
        return self.argument.endswith(LISTS) or self.mapping.best == LOW

    def columns(self, role: str) -> list[Column]:
        return self.block.find(getattr(self.mapping, role))

    def column(self, role: str) -> Column | None:
        return next(iter(self.columns(role)), None)

    @cached_property
    def row_names(self) -> list[str]:
        return self.block.names_in(self.columns("names"), self.mapping.numbered_from)

    @cached_property
    def column_names(self) -> list[str]:
        columns, first = self.columns("choices"), self.mapping.numbered_from
        return names_of_columns(self.block, columns, self.may_leave_blanks, first)

    @cached_property
    def times(self) -> list[str]:
        return self.block.first_filled(self.columns("time"))

    @cached_property
    def emails(self) -> list[str]:
        return self.block.first_filled(self.columns("email"))

    @cached_property
    def agents(self) -> Known:
        """The names that it has. In a large file, the choices are only a sample."""
        if self.mapping.shape == GRID:
            partners = set(self.column_names)
        else:
            partners = set().union(*(column.words for column in self.columns("choices")))
        return {
            self.row_side: KnownNames(self.row_names),
            other(self.row_side): KnownNames(partners),
        }

    def at_name(self, place: int) -> Place:
        """Where the name stands in that one of the rows."""
        if self.cells.is_keyed:
            return Place(self.label, f"under {quoted(self.row_names[place])}")
        names = self.column("names")
        return self.block.cells.at(self.block.rows[int(place)], names.number if names else 1)

    def to_keep(self) -> Mapping:
        """The Mapping for later files, whose columns may have moved, or lists have grown."""
        header = self.block.header
        unique = {heading for heading, count in Counter(header.values()).items() if count == 1}

        def named(column: Any) -> Any:
            if isinstance(column, tuple):
                return tuple(map(named, column))
            return header[column] if header.get(column) in unique else column

        roles = {role: named(getattr(self.mapping, role)) for role in ROLES}
        if (
            self.mapping.shape == LISTS
            and not self.cells.is_keyed
            and not self.mapping.list_separator
        ):
            roles["choices"] = self._running_on(roles["choices"])
        return replace(self.mapping, **roles)

    def _running_on(self, choices: tuple[ColumnName, ...]) -> tuple[ColumnName, ...]:
        """With the last ones as an open range, if they are the table's last and have no heading."""
        count = 0
        for column, choice in zip(self.block.columns[::-1], choices[::-1], strict=False):
            if column.number != choice or column.heading:
                break
            count += 1
        if not count or str(choices[-count]) in self.block.header.values():
            return choices
        return (*choices[:-count], f"{choices[-count]}..")


def names_of_columns(
    block: Block, columns: list[Column], may_be_form: bool, numbered_from: int | None
) -> list[str]:
    """In a grid. A form heads each column with its question, as in "Rank the sites [Kiln]"."""
    if not block.header:
        first = 1 if numbered_from is None else numbered_from
        return [str(column.number - columns[0].number + first) for column in columns]
    items = [headings.item_in(column.heading) for column in columns]
    return items if all(items) and may_be_form else [column.heading for column in columns]


def describe(table: MappedTable) -> str:
    """The layout and the roles, in words."""
    block, mapping, shape = table.block, table.mapping, table.mapping.shape
    if table.cells.is_keyed:
        return "an entry under each name"
    each = {LISTS: "list", ENTRIES: "entry"}.get(str(shape), table.row_side)
    names, choices = table.columns("names"), table.columns("choices")
    parts = [] if block.header else ["no header"]
    numbered = f"ids counted from {mapping.numbered_from}"
    parts.append(f"names in {' and '.join(map(str, names))}" if names else numbered)
    role = "numbers" if shape == GRID else "choices"
    if len(choices) > 1:
        parts.append(f"{role} from {choices[0]} to {choices[-1]}")
    elif choices:
        parts.append(f"{role} in {choices[0]}")
    if mark := LIST_SEPARATORS.get(mapping.list_separator or ""):
        parts[-1] += f" parted by {mark!r}"
    if number := table.column("number"):
        parts.append(f"ranked by {number}, {'1' if mapping.best == LOW else 'highest'} first")
    elif shape in (ENTRIES, ORDER):
        parts.append("ranked by their order")
    if seats := table.column("seats"):
        parts.append(f"seats in {seats}")
    if ignored := [each.heading or str(each) for each in table.columns("ignore")] + block.titles:
        parts.append(f"ignoring {listing(ignored)}")
    return f"a {'column' if block.cells.is_turned else 'row'} for each {each}, {', '.join(parts)}"
