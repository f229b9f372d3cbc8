"""A season as one value: all that its workbook holds. An edit or a plan gives a new one."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from interim.errors import suggestion
from interim.market.priors import RULED_OUT
from interim_app.season.limits import Limits, read_limits
from interim_app.season.outcome import NextRound
from interim_app.season.pair_rows import (
    ADVICE,
    END,
    MATCHED,
    START,
    WAVE,
    blanked,
    rows_of,
    table_of,
)
from interim_app.season.progress import Flags, Progress
from interim_app.season.settings import (
    Settings,
    recorded_settings,
    records_ranks,
    require_ranks_as_recorded,
)
from interim_app.season.times import (
    AWAY_COLUMNS,
    TIMES_COLUMNS,
    Opening,
    Span,
    read_absences,
    read_openings,
)
from interim_app.store.own_headings import unless_own_sheet
from interim_app.store.pairs import read_table
from interim_app.store.people import (
    EMAIL,
    LIST_SENT,
    NAME,
    NO_PEOPLE,
    PEOPLE,
    SIDE,
    WITHDRAWN,
    marked_withdrawn,
    read_people,
    titled_sheet,
    without_withdrawn,
)
from interim_app.store.statuses import REVISED_BY
from interim_app.store.table import NamedPair, Table
from interim_app.tables.cells import tidy
from interim_app.tables.formats.pages import as_text
from interim_app.tables.formats.sources import open_source
from interim_app.tables.formats.writing import MAX_ROWS, guard_formulas
from interim_app.tables.headings import NAMES, RANKS, SEATS, STATUS
from interim_app.tables.market import StatedMarket, read_market, with_mean_priors
from interim_app.tables.sheet import Sheet, Source, is_blank, quoted, recording, warn
from interim_app.tables.stated import StatedPairs

Person = tuple[str, str]  # a side and a name

TIMES, AWAY, MATCHING = "times", "away", "matching"
FIRST_SLOTS = 3  # what a first workbook suggests: with 1, few seasons end within three waves
_STRANGERS_SHOWN = 5


@dataclass(frozen=True, repr=False)
class Season:
    table: Table
    limit_cells: pl.DataFrame | None = None  # the limits table
    people_cells: pl.DataFrame = field(default_factory=NO_PEOPLE.clone)
    times: Sheet | None = None  # when the positions can meet
    away: Sheet | None = None  # when the applicants cannot
    settings: Settings = field(default_factory=Settings)  # of the last plan
    is_final: bool = False
    # Only a season that has just been planned has these two.
    result: NextRound | None = None
    expected: list[NamedPair] = field(default_factory=list)  # the matching, if all goes as expected

    @property
    def on_ranks(self) -> bool:
        """Whether it has one rank a side for each pair, rather than a prior and a value."""
        return RANKS[0] in self.table.stated

    @property
    def takes_lists(self) -> bool:
        """Whether a pair that has met waits for both sides' revised lists."""
        return self.on_ranks and REVISED_BY in self.table.cells.columns

    @property
    def offers_times(self) -> bool:
        return self.times is not None and not is_blank(self.times.cells["start"]).all()

    @cached_property
    def pairs(self) -> pl.DataFrame:
        """The pairs sheet, in the order of the table's arrays. RULED_OUT stands for `no`."""
        return rows_of(self.table)

    @cached_property
    def progress(self) -> Progress:
        return Progress.of(self.table)

    @cached_property
    def limits(self) -> Limits:
        return Limits.of(self.table, self.limit_cells, self.settings.slots)

    @cached_property
    def everyone(self) -> pl.DataFrame:
        """By agent: the side and the name."""
        sides = zip(NAMES, (self.table.applicants, self.table.positions), strict=True)
        return pl.concat(
            pl.DataFrame({NAME: names}, {NAME: pl.String}).with_columns(pl.lit(side).alias(SIDE))
            for side, names in sides
        )

    @cached_property
    def withdrawn(self) -> Flags:
        """By agent: marked so on the people sheet."""
        return np.concatenate(marked_withdrawn(self.table, self.people_cells))

    @cached_property
    def people(self) -> pl.DataFrame:
        """By agent: what the sheets say of each, and how many interviews are held and booked."""
        progress, unset = self.progress, Limits.of(self.table, self.limit_cells, np.nan)
        emails = self.people_cells.select(SIDE, NAME, EMAIL)
        people = self.everyone.join(emails, on=[SIDE, NAME], how="left", maintain_order="left")
        return people.select(SIDE, NAME, EMAIL).with_columns(
            withdrawn=self.withdrawn,
            seats=pl.when(pl.col(SIDE) == NAMES[1]).then(pl.Series(progress.seats)),
            slots=pl.Series(unset.slots).cast(pl.Int64, strict=False),
            budget=pl.Series(unset.budget).cast(pl.Int64, strict=False),
            held=progress.count(progress.held),
            booked=progress.count(progress.booked),
        )

    @cached_property
    def seats(self) -> pl.DataFrame:
        """The seats table. A position that it lacked stays out, since that may be a typo."""
        table = self.table
        seats = pl.DataFrame({NAMES[1]: table.positions, SEATS: table.market.priors.seats})
        seats = seats.filter(~pl.col(NAMES[1]).is_in(table.assumed_seats))
        if table.seats_cells is None:
            return seats
        own = table.seats_cells.drop(SEATS, strict=False)
        own = own.with_columns(tidy(as_text(own[NAMES[1]])).alias(NAMES[1]))
        return seats.join(own, on=NAMES[1], how="left", maintain_order="left")

    @property
    def wave(self) -> int:
        """The latest wave, or 0 before the first. Interviews with no wave count as the first."""
        begun = pl.Series(self.table.held | self.table.booked) | (self.pairs[STATUS] != "")
        waves = self.pairs[WAVE].filter(begun).drop_nulls()
        return int(waves.to_numpy().max(initial=(self.table.held | self.table.booked).any()))

    @property
    def bookings(self) -> pl.DataFrame:
        """The interviews that are booked and not yet held, with their times."""
        return self.pairs.filter(self.progress.booked).select(*NAMES, START, END)

    @property
    def unanswered(self) -> list[tuple[str, str, str]]:
        """Whose answer is late, by side and name, and about whom."""
        return self.progress.unanswered()

    @property
    def matching(self) -> list[NamedPair] | None:
        if not self.is_final:
            return None
        return self.progress.named((self.pairs[ADVICE] == MATCHED).fill_null(False).to_numpy())

    def edited(
        self, pairs: pl.DataFrame | None = None, seats: pl.DataFrame | None = None, **parts: Any
    ) -> "Season":
        """With other pairs, seats or fields. It is final no longer, unless `parts` says so."""
        parts = {"is_final": False, "result": None, "expected": []} | parts
        pairs = self.pairs if pairs is None else pairs
        if not parts["is_final"]:
            pairs = blanked(pairs, pl.col(ADVICE) == MATCHED, ADVICE)
        table = table_of(pairs, self.seats if seats is None else seats, self.table)
        table = without_withdrawn(table, parts.get("people_cells", self.people_cells))
        return replace(self, table=table, **parts)


