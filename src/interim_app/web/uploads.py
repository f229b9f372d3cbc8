"""Files that she has dropped in, and all that she has said about them."""

import hashlib
import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from interim.errors import InputError
from interim.files import write_atomically
from interim_app.tables.inputs import field_of, owner_of
from interim_app.tables.mapping import ANSWERS, ARGUMENTS, Mapping
from interim_app.web.history import History

UPLOADS = "uploads"
RULE_FILES = ("caps", "fixed")  # these have fixed headings, and no Mapping
_LONGEST_NAME = 80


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


class Uploads:
    """The arguments of `start_season` or `revise` so far. `save` makes them outlive a restart."""

    def __init__(self, history: History, purpose: str) -> None:
        self._history, self._folder = history, history.subfolder(UPLOADS)
        self._path = self._folder / f"{purpose}.json"
        try:
            stored = json.loads(self._path.read_bytes())
        except (FileNotFoundError, ValueError):
            stored = {}
        self.names: dict[str, str] = {}  # of the kept files, by argument
        self.options: dict[str, Any] = {}  # that are about no one file
        # By owner, so that one outlasts its file. Each holds only what she gave.
        self.mappings = {
            owner: Mapping.from_dict(plain) for owner, plain in stored.pop("mappings", {}).items()
        }
        self.give(stored)

    def give(self, keywords: dict[str, Any]) -> None:
        """None takes one back. Answers about names join the earlier ones."""
        for keyword, value in keywords.items():
            if keyword in ARGUMENTS + RULE_FILES:
                self.names[keyword], _, sheet = value.partition("#")
                if sheet:
                    self.correct(owner_of(keyword), sheet=sheet)
            elif found := field_of(keyword):
                self.correct(found[0], **{found[1]: value})
            elif value is None:
                self.options.pop(keyword, None)
            elif keyword in (*ANSWERS, "newcomers"):
                self.options[keyword] = [*self.options.get(keyword, []), *value]
            else:
                self.options[keyword] = value

    def given(self, owner: str) -> Mapping:
        return self.mappings.get(owner, Mapping())

    def correct(self, owner: str, **fields: Any) -> None:
        self.mappings[owner] = self.given(owner).giving(**fields)

    def add_file(self, argument: str, name: str, content: bytes) -> None:
        kept = keep_upload(self._history, name, content)
        self.remove_file(owner_of(argument))
        self.names[argument] = kept.name

    def remove_file(self, owner: str) -> None:
        self.names = {each: name for each, name in self.names.items() if owner_of(each) != owner}

    def swap_sides(self) -> None:
        opposite = {"applicant": "position", "position": "applicant"}
        self.names = {
            re.sub("|".join(opposite), lambda side: opposite[side[0]], argument): name
            for argument, name in self.names.items()
        }
        self.mappings = {
            owner: each for owner, each in self.mappings.items() if owner not in opposite
        }

    @property
    def files(self) -> dict[str, str]:
        """The path for each argument that is a file."""
        given = (argument for argument in ARGUMENTS + RULE_FILES if argument in self.names)
        return {argument: self.path_of(self.names[argument]) for argument in given}

    def path_of(self, name: str) -> str:
        if (self._folder / name).resolve().parent != self._folder:
            raise InputError(f"{name}: is not among this season's uploads. Drop the file in again.")
        return str(self._folder / name)

    @property
    def arguments(self) -> dict[str, Any]:
        mappings = {
            argument: replace(given, headings=())
            for argument in self.names
            if (given := self.given(owner_of(argument))).stated()
        }
        return self.options | self.files | ({"mapping": mappings} if mappings else {})

    @property
    def digest(self) -> str:
        return hashlib.sha256(self._as_json()).hexdigest()[:16]

    def save(self) -> None:
        self._folder.mkdir(exist_ok=True)
        write_atomically(self._path, self._as_json())

    def clear(self) -> None:
        self._path.unlink(missing_ok=True)
        self.names, self.options, self.mappings = {}, {}, {}

    def _as_json(self) -> bytes:
        mappings = {owner: given.to_dict() for owner, given in self.mappings.items()}
        return json.dumps(
            self.names | self.options | {"mappings": mappings}, indent=1, sort_keys=True
        ).encode()
