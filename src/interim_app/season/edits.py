"""What a coordinator would type into a workbook, as functions. Each gives a new season."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from interim.errors import InputError, require_choice, suggestion
from interim.market.priors import RULED_OUT
from interim_app.notes import refusal
from interim_app.season import cancellations
from interim_app.season.known_names import known_names
from interim_app.season.limits import LIMITS, NO_LIMITS
from interim_app.season.list_rows import (
    is_withdrawn,
    names_of,
    other_side,
    pair_of,
    taking_lists,
    with_new_positions,
    with_side,
    with_unasked_pairs,
)
from interim_app.season.pair_rows import (
    blanked,
    filled,
    in_wave,
    is_among,
    with_next_sequence,
    with_status,
)
from interim_app.season.settings import OF_PLANNING, UNMET
from interim_app.season.state import Person, Season
from interim_app.season.typed_cells import cell_text, person_cell, typed_number
from interim_app.store.people import AWAY, DETAILS, EMAIL, MARKS, NAME, SIDE
from interim_app.store.result import pairs_frame
from interim_app.store.statuses import (
    BOOKED_AS,
    CANCELLED,
    CANCELLED_BECAUSE,
    CARRIED_TO,
    DECLINED,
    END,
    LEFT_OFF_BY,
    MISSED,
    REVISED_BY,
    START,
    STATUSES,
    WAVE,
    meanings,
    sides_named,
)
from interim_app.store.table import NamedPair
from interim_app.tables.cells import NO, tidy
from interim_app.tables.headings import (
    BOOKED,
    MET,
    NAME_COLUMNS,
    PRIORS,
    RANKS,
    SEATS,
    STATUS,
    VALUES,
)
from interim_app.tables.sheet import quoted

_NO_MATCHING_RESTS_ON = (*DETAILS, AWAY, "slots")
_OF_A_PERSON = (*LIMITS, SEATS, *MARKS, *DETAILS)

Statuses = Mapping[NamedPair, str]
Numbers = Mapping[NamedPair, Mapping[str, object]]


def set_status(season: Season, statuses: Statuses) -> Season:
    """A pair that has met then waits for both sides' values, or on ranks for their lists."""
    return set_results(season, statuses, {})


def set_numbers(season: Season, numbers: Numbers) -> Season:
    """By pair and column: a number, its text, `no`, or None for a blank. A new pair is added."""
    return set_results(season, {}, numbers)


def set_results(season: Season, statuses: Statuses, numbers: Numbers) -> Season:
    """Both at once, so that they are judged together."""
    for pair in numbers:
        for person in zip(NAME_COLUMNS, pair, strict=True):
            require_known(season, person)
    # A list counts only for the meetings before it.
    rows = blanked(season.pairs, pl.Series(~season.table.has_met), REVISED_BY)
    rows = _with_numbers(season, rows, numbers) if numbers else rows
    if statuses and season.on_ranks:
        rows = taking_lists(rows)
    for status in set(statuses.values()):
        require_choice(STATUS, status, ("", *STATUSES))
        chosen = _rows_of(season, rows, [pair for pair in statuses if statuses[pair] == status])
        rows = _with_status(rows, chosen, status, max(season.wave, 1))
    if not season.on_ranks:
        did_not_meet = meanings(rows).is_in([MISSED, CANCELLED]) & is_among(rows, numbers)
        unmet = [pair for pair, status in statuses.items() if status not in (MET, DECLINED)]
        _require_no_values(rows, did_not_meet | is_among(rows, unmet))
    changed = season.edited(rows)
    _require_one_meeting(changed, [pair for pair in statuses if statuses[pair] == BOOKED])
    had_met = set(season.progress.named(season.table.held))
    for applicant, position, reason in cancellations.since_opening(changed):
        if statuses.get(pair := (applicant, position)) == BOOKED and pair not in had_met:
            raise InputError(f"{_pair_text(pair)} cannot be booked: {reason}")
    return changed


