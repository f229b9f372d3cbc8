"""Read the interviews and the matching that a run starts from."""

import re
from functools import partial

import numpy as np

from interim.market.priors import shared_priors
from interim.market.start import Start
from interim.models.family import Family
from interim_app.store.matchings import read_start
from interim_app.store.pairs import Table
from interim_app.tables.sheet import Source


def _numbered(prefix: str, size: int, name: str) -> int | None:
    found = re.fullmatch(prefix + r"([1-9][0-9]{0,9})", name)
    return int(found[1]) - 1 if found and int(found[1]) <= size else None


def read_family_start(
    family: Family, interviews: Source | None, matching: Source | None
) -> Start | None:
    """A start for generated markets, whose agents are named a1, a2, ... and p1, p2, ..."""
    if interviews is None and matching is None:
        return None
    lookups = partial(_numbered, "a", family.n), partial(_numbered, "p", family.m)
    complete = shared_priors(np.zeros(family.m), np.zeros(family.n))
    return read_start(interviews, matching, complete, lookups)


def read_table_start(
    table: Table, interviews: Source | None, matching: Source | None, encoding: str | None = None
) -> Start | None:
    applicants, positions = (
        {name: k for k, name in enumerate(names)} for names in (table.applicants, table.positions)
    )
    lookups = applicants.get, positions.get
    return read_start(interviews, matching, table.market.priors, lookups, encoding)
