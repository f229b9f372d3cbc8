"""What we have to tell the user, as values, and the standard ways in which they reach her.

A refusal is raised, a warning or a doubt goes through `warnings`, and a remark through `logging`.
"""

import logging
import shlex
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from interim.errors import InputError, InputWarning

# A doubt is a guess that could change the matching. It is shown under the verdict.
REMARK, WARNING, DOUBT, ERROR = "remark", "warning", "doubt", "error"

_LOGGER = logging.getLogger("interim")
# What Windows reports while another program has a file open: access denied, shared, locked.
_HELD_OPEN = (5, 32, 33)


class Place(NamedTuple):
    file: str  # with its sheet or key
    within: str = ""  # such as "row 3, column 2"

    def __str__(self) -> str:
        return ", ".join(filter(None, self))


Where = Place | str  # a file alone, or "" for none


@dataclass(frozen=True)
class Remedy:
    """Arguments that settle a note. The command line words them as flags, the page as controls."""

    when: str  # such as "If 1 is best"
    arguments: dict[str, Any]  # keywords of `match`. None stands for a value that only she knows.

    def __str__(self) -> str:
        words = []
        for name, value in self.arguments.items():
            flag = "--" + name.replace("_", "-")
            values = value if isinstance(value, list | tuple) else [value]
            if values and isinstance(values[0], list | tuple):  # the flag is repeated for each
                words += [str(word) for each in values for word in (flag, *each)]
            elif value is None or value is True:
                words.append(flag)
            else:
                words += [flag, *map(str, values)]
        return f"{self.when}, pass {' '.join(map(_as_typed, words))}."


def _as_typed(word: str) -> str:
    """In double quotes where those will do, since every shell takes them."""
    if shlex.quote(word) == word or any(sign in word for sign in '"$`!\\'):
        return shlex.quote(word)
    return f'"{word}"'


@dataclass(frozen=True)
class Note:
    level: str
    kind: str  # a short code, such as "unread-column", for programs and tests
    text: str
    file: str = ""
    place: str = ""
    remedies: tuple[Remedy, ...] = ()
    argument: str = ""  # the input that has the fault, such as applicant_lists
    question: Any = None  # about names, if it asks one

    @property
    def sentence(self) -> str:
        """Without the remedies."""
        where = str(Place(self.file, self.place))
        return f"{where}: {self.text}" if where else self.text

    def __str__(self) -> str:
        return " ".join([self.sentence, *map(str, self.remedies)])


def note(level: str, kind: str, where: Where, text: str, *remedies: Remedy) -> Note:
    file, place = where if isinstance(where, Place) else (where, "")
    return Note(level, kind, text, file, place, remedies)


class Refusal(InputError):
    def __init__(self, note: Note) -> None:
        super().__init__(str(note))
        self.note = note

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.note,)


def refusal(kind: str, where: Where, text: str, *remedies: Remedy) -> Refusal:
    return Refusal(note(ERROR, kind, where, text, *remedies))


def note_of(problem: Exception | str) -> Note:
    """Of an InputError or an InputWarning, even one that has only a sentence."""
    plain = Note(WARNING if isinstance(problem, Warning) else ERROR, "other", str(problem))
    return getattr(problem, "note", plain)


@contextmanager
def laid_on(argument: str) -> Iterator[None]:
    """A refusal in the block is the fault of this input, unless it has been laid on another."""
    try:
        yield
    except InputError as error:
        if note_of(error).argument:
            raise
        raise Refusal(replace(note_of(error), argument=argument)) from None


def tell(note: Note) -> None:
    if note.level == REMARK:
        _LOGGER.info("%s", note, extra={"note": note})
    else:
        warning = InputWarning(str(note))
        warning.note = note  # type: ignore[attr-defined]
        warnings.warn(warning, stacklevel=1)


@dataclass(frozen=True)
class Notes:
    """Gathers the notes of one piece of work. Nobody hears them, unless it is `aloud`."""

    aloud: bool = False
    argument: str = ""
    all: list[Note] = field(default_factory=list)

    def add(self, note: Note) -> None:
        self.all.append(replace(note, argument=note.argument or self.argument))
        if self.aloud:
            tell(self.all[-1])

    def say(self, kind: str, where: Where, text: str) -> None:
        self.add(note(REMARK, kind, where, text))

    def warn(self, kind: str, where: Where, text: str, *remedies: Remedy) -> None:
        self.add(note(WARNING, kind, where, text, *remedies))

    def doubt(self, kind: str, where: Where, text: str, *remedies: Remedy) -> None:
        self.add(note(DOUBT, kind, where, text, *remedies))

    def at(self, *levels: str) -> list[Note]:
        return [note for note in self.all if note.level in levels]

    @contextmanager
    def about(self, argument: str) -> Iterator["Notes"]:
        """Lay the notes that are added through the result, and any refusal, on one input."""
        with laid_on(argument):
            yield replace(self, argument=argument)

    def require_no_doubt(self) -> None:
        if doubts := self.at(DOUBT):
            lines = ["the reading rests on a guess, and strict allows none:", *map(str, doubts)]
            raise Refusal(Note(ERROR, "strict", "\n".join(lines), argument=doubts[0].argument))


def say(text: str, kind: str = "other", where: Where = "") -> None:
    """Tell a remark at once."""
    tell(note(REMARK, kind, where, text))


def warn(text: str, *remedies: Remedy, kind: str = "other", where: Where = "") -> None:
    """Tell a warning at once."""
    tell(note(WARNING, kind, where, text, *remedies))


@contextmanager
def listening() -> Iterator[Notes]:
    """Gather what the block tells, in place of showing it.

    Like `warnings.catch_warnings`, this acts on the whole process. So it is for the page, which
    serves one request at a time, and for tests. Other code passes a `Notes` down.
    """
    heard, level, show = Notes(), _LOGGER.level, warnings.showwarning

    def hear_remark(record: logging.LogRecord) -> bool:
        if remark := getattr(record, "note", None):
            heard.add(remark)
        return not remark

    def hear_warning(message: Warning | str, *rest: Any, **more: Any) -> None:
        if isinstance(message, InputWarning):
            heard.add(note_of(message))
        else:
            show(message, *rest, **more)

    _LOGGER.filters.insert(0, hear_remark)
    _LOGGER.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = hear_warning
            yield heard
    finally:
        _LOGGER.removeFilter(hear_remark)
        _LOGGER.setLevel(level)


def explain_failure(error: OSError) -> str:
    """Why a file could not be read or written, and what to do if a program may be holding it."""
    cause = (error.strerror or str(error)).rstrip(".")
    if isinstance(error, PermissionError) or getattr(error, "winerror", None) in _HELD_OPEN:
        return f"{cause}. If it is open in Excel or another program, close it there and try again."
    return f"{cause}."