def cancel(season: Season, pairs: Iterable[NamedPair]) -> Season:
    """They are not booked again in this wave."""
    statuses = dict.fromkeys(pairs, CANCELLED)
    if others := statuses.keys() - season.progress.named(season.progress.booked):
        raise InputError(f"{_pair_text(min(others))} have no booking to cancel")
    return set_status(season, statuses)


def reopen(season: Season) -> Season:
    return season.edited()


def set_settings(season: Season, **changes: Any) -> Season:
    settings = replace(season.settings, **changes)
    keeps_final = settings.part(*OF_PLANNING) == season.settings.part(*OF_PLANNING)
    changed = season.edited(settings=settings, keeps_final=keeps_final)
    return changed.within_limits(settings.slots) if "slots" in changes else changed


def _with_status(rows: pl.DataFrame, chosen: pl.Series, status: str, wave: int) -> pl.DataFrame:
    before = meanings(rows)
    chosen = chosen & ((before != status) | (status == ""))
    was_booked, was_cancelled = chosen & (before == BOOKED), chosen & (before == CANCELLED)
    rows = with_status(rows, chosen, status)
    rows = in_wave(rows, chosen if status == BOOKED else was_booked, wave)
    rows = blanked(rows, chosen, REVISED_BY)
    if status in (CANCELLED, DECLINED):
        dropped = (chosen if status == CANCELLED else was_booked).arg_true()
        reason = cancellations.BY_HAND if status == CANCELLED else cancellations.REFUSAL
        return cancellations.with_cancelled(rows, dict.fromkeys(dropped, reason))[0]
    rows = with_next_sequence(rows, was_cancelled)
    forgotten = () if status else (START, END, WAVE, CARRIED_TO, BOOKED_AS)
    return blanked(rows, chosen, CANCELLED_BECAUSE, *forgotten)


def _require_one_meeting(season: Season, booked: list[NamedPair]) -> None:
    if not season.table.hosts or not booked:
        return
    hosts = season.table.hosts
    meetings = Counter(
        (applicant, hosts.get(position))
        for applicant, position in season.pairs.filter(meanings(season.pairs).is_in([BOOKED, MET]))
        .select(NAME_COLUMNS)
        .iter_rows()
    )
    for applicant, position in booked:
        if position in hosts and meetings[applicant, hosts[position]] > 1:
            pair = _pair_text((applicant, hosts[position]))
            raise InputError(f"{pair} have a meeting already, which serves all of the group")


def _require_no_values(rows: pl.DataFrame, where: pl.Series) -> None:
    scored = rows.filter(where, pl.any_horizontal(pl.col(VALUES) > RULED_OUT))
    if scored.height:
        problem = "a score is in. Did they meet? If so, mark them as met. If not, clear it."
        raise refusal("values-without-meeting", _pair_text(scored.row(0)[:2]), problem)


def add_person(
    season: Season,
    side: str,
    name: str,
    partners: Mapping[str, Mapping[str, object]],
    email: str | None = None,
) -> Season:
    """A late applicant or position, with the numbers of each pair as for `set_numbers`."""
    require_choice(SIDE, side, NAME_COLUMNS)
    name = tidy(pl.Series([name]))[0]
    if not name or not partners:
        raise InputError(f"a new {side} needs a name, and at least one partner")
    if name.casefold() in map(str.casefold, names_of(season, side)):
        raise InputError(f"there is already a {side} called {quoted(name)}")
    for partner in partners:
        require_known(season, (other_side(side), partner))
    numbers = {pair_of(side, name, partner): cells for partner, cells in partners.items()}
    seats = with_new_positions(season.seats, [name] if side == NAME_COLUMNS[1] else [])
    rows = _with_numbers(season, season.pairs, numbers)
    if season.takes_lists:
        rows = with_unasked_pairs(season, rows, [(side, name)])
        unlisted = (pl.col(side) == name) & ~pl.col(other_side(side)).is_in(list(partners))
        unlisted &= ~is_withdrawn(season, other_side(side))
        rows = filled(rows, unlisted, RANKS[NAME_COLUMNS.index(side)], pl.lit(RULED_OUT))
    added = season.edited(rows, seats)
    return set_people(added, {(side, name): {EMAIL: email}})


