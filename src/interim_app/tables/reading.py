"""How some files were read, as data that a page or a program can show."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

from interim_app.notes import DOUBT, ERROR, REMARK, WARNING, Note
from interim_app.tables.mapping import Mapping
from interim_app.tables.readers.names import RESPELT, Question, questions_in

NamedLists = dict[str, list[list[str]]]  # each owner's partners, best first, in groups that tie


@dataclass(frozen=True)
class ColumnReading:
    """What one column was taken for. In a file with a list in each column, it is a row."""

    number: int  # from 1, as in a spreadsheet
    heading: str
    role: str  # names, choices, ranks, scores, seats, group, minimum, time, email or ignored


@dataclass
class FileReading:
    """How one input was read. Of one that was refused, only the cells may be known."""

    argument: str  # such as applicant_lists or seats
    label: str  # the file, and its sheet or key
    preview: list[list[str]] = field(default_factory=list)  # the first rows, from cell A1
    rows: int = 0
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    shape: str = ""  # this and the next two are the mapping's
    layout: str = "rows"
    header: int = 0
    columns: list[ColumnReading] = field(default_factory=list)
    how: str = ""  # the layout and the roles, in words
    sentence: str = ""  # "Ann Lee ranks Kiln, then Loom (and 29 more lists)"
    mapping: Mapping = field(default_factory=Mapping)  # with its columns by number
    cells: list[list[str]] = field(default_factory=list)  # the first rows, as it numbers them
    lists: Callable[[], NamedLists] | None = None

    def to_dict(self) -> dict[str, Any]:
        plain = {name: each for name, each in vars(self).items() if name not in ("cells", "lists")}
        columns = list(map(asdict, self.columns))
        return plain | {"columns": columns, "mapping": self.mapping.to_dict()}


@dataclass
class Reading:
    """Everything that was said about the inputs."""

    files: list[FileReading] = field(default_factory=list)
    applicants: int = 0
    positions: int = 0
    total_seats: int = 0
    seats_given: bool = False
    messages: list[Note] = field(default_factory=list)

    def _worded(self, *levels: str) -> list[str]:
        return [str(note) for note in self.messages if note.level in levels]

    @property
    def notes(self) -> list[str]:
        return self._worded(REMARK)

    @property
    def warnings(self) -> list[str]:
        """With the doubts."""
        return self._worded(WARNING, DOUBT)

    @property
    def doubts(self) -> list[str]:
        return self._worded(DOUBT)

    @property
    def error(self) -> str:
        """Why the files were refused, if they were."""
        return "\n".join(self._worded(ERROR))

    @property
    def questions(self) -> list[Question]:
        return questions_in(self.messages)

    @property
    def remedies(self) -> list[tuple[str, dict[str, Any]]]:
        """Of the refusal."""
        errors = (note for note in self.messages if note.level == ERROR)
        return [(each.when, each.arguments) for note in errors for each in note.remedies]

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "files": [file.to_dict() for file in self.files],
            "messages": list(map(_plain_note, self.messages)),
            "notes": self.notes,
            "warnings": self.warnings,
            "questions": list(map(_plain_question, self.questions)),
            "doubts": self.doubts,
            "error": self.error,
            "remedies": self.remedies,
        }


def _plain_note(note: Note) -> dict[str, Any]:
    plain = {name: each for name, each in vars(note).items() if name != "question"}
    return plain | {"remedies": list(map(asdict, note.remedies))}


def _plain_question(question: Question) -> dict[str, Any]:
    return {
        "kind": question.kind,
        "side": question.side,
        "name": question.name,
        "other": question.other,
        "taken_as_same": question.kind == RESPELT,
        "text": f"{question.where}: {question.text}",
    }
