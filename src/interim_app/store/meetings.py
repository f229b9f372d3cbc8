"""One meeting serves all of a group's positions. It is recorded on one of their rows."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from interim.market.priors import RULED_OUT, Offsets, listed_pairs
from interim_app.store.statuses import meanings, with_late_answers
from interim_app.store.table import Table
from interim_app.tables.headings import BOOKED, MET, RANKS
from interim_app.tables.sheet import Mask


def with_meetings(table: Table, groups: Mapping[str, str]) -> Table:
    """`groups` has the group of each position that is in one."""
    if not groups:
        return table
    applicant, position = listed_pairs(table.market.priors)
    hosts = [
        f"group {groups[name]}" if name in groups else f"own {name}" for name in table.positions
    ]
    host = np.unique(hosts, return_inverse=True)[1][position]
    meeting = np.unique(applicant.astype(np.int64) * len(hosts) + host, return_inverse=True)[1]
    table = replace(table, hosts=dict(groups), meeting=meeting)

    status = meanings(table.cells).gather(table.places)
    is_booked, is_met = (status == BOOKED).to_numpy(), (status == MET).to_numpy()
    has_met = table.by_meeting(table.held)
    can_match = table.by_meeting(table.market.priors.applicant_prior > RULED_OUT)
    held = _one_of_each(meeting, table.held, is_met | is_booked)
    booked = _one_of_each(meeting, is_booked & can_match & (held | ~has_met), is_booked)
    table = replace(table, held=held, booked=booked)
    if RANKS[0] in table.stated:
        return with_late_answers(table)
    return _with_values_of_groups(table, meeting)


def _one_of_each(meeting: Offsets, rows: Mask, preferred: Mask) -> Mask:
    candidates = np.flatnonzero(rows)
    candidates = candidates[np.argsort(~preferred[candidates], kind="stable")]
    chosen = np.zeros_like(rows)
    chosen[candidates[np.unique(meeting[candidates], return_index=True)[1]]] = True
    return chosen


def _with_values_of_groups(table: Table, meeting: Offsets) -> Table:
    """A group's value for an applicant holds for all its positions. Hers are by position."""
    oracle = table.market.oracle
    given = np.full(len(meeting), np.nan)
    is_given = np.isfinite(oracle.position_value)
    np.fmax.at(given, meeting[is_given], oracle.position_value[is_given])
    is_shared = np.isnan(oracle.position_value) & np.isfinite(given[meeting])
    oracle = oracle._replace(
        position_value=np.where(is_shared, given[meeting], oracle.position_value)
    )
    interim = np.where(is_shared, given[meeting], table.position_interim)
    return replace(table, market=replace(table.market, oracle=oracle), position_interim=interim)
