"""What a coordinator would type into a workbook, as functions. Each gives a new season."""

import math
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import polars as pl

from interim.errors import InputError, require_choice, suggestion
from interim.market.priors import MAX_AGENTS, RULED_OUT
from interim_app.season.limits import LIMITS, NO_LIMITS
from interim_app.season.pair_rows import END, START, blanked, is_among, with_status
from interim_app.season.settings import UNMET
from interim_app.season.state import Person, Season
from interim_app.store.people import ALSO_SPELT, EMAIL, LIST_SENT, NAME, SIDE, WITHDRAWN
from interim_app.store.result import pairs_frame
from interim_app.store.statuses import (
    BOTH,
    DECLINED,
    LEFT_OFF_BY,
    REVISED_BY,
    STATUSES,
    sides_named,
)
from interim_app.store.table import NamedPair
from interim_app.tables.cells import NO, numbers_in, tidy
from interim_app.tables.headings import BOOKED, MET, NAMES, PRIORS, RANKS, SEATS, STATUS, VALUES
from interim_app.tables.sheet import Sheet, quoted

_DETAILS = (EMAIL, ALSO_SPELT, LIST_SENT)  # text, on which no matching depends
_OF_A_PERSON = (*LIMITS, SEATS, WITHDRAWN, *_DETAILS)


def set_status(season: Season, statuses: Mapping[NamedPair, str]) -> Season:
    """On ranks, a pair that has met then waits for both sides' lists.

    On scores it has met once a value is in, so until then `met` leaves it booked.
    """
    rows = taking_lists(season.pairs) if season.on_ranks else season.pairs
    for status in set(statuses.values()):
        require_choice(STATUS, status, ("", *STATUSES))
        chosen = _rows_of(season, rows, [pair for pair in statuses if statuses[pair] == status])
        if not season.on_ranks:
            scored = chosen & pl.Series(season.table.held)
            if status == MET:
                rows, chosen = with_status(rows, chosen & ~scored, BOOKED), scored
            elif status != DECLINED and scored.any():
                pair = _pair_text(rows.filter(scored).row(0)[:2])
                raise InputError(f"{pair}: a value is in, so they have met. Clear it first.")
        rows = with_status(rows, chosen, status)
        if status != MET:
            rows = blanked(rows, chosen, REVISED_BY)
        if status not in (MET, BOOKED):
            rows = blanked(rows, chosen, START, END)
    return season.edited(rows)


def set_numbers(season: Season, numbers: Mapping[NamedPair, Mapping[str, object]]) -> Season:
    """By pair and column: a number, its text, `no`, or None for a blank. A new pair is added."""
    for pair in numbers:
        for person in zip(NAMES, pair, strict=True):
            require_known(season, person)
    return season.edited(_with_numbers(season, numbers))


def add_person(
    season: Season,
    side: str,
    name: str,
    partners: Mapping[str, Mapping[str, object]],
    email: str | None = None,
) -> Season:
    """A late applicant or position, with the numbers of each pair as for `set_numbers`."""
    require_choice(SIDE, side, NAMES)
    name = tidy(pl.Series([name]))[0]
    if not name or not partners:
        raise InputError(f"a new {side} needs a name, and at least one partner")
    if name.casefold() in map(str.casefold, _names(season, side)):
        raise InputError(f"there is already a {side} called {quoted(name)}")
    for partner in partners:
        require_known(season, (other_side(side), partner))
    numbers = {pair_of(side, name, partner): cells for partner, cells in partners.items()}
    seats = with_new_positions(season.seats, [name] if side == NAMES[1] else [])
    added = season.edited(_with_numbers(season, numbers), seats)
    return set_people(added, {(side, name): {EMAIL: email}})


