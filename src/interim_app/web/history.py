"""A season's folder: one numbered workbook for each step, of which the last is the season."""

import filecmp
import hashlib
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from interim.errors import InputError
from interim.files import flush_folder

_NUMBERED = re.compile(r"season-(\d{3,})-(.+)\.xlsx")
_BACK_TO = re.compile(r"Back to step (\d+)")
_UNDONE = "undone"
_LONGEST_TITLE = 60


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
    """No saved workbook is ever changed or deleted. A step adds one, and undoing moves one aside.

    There is no lock, which a crash could leave behind and a shared drive may ignore. A change
    is made, and then taken back if another has been made too. So of two at once, one at most stays.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()

    def subfolder(self, name: str) -> Path:
        path = self.folder / name
        if path.resolve() != path:
            raise InputError(f"{name}: leads out of the season's folder. Remove that link.")
        return path

    def steps(self) -> list[Step]:
        """One for each number."""
        return sorted({step.number: step for step in reversed(self._claims())}.values())

    def undone(self) -> list[Step]:
        return _numbered_in(self.folder / _UNDONE)

    def skipped(self) -> list[Step]:
        """The steps that the season does not rest on, since she went back to an earlier one."""
        skipped, wanted = [], None
        for step in reversed(self.steps()):
            if wanted is not None and step.number > wanted:
                skipped.append(step)
            elif back := _BACK_TO.fullmatch(step.title):
                wanted = int(back[1])
        return skipped

    def latest(self) -> Step | None:
        return max(self.steps(), default=None)

    def version(self) -> str:
        """Changes with each step and undo, and when the last workbook is edited."""
        return _version_of(self.latest())

    def require(self, version: str) -> None:
        if version != self.version():
            raise Outdated

    def add(self, title: str, version: str, write: Callable[[Path], object]) -> Step:
        """Have `write` make the next workbook from the season as of `version`.

        It must write the file whole, and fail rather than replace one.
        """
        before = _numbered_in(self.folder)
        self.require(version)
        latest = self.latest()
        number = max((step.number for step in before + self.undone()), default=0) + 1
        words = "-".join(re.findall(r"[^\W_]+", title.lower()))[:_LONGEST_TITLE]
        step = Step(number, title, self.folder / f"season-{number:03}-{words}.xlsx")
        try:
            write(step.path)
        except (InputError, OSError):
            if step.path.exists():
                raise Outdated from None
            raise
        try:
            others = [each for each in _numbered_in(self.folder) if each.path != step.path]
            if others != before or _version_of(latest) != version:
                raise Outdated
        except (InputError, OSError):
            step.path.unlink(missing_ok=True)
            raise
        return step

    def copy_title(self, source: Path) -> str:
        """The title of a step that carries on from this workbook."""
        for step in self.steps() + self.undone():
            if step.path == source:
                return f"Back to step {step.number}"
        return f"Carried on from {source.stem}"

    def undo(self, version: str) -> Step:
        before = _numbered_in(self.folder)
        self.require(version)
        if (step := self.latest()) is None:
            raise InputError("There is nothing to undo.")
        target = self.subfolder(_UNDONE) / step.path.name
        target.parent.mkdir(exist_ok=True)
        while target.exists():
            target = target.with_stem(f"{target.stem}-again")
        try:
            step.path.rename(target)
        except FileNotFoundError:
            raise Outdated from None
        if _numbered_in(self.folder) != [each for each in before if each != step]:
            target.rename(step.path)
            raise Outdated
        flush_folder(target.parent)
        flush_folder(self.folder)
        return step

    def rivals(self) -> list[Step]:
        """The workbooks with the last step's number, if several have it and none is a copy."""
        claims = self._claims()
        last = [step for step in claims if step.number == claims[-1].number]
        return last if len(last) > 1 else []

    def newer_workbooks(self) -> list[Path]:
        """Those saved after the last step's, as by Excel or the command line. Newest first."""
        if (latest := self.latest()) is None:
            return []
        since, steps = latest.path.stat().st_mtime, self.steps() + self.undone()
        newer = [
            path
            for path in _workbooks_in(self.folder)
            if path.stat().st_mtime > since and not _is_backup(path, steps)
        ]
        return sorted(newer, key=lambda path: path.stat().st_mtime, reverse=True)

    def prefer_latest(self, version: str) -> None:
        """Stop offering the newer workbooks."""
        self.require(version)
        if (latest := self.latest()) and (newer := self.newer_workbooks()):
            newest = newer[0].stat()
            os.utime(latest.path, ns=(newest.st_atime_ns, newest.st_mtime_ns))

    def other_workbooks(self) -> list[Path]:
        """Those that are no step, such as the command line's and her copies."""
        return sorted(set(_workbooks_in(self.folder)) - {step.path for step in self.steps()})

    def find(self, name: str) -> Path:
        """A workbook of this folder, undone or not. The name is only compared, never opened."""
        for path in _workbooks_in(self.folder) + _workbooks_in(self.subfolder(_UNDONE)):
            if path.name == name:
                return path
        raise InputError(f"{name}: there is no such workbook in the season's folder.")

    def _claims(self) -> list[Step]:
        """The numbered workbooks, but for copies."""
        found = _numbered_in(self.folder)
        originals = [step.path for step in found + self.undone()]
        return [
            step
            for step in found
            if not any(_is_named_after(step.path, original) for original in originals)
        ]


def _is_named_after(copy: Path, original: Path) -> bool:
    return copy.name != original.name and copy.name.startswith(original.stem)


def _version_of(step: Step | None) -> str:
    if step is None:
        return "empty"
    return f"{step.number}-{hashlib.sha256(step.path.read_bytes()).hexdigest()[:16]}"


def _is_backup(path: Path, steps: list[Step]) -> bool:
    """Whether it is a copy of a step's workbook, in which nothing has been typed."""
    originals = [step.path for step in steps if _is_named_after(path, step.path)]
    try:
        return any(filecmp.cmp(path, original, shallow=False) for original in originals)
    except OSError:  # open in Excel, so perhaps being edited
        return False


def _workbooks_in(folder: Path) -> list[Path]:
    """Without links, and without the lock files that spreadsheet programs leave."""
    if folder.is_symlink():
        return []
    found = (path for path in folder.glob("*.xlsx") if not path.name.startswith(("~$", ".")))
    return [path for path in found if path.is_file() and not path.is_symlink()]


def _numbered_in(folder: Path) -> list[Step]:
    named = ((_NUMBERED.fullmatch(path.name), path) for path in _workbooks_in(folder))
    return sorted(
        Step(int(name[1]), name[2].replace("-", " ").capitalize(), path)
        for name, path in named
        if name
    )
