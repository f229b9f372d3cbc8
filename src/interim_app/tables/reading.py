"""How some files were read, as plain data that a page or a program can show."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class ColumnReading:
    """What one column was taken for. In a file with a list in each column, it is a row."""

    number: int  # from 1, as in a spreadsheet
    heading: str
    role: str  # names, choices, ranks, scores, seats, time, email or ignored


@dataclass
class FileReading:
    """How one input was read. Of one that was refused, only the cells may be known."""

    argument: str  # such as applicant_lists or seats
    label: str  # the file, and its sheet or key
    preview: list[list[str]] = field(default_factory=list)  # the first rows, from cell A1
    rows: int = 0
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    shape: str = ""  # lists, entries, grid, order or seats
    layout: str = "rows"  # or columns: which of them each agent has
    header: int = 0  # the number of the header's row, if it has one
    columns: list[ColumnReading] = field(default_factory=list)
    how: str = ""  # the layout and the roles, in words
    sentence: str = ""  # "Ann Lee ranks Kiln, then Loom (and 29 more lists)"


@dataclass(frozen=True)
class Question:
    """Whether two names are one agent. `same_names` or `different_names` answers it."""

    side: str
    name: str  # the doubtful spelling
    other: str
    taken_as_same: bool  # until it is answered
    text: str


@dataclass
class Reading:
    """Everything that was said about the inputs."""

    files: list[FileReading] = field(default_factory=list)
    applicants: int = 0
    positions: int = 0
    total_seats: int = 0
    seats_given: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # with the text of each question
    questions: list[Question] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # signs of a misreading, for beside a verdict
    error: str = ""  # why the files were refused
    remedies: list[tuple[str, dict[str, Any]]] = field(default_factory=list)  # words, arguments
