"""A season as one value: all that its workbook holds. An edit or a plan gives a new one."""

import hashlib
import uuid
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from interim.errors import suggestion
from interim_app.allocation.reading import columns_used, read_rules
from interim_app.allocation.rules import RULE_ARGUMENTS, Rules
from interim_app.notes import Notes, warn
from interim_app.season.calendar_changes import with_changes_counted
from interim_app.season.cancellations import reasons_to_cancel, with_cancelled
from interim_app.season.first_rows import first_people, with_one_sided
from interim_app.season.known_names import known_names
from interim_app.season.limits import SeasonLimits, read_limits
from interim_app.season.outcome import NextRound
from interim_app.season.pair_rows import MATCHED, blanked, in_wave, rows_of, table_of
from interim_app.season.progress import Flags, Progress
from interim_app.season.ruled_progress import progress_of
from interim_app.season.settings import Settings
from interim_app.season.stored import FINAL as FINAL
from interim_app.season.stored import MAPPINGS, PHASE, sheet_label, stored_matching, stored_settings
from interim_app.season.stored import PLANNING as PLANNING
from interim_app.season.stored import UNDER_WAY as UNDER_WAY
from interim_app.season.stored_rules import in_force, rule_settings, stored_rules
from interim_app.season.times import (
    AWAY_COLUMNS,
    TIMES_COLUMNS,
    read_absences,
    read_openings,
)
from interim_app.store import people as people_sheet
from interim_app.store.meetings import with_meetings
from interim_app.store.own_headings import unless_own_sheet
from interim_app.store.pairs import read_table, table_of_files
from interim_app.store.people import (
    EMAIL,
    NAME,
    NO_PEOPLE,
    PEOPLE,
    PLACE,
    SIDE,
    TIME_ZONE,
    WITHDRAWN,
    marked,
    read_people,
    titled_sheet,
    without_withdrawn,
)
from interim_app.store.recorded import RANKS_SETTING, recorded_cells
from interim_app.store.season_book import AWAY as AWAY
from interim_app.store.season_book import (
    MATCHING,
    settings_cells,
    warn_of_unread_edits,
)
from interim_app.store.season_book import TIMES as TIMES
from interim_app.store.statuses import (
    ADVICE,
    BOOKED_AS,
    CANCELLED,
    CANCELLED_BECAUSE,
    CARRIED_TO,
    DECLINED,
    END,
    MISSED,
    REVISED_BY,
    SEQUENCE,
    START,
    WAVE,
    meanings,
)
from interim_app.store.table import NamedPair, Table
from interim_app.tables.cells import tidy
from interim_app.tables.files import Files
from interim_app.tables.formats.pages import as_text
from interim_app.tables.formats.writing import guard_formulas
from interim_app.tables.headings import BOOKED, MET, NAME_COLUMNS, RANKS, SEATS, STATUS
from interim_app.tables.inputs import Inputs, side_of
from interim_app.tables.mapping import ORDER, Mapping
from interim_app.tables.market import StatedMarket, read_market, with_mean_priors
from interim_app.tables.sheet import Sheet, Source, is_blank, quoted

Person = tuple[str, str]  # a side and a name

FIRST_SLOTS = 3  # what a first workbook suggests: with 1, few seasons end within three waves
_STRANGERS_SHOWN = 5