def set_people(season: Season, changes: Mapping[Person, Mapping[str, Any]]) -> Season:
    """By person, any of slots, budget, seats, the marks and the details. None clears one."""
    by_column: dict[str, dict[Person, Any]] = {}
    known = {(side, name) for side in NAME_COLUMNS for name in known_names(season, side)}
    has_no_slots = set(season.people.filter(slots=0).select(SIDE, NAME).iter_rows())
    for person, hers in changes.items():
        if person not in known:
            require_known(season, person)
        if person in has_no_slots and AWAY in hers and not hers[AWAY]:
            hers = {"slots": None, **hers}  # which was what kept her away
        for column, cell in hers.items():
            require_choice("column", column, _OF_A_PERSON)
            if column == SEATS and person not in known:
                raise InputError(f"{quoted(person[1])} is a group, which has a cap and no seats")
            for each in members(season, person) if column in MARKS else [person]:
                by_column.setdefault(column, {})[each] = person_cell(each, column, cell)

    people, seats, limits = season.people_cells, season.seats, season.limit_cells
    for column, cells in by_column.items():
        if column == SEATS:
            keys = pl.DataFrame({NAME_COLUMNS[1]: [name for _, name in cells]})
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
        people_cells=people.with_columns(pl.col(MARKS).fill_null(False)),
        keeps_final=by_column.keys() <= set(_NO_MATCHING_RESTS_ON),
    )


def keep_lists(season: Season, people: Iterable[Person]) -> Season:
    """These people have answered that their lists stand, and so leave off whom those lack.

    Ask `would_leave_off` first. Someone who has given no list has none to keep, and still owes it.
    """
    rows, held = taking_lists(season.pairs), pl.Series(season.table.has_met)
    for side, rank, (senders, lacking) in zip(
        NAME_COLUMNS, RANKS, _keeping(season, people), strict=True
    ):
        refused = lacking & (held | (season.settings.left_off != UNMET))
        rows = with_side(rows, REVISED_BY, side, senders & held, True)
        rows = filled(rows, refused, rank, pl.lit(RULED_OUT))
        if lacking.any():
            rows = with_side(rows, LEFT_OFF_BY, side, lacking, ~refused)
    return season.edited(rows)


def would_leave_off(season: Season, people: Iterable[Person]) -> list[tuple[str, str, str]]:
    """Whom `keep_lists` would leave off, though she wants them or may: side, name and partner."""
    found = []
    for own, (_, lacking) in enumerate(_keeping(season, people)):
        side, other = NAME_COLUMNS[own], NAME_COLUMNS[1 - own]
        is_news = pl.Series(season.table.has_met) | (season.settings.left_off != UNMET)
        is_news |= ~pl.Series(sides_named(season.pairs, LEFT_OFF_BY)[own])
        rows = season.pairs.filter(lacking & is_news, pl.col(RANKS[1 - own]).ne_missing(RULED_OUT))
        hosts = season.table.hosts if own else {}
        found += [(side, hosts.get(name, name), them) for name, them in rows[side, other].rows()]
    return list(dict.fromkeys(found))


