"""The workbook's sheets for invitations, seats and limits."""

import polars as pl

from interim_app.season.limits import LIMITS
from interim_app.season.workbook.layout import BOLD, COUNT, GROUP_START, TO_FILL_IN, Layout
from interim_app.season.workbook.pairs_sheet import ADVICE, MATCHED, OURS, THIS_WAVE
from interim_app.tables.cells import tidy
from interim_app.tables.headings import NAMES, SEATS
from interim_app.tables.table import Table


def side_sheets(rows: pl.DataFrame) -> list[Layout]:
    """For each side, whom to write to about what. The scores are left out."""
    news = rows.filter(pl.col(ADVICE).is_in([*THIS_WAVE, MATCHED]))
    own = [name for name in rows.columns if name not in OURS]
    sheets = []
    for side, other in NAMES, NAMES[::-1]:
        grouped = _by_name(news[[side, other, ADVICE, *own]], side)
        sheet = Layout.of(f"{side}s", grouped)
        for place in grouped[side].is_first_distinct().arg_true():
            sheet.styles |= {(place, column): GROUP_START for column in range(grouped.width)}
            sheet.styles[place, 0] = GROUP_START | BOLD
        sheets.append(sheet)
    return sheets


def seats_sheet(table: Table) -> Layout:
    seats = pl.DataFrame({"position": table.positions, SEATS: table.market.priors.seats})
    if table.seats_cells is not None:
        own = table.seats_cells.drop(SEATS)
        own = own.with_columns(position=tidy(own["position"].cast(pl.String)))
        seats = seats.join(own, on="position", how="left")
    return Layout.of(SEATS, _by_name(seats, "position"), rules={SEATS: COUNT})


def limits_sheet(table: Table, given: pl.DataFrame | None) -> Layout:
    """The limits as given, and then a blank row for everyone else."""
    if given is None:
        given = pl.DataFrame(schema=dict.fromkeys(NAMES + LIMITS, pl.String))
    others = [
        _by_name(pl.DataFrame({side: names}).join(given, on=side, how="anti"), side)
        for side, names in (("position", table.positions), ("applicant", table.applicants))
    ]
    rows = pl.concat([given, *others], how="diagonal")
    sheet = Layout.of("limits", rows, rules=dict.fromkeys(LIMITS, COUNT))
    # An absence carries over to the next wave until it is cleared, so it must catch the eye.
    slots = rows.columns.index("slots")
    sheet.styles = {(k, slots): TO_FILL_IN for k, row in enumerate(sheet.rows) if row[slots] == 0}
    return sheet


def _by_name(frame: pl.DataFrame, column: str) -> pl.DataFrame:
    """In the order in which people look names up: ann before Bob, and A9 before A10."""
    padded = pl.col(column).str.replace_all("[0-9]+", "0" * 12 + "$0")
    key = padded.str.replace_all("0*([0-9]{12,})", "$1").str.to_lowercase()
    return frame.sort(key, column, maintain_order=True)
