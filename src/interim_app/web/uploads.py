"""Files that she has dropped in, with her choices on how to read them, until they are taken in."""

import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from interim.errors import InputError
from interim.files import write_atomically
from interim_app.web.history import History

UPLOADS = "uploads"
FILE_ARGUMENTS = (
    "applicant_lists",
    "applicant_priors",
    "applicant_values",
    "position_lists",
    "position_priors",
    "position_values",
    "seats",
)
_LONGEST_NAME = 80
_ANSWERS = ("same_names", "different_names", "newcomers")


def keep_upload(history: History, name: str, content: bytes) -> Path:
    """Store a copy. Its number keeps it from replacing a file, or naming a Windows device."""
    folder = history.subfolder(UPLOADS)
    folder.mkdir(exist_ok=True)
    plain = re.sub(r"[^\w .,()-]", "_", name)[-_LONGEST_NAME:].rstrip(". ") or "file"
    for path in folder.glob(f"*-{plain}"):
        # One workbook may serve both sides, and the reader must know that it is the same one.
        if not path.is_symlink() and path.read_bytes() == content:
            return path
    numbers = (re.match(r"\d+", path.name) for path in folder.iterdir())
    number = max((int(found[0]) for found in numbers if found), default=0) + 1
    path = folder / f"{number:03}-{plain}"
    write_atomically(path, content)
    return path


def without_folders(text: object, folder: Path) -> str:
    """A message in which files have the names that she knows."""
    ours = rf"{re.escape(str(folder))}[/\\](?:{UPLOADS}[/\\]\d+-)?"
    return re.sub(ours, "", str(text))


def owner_of(argument: str) -> str:
    """Whose file an argument is about: applicant, position or seats."""
    return argument.split("_")[0]


class Draft:
    """The keywords of `convert` or `next` so far. They are kept in a file, to outlive a restart."""

    def __init__(self, history: History, purpose: str) -> None:
        self._history, self._folder = history, history.subfolder(UPLOADS)
        self._path = self._folder / f"{purpose}.json"
        try:
            self.choices: dict[str, Any] = json.loads(self._path.read_bytes())
        except (FileNotFoundError, ValueError):
            self.choices = {}

    @property
    def files(self) -> dict[str, str]:
        """The path for each argument that is a file, with `#Sheet` if she chose one."""
        given = (name for name in FILE_ARGUMENTS if name in self.choices)
        return {name: self._source(name) for name in given}

    @property
    def arguments(self) -> dict[str, Any]:
        return self.choices | self.files

    @property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.choices).encode()).hexdigest()[:16]

    def add_file(self, argument: str, name: str, content: bytes) -> None:
        kept = keep_upload(self._history, name, content)
        self.forget(owner_of(argument))
        self.update({argument: kept.name})

    def forget(self, owner: str) -> None:
        """Drop a file, and every choice that may rest on it."""
        others = {owner_of(name) for name in FILE_ARGUMENTS if name in self.choices} - {owner}
        self.update({name: None for name in self.choices if owner_of(name) not in others})

    def update(self, changes: Mapping[str, Any]) -> None:
        """None takes a choice back. Answers about names join the earlier ones."""
        for name, value in changes.items():
            if value is None:
                self.choices.pop(name, None)
            elif name in FILE_ARGUMENTS:
                self.choices[name] = str(value).replace(str(self._folder), "").lstrip("/\\")
            elif name in _ANSWERS:
                self.choices[name] = [*self.choices.get(name, []), *value]
            else:
                self.choices[name] = value
        self._folder.mkdir(exist_ok=True)
        write_atomically(self._path, json.dumps(self.choices, indent=1).encode())

    def clear(self) -> None:
        self._path.unlink(missing_ok=True)
        self.choices = {}

    def path_of(self, argument: str) -> str:
        name = self.choices[argument].partition("#")[0]
        if (self._folder / name).resolve().parent != self._folder:
            raise InputError(f"{name}: is not among this season's uploads. Drop the file in again.")
        return str(self._folder / name)

    def _source(self, argument: str) -> str:
        _, mark, sheet = self.choices[argument].partition("#")
        return f"{self.path_of(argument)}{mark}{sheet}"
