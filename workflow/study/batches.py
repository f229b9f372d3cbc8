"""The kinds of job in a study, and what each asks of a cluster."""

import hashlib
import json
import re
from dataclasses import dataclass
from typing import Any

TABLE = "table"  # stands in the `model` column for a user's own market
_LONGEST_NAME = 120
# A request is a base, and more for each stored agent, pair or interview: an entry.
_BASE_MEGABYTES, _ENTRIES_PER_MEGABYTE = 1000, 5000
_BASE_MINUTES, _ENTRIES_PER_MINUTE = 10, 10**7


def file_name(words: str, content: Any) -> str:
    """Readable, with a hash of the whole definition so that shortening it loses nothing."""
    digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:8]
    # Snakemake splits a wildcard at its commas when it sends a job to a cluster.
    words = re.sub(r"[^A-Za-z0-9=+._-]", "", words.replace(",", "+"))
    return f"{words[:_LONGEST_NAME]}-{digest}"


@dataclass(frozen=True)
class Conversion:
    """A user's table or start, which one job turns into Parquet."""

    arguments: dict[str, Any]
    files: list[str]


@dataclass(frozen=True)
class Markets:
    """Markets that share an instance file."""

    model: str  # as the grid names it, which may be FILE.py:FUNCTION
    definitions: list[dict[str, Any]]
    full_information: bool
    stored_pairs: int  # in the largest, if it takes memory for each pair
    table: str | None = None  # the conversion that holds a user's table

    def _entries(self, every_pair: bool, slots: int) -> int:
        """About how many agents, pairs and interviews the largest market holds in memory."""
        largest = max(self.definitions, key=lambda market: market["n"] * market["m"])
        n, m = largest["n"], largest["m"]
        pairs = self.stored_pairs or (n * m if every_pair else 0)
        return int(min((n + m) * slots, n + m + n * m) + pairs)

    def megabytes(self, every_pair: bool, slots: int = 1) -> int:
        return _BASE_MEGABYTES + self._entries(every_pair, slots) // _ENTRIES_PER_MEGABYTE

    def minutes(self, every_pair: bool, slots: int = 1, repeats: int = 1) -> int:
        trials = max(market["trials"] for market in self.definitions)
        entries = self._entries(every_pair, slots) * trials * repeats
        return int(_BASE_MINUTES + entries // _ENTRIES_PER_MINUTE)


@dataclass(frozen=True)
class Simulation:
    """One scheduler, under one or more settings, on one batch of markets."""

    batch: str
    algorithm: str
    settings: list[dict[str, Any]]
    starts: list[str | None]  # for each setting, the conversion that holds its start
    measures: list[str]
    megabytes: int
    minutes: int