@dataclass(frozen=True, repr=False)
class Season:
    table: Table
    limit_cells: pl.DataFrame | None = None  # the limits table
    people_cells: pl.DataFrame = field(default_factory=NO_PEOPLE.clone)
    times: Sheet | None = None  # when the positions can meet
    away: Sheet | None = None  # when the applicants cannot
    settings: Settings = field(default_factory=Settings)
    has_settings: bool = False  # of its own. A bare table has none, nor has an older workbook.
    mappings: dict[str, Mapping] = field(default_factory=dict)  # how each file was last read
    rules: Rules = field(default_factory=Rules)  # change them only through `edited`
    matching: list[NamedPair] | None = None  # once it is final, with the fixed places
    newly_cancelled: list[NamedPair] = field(default_factory=list)  # since it was read or planned
    # Only a season that has just been planned has these two.
    result: NextRound | None = None
    expected: list[NamedPair] = field(default_factory=list)  # the matching, if all goes as expected

    @property
    def is_final(self) -> bool:
        return self.matching is not None

    @property
    def phase(self) -> str:
        return FINAL if self.is_final else UNDER_WAY if self.wave else PLANNING

    @cached_property
    def id(self) -> str:
        """A season that has none yet takes one from its table, so that each reading agrees."""
        if self.settings.season_id:
            return self.settings.season_id
        digest = hashlib.sha256(repr((self.table.applicants, self.table.positions)).encode())
        for numbers in self.table.stated.values():
            digest.update(np.nan_to_num(numbers).tobytes())
        return digest.hexdigest()[:32]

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
        return progress_of(self.table, self.rules_in_force)

    @cached_property
    def rules_in_force(self) -> Rules:
        return in_force(self.rules, self.people_cells)

    @cached_property
    def limits(self) -> SeasonLimits:
        return SeasonLimits.of(self.table, self.limit_cells, self.settings.slots, self.marked_away)

    @cached_property
    def everyone(self) -> pl.DataFrame:
        """By agent: the side and the name."""
        sides = zip(NAME_COLUMNS, (self.table.applicants, self.table.positions), strict=True)
        return pl.concat(
            pl.DataFrame({NAME: names}, {NAME: pl.String}).with_columns(pl.lit(side).alias(SIDE))
            for side, names in sides
        )

    @cached_property
    def withdrawn(self) -> Flags:
        """By agent: marked so on the people sheet."""
        return np.concatenate(marked(self.table, self.people_cells, WITHDRAWN))

    @cached_property
    def marked_away(self) -> Flags:
        return np.concatenate(marked(self.table, self.people_cells, people_sheet.AWAY))

    @cached_property
    def people(self) -> pl.DataFrame:
        """By agent: what the sheets say of each, and how many interviews are held and booked."""
        progress, unset = self.progress, SeasonLimits.of(self.table, self.limit_cells, np.nan)
        no_seats, seats = np.zeros(len(self.table.applicants), int), self.table.market.priors.seats
        details = self.people_cells.select(SIDE, NAME, EMAIL, TIME_ZONE, PLACE)
        people = self.everyone.join(details, on=[SIDE, NAME], how="left", maintain_order="left")
        return people.select(details.columns).with_columns(
            withdrawn=self.withdrawn,
            away=self.marked_away | (unset.slots == 0),
            seats=pl.when(pl.col(SIDE) == NAME_COLUMNS[1]).then(
                pl.Series(np.append(no_seats, seats))
            ),
            slots=pl.Series(unset.slots).cast(pl.Int64, strict=False),
            budget=pl.Series(unset.budget).cast(pl.Int64, strict=False),
            held=progress.count(progress.held),
            booked=progress.count(progress.booked),
        )

    @cached_property
    def seats(self) -> pl.DataFrame:
        """The seats table. A position that it lacked stays out, since that may be a typo."""
        table = self.table
        seats = pl.DataFrame({NAME_COLUMNS[1]: table.positions, SEATS: table.market.priors.seats})
        seats = seats.filter(~pl.col(NAME_COLUMNS[1]).is_in(table.assumed_seats))
        if table.seats_cells is None:
            return seats
        own = table.seats_cells.drop(SEATS, strict=False)
        own = own.with_columns(tidy(as_text(own[NAME_COLUMNS[1]])).alias(NAME_COLUMNS[1]))
        return seats.join(own, on=NAME_COLUMNS[1], how="left", maintain_order="left")

    @cached_property
    def wave(self) -> int:
        """The latest wave, or 0 before the first. Interviews with no wave count as the first."""
        begun = self.table.held | self.table.booked
        if WAVE not in self.table.cells:
            return int(begun.any())
        waves = self.pairs[WAVE].filter(pl.Series(begun) | (self.pairs[STATUS] != ""))
        return int(waves.drop_nulls().to_numpy().max(initial=begun.any()))

    @cached_property
    def held_in_wave(self) -> Flags:
        """By pair: they met in the latest wave."""
        if WAVE not in self.table.cells:
            return self.table.held
        waves = self.pairs.select(pl.coalesce(CARRIED_TO, WAVE, 1)).to_series()
        return ((waves == self.wave) & pl.Series(self.table.held)).to_numpy()

    @property
    def wave_is_open(self) -> bool:
        return bool(self.progress.booked.any())

    @property
    def next_wave(self) -> int:
        """Until an interview of the latest wave has been held, planning again only adds to it."""
        return self.wave + (not self.wave_is_open or bool(self.held_in_wave.any()))

    @cached_property
    def interviews(self) -> pl.DataFrame:
        """Each pair that was ever booked or has met. `in_wave` marks those of the latest wave."""
        status, booked = meanings(self.pairs), pl.Series(self.progress.booked)
        has_reason = pl.col(CANCELLED_BECAUSE).is_not_null()
        state = (
            pl.when(pl.Series(self.table.held))
            .then(pl.lit(MET))
            .when(status.is_in([BOOKED, MISSED, CANCELLED]))
            .then(status)
            .when((status == DECLINED) & has_reason)
            .then(pl.lit(CANCELLED))
        )
        return self.pairs.select(
            *NAME_COLUMNS,
            state=state,
            wave=WAVE,
            in_wave=booked | pl.coalesce(CARRIED_TO, WAVE).eq_missing(self.wave),
            booked_as=BOOKED_AS,
            start=START,
            end=END,
            sequence=pl.col(SEQUENCE).fill_null(0),
            cancelled_because=pl.when(state == CANCELLED).then(CANCELLED_BECAUSE),
        ).drop_nulls("state")

    @property
    def bookings(self) -> pl.DataFrame:
        """The interviews that are booked and not yet held, with their times."""
        return self.pairs.filter(self.progress.booked).select(*NAME_COLUMNS, START, END)

    @property
    def unanswered(self) -> list[tuple[str, str, str]]:
        """Whose answer is late, by side and name, and about whom."""
        return self.progress.unanswered()

    @property
    def matching_was_edited(self) -> bool:
        """Whether the matching sheet differs from what was planned."""
        if self.matching is None or ADVICE not in self.table.cells:
            return False
        planned = self.pairs.filter(pl.col(ADVICE) == MATCHED).select(NAME_COLUMNS).rows()
        fixed = self.rules_in_force.fixed.items()
        return sorted({*planned, *fixed}) != sorted(self.matching)

    def having(self, **parts: Any) -> "Season":
        """With other settings or results. What was worked out from its table still holds."""
        season = replace(self, **parts)
        vars(season).update((k, v) for k, v in vars(self).items() if k in ("pairs", "progress"))
        return season

    def edited(
        self,
        pairs: pl.DataFrame | None = None,
        seats: pl.DataFrame | None = None,
        *,
        keeps_final: bool = False,
        **parts: Any,
    ) -> "Season":
        """With other pairs, seats or fields, and without the bookings that no longer fit them."""
        pairs = self.pairs if pairs is None else pairs
        settings = parts.get("settings", self.settings)
        parts = {"result": None, "expected": []} | parts
        if self.is_final and not keeps_final:
            settings, parts["matching"] = settings.reopened(), None
            pairs = blanked(pairs, pl.col(ADVICE) == MATCHED, ADVICE)
        parts["settings"] = replace(settings, season_id=self.id)
        table = table_of(
            with_changes_counted(pairs), self.seats if seats is None else seats, self.table
        )
        table = without_withdrawn(table, parts.get("people_cells", self.people_cells))
        table = replace(table, groups=self.table.groups, minimums=self.table.minimums)
        table = with_meetings(table, parts.get("rules", self.rules).groups)
        return replace(self, table=table, **parts).within_limits()

    def within_limits(self, slots: float = np.inf) -> "Season":
        """`slots` holds for those who have no limit of their own."""
        return self.cancelling(reasons_to_cancel(self, slots))

    def cancelling(self, reasons: dict[int, str]) -> "Season":
        """The reasons go by the pair's number."""
        if not reasons:
            return self
        rows, chosen = with_cancelled(self.pairs, reasons)
        return self.edited(
            in_wave(rows, pl.Series(chosen), max(self.wave, 1)),
            keeps_final=True,
            newly_cancelled=self.newly_cancelled + self.progress.named(chosen),
            result=self.result,
            expected=self.expected,
        )


