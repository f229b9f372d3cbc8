"""The workbook's settings sheet: the phase, each setting, and what we note about the workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from textwrap import wrap

import polars as pl

from interim_app.season.settings import setting_text
from interim_app.season.state import Season
from interim_app.season.stored import FINAL, MAPPINGS, PHASE, UNDER_WAY
from interim_app.season.stored_rules import rule_settings
from interim_app.store.recorded import RANKS_SETTING
from interim_app.store.season_book import (
    APART,
    CHECKSUM_OF,
    SETTING,
    SETTINGS,
    SHEETS,
    VALUE,
    checksum,
)
from interim_app.tables.formats.workbook import Layout
from interim_app.tables.mapping import to_json

_LEAVE = "Kept by interim. Leave it."
_LONGEST_CELL = 30_000  # Excel holds a little more


def settings_sheet(season: Season, read: Sequence[Layout], unread: Sequence[Layout]) -> Layout:
    """`read` are the other sheets that count, and `unread` those that are only for people."""
    scores_are_ranks = season.table.ranked and not season.on_ranks
    rows = [
        (PHASE, season.phase, f"To reopen a season, change {FINAL} to {UNDER_WAY}"),
        *replace(season.settings, season_id=season.id).rows(),
        *rule_settings(season.rules),
        (RANKS_SETTING, setting_text(scores_are_ranks), "In the priors and values, 1 is best"),
        (SHEETS, APART.join(sheet.title for sheet in read), _LEAVE),
        *((CHECKSUM_OF + sheet.title, _checksum(sheet), _LEAVE) for sheet in unread),
        *((MAPPINGS, part, "How the lists' files were read") for part in _mappings(season)),
    ]
    cells = pl.DataFrame(rows, [SETTING, VALUE, "meaning"], orient="row")
    return Layout(SETTINGS, cells.with_columns(pl.col(VALUE).replace("", None)))


def _checksum(sheet: Layout) -> str:
    if sheet.has_header:
        return APART.join([checksum(sheet.cells), *sheet.cells.columns])
    return checksum(sheet.cells.unpivot().select("value"))


def _mappings(season: Season) -> Iterator[str]:
    if season.mappings:
        text = " ".join(map(str.strip, to_json(season.mappings).split("\n")))
        yield from wrap(text, _LONGEST_CELL, drop_whitespace=False, replace_whitespace=False)