def set_people(season: Season, changes: Mapping[Person, Mapping[str, Any]]) -> Season:
    """By person, any of slots, budget, seats, email and withdrawn. None clears one."""
    by_column: dict[str, dict[Person, Any]] = {}
    known = set(season.everyone.select(SIDE, NAME).iter_rows())
    for person, hers in changes.items():
        if person not in known:
            require_known(season, person)
        for column, cell in hers.items():
            require_choice("column", column, _OF_A_PERSON)
            by_column.setdefault(column, {})[person] = _person_cell(person, column, cell)

    people, seats, limits = season.people_cells, season.seats, season.limit_cells
    for column, cells in by_column.items():
        if column == SEATS:
            keys = pl.DataFrame({NAMES[1]: [name for _, name in cells]})
            seats = _put(seats, keys, pl.Series(SEATS, list(cells.values()), pl.Int32))
        elif column in LIMITS:
            limits = _with_limits(limits, column, cells)
        else:
            keys = pl.DataFrame(list(cells), [SIDE, NAME], orient="row")
            people = _put(
                people, keys, pl.Series(column, list(cells.values()), people[column].dtype)
            )
    return season.edited(
        seats=seats,
        limit_cells=limits,
        people_cells=people.with_columns(pl.col(WITHDRAWN).fill_null(False)),
        is_final=season.is_final and by_column.keys() <= set(_DETAILS),
    )


def keep_lists(season: Season, people: Iterable[Person]) -> Season:
    """These people have answered that their lists stand, and so leave off any newcomer."""
    if not season.on_ranks:
        raise InputError(f"{season.table.label}: only a season on ranks has lists to keep")
    people = list(people)
    for person in people:
        require_known(season, person)
    rows, held = taking_lists(season.pairs), pl.Series(season.table.held)
    for side, column in zip(NAMES, RANKS, strict=True):
        senders = rows[side].is_in([name for its_side, name in people if its_side == side])
        rows = with_side(rows, REVISED_BY, side, senders & held, True)
        unranked = senders & rows[column].is_null()
        if (unranked & held).any():
            pair = _pair_text(rows.filter(unranked & held).row(0)[:2])
            raise InputError(f"{pair}: {column} is blank, so there is none to keep. Give a list.")
        rank = pl.lit(RULED_OUT)
        if season.settings.left_off == UNMET and unranked.any():
            rank = pl.col(column).clip(0).max().over(side).fill_null(0) + 1
            rows = with_side(rows, LEFT_OFF_BY, side, unranked, True)
        rows = rows.with_columns(pl.when(unranked).then(rank).otherwise(column).alias(column))
    return season.edited(rows)


def taking_lists(rows: pl.DataFrame) -> pl.DataFrame:
    if REVISED_BY in rows.columns:
        return rows
    return rows.with_columns(pl.lit(None, pl.String).alias(REVISED_BY))


def with_side(
    rows: pl.DataFrame, column: str, side: str, where: pl.Series, is_named: bool | pl.Series
) -> pl.DataFrame:
    """Put a side into a column that names one side or both, or take it out."""
    named = sides_named(rows, column)
    own = NAMES.index(side)
    named[own] = np.where(where.to_numpy(), np.asarray(is_named), named[own])
    by_applicant, by_position = named
    words = pl.Series(column, [None, *NAMES, BOTH])
    return rows.with_columns(words.gather(by_applicant + 2 * by_position))


def with_new_positions(seats: pl.DataFrame, names: Collection[str]) -> pl.DataFrame:
    added = pl.DataFrame({NAMES[1]: list(names)}, {NAMES[1]: pl.String})
    return pl.concat([seats, added.with_columns(seats=1)], how="diagonal_relaxed")


def other_side(side: str) -> str:
    return NAMES[1 - NAMES.index(side)]


def pair_of(side: str, name: str, partner: str) -> NamedPair:
    return (name, partner) if side == NAMES[0] else (partner, name)


def require_known(season: Season, person: Person) -> None:
    side, name = person
    require_choice(SIDE, side, NAMES)
    if name not in (names := _names(season, side)):
        raise InputError(f"no {side} is called {quoted(name)}.{suggestion(str(name), names)}")


def _names(season: Season, side: str) -> list[str]:
    return season.table.applicants if side == NAMES[0] else season.table.positions


def _pair_text(pair: Iterable[str]) -> str:
    return " and ".join(map(quoted, pair))