def _keeping(season: Season, people: Iterable[Person]) -> Iterator[tuple[pl.Series, pl.Series]]:
    """For each side, by pair: she keeps her list; and that list lacks the other."""
    if not season.on_ranks:
        raise InputError(f"{season.table.label}: only a season on ranks has lists to keep")
    people = {each for person in people for each in members(season, person)}
    progress, stand_ins = season.progress, season.table.stand_ins
    everyone = season.everyone.select(SIDE, NAME).rows()
    for stranger in people.difference(everyone):
        require_known(season, stranger)
    keeps = np.array([person in people for person in everyone]) & progress.has_listed
    agents = progress.agents
    assert stand_ins is not None
    for own in range(2):
        # Nobody answers for a partner who has withdrawn, or whose own first list is still to come.
        partner_is_there = (~season.withdrawn & progress.has_listed)[agents[1 - own]]
        lacking = keeps[agents[own]] & stand_ins[own]
        senders = keeps[agents[own]] & (partner_is_there | ~lacking)
        yield pl.Series(senders), pl.Series(senders & lacking)


def members(season: Season, person: Person) -> list[Person]:
    """A group's name stands for each of its positions."""
    side, name = person
    hosts = season.table.hosts if side == NAME_COLUMNS[1] else {}
    theirs = [position for position, group in hosts.items() if group == name]
    return [(side, each) for each in theirs if each in season.table.positions] or [person]


def require_known(season: Season, person: Person) -> None:
    side, name = person
    require_choice(SIDE, side, NAME_COLUMNS)
    if name not in (names := names_of(season, side)):
        raise InputError(f"no {side} is called {quoted(name)}.{suggestion(str(name), names)}")


def _pair_text(pair: Iterable[str]) -> str:
    return " and ".join(map(quoted, pair))


def _rows_of(season: Season, rows: pl.DataFrame, pairs: list[NamedPair]) -> pl.Series:
    wanted = pairs_frame(pairs)
    if (missing := wanted.join(rows, on=NAME_COLUMNS, how="anti")).height:
        raise InputError(f"{_pair_text(missing.row(0))} are not a pair of {season.table.label}")
    return is_among(rows, pairs)


def _put(frame: pl.DataFrame, keys: pl.DataFrame, cells: pl.Series) -> pl.DataFrame:
    """Set a column in the rows with these keys, and add the rows that are missing."""
    missing = keys.join(frame, on=keys.columns, how="anti", maintain_order="left")
    frame = pl.concat([frame, missing], how="diagonal_relaxed")
    return frame.update(keys.with_columns(cells), on=keys.columns, include_nulls=True)


def _with_numbers(season: Season, rows: pl.DataFrame, numbers: Numbers) -> pl.DataFrame:
    columns = RANKS if season.on_ranks else PRIORS + VALUES
    by_column: dict[str, dict[NamedPair, float | None]] = {}
    for pair, cells in numbers.items():
        for column, cell in cells.items():
            require_choice("column", column, columns)
            number = typed_number(cell_text(pair, column), cell)
            by_column.setdefault(column, {})[pair] = number
    for column, typed in by_column.items():
        rows = _put(rows, pairs_frame(typed), pl.Series(column, list(typed.values()), pl.Float64))
        if column in RANKS and LEFT_OFF_BY in rows:  # a rank that she types is no stand-in
            side = NAME_COLUMNS[RANKS.index(column)]
            rows = with_side(rows, LEFT_OFF_BY, side, is_among(rows, typed), False)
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
            what = cell_text(blank.row(0)[:2], columns[0])
            raise InputError(f"{what} is missing. Give it, or '{NO}' to rule the pair out.")


def _with_limits(
    limits: pl.DataFrame | None, column: str, cells: dict[Person, Any]
) -> pl.DataFrame:
    limits = NO_LIMITS if limits is None else limits
    for side in NAME_COLUMNS:
        given = {name: cell for (its_side, name), cell in cells.items() if its_side == side}
        keys = pl.DataFrame({side: list(given)}, {side: pl.String})
        limits = _put(limits, keys, pl.Series(column, list(given.values()), pl.Float64))
    # Someone may have two rows, one for each limit, and only one row may set a limit.
    return blanked(limits, ~pl.struct(*NAME_COLUMNS, column).is_first_distinct(), column)