def with_rule_arguments(season: Season, **arguments: Any) -> Season:
    """They are those of `read_rules`. A final season stays so only if they change nothing."""
    rules = read_rules(season.table, season.rules, **arguments)
    return season if rules == season.rules else season.edited(rules=rules)


def reopens(before: Season, after: Season) -> bool:
    """Whether a final matching is dropped or changed, which is for her to confirm."""
    if before.matching is None:
        return False
    return after.matching is None or sorted(after.matching) != sorted(before.matching)


def read_season(
    pairs: Source,
    seats: Source | None = None,
    *,
    limits: Source | None = None,
    uses: Collection[str] = (),
    notes: Notes | None = None,
    **reading: Any,
) -> Season:
    """From a workbook or a pairs table. `uses` is as `columns_used` gives it.

    `reading` has `ranks`, `sheet`, `encoding` and the keywords for the seats, as in `match`.
    """
    files = Files(Inputs.parse(reading | {SEATS: seats}), notes, uses)
    table = table_of_files(pairs, files, has_limits=limits is not None)
    people = read_people(table, Notes())  # reading the table has given its warnings
    cells = recorded_cells(table.workbook)
    matching = stored_matching(table, cells)
    settings, mappings = stored_settings(table, cells)
    rules = stored_rules(table, cells)
    table = with_meetings(table, rules.groups)
    season = Season(
        table,
        read_limits(table, limits, 1, reading.get("encoding")).cells,
        people,
        _time_sheet(table, TIMES, TIMES_COLUMNS, read_openings),
        _time_sheet(table, AWAY, AWAY_COLUMNS, read_absences),
        settings.reopened() if matching is None else settings,
        has_settings=settings_cells(table.workbook) is not None,
        mappings=mappings if seats is None else mappings | files.mappings,
        rules=rules,
        matching=matching,
    )
    _warn_of_strangers(season)
    if table.workbook:
        known = [*vars(settings), *(row[0] for row in rule_settings(rules))]
        warn_of_unread_edits(table.workbook, [*known, PHASE, MAPPINGS, RANKS_SETTING])
    if season.matching_was_edited:
        problem = "it was edited by hand. The verdict and the letters follow it as it now stands."
        warn(problem, kind="edited-matching", where=sheet_label(table, MATCHING))
    return season.within_limits()


