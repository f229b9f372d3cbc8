"""What the next page tells her: confirmations, warnings and errors."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from flask import current_app, g

from interim.errors import InputError
from interim_app.notes import DOUBT, WARNING, explain_failure, listening, note_of


@dataclass(frozen=True)
class Message:
    kind: str  # done, warning or error
    text: str
    rows: Sequence[Sequence[str]] = ()


def tell(kind: str, text: str, rows: Sequence[Sequence[str]] = ()) -> None:
    waiting = current_app.extensions.setdefault("messages", [])
    if (message := Message(kind, text, rows)) not in waiting:
        waiting.append(message)


def take_messages() -> list[Message]:
    messages: list[Message] = current_app.extensions.pop("messages", [])
    return messages


def forget_errors() -> None:
    waiting = take_messages()
    current_app.extensions["messages"] = [each for each in waiting if each.kind != "error"]


def describe(error: InputError | OSError) -> str:
    if isinstance(error, InputError):
        return note_of(error).sentence  # its remedies are flags
    name = Path(error.filename).name if error.filename else "The season's folder"
    return f"{name}: {explain_failure(error)}"


@contextmanager
def reporting() -> Iterator[None]:
    """Tell the block's warnings. Tell its error too, and then go on after the block."""
    with listening() as heard:
        try:
            yield
        except (InputError, OSError) as error:
            tell("error", describe(error))
            g.refused = True
            g.pop("version", None)  # the page that follows shows the season as it is now
    for warning in heard.at(DOUBT, WARNING):
        tell("warning", warning.sentence)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