def read_season(
    pairs: Source,
    seats: Source | None = None,
    *,
    limits: Source | None = None,
    ranks: bool | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Season:
    """From a workbook or a pairs table. Unless `ranks` is given, it is as the workbook records."""
    if ranks is None:
        with recording(quiet=True):
            ranks = records_ranks(open_source(pairs, "pairs table", encoding))
    table = read_table(pairs, seats, encoding, ranks=ranks, sheet=sheet)
    require_ranks_as_recorded(table)
    titles = [page.title for page in table.workbook.sheets] if table.workbook else []
    with recording(quiet=True):  # reading the table has given its warnings
        people = read_people(table)
    season = Season(
        table,
        read_limits(table, limits, 1, encoding).cells,
        people,
        _time_sheet(table, TIMES, TIMES_COLUMNS, openings_in),
        _time_sheet(table, AWAY, AWAY_COLUMNS, absences_in),
        recorded_settings(table),
        is_final=bool(table.workbook and table.workbook.ours and MATCHING in titles),
    )
    _warn_of_strangers(season)
    return season


def _time_sheet(
    table: Table, title: str, columns: tuple[str, ...], read: Callable[[Sheet, Table], object]
) -> Sheet | None:
    with unless_own_sheet(table):
        sheet = titled_sheet(table, title, columns[:1], columns[1:])
        if sheet and WAVE not in table.cells.columns:  # ours may be mended until times are needed
            read(sheet, table)
        return sheet
    return None


def openings_in(sheet: Sheet, table: Table) -> list[Opening]:
    return read_openings(_text(sheet), sheet.label, table.positions, sheet.rows.to_list())


def absences_in(sheet: Sheet, table: Table) -> dict[str, list[Span]]:
    return read_absences(_text(sheet), sheet.label, table.applicants, sheet.rows.to_list())


def _text(sheet: Sheet) -> pl.DataFrame:
    return pl.DataFrame([tidy(as_text(cells)).alias(cells.name) for cells in sheet.cells])


def _warn_of_strangers(season: Season) -> None:
    if season.people_cells.is_empty():
        return
    strangers = season.people_cells.join(season.everyone, on=[SIDE, NAME], how="anti")
    for name, side in strangers.select(NAME, SIDE).head(_STRANGERS_SHOWN).iter_rows():
        near = suggestion(name, season.everyone.filter(side=side)[NAME], cutoff=0.7)
        problem = f"{quoted(name)} is on the {PEOPLE} sheet but has no pairs, so takes no part"
        warn(f"{season.table.label}: {problem}.{near}")


def start_season(seats: Source | None = None, **inputs: Any) -> Season:
    """From ranked lists or matrices, given as to `interim.match`."""
    return first_season(read_market(seats, **inputs))


def first_season(market: StatedMarket) -> Season:
    """A season in which nothing has been planned yet."""
    pairs, seats = with_mean_priors(market.pairs), market.seats
    frame = pairs.to_frame(seats).drop(SEATS, strict=False)
    frame = guard_formulas(frame, "'+")
    with recording(quiet=True):  # the warnings have been given once already
        table = read_table(frame, ranks=pairs.ranks)
    table = replace(table, label=pairs.label)
    room = pl.DataFrame({NAMES[1]: seats.positions, SEATS: seats.counts})
    table = table_of(_with_one_sided(rows_of(table), pairs), room, table)
    return Season(
        replace(table, seats_cells=seats.cells, assumed_seats=seats.assumed),
        people_cells=_first_people(market),
        settings=Settings(slots=FIRST_SLOTS),
    )


def _first_people(market: StatedMarket) -> pl.DataFrame:
    """Those of whom a form tells an address, or when they answered."""
    rows = []
    for side in NAMES:
        emails, timestamps = market.emails[side], market.timestamps[side]
        for name in emails | timestamps:
            details = {EMAIL: emails.get(name), LIST_SENT: timestamps.get(name)}
            rows.append({NAME: name, SIDE: side, WITHDRAWN: False, **details})
    return pl.DataFrame(rows, NO_PEOPLE.schema)


def _with_one_sided(rows: pl.DataFrame, pairs: StatedPairs) -> pl.DataFrame:
    """A choice that is not returned keeps its rank, for the day that the other side lists it."""
    if pairs.one_sided is None or RANKS[0] not in rows.columns:
        return rows
    one_sided = pairs.one_sided()
    if one_sided.height > MAX_ROWS - 1 - rows.height:
        problem = f"{one_sided.height:,} choices that are not returned do not fit in a workbook"
        warn(f"{pairs.label}: {problem}. When you revise lists, give both sides' together.")
        return rows
    ranks = pl.col(RANKS).cast(pl.Float64).fill_null(RULED_OUT)
    one_sided = one_sided.select(*NAMES, ranks)
    rows = rows.update(one_sided, on=NAMES)  # someone with no pair has a row already
    added = one_sided.join(rows, on=NAMES, how="anti", maintain_order="left")
    return pl.concat([rows, added.with_columns(pl.lit("").alias(STATUS))], how="diagonal")
