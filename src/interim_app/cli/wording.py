"""Pieces of the text that commands print for people."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

STABLE = "The matching is interim stable."
UNSTABLE = "The matching is NOT interim stable."
BLOCKING = "Blocking pairs, who would both rather have each other"
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def section(title: str, items: Sequence[tuple[str, str] | str]) -> Iterator[str]:
    if items:
        yield f"{title} ({len(items):,}):"
        width = max(len(item[0]) for item in items)
        for item in items:
            yield f"  {item}" if isinstance(item, str) else f"  {item[0]:<{width}}  {item[1]}"


def print_result(result: Any, as_json: bool, describe: Callable[[Any], Iterator[str]]) -> None:
    print(json.dumps(vars(result)) if as_json else "\n".join(map(printable, describe(result))))


def printable(text: str) -> str:
    """With control characters escaped, so that a name cannot move the cursor or forge a line."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
