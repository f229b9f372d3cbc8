"""What `convert` and `match` are told about their files."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

from interim.errors import InputError, require_choice
from interim_app.tables.formats.sources import Book, open_source
from interim_app.tables.headings import NAMES
from interim_app.tables.sheet import Source

ROWS, COLUMNS = LAYOUTS = ("rows", "columns")
BLANK = "blank"

Columns = str | int | Sequence[str | int]  # by heading, or by number from 1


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
    applicant_names: str | None = None
    position_names: str | None = None
    applicant_choices: Columns | None = None
    position_choices: Columns | None = None
    applicant_header: int | None = None
    position_header: int | None = None
    seats_column: str | int | None = None
    seats_names: str | int | None = None
    same_names: Sequence[Sequence[str]] | None = None
    different_names: Sequence[Sequence[str]] | None = None
    indifferent_if_empty: bool | None = None
    sheet: str | None = None
    encoding: str | None = None

    @classmethod
    def parse(cls, given: dict[str, Any]) -> "Inputs":
        for name in given:
            require_choice("argument", name, (field.name for field in fields(cls)))
        return cls(**given)

    def __post_init__(self) -> None:
        for side in NAMES:
            if self.layout(side) is not None:
                require_choice(f"{side}_layout", self.layout(side), LAYOUTS)
        if self.unacceptable not in (None, BLANK):
            try:
                float(self.unacceptable)
            except (TypeError, ValueError):
                problem = f"unacceptable must be a number or '{BLANK}', not '{self.unacceptable}'"
                raise InputError(problem) from None

    def layout(self, side: str) -> str | None:
        return self.applicant_layout if side == NAMES[0] else self.position_layout

    def names(self, side: str) -> str | None:
        return self.applicant_names if side == NAMES[0] else self.position_names

    def given(self) -> list[str]:
        """The fields that hold lists or a matrix."""
        names = (f"{side}_{kind}" for kind in ("lists", "priors", "values") for side in NAMES)
        return [name for name in names if getattr(self, name) is not None]

    def open(self) -> dict[str, Book]:
        return {
            name: open_source(
                getattr(self, name), name.replace("_", " "), self.encoding, self.sheet
            )
            for name in self.given()
        }

    def only_for_sides(self) -> list[str]:
        """The fields that are set, and mean nothing for a pairs table."""
        shared = ("ranks", "sheet", "encoding")
        return [
            name for name, value in vars(self).items() if value is not None and name not in shared
        ]
