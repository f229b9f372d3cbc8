"""What has happened to each pair: the words in its status, and whose answer is still late."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from interim.market.priors import RULED_OUT, Floats
from interim_app.store.table import Table
from interim_app.tables.formats.pages import as_text
from interim_app.tables.headings import BOOKED, MET, NAME_COLUMNS, RANKS, STATUS
from interim_app.tables.sheet import Mask, Sheet, quoted
from interim_app.tables.stated import StatedPairs

MISSED, CANCELLED, DECLINED = "missed", "cancelled", "declined"
STATUSES = (BOOKED, MET, MISSED, CANCELLED, DECLINED)
ADVICE, NEEDED, SPARE = "advice", "needed", "spare"

# Columns that name one side of a pair, or both. A season has them once it takes revised lists.
REVISED_BY = "revised_by"  # who has sent a list since the two met
LEFT_OFF_BY = "left_off_by"  # whose last list left the other off, as not yet met
BOTH = "both"
WAVE, START, END = "interview_wave", "interview_start", "interview_end"
BOOKED_AS = "booked_as"  # needed or spare, when we booked it
CARRIED_TO = "carried_to_wave"  # the later wave whose letters have it too
CANCELLED_BECAUSE = "cancelled_because"
SEQUENCE, TIME_SENT = "calendar_sequence", "calendar_time"  # for calendars to follow a change
BOOKING_COLUMNS = (WAVE, BOOKED_AS, CARRIED_TO, START, END, CANCELLED_BECAUSE, SEQUENCE, TIME_SENT)

_WITHDREW = "withdrew|withdrawn"
_SPELLINGS = {
    MET: MET,
    BOOKED: r"(booked|confirmed|scheduled)( (on |for )?([a-z]+,? )?\d[^?]*)?",
    MISSED: "missed|no[ -]?show",
    CANCELLED: "cancell?ed",
    DECLINED: f"declined|{_WITHDREW}",
}
_INVISIBLE = "\u200b\ufeff"
_WORDS_SHOWN = 5


def words_in(cells: pl.DataFrame, column: str) -> pl.Series:
    """A column in lower case and without padding, or blanks if there is no such column."""
    if column not in cells.columns:
        return pl.repeat("", cells.height, eager=True)
    text = as_text(cells[column])
    words = {cell: " ".join(cell.lower().strip(_INVISIBLE).split()) for cell in text.unique()}
    return _replaced(text, words)


def meanings(cells: pl.DataFrame) -> pl.Series:
    """Each row's status as one of STATUSES, or an empty string for a blank or a note."""
    words = words_in(cells, STATUS)
    return _replaced(words, {word: _meaning(word) for word in words.unique()})


def _meaning(word: str) -> str:
    fitting = (status for status, pattern in _SPELLINGS.items() if re.fullmatch(pattern, word))
    return next(fitting, "")


def _replaced(cells: pl.Series, texts: dict[str, str]) -> pl.Series:
    changes = {old: new for old, new in texts.items() if old != new}
    return cells.replace(changes) if changes else cells


def warn_of_statuses(sheet: Sheet) -> None:
    """A word that we do not know may mean something to whoever typed it."""
    words = words_in(sheet.whole, STATUS)
    is_note = (words != "") & (meanings(sheet.whole) == "")
    notes = (is_note & words.is_first_distinct()).arg_true()
    more = f" ({len(notes):,} such words in all)" if len(notes) > _WORDS_SHOWN else ""
    for place in notes[:_WORDS_SHOWN]:
        remedy = f"Write '{MET}' if they met, or else '{BOOKED}', '{MISSED}' or '{DECLINED}'."
        sheet.warn(place, STATUS, f"{quoted(words[place])} is only a note{more}. {remedy}")
    for place in words.str.contains(f"^({_WITHDREW})$").arg_true()[:_WORDS_SHOWN]:
        remedy = "If someone has left the season, mark that on the workbook's people sheet."
        sheet.warn(place, STATUS, f"{quoted(words[place])} rules out this pair only. {remedy}")


def warn_of_values(sheet: Sheet, values: list[Floats]) -> None:
    did_not_meet = meanings(sheet.whole).is_in([MISSED, CANCELLED]).to_numpy()
    for place in np.flatnonzero(did_not_meet & np.isfinite(values).any(axis=0))[:_WORDS_SHOWN]:
        problem = "a value is in, so they count as having met. If they did not, clear the values."
        sheet.warn(place, STATUS, problem)


