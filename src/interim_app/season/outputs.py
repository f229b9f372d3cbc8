"""The workbook and the letters that one run of `next` writes."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from interim.errors import InputError
from interim_app.notes import say, warn
from interim_app.season.state import Season

Place = str | os.PathLike[str]


@dataclass(frozen=True)
class Outputs:
    """The writers are slow to import, and seldom needed, so each is imported where it is used."""

    workbook: Path | None
    letters: Path | None
    replacing: bytes  # what stood at the workbook's place when the run began

    @classmethod
    def claim(
        cls, workbook: Place | None, letters: Place | None, inputs: Iterable[object]
    ) -> "Outputs":
        """Refuses, before any work is done, a place where something would be lost."""
        book, folder = (None if place is None else Path(place) for place in (workbook, letters))
        replacing = b""
        if book:
            from interim_app.season.workbook import require_new

            replacing = require_new(book, inputs)
        if folder:
            from interim_app.season.letters import require_new_folder

            require_new_folder(folder)
            if book and folder.resolve() in book.resolve().parents:
                raise InputError(f"{book}: the workbook is private, so keep it out of {folder}")
        return cls(book, folder, replacing)

    def __bool__(self) -> bool:
        return bool(self.workbook or self.letters)

    def write(self, season: Season) -> None:
        """The workbook comes first, so that a run that loses it to another writes no letters."""
        if self.workbook:
            from interim_app.season.workbook import write_season

            write_season(season, self.workbook, replaceable=True, replacing=self.replacing)
        if self.letters:
            from interim_app.season.letters import write_letters
            from interim_app.season.sending import news_of

            write_letters(self.letters, news_of(season))
            say(f"{self.letters}: written, with a letter for everyone")
            if not self.workbook and season.result and season.result.interviews:
                problem = "no table records these interviews as booked. Add --workbook."
                warn(problem, kind="unrecorded-letters", where=str(self.letters))
