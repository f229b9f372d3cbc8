"""The workbook's status sheet: where the season stands, and what to do next."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from interim.market.priors import Offsets
from interim_app.season.limits import Limits
from interim_app.season.outcome import NextRound, Section, remarks, seats_text, verdict
from interim_app.season.progress import Progress
from interim_app.season.settings import LASTING, STATUS_SHEET, lasting_flags
from interim_app.season.workbook.layout import BOLD, Layout
from interim_app.tables.headings import RANKS


@dataclass(frozen=True)
class Plan:
    """A run of `next`."""

    result: NextRound
    limits: Limits
    forecast: Offsets  # the pairs that match if all goes as expected
    lasting_flags: list[str]
    wave_flags: list[str]
    last: bool


def status_sheet(path: Path, progress: Progress, plan: Plan | None) -> Layout:
    lasting = plan.lasting_flags if plan else lasting_flags(progress.table, "applicants", None)
    lines = [verdict(plan.result) if plan else "No interviews have been planned yet."]
    lines.append(f"Interviews held so far: {progress.held.sum():,}")
    lines += [LASTING + " ".join(lasting)] if lasting else []
    lists = remarks(plan.result) if plan else []
    if plan is None or plan.result.matching is None:
        lines += ["", *_instructions(progress, plan), _next_command(path, lasting, plan)]
    if plan is not None and plan.result.matching is None:
        needed, spare = len(plan.result.needed), len(plan.result.spare)
        lines.insert(1, f"Booked now: {needed:,} needed, {spare:,} spare")
        lists += _outlook(progress, plan)

    rows: list[tuple[str | None, ...]] = [(line or None,) for line in lines]
    styles = {(0, 0): BOLD}
    for title, entries in lists:
        if entries:
            styles |= {(len(rows) + 1, 0): BOLD}
            rows += [(), (f"{title} ({len(entries):,})",), *entries]
    return Layout(STATUS_SHEET, (), rows, styles)


def _instructions(progress: Progress, plan: Plan | None) -> list[str]:
    steps = []
    if plan and RANKS[0] in progress.table.stated:
        steps.append("On the pairs sheet, set the status of each interview to met. Revise ranks.")
    elif plan:
        steps.append("On the pairs sheet, type each result into its yellow cells.")
    if not (plan and plan.last):
        steps.append("On the limits sheet, set the next wave's slots (0 means away), and budgets.")
        steps.append("Save this workbook, and run this, adding --last if it plans the last wave:")
    else:
        steps.append("Save this workbook, and run:")
    return [f"{number}. {step}" for number, step in enumerate(steps, 1)]


def _next_command(path: Path, lasting: list[str], plan: Plan | None) -> str:
    following = f"{path.stem}-next" if plan else f"{path.stem}-wave-1"
    if numbered := re.fullmatch(r"(.*(?:wave|round|week)\D?)(\d+)", path.stem, re.IGNORECASE):
        following = f"{numbered[1]}{int(numbered[2]) + 1}"
    flags = [*(plan.wave_flags if plan else []), *lasting]
    if plan and plan.last:
        following, flags = "final", [*flags, "--finish"]
    source, target = shlex.quote(path.name), shlex.quote(f"{following}.xlsx")
    return " ".join(["interim next", source, *flags, "--workbook", target])


def _outlook(progress: Progress, plan: Plan) -> list[Section]:
    table, n = progress.table, len(progress.table.applicants)
    names = table.applicants + table.positions
    empty = progress.seats - progress.count(plan.forecast)
    away = (plan.limits.slots == 0) & (progress.seats > 0)
    return [
        ("Away in this wave", [(names[k],) for k in np.flatnonzero(away)]),
        ("Budget spent", [(names[k],) for k in np.flatnonzero(plan.limits.spent(progress))]),
        (
            "Positions with empty seats, if all goes as expected",
            [(names[k], seats_text(empty[k])) for k in n + np.flatnonzero(empty[n:])],
        ),
        (
            "Unmatched applicants, if all goes as expected",
            [(names[i],) for i in np.flatnonzero(empty[:n])],
        ),
    ]
