"""The flags of the rules, and the summary's lines, which several commands share."""

from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from interim_app.allocation.rules import GOALS, RULE_ARGUMENTS, STABLE
from interim_app.cli.wording import section

if TYPE_CHECKING:
    import polars as pl

    from interim_app.allocation.summary import Move, Summary


def add_rules(parser: ArgumentParser) -> None:
    about = "The seats table may give each position a group and a minimum."
    add = parser.add_argument_group("rules", about).add_argument
    add("--caps", type=Path, metavar="FILE", help="a table of group, cap: the most that each takes")
    about = "most-placed is stable too; best-choices places the most, at the least sum of ranks"
    add("--goal", choices=GOALS, help=about)
    add("--fixed", type=Path, metavar="FILE", help="settled places: applicant, position, group")
    add("--minimums", action="store_true", help="a position runs with its minimum, or with nobody")
    add("--close", action="append", metavar="POSITION", help="it takes nobody; may be repeated")


def has_rules(arguments: dict[str, Any]) -> bool:
    return any(arguments.get(name, STABLE) != STABLE for name in RULE_ARGUMENTS)


def summary_lines(summary: "Summary") -> Iterator[str]:
    from interim_app.allocation import report

    yield from _table("Positions", report.positions_table(summary))
    yield from _table("Groups", report.groups_table(summary))
    if summary["unplaced"]:
        yield from section("Positions that still have room", report.with_room(summary))
    yield from _table("Outcomes", report.goals_table(summary))
    yield from section("Positions below their minimum", report.below_minimum(summary))
    yield from section(report.KEPT_APART, summary["blocking_if_not_fixed"])


def finding_lines(summary: "Summary") -> Iterator[str]:
    from interim_app.allocation.report import findings

    yield from findings(summary)
    if summary["could_place_more"] and not summary["goals"]:
        yield "To compare the goals, use `interim match --summary`. To choose one, pass --goal."
    if summary["short"] and summary["goal"] != GOALS[-1]:
        yield "Close one that is below its minimum with --close, or pass --goal best-choices."


def moves_section(title: str, moves: "list[Move]") -> Iterator[str]:
    rows = [(name, f"{old or 'no place'} -> {new or 'no place'}") for name, old, new in moves]
    return section(title, rows)


def _table(title: str, table: "pl.DataFrame") -> Iterator[str]:
    if table.is_empty():
        return
    columns = []
    for cells in table:
        texts = [cells.name, *map(_text, cells)]
        align = str.rjust if cells.dtype.is_numeric() else str.ljust
        width = max(map(len, texts))
        columns.append([align(text, width) for text in texts])
    yield f"{title}:"
    for row in zip(*columns, strict=True):
        yield f"  {'  '.join(row)}".rstrip()


def _text(cell: object) -> str:
    if cell is None or isinstance(cell, bool):
        return "yes" if cell else ""
    return f"{cell:,}" if isinstance(cell, int) else str(cell)