def sides_named(cells: pl.DataFrame, column: str) -> list[Mask]:
    """For the applicant's side and the position's: the rows whose cell names it."""
    if column not in cells.columns:
        return [np.zeros(cells.height, np.bool_) for _ in NAME_COLUMNS]
    words = words_in(cells, column)
    return [words.is_in([side, BOTH]).to_numpy() for side in NAME_COLUMNS]


def require_sides(sheet: Sheet) -> None:
    for column in REVISED_BY, LEFT_OFF_BY:
        if column in sheet.whole.columns:
            known = words_in(sheet.whole, column).is_in(["", *NAME_COLUMNS, BOTH]).to_numpy()
            problem = f"write {NAME_COLUMNS[0]}, {NAME_COLUMNS[1]} or {BOTH}, or leave it blank."
            sheet.refuse_where(~known, column, problem)


def with_blank_ranks_last(pairs: StatedPairs) -> StatedPairs:
    """A rank that is late counts as the worst, until it comes."""
    if RANKS[0] not in pairs.numbers:
        return pairs
    numbers = {}
    for name, ranks in pairs.numbers.items():
        last = ranks.max(where=np.isfinite(ranks), initial=0) + 1
        numbers[name] = np.where(np.isnan(ranks), last, ranks)
    return replace(pairs, numbers=numbers)


def with_statuses(table: Table) -> Table:
    """The table as its columns of statuses leave it."""
    if RANKS[0] in table.stated:
        table = with_late_answers(table)
    if STATUS not in table.cells:
        return table
    status = meanings(table.cells).gather(table.places)
    declined = (status == DECLINED).to_numpy()
    table = replace(table, held=table.held | (status == MET).to_numpy())  # even with no value yet
    return replace(rule_out(table, declined, declined), booked=(status == BOOKED).to_numpy())


def with_late_answers(table: Table) -> Table:
    """On ranks as on scores, a side whose answer is late has no value."""
    oracle, has_met = table.market.oracle, table.has_met
    used = [name for name in (NAME_COLUMNS[0], REVISED_BY, LEFT_OFF_BY) if name in table.cells]
    cells = table.cells.select(used)[table.places]
    unranked = np.isnan([table.stated[name] for name in RANKS])
    left_off = np.stack(sides_named(cells, LEFT_OFF_BY))
    left_off &= np.not_equal([table.stated[name] for name in RANKS], RULED_OUT)
    blank = unranked & ~(left_off & ~has_met)  # to leave someone off as unmet is an answer
    late = list(blank)
    if REVISED_BY in cells.columns:
        for side, revised in enumerate(sides_named(cells, REVISED_BY)):
            late[side] = blank[side] | (has_met & ~revised)
    # A pair that has not met waits too, if one side has yet to rank the other.
    has_news = has_met | blank[0] | blank[1]
    refused = oracle.applicant_value == RULED_OUT
    values = [
        np.where(refused, RULED_OUT, np.where(has_news & ~is_late, score, np.nan))
        for is_late, score in zip(
            late, (table.applicant_interim, table.position_interim), strict=True
        )
    ]
    oracle = oracle._replace(applicant_value=values[0], position_value=values[1])
    market = replace(table.market, oracle=oracle)
    return replace(table, market=market, stand_ins=unranked | left_off)


def rule_out(table: Table, by_applicant: Mask, by_position: Mask) -> Table:
    """As if those sides had written `no`. What they stated, and the interviews held, are kept."""
    either = by_applicant | by_position
    if not either.any():
        return table

    def without(scores: Floats, pairs: Mask = either) -> Floats:
        return np.where(pairs, RULED_OUT, scores)

    priors, oracle = table.market.priors, table.market.oracle
    priors = priors._replace(
        applicant_prior=without(priors.applicant_prior),
        position_prior=without(priors.position_prior),
    )
    oracle = oracle._replace(
        applicant_value=without(oracle.applicant_value),
        position_value=without(oracle.position_value),
    )
    return replace(
        table,
        market=replace(table.market, priors=priors, oracle=oracle),
        applicant_interim=without(table.applicant_interim, by_applicant),
        position_interim=without(table.position_interim, by_position),
        booked=table.booked & ~either,
    )
