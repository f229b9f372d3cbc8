"""The two kinds of job in a study, and what each asks of a cluster."""

import hashlib
import json
import re
from dataclasses import dataclass
from typing import Any

TABLE = "table"  # stands in the `model` column for a user's own market


def file_name(words: str, content: Any) -> str:
    """Readable, with a hash of the whole definition so that shortening it loses nothing."""
    digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:8]
    # Snakemake splits a wildcard at its commas when it sends a job to a cluster.
    words = re.sub(r"[^A-Za-z0-9=+._-]", "", words.replace(",", "+"))
    return f"{words[:120]}-{digest}"


@dataclass(frozen=True)
class Markets:
    """Markets that share an instance file."""

    model: str  # as the grid names it, which may be FILE.py:FUNCTION
    definitions: list[dict[str, Any]]
    full_information: bool
    stored_pairs: int  # in the largest, if it takes memory for each pair
    files: list[str]

    def _size(self, every_pair: bool, slots: int) -> int:
        """About how many agents, pairs and interviews the largest market holds in memory."""
        largest = max(self.definitions, key=lambda market: market["n"] * market["m"])
        n, m = largest["n"], largest["m"]
        pairs = self.stored_pairs or (n * m if every_pair else 0)
        return int(min((n + m) * slots, n + m + n * m) + pairs)

    def megabytes(self, every_pair: bool, slots: int = 1) -> int:
        return 1000 + self._size(every_pair, slots) // 5000

    def minutes(self, every_pair: bool, slots: int = 1, repeats: int = 1) -> int:
        trials = max(market["trials"] for market in self.definitions)
        return int(10 + self._size(every_pair, slots) * trials * repeats // 10**7)


@dataclass(frozen=True)
class Run:
    """One scheduler, under one or more settings, on one batch of markets."""

    algorithm: str
    settings: list[dict[str, Any]]
    files: list[str]
    megabytes: int
    minutes: int
