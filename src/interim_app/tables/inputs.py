"""What `convert` and `match` are told about their files."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

from interim.errors import InputError, require_choice, require_count
from interim.market.priors import MAX_PAIRS
from interim_app.tables.headings import NAMES, POSITION, SEATS, other
from interim_app.tables.sheet import Source

ROWS, COLUMNS = LAYOUTS = ("rows", "columns")
BLANK = "blank"

Columns = str | int | Sequence[str | int]  # by heading, or by number from 1


@dataclass(frozen=True)
class Request:
    """What the user has said about one input."""

    argument: str  # such as applicant_lists
    side: str
    kind: str  # lists, priors, values or seats
    layout: str | None = None
    header: int | None = None
    names: Sequence[str | int] = ()
    choices: Sequence[str | int] = ()
    seats: Sequence[str | int] = ()
    ranks: bool = False
    says_grid: bool = False  # any numbers in these lists are ranks, and not ids
    is_keyed: bool = False  # a dict, which has become a row for each key
    may_be_order: bool = False
    is_alone: bool = False  # no other input has preferences

    @property
    def is_matrix(self) -> bool:
        return self.kind in ("priors", "values")

    @property
    def has_ranks(self) -> bool:
        """If it is a grid."""
        return self.ranks or self.kind == "lists"

    @property
    def says_ids(self) -> bool:
        return self.kind == "lists" and bool(self.layout or self.choices) and not self.says_grid

    @property
    def row_side(self) -> str | None:
        """Whose names start the rows, if the user has said."""
        return {ROWS: self.side, COLUMNS: other(self.side), None: None}[self.layout]


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """`interim.match` describes the fields."""

    applicant_lists: Source | None = None
    position_lists: Source | None = None
    applicant_priors: Source | None = None
    position_priors: Source | None = None
    applicant_values: Source | None = None
    position_values: Source | None = None
    ranks: bool = False
    unacceptable: float | str | None = None
    applicant_layout: str | None = None
    position_layout: str | None = None
    applicant_names: Columns | None = None
    position_names: Columns | None = None
    applicant_choices: Columns | None = None
    position_choices: Columns | None = None
    applicant_header: int | None = None
    position_header: int | None = None
    seats_column: str | int | None = None
    seats_names: str | int | None = None
    same_names: Sequence[Sequence[str]] | None = None
    different_names: Sequence[Sequence[str]] | None = None
    indifferent_if_empty: bool = False
    sheet: str | None = None
    encoding: str | None = None

    @classmethod
    def parse(cls, given: dict[str, Any]) -> "Inputs":
        for name in given:
            require_choice("argument", name, (field.name for field in fields(cls)))
        return cls(**given)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name.endswith("_layout") and value is not None:
                require_choice(name, value, LAYOUTS)
            if name.endswith("_header") and value is not None:
                require_count(name, value, 0, MAX_PAIRS)
        for pair in *(self.same_names or ()), *(self.different_names or ()):
            if isinstance(pair, str) or len(pair) != 2:
                raise InputError(f"same_names and different_names take pairs, not {pair!r}")
        if self.unacceptable not in (None, BLANK):
            try:
                float(self.unacceptable)
            except (TypeError, ValueError):
                problem = f"unacceptable must be a number or '{BLANK}', not '{self.unacceptable}'"
                raise InputError(problem) from None

    def given(self) -> list[str]:
        """The fields that hold lists or a matrix."""
        names = (f"{side}_{kind}" for kind in ("lists", "priors", "values") for side in NAMES)
        return [name for name in names if getattr(self, name) is not None]

    def request(self, argument: str, has_seats_table: bool = False) -> Request:
        """For one of the `given` fields, or for the seats."""
        seats = _as_list(self.seats_column)
        if argument == SEATS:
            return Request(argument, POSITION, SEATS, names=_as_list(self.seats_names), seats=seats)
        side, kind = argument.split("_")
        rest = [name for name in self.given() if name != argument]
        return Request(
            argument,
            side,
            kind,
            layout=getattr(self, f"{side}_layout"),
            header=getattr(self, f"{side}_header"),
            names=_as_list(getattr(self, f"{side}_names")),
            choices=_as_list(getattr(self, f"{side}_choices")),
            seats=seats if side == POSITION and not has_seats_table else (),
            ranks=self.ranks,
            says_grid=self.ranks and all(name.endswith("lists") for name in rest),
            may_be_order=side == POSITION and {name.split("_")[0] for name in rest} == {NAMES[0]},
            is_alone=not rest,
        )

    def only_for_sides(self) -> list[str]:
        """The fields that are set, and mean nothing for a pairs table."""
        shared = ("ranks", "sheet", "encoding")
        given = {name: value for name, value in vars(self).items() if name not in shared}
        return [name for name, value in given.items() if value is not None and value is not False]


def _as_list(columns: Columns | None) -> list[str | int]:
    return [columns] if isinstance(columns, str | int) else list(columns or ())