def _rows_of(season: Season, rows: pl.DataFrame, pairs: list[NamedPair]) -> pl.Series:
    wanted = pairs_frame(pairs)
    if (missing := wanted.join(rows, on=NAMES, how="anti")).height:
        raise InputError(f"{_pair_text(missing.row(0))} are not a pair of {season.table.label}")
    return is_among(rows, pairs)


def _put(frame: pl.DataFrame, keys: pl.DataFrame, cells: pl.Series) -> pl.DataFrame:
    """Set a column in the rows with these keys, and add the rows that are missing."""
    missing = keys.join(frame, on=keys.columns, how="anti", maintain_order="left")
    frame = pl.concat([frame, missing], how="diagonal_relaxed")
    return frame.update(keys.with_columns(cells), on=keys.columns, include_nulls=True)


def _with_numbers(
    season: Season, numbers: Mapping[NamedPair, Mapping[str, object]]
) -> pl.DataFrame:
    rows, columns = season.pairs, RANKS if season.on_ranks else PRIORS + VALUES
    by_column: dict[str, dict[NamedPair, float | None]] = {}
    for pair, cells in numbers.items():
        for column, cell in cells.items():
            require_choice("column", column, columns)
            number = _number(f"{_pair_text(pair)}, {column}", cell)
            by_column.setdefault(column, {})[pair] = number
    for column, typed in by_column.items():
        rows = _put(rows, pairs_frame(typed), pl.Series(column, list(typed.values()), pl.Float64))
    rows = rows.with_columns(pl.col(STATUS).fill_null(""))
    _require_complete(season, rows)
    return rows


def _require_complete(season: Season, rows: pl.DataFrame) -> None:
    """Or the workbook would not read back."""
    if season.takes_lists:
        return
    needed = [(name,) for name in RANKS] if season.on_ranks else zip(PRIORS, VALUES, strict=True)
    numbers = RANKS if season.on_ranks else PRIORS + VALUES
    listed = rows.filter(~pl.any_horizontal(pl.col(numbers).eq_missing(RULED_OUT)))
    if season.on_ranks:
        listed = listed.filter(pl.col(STATUS) != MET)
    for columns in needed:
        if (blank := listed.filter(pl.all_horizontal(pl.col(columns).is_null()))).height:
            problem = f"{columns[0]} is missing. Give it, or '{NO}' to rule the pair out."
            raise InputError(f"{_pair_text(blank.row(0)[:2])}: {problem}")


def _number(where: str, cell: object) -> float | None:
    """As it would be read from a sheet."""
    text = "" if cell is None else str(cell).strip()
    if cell == RULED_OUT or text.lower() == NO:
        return RULED_OUT
    if not text:
        return None
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    with suppress(InputError):
        sheet = Sheet(where, ["cell"], pl.DataFrame({"cell": [text]}), pl.Series([1]))
        return float(numbers_in(sheet, ["cell"])[0][0])
    raise InputError(f"{where}: {quoted(text)} is not a number. Write one, or '{NO}'.")


def _person_cell(person: Person, column: str, cell: object) -> object:
    if column == WITHDRAWN:
        return bool(cell)
    if column in _DETAILS:
        return str(cell or "").strip() or None
    where = f"{quoted(person[1])}, {column}"
    count = _number(where, cell)
    if column == SEATS and person[0] != NAMES[1]:
        raise InputError(f"{where}: only a position has seats")
    if count is None and column != SEATS:
        return None
    if count is None or not 0 <= count <= MAX_AGENTS or not count.is_integer():
        raise InputError(f"{where}: {quoted(cell)} is not a whole number from 0 to {MAX_AGENTS:,}")
    return int(count)


def _with_limits(
    limits: pl.DataFrame | None, column: str, cells: dict[Person, Any]
) -> pl.DataFrame:
    limits = NO_LIMITS if limits is None else limits
    for side in NAMES:
        given = {name: cell for (its_side, name), cell in cells.items() if its_side == side}
        keys = pl.DataFrame({side: list(given)}, {side: pl.String})
        limits = _put(limits, keys, pl.Series(column, list(given.values()), pl.Float64))
    # Someone may have two rows, one for each limit, and only one row may set a limit.
    return blanked(limits, ~pl.struct(*NAMES, column).is_first_distinct(), column)
