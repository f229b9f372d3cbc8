"""How a wave is planned. A workbook's status sheet records it, as the flags that were given."""

import re
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any

from interim.errors import InputError, require_choice, require_count
from interim.options import MAX_SLOTS, Options
from interim_app.store.table import Table
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import RANKS
from interim_app.tables.sheet import warn

STATUS_SHEET = "status"
LASTING, PLANNED, REMEMBERED = "Use in every wave: ", "Planned with: ", "Remembered: "
COMMAND = "interim next "
REFUSED, UNMET = LEFT_OFF = ("refused", "unmet")  # what it means to leave a partner off a list
FOR_ONE_RUN = ("last", "finish", "use_priors", "without_interviews")
_RANKS = "--ranks"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`next_round` describes the fields."""

    slots: int = 1
    min_interviews: int = 0
    optimism: float = 0.0
    last: bool = False
    finish: bool = False
    use_priors: bool = False
    without_interviews: bool = False
    proposing: str = "applicants"
    seed: int | None = None
    left_off: str | None = None

    def __post_init__(self) -> None:
        Options(slots=self.slots, proposing=self.proposing, optimism=self.optimism)
        require_count("min_interviews", self.min_interviews, 0, MAX_SLOTS)
        if self.use_priors and not self.finish:
            raise InputError("use_priors only applies to the final matching. Add finish.")
        if self.left_off is not None:
            require_choice("left_off", self.left_off, LEFT_OFF)

    def for_another_wave(self, **changes: Any) -> "Settings":
        reset: dict[str, Any] = dict.fromkeys(FOR_ONE_RUN, False)
        return replace(self, **(reset | changes))

    def flags(self, *names: str) -> list[str]:
        """Those of these fields that are not at their defaults."""
        flags = []
        for name in names:
            value, flag = getattr(self, name), f"--{name.replace('_', '-')}"
            if value != getattr(Settings, name):
                flags.append(flag if value is True else f"{flag} {value}")
        return flags


def lasting_flags(table: Table, settings: Settings) -> list[str]:
    """The flags that must stay the same all season."""
    flags = [_RANKS] if table.ranked and RANKS[0] not in table.stated else []
    return flags + settings.flags("proposing", "seed")


def recorded_settings(table: Table) -> Settings:
    flags = _recorded_flags(table.workbook, LASTING, PLANNED, REMEMBERED)
    if not _lines(table.workbook, PLANNED):  # the command that it suggests is all there is to go by
        suggested = _recorded_flags(table.workbook, COMMAND)
        flags += [flag for flag in suggested if flag.startswith(("--slots", "--min-", "--optim"))]
    given: dict[str, Any] = {}
    for flag in flags:
        name, _, text = flag.removeprefix("--").partition(" ")
        given[name.replace("-", "_")] = _value(text)
    known = {field.name for field in fields(Settings)}
    try:
        return Settings(**{name: value for name, value in given.items() if name in known})
    except (InputError, TypeError) as error:
        raise InputError(f"{table.label}: mend the flags on the status sheet: {error}") from None


def _value(text: str) -> Any:
    for number in int, float:
        with suppress(ValueError):
            return number(text)
    return text or True


def records_ranks(book: Book | None) -> bool:
    return _RANKS in _recorded_flags(book, LASTING)


def require_ranks_as_recorded(table: Table) -> None:
    if records_ranks(table.workbook) and not table.ranked:
        raise InputError(f"{table.label}: its priors and values are ranks. Add {_RANKS}.")


def warn_of_dropped_flags(table: Table, settings: Settings) -> None:
    flags = lasting_flags(table, settings)
    if dropped := [flag for flag in _recorded_flags(table.workbook, LASTING) if flag not in flags]:
        warn(f"{table.label}: planned with {' '.join(dropped)}, which this run does not have")


def _lines(book: Book | None, *openings: str) -> list[str]:
    sheets = book.sheets if book else []
    rows = (row for page in sheets if page.title == STATUS_SHEET for row in page.head)
    lines = []
    for row in rows:
        if row[0].startswith(openings):
            lines.append(row[0])
        if row[0].startswith(COMMAND):  # names follow, which might look like anything
            break
    return lines


def _recorded_flags(book: Book | None, *openings: str) -> list[str]:
    return re.findall(r"(?<= )--[\w-]+(?: \w[\w.+-]*)?", " ".join(_lines(book, *openings)))
