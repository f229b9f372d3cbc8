"""The workbook's status sheet: where the season stands, and what to do next."""

import re
import shlex
from pathlib import Path

import numpy as np
import polars as pl

from interim_app.season.doubts import rests_on_typed_ranks
from interim_app.season.outcome import Section, remarks, seats_text, unanswered_section, verdict
from interim_app.season.pair_rows import is_among
from interim_app.season.state import Season
from interim_app.store.recorded import COMMAND
from interim_app.store.season_book import STATUS_SHEET
from interim_app.tables.formats.workbook import BOLD, Layout

_WIDTH = 3  # columns: the most that a row of a list has


def status_sheet(path: Path, season: Season) -> Layout:
    lines = _standing(season)
    if not season.is_final:
        lines += ["", *_instructions(season), _next_command(path, season)]
    if season.result is None:
        lists = [unanswered_section(season.unanswered)]
    else:
        lists = remarks(season.result) + ([] if season.is_final else _outlook(season))

    rows: list[tuple[str, ...]] = [(line,) for line in lines]
    bold = [0] if season.is_final else [0, len(lines) - 1]
    for title, entries in lists:
        if entries:
            bold.append(len(rows) + 1)
            rows += [(), (f"{title} ({len(entries):,})",), *entries]
    columns = {
        str(column): [row[column] if column < len(row) else None for row in rows]
        for column in range(_WIDTH)
    }
    cells = pl.DataFrame(columns, dict.fromkeys(columns, pl.String))
    sheet = Layout(STATUS_SHEET, cells, has_header=False)
    sheet.mark("0", pl.int_range(len(rows), eager=True).is_in(bold), BOLD)
    return sheet


def _standing(season: Season) -> list[str]:
    held = f"Interviews held so far: {season.progress.held.sum():,}"
    result = season.result
    if season.is_final:
        lines = [verdict(result) if result else "The season has ended: see the matching sheet."]
        if rests_on_typed_ranks(season):
            lines.append("That rests on the ranks as typed, since no revised lists were taken in.")
        return [*lines, held]
    if result is not None:
        booked = f"Booked now: {len(result.needed):,} needed, {len(result.spare):,} spare"
        return [verdict(result), f"Wave {season.wave or 1}. {booked}", held]
    if season.wave:
        return [f"Wave {season.wave} is the latest that has been planned.", held]
    return ["No interviews have been planned yet."]


def _instructions(season: Season) -> list[str]:
    steps = []
    if not season.wave:
        steps.append("On the people sheet, check the names, and add any email addresses.")
        steps.append("To have interviews given times, fill in the sheets times and away.")
    else:
        steps.append("Send out the interviews on the sheets applicants and positions.")
        if season.on_ranks:
            steps.append("On the pairs sheet, set each yellow status to met, missed or cancelled.")
            steps.append("Ask everyone who has met someone for a whole revised list.")
        else:
            steps.append("On the pairs sheet, type each result into its yellow cells.")
        steps.append("On the people sheet, mark anyone who has withdrawn.")
    if not season.settings.last:
        steps.append("On the people sheet, mark who is away in the next wave, and who is back.")
        steps.append("On the limits sheet, set anyone's own slots for that wave, or budget.")
    steps.append("Save this workbook, and run the command below.")
    lines = [f"{number}. {step}" for number, step in enumerate(steps, 1)]
    if season.wave and season.on_ranks:
        lines.append("    Add the revised lists as --applicant-lists FILE --position-lists FILE.")
    if not season.settings.last:
        slots = f"Each applicant and each seat can hold {season.settings.slots} in a wave"
        lines.append(f"    {slots}. Change that on the settings sheet, or with --slots.")
        lines.append("    Add --last if it plans the last wave.")
    return lines


def _next_command(path: Path, season: Season) -> str:
    following = f"{path.stem}-next" if season.wave else f"{path.stem}-wave-1"
    if numbered := re.fullmatch(r"(.*(?:wave|round|week)\D?)(\d+)", path.stem, re.IGNORECASE):
        following = f"{numbered[1]}{int(numbered[2]) + 1}"
    flags = []
    if season.settings.last:
        following, flags = "final", ["--finish"]
    return COMMAND + " ".join([_word(path.name), *flags, "--workbook", _word(f"{following}.xlsx")])


def _word(name: str) -> str:
    """Double quotes, as Windows knows no others, unless a shell would still act on the name."""
    if re.fullmatch(r"[\w.-]+", name):
        return name
    return shlex.quote(name) if re.search(r'["$`\\!]', name) else f'"{name}"'


def _outlook(season: Season) -> list[Section]:
    progress, table, n = season.progress, season.table, len(season.table.applicants)
    names = table.applicants + table.positions
    matched = is_among(season.pairs, season.expected).to_numpy()
    present = ~season.withdrawn
    empty = (progress.seats - progress.count(matched)) * present
    away = (season.limits.slots == 0) & (progress.seats > 0) & present
    return [
        ("Away in this wave", [(names[k],) for k in np.flatnonzero(away)]),
        ("Budget spent", [(names[k],) for k in np.flatnonzero(season.limits.spent(progress))]),
        (
            "Positions with empty seats, if all goes as expected",
            [(names[k], seats_text(empty[k])) for k in n + np.flatnonzero(empty[n:])],
        ),
        (
            "Unmatched applicants, if all goes as expected",
            [(names[i],) for i in np.flatnonzero(empty[:n])],
        ),
    ]
