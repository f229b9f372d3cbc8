"""A season's folder: one numbered workbook for each step, of which the last is the season."""

import hashlib
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from interim.errors import InputError

_NUMBERED = re.compile(r"season-(\d{3,})-(.+)\.xlsx")
_UNDONE = "undone"


class Outdated(InputError):
    """The season is no longer the one that the page showed."""

    def __init__(self) -> None:
        super().__init__(
            "Nothing was saved, because the season changed after you opened this page, in another "
            "tab or in the workbook. The page is now up to date: check it, and try again."
        )


@dataclass(frozen=True, order=True)
class Step:
    number: int
    title: str
    path: Path

    @property
    def saved(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime)


class History:
    """No workbook is ever changed or deleted. A step adds one, and undoing moves one aside."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()

    def subfolder(self, name: str) -> Path:
        path = self.folder / name
        if path.resolve() != path:
            raise InputError(f"{name}: leads out of the season's folder. Remove that link.")
        return path

    def steps(self) -> list[Step]:
        return _steps_in(self.folder)

    def undone(self) -> list[Step]:
        return _steps_in(self.subfolder(_UNDONE))

    def latest(self) -> Step | None:
        return max(self.steps(), default=None)

    def version(self) -> str:
        """Changes with each step and undo, and when the last workbook is edited."""
        if (step := self.latest()) is None:
            return "empty"
        return f"{step.number}-{hashlib.sha256(step.path.read_bytes()).hexdigest()[:16]}"

    def require(self, version: str) -> None:
        if version != self.version():
            raise Outdated

    def add(self, title: str, version: str, write: Callable[[Path], object]) -> Step:
        """Have `write` make the next workbook, atomically, from the season as of `version`."""
        self.require(version)
        before = self.steps()
        number = max((step.number for step in before + self.undone()), default=0) + 1
        path = self.folder / f"season-{number:03}-{title.lower().replace(' ', '-')}.xlsx"
        contents = before[-1].path.read_bytes() if before else None
        write(path)
        step = Step(number, title, path)
        if before and before[-1].path.read_bytes() != contents:  # saved in Excel while we wrote
            self._set_aside(step)
            raise Outdated
        return step

    def undo(self, version: str) -> Step:
        self.require(version)
        if (step := self.latest()) is None:
            raise InputError("There is nothing to undo.")
        self._set_aside(step)
        return step

    def newer_workbooks(self) -> list[Path]:
        """Those saved after the last step's, as by Excel or the command line. Newest first."""
        if (latest := self.latest()) is None:
            return []
        since = latest.path.stat().st_mtime
        newer = [path for path in _workbooks_in(self.folder) if path.stat().st_mtime > since]
        return sorted(newer, key=lambda path: path.stat().st_mtime, reverse=True)

    def prefer_latest(self, version: str) -> None:
        """Stop offering the newer workbooks."""
        self.require(version)
        if (latest := self.latest()) and (newer := self.newer_workbooks()):
            newest = newer[0].stat()
            os.utime(latest.path, ns=(newest.st_atime_ns, newest.st_mtime_ns))

    def other_workbooks(self) -> list[Path]:
        """Those that are no step, such as the command line's."""
        found = _workbooks_in(self.folder)
        return sorted(path for path in found if not _NUMBERED.fullmatch(path.name))

    def find(self, name: str) -> Path:
        """A workbook of this folder, undone or not. The name is only compared, never opened."""
        for path in _workbooks_in(self.folder) + _workbooks_in(self.subfolder(_UNDONE)):
            if path.name == name:
                return path
        raise InputError(f"{name}: there is no such workbook in the season's folder.")

    def _set_aside(self, step: Step) -> None:
        target = self.subfolder(_UNDONE) / step.path.name
        target.parent.mkdir(exist_ok=True)
        while target.exists():
            target = target.with_stem(f"{target.stem}-again")
        step.path.rename(target)


def _workbooks_in(folder: Path) -> list[Path]:
    """Without links, and without the lock files that spreadsheet programs leave."""
    found = (path for path in folder.glob("*.xlsx") if not path.name.startswith(("~$", ".")))
    return [path for path in found if path.is_file() and not path.is_symlink()]


def _steps_in(folder: Path) -> list[Step]:
    named = ((_NUMBERED.fullmatch(path.name), path) for path in _workbooks_in(folder))
    return sorted(
        Step(int(name[1]), name[2].replace("-", " ").capitalize(), path)
        for name, path in named
        if name
    )
