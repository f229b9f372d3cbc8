"""Who sent each row of a table, with her address and the time of her newest answer."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from interim_app.notes import Notes
from interim_app.tables.kinds import is_email
from interim_app.tables.mapped import MappedTable
from interim_app.tables.mapping import ENTRIES
from interim_app.tables.readers.names import Spellings
from interim_app.tables.readers.newest import replaced_rows
from interim_app.tables.sheet import Mask


def senders(table: MappedTable, spellings: Spellings) -> list[str]:
    """By row, with the answers about names applied."""
    names = spellings.apply(table.row_names)
    return spellings.tell_apart(table.row_side, names, table.emails, table.at_name)


def newest_rows(
    table: MappedTable, agents: Sequence[str], spellings: Spellings
) -> tuple[list[str], Mask]:
    """By row, the sender as the market spells her, and whether it is her newest.

    In silence, since reading the lists has told all of it.
    """
    spellings = replace(spellings, notes=Notes())
    names = spellings.respell(table.row_side, senders(table, spellings), agents, str)
    entries = [None] * len(names) if table.mapping.shape == ENTRIES else None
    return names, ~replaced_rows(table, names, entries, notes=Notes())


def emails_in(table: MappedTable, agents: Sequence[str], spellings: Spellings) -> dict[str, str]:
    if not table.emails:
        return {}
    names, is_newest = newest_rows(table, agents, spellings)
    rows = np.argsort(is_newest, kind="stable").tolist()
    return {names[k]: table.emails[k] for k in rows if is_email(table.emails[k])}


def times_in(table: MappedTable, agents: Sequence[str], spellings: Spellings) -> dict[str, str]:
    """A date alone, or a time for each entry, may mean anything."""
    if table.mapping.shape == ENTRIES or not table.times:
        return {}
    names, is_newest = newest_rows(table, agents, spellings)
    known, times = set(agents), table.times
    rows = np.flatnonzero(is_newest).tolist()
    return {names[k]: times[k] for k in rows if names[k] in known and ":" in times[k]}
