"""What is settled about one input before its cells are looked at."""

from dataclasses import dataclass
from typing import Any

from interim_app.notes import Remedy
from interim_app.tables.headings import APPLICANT, POSITION, other
from interim_app.tables.inputs import Inputs, remedy, side_of
from interim_app.tables.mapping import COLUMNS, GRID, HIGH, LISTS, LOW, ROWS, Mapping


@dataclass(frozen=True)
class Request:
    argument: str  # such as applicant_lists
    given: Mapping
    by_ranks: bool = False  # its `best` comes from `ranks`, which may be meant for another file
    says_numbers: bool = False  # any numbers in these lists are ranks or scores, and not ids
    may_be_order: bool = False
    is_alone: bool = False  # no other input has preferences
    unused: tuple[str, ...] = ()  # fields that were given, and that a dict does not have
    other_keys: tuple[str, ...] = ()  # of the object in which its table stands

    @classmethod
    def of(cls, argument: str, inputs: Inputs) -> "Request":
        given, by_ranks = inputs.mapping_of(argument), inputs.is_told_by_ranks(argument)
        rest = [name for name in inputs.preferences if name != argument]
        is_for_a_matrix = by_ranks and not all(name.endswith(LISTS) for name in rest)
        return cls(
            argument,
            given,
            by_ranks,
            says_numbers=given.best is not None and not is_for_a_matrix,
            may_be_order=side_of(argument) == POSITION and set(map(side_of, rest)) == {APPLICANT},
            is_alone=not rest,
        )

    @property
    def side(self) -> str:
        return side_of(self.argument)

    @property
    def kind(self) -> str:
        """Lists, priors, values or seats."""
        return self.argument.rpartition("_")[2]

    @property
    def is_matrix(self) -> bool:
        return self.kind in ("priors", "values")

    @property
    def says_grid(self) -> bool:
        return self.given.shape == GRID if self.given.shape else self.says_numbers

    @property
    def says_ids(self) -> bool:
        is_told = bool(self.given.layout or self.given.choices or self.given.shape)
        return self.kind == LISTS and is_told and not self.says_grid

    @property
    def best_in_grid(self) -> str:
        return self.given.best or (LOW if self.kind == LISTS else HIGH)

    @property
    def may_be_form(self) -> bool:
        """If it is a grid, its cells may be blank, or words such as "2nd choice"."""
        return self.kind == LISTS or self.given.best == LOW

    @property
    def row_side(self) -> str | None:
        """Whose names start a grid's rows, if that was given."""
        return {ROWS: self.side, COLUMNS: other(self.side), None: None}[self.given.layout]

    def remedy(self, when: str, **fields: Any) -> Remedy:
        return remedy(self.argument, when, **fields)
