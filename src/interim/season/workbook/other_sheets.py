"""The workbook's sheets for invitations, seats, limits and the season's status."""

import numpy as np
import polars as pl

from interim.market.priors import Offsets
from interim.season.limits import LIMITS, Limits
from interim.season.outcome import NextRound, Section, seats_text, sections, verdict
from interim.season.progress import Progress
from interim.season.workbook.layout import BOLD, COUNT, GROUP_START, Layout
from interim.season.workbook.pairs_sheet import ADVICE, MATCHED, OURS, THIS_WAVE
from interim.tables.cells import tidy
from interim.tables.pairs import NAMES, RANKS, Table


def side_sheets(rows: pl.DataFrame) -> list[Layout]:
    """For each side, whom to write to about what. The other side's scores are left out."""
    news = rows.filter(pl.col(ADVICE).is_in([*THIS_WAVE, MATCHED]))
    own = [name for name in rows.columns if name not in OURS]
    sheets = []
    for side, other in NAMES, NAMES[::-1]:
        grouped = news[[side, other, ADVICE, *own]]
        grouped = grouped.sort(pl.col(side).str.to_lowercase(), side, maintain_order=True)
        sheet = Layout.of(f"{side}s", grouped)
        for place in grouped[side].is_first_distinct().arg_true():
            sheet.styles |= {(place, column): GROUP_START for column in range(grouped.width)}
            sheet.styles[place, 0] = GROUP_START | BOLD
        sheets.append(sheet)
    return sheets


def matching_sheet(result: NextRound) -> Layout:
    return Layout.of("matching", result.to_frame())


def seats_sheet(table: Table) -> Layout:
    seats = pl.DataFrame({"position": table.positions, "seats": table.market.priors.seats})
    if table.seats_cells is not None:
        own = table.seats_cells.drop("seats")
        own = own.with_columns(position=tidy(own["position"].cast(pl.String)))
        seats = seats.join(own, on="position", how="left", maintain_order="left")
    return Layout.of("seats", seats, rules={"seats": COUNT})


def limits_sheet(table: Table, limits: Limits | None) -> Layout:
    """The limits as given, and then a blank row for everyone else."""
    given = pl.DataFrame(schema=dict.fromkeys(NAMES + LIMITS, pl.String))
    if limits is not None and limits.cells is not None:
        given = limits.cells
    others = [
        pl.DataFrame({side: names}).join(given, on=side, how="anti", maintain_order="left")
        for side, names in (("position", table.positions), ("applicant", table.applicants))
    ]
    rows = pl.concat([given, *others], how="diagonal")
    return Layout.of("limits", rows, rules=dict.fromkeys(LIMITS, COUNT))


def status_sheet(
    progress: Progress,
    limits: Limits | None,
    result: NextRound | None,
    forecast: Offsets | None,
    command: str,
) -> Layout:
    held = int(progress.held.sum())
    lines = [verdict(result) if result else "No interviews have been planned yet."]
    lines.append(f"Interviews held so far: {held:,}")
    lists: list[Section] = sections(result) if result else []
    if result is None or result.matching is None:
        lines += ["", *_instructions(progress.table, planned=result is not None), command]
        lists = lists[2:]  # the other sheets list the interviews
        if result is not None:
            lines.insert(
                2, f"Booked now: {len(result.needed):,} needed, {len(result.spare):,} spare"
            )
        if limits is not None and forecast is not None:
            lists += _outlook(progress, limits, forecast)

    rows: list[tuple[str | None, ...]] = [(line or None,) for line in lines]
    styles = {(0, 0): BOLD}
    for title, entries in lists:
        if entries and title != "Final matching":
            styles |= {(len(rows) + 1, 0): BOLD}
            rows += [(), (f"{title} ({len(entries):,})",), *entries]
    return Layout("status", (), rows, styles)


def _instructions(table: Table, *, planned: bool) -> list[str]:
    steps = ["On the limits sheet, set slots for the coming wave (0 means away), and any budgets."]
    if planned and RANKS[0] in table.stated:
        steps.insert(0, "On the pairs sheet, set each status to met, and revise the ranks.")
    elif planned:
        steps.insert(0, "On the pairs sheet, type each result into its yellow cells.")
    steps.append("Save this workbook, and run:")
    return [f"{number}. {step}" for number, step in enumerate(steps, 1)]


def _outlook(progress: Progress, limits: Limits, forecast: Offsets) -> list[Section]:
    table, n = progress.table, len(progress.table.applicants)
    names = table.applicants + table.positions
    empty = progress.seats - progress.count(forecast)
    away, spent = (limits.slots == 0) & (progress.seats > 0), limits.spent(progress)
    return [
        ("Away in this wave", [(names[k],) for k in np.flatnonzero(away)]),
        ("Budget spent", [(names[k],) for k in np.flatnonzero(spent)]),
        (
            "Unmatched applicants, if all goes as expected",
            [(names[i],) for i in np.flatnonzero(empty[:n])],
        ),
        (
            "Positions with empty seats, if all goes as expected",
            [(names[k], seats_text(empty[k])) for k in n + np.flatnonzero(empty[n:])],
        ),
    ]
