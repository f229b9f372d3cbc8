"""The errors that users see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A size, name, option or table is wrong. The message names the cause."""


class InputWarning(UserWarning):
    """A table was read, but holds something that looks like a slip."""


def suggestion(name: str, known: Iterable[str], cutoff: float = 0.5) -> str:
    """A sentence that offers the known name nearest to `name`, or nothing."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    near = get_close_matches(name.casefold(), by_folded, n=1, cutoff=cutoff)
    return f" Did you mean '{by_folded[near[0]]}'?" if near else ""


def require_choice(what: str, name: object, choices: Iterable[str]) -> None:
    choices = list(choices)
    if name not in choices:
        listed = f" Choose from: {', '.join(choices)}." if choices else " There are none."
        raise InputError(f"unknown {what} '{name}'.{suggestion(str(name), choices)}{listed}")


def require_count(what: str, count: object, least: int, most: int) -> None:
    whole = hasattr(count, "__index__") and not isinstance(count, bool)
    if not whole or not least <= count <= most:  # type: ignore[operator]
        raise InputError(f"{what} must be a whole number from {least:,} to {most:,}, not {count!r}")
