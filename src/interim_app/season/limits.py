"""How many interviews each agent can hold: its slots in this wave, and its budget in all."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from interim.errors import suggestion
from interim.market.priors import Floats, Offsets, find_pairs, indices
from interim_app.notes import warn
from interim_app.season.progress import Flags, Progress
from interim_app.store.pairs import NAME_COLUMNS, Table, read_companion
from interim_app.tables.cells import names_in, numbers_in
from interim_app.tables.formats.pages import as_text
from interim_app.tables.headings import is_constraint, key
from interim_app.tables.kinds import is_number
from interim_app.tables.sheet import Sheet, Source, listing, quoted

LIMITS = ("slots", "budget")
NO_LIMITS = pl.DataFrame(
    schema=dict.fromkeys(NAME_COLUMNS, pl.String) | dict.fromkeys(LIMITS, pl.Float64)
)


@dataclass(frozen=True)
class SeasonLimits:
    """Arrays are by agent: the applicants, then the positions."""

    slots: Floats
    budget: Floats  # infinite if there is none
    cells: pl.DataFrame | None  # the limits table as it was given

    @classmethod
    def of(
        cls, table: Table, cells: pl.DataFrame | None, slots: float, away: Flags | None = None
    ) -> "SeasonLimits":
        """Where `cells` are silent, an applicant or a seat has `slots`, and there is no budget."""
        seats: Floats = np.concatenate((np.ones(len(table.applicants)), table.market.priors.seats))
        default = seats * slots if np.isfinite(slots) else np.full(len(seats), slots)
        limits = {"slots": default, "budget": np.full(len(seats), np.inf)}
        if cells is not None:
            for side, numbers in _agent_numbers(table).items():
                for column, limit in limits.items():
                    for name, count in cells.select(side, column).drop_nulls().iter_rows():
                        limit[numbers[name]] = count
        if away is not None:
            limits["slots"][away] = 0
        return cls(**limits, cells=cells)

    def spent(self, progress: Progress) -> Flags:
        """The agents whose budget has gone on interviews that were held."""
        return progress.count(progress.held) >= self.budget

    def kept_apart(self, progress: Progress, blocking: Offsets) -> Offsets:
        """Those rows of (applicant, position) that never met, and whom a spent budget stops."""
        pairs = find_pairs(progress.table.market.priors, *map(indices, blocking.T))
        spent = self.spent(progress)[progress.agents_of(pairs)].any(axis=0)
        return blocking[progress.unmet[pairs] & spent]

    def warn_of_overbooking(self, progress: Progress) -> None:
        names = progress.table.applicants + progress.table.positions
        booked = progress.count(progress.booked)
        room = np.maximum(np.minimum(self.slots, self.budget - progress.count(progress.held)), 0)
        over = np.flatnonzero(booked > room)
        if len(over):
            cases = [f"{names[k]} ({booked[k]} booked, room for {room[k]:.0f})" for k in over[:5]]
            more = f" and {len(over) - 5:,} more" if len(over) > 5 else ""
            message = f"the bookings are over the limits of {', '.join(cases)}{more}"
            remedy = "Cancel some, enter their results, or raise the limits."
            warn(f"{progress.table.label}: {message}. {remedy}")


def read_limits(
    table: Table, source: Source | None, slots: float, encoding: str | None
) -> SeasonLimits:
    """From `source`, or the table's workbook. By default an applicant or a seat has `slots`."""
    limits = SeasonLimits.of(table, _read(table, source, encoding), slots)
    if source is not None and table.workbook and table.workbook.ours:
        own = SeasonLimits.of(table, _read(table, None, encoding), slots)
        lost = np.isinf(limits.budget) & np.isfinite(own.budget)
        if lost.any():
            names = listing(np.array(table.applicants + table.positions)[lost].tolist())
            problem = f"the limits given replace its own, and set no budget for {names}"
            warn(f"{table.workbook.label}: {problem}")
    return limits


def _read(table: Table, source: Source | None, encoding: str | None) -> pl.DataFrame | None:
    sheet = read_companion(table, source, "limits", NAME_COLUMNS, LIMITS, encoding=encoding)
    if sheet is None:
        return None

    stated = dict(zip(LIMITS, numbers_in(sheet, LIMITS), strict=True))
    used = np.flatnonzero(~np.isnan(list(stated.values())).all(axis=0))
    agents, faults = _agents(table, sheet, used.tolist())
    for column, numbers in stated.items():
        rows_seen: dict[int, int] = {}
        for place, agent in agents.items():
            number = numbers[place]
            if np.isnan(number):
                continue
            if number < 0 or not number.is_integer():
                cell = sheet.cells[column][place]
                remedy = "Write a whole number, 0 or more, or leave it blank."
                faults.append((place, column, f"'{cell}' is not a count of interviews. {remedy}"))
            elif rows_seen.setdefault(agent, place) != place:
                first = sheet.rows[rows_seen[agent]]
                faults.append((place, column, f"row {first} sets this limit too. Keep one."))
    sheet.refuse(faults)
    read = [
        pl.Series(side, names_in(sheet, side, allow_blank=True), pl.String).replace("", None)
        for side in NAME_COLUMNS
    ]
    read += [pl.Series(column, numbers, nan_to_null=True) for column, numbers in stated.items()]
    own = sheet.whole.drop(*NAME_COLUMNS, *LIMITS, strict=False)
    if unread := [cells.name for cells in own if _looks_like_a_limit(cells)]:
        warn(f"{sheet.label}: ignored the columns {listing(unread)}. Only slots and budget count.")
    return pl.DataFrame([*read, *own.get_columns()])


def _looks_like_a_limit(cells: pl.Series) -> bool:
    """A misspelt budget must not pass for a column of the user's own."""
    heading = key(cells.name)
    alike = suggestion(heading, LIMITS, cutoff=0.7) or re.search("slot|budget|interviews", heading)
    return bool(alike or is_constraint(cells.name)) and any(map(is_number, as_text(cells)))


def _agent_numbers(table: Table) -> dict[str, dict[str, int]]:
    return {
        "applicant": {name: i for i, name in enumerate(table.applicants)},
        "position": {name: j for j, name in enumerate(table.positions, len(table.applicants))},
    }


def _agents(
    table: Table, sheet: Sheet, places: list[int]
) -> tuple[dict[int, int], list[tuple[int, str, str]]]:
    """The agent that each of these rows names, and the faults of the rows that name none."""
    numbers = _agent_numbers(table)
    agents, faults = {}, []
    applicants, positions = (names_in(sheet, side, allow_blank=True) for side in NAME_COLUMNS)
    for place in places:
        applicant, position = applicants[place], positions[place]
        side, name = ("applicant", applicant) if applicant else ("position", position)
        if bool(applicant) == bool(position):
            faults.append((place, side, "name one applicant or one position on a row."))
        elif name in numbers[side]:
            agents[place] = numbers[side][name]
        else:
            remedy = suggestion(name, numbers[side]) or " Add its pairs, or delete this row."
            faults.append((place, side, f"{quoted(name)} is not in the pairs table.{remedy}"))
    return agents, faults