def _time_sheet(
    table: Table, title: str, columns: tuple[str, ...], read: Callable[..., object]
) -> Sheet | None:
    with unless_own_sheet(table):
        sheet = titled_sheet(table, title, columns[:1], columns[1:])
        if sheet and WAVE not in table.cells.columns:  # ours may be mended until times are needed
            names = table.positions if title == TIMES else table.applicants
            read(text_of(sheet), sheet.label, names, sheet.rows.to_list())
        return sheet
    return None


def text_of(sheet: Sheet) -> pl.DataFrame:
    return pl.DataFrame([tidy(as_text(cells)).alias(cells.name) for cells in sheet.cells])


def _warn_of_strangers(season: Season) -> None:
    if season.people_cells.is_empty():
        return
    is_known = (
        pl.col(NAME).is_in(known_names(season, side)) & (pl.col(SIDE) == side)
        for side in NAME_COLUMNS
    )
    strangers = season.people_cells.filter(~pl.any_horizontal(is_known))
    for name, side in strangers.select(NAME, SIDE).head(_STRANGERS_SHOWN).iter_rows():
        near = suggestion(name, season.everyone.filter(side=side)[NAME], cutoff=0.7)
        problem = f"{quoted(name)} is on the {PEOPLE} sheet but has no pairs, so takes no part"
        warn(f"{season.table.label}: {problem}.{near}")


def start_season(seats: Source | None = None, **inputs: Any) -> Season:
    """From ranked lists or matrices, given as to `interim.match`."""
    rules = {name: inputs.pop(name) for name in RULE_ARGUMENTS if name in inputs}
    season = first_season(
        read_market(seats, uses=columns_used(rules.get("caps"), rules.get("minimums")), **inputs)
    )
    notes = inputs.get("notes") or Notes(aloud=True)
    season = with_rule_arguments(season, **rules, encoding=inputs.get("encoding"), notes=notes)
    if inputs.get("strict"):
        notes.require_no_doubt()
    return season


def first_season(market: StatedMarket) -> Season:
    """A season in which nothing has been planned yet."""
    pairs, seats = with_mean_priors(market.pairs), market.seats
    frame = pairs.to_frame(seats).drop(SEATS, strict=False)
    frame = guard_formulas(frame, "'+")
    table = read_table(frame, ranks=pairs.ranks, notes=Notes())  # which have been told once
    table = replace(table, label=pairs.label)
    room = pl.DataFrame({NAME_COLUMNS[1]: seats.positions, SEATS: seats.counts})
    table = table_of(with_one_sided(rows_of(table), pairs), room, table)
    table = replace(table, groups=seats.groups, minimums=seats.minimums)
    ordered = (side_of(name) for name, each in market.mappings.items() if each.shape == ORDER)
    return Season(
        replace(table, seats_cells=seats.cells, assumed_seats=seats.assumed),
        people_cells=first_people(market),
        settings=Settings(
            slots=FIRST_SLOTS, season_id=uuid.uuid4().hex, shared_order=next(ordered, None)
        ),
        has_settings=True,
        mappings=market.mappings,
    )
