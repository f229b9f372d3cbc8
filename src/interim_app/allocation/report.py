"""A summary as tables and sentences, which the terminal, the page and the download share."""

import re
from collections.abc import Iterator
from itertools import zip_longest

import polars as pl

from interim_app.allocation.rules import BEST_CHOICES, MOST_PLACED
from interim_app.allocation.summary import GoalOutcome, PositionLoad, Summary
from interim_app.store.result import pairs_frame
from interim_app.store.table import NamedPair
from interim_app.tables.formats.writing import guard_formulas
from interim_app.tables.sheet import listing

UNRANKED, NO_PLACE = "Fixed by hand, outside the lists", "No place"
KEPT_APART = "Pairs that only a fixed place keeps from blocking"
_ORDINALS = "First Second Third Fourth Fifth Sixth Seventh Eighth Ninth Tenth".split()


def by_choice(outcome: GoalOutcome, applicants: int) -> dict[str, int]:
    """How many applicants have each outcome, the best first."""
    counts = {f"{word} choice": n for word, n in zip(_ORDINALS, outcome["choices"], strict=False)}
    rest = {
        "A later choice": sum(outcome["choices"][len(_ORDINALS) :]),
        UNRANKED: outcome["unranked"],
    }
    counts |= {label: count for label, count in rest.items() if count}
    return counts | {NO_PLACE: applicants - outcome["placed"]}


def goals_table(summary: Summary) -> pl.DataFrame:
    """A column for each goal that was solved."""
    outcomes = summary["goals"] or [summary]
    counts = [by_choice(each, summary["placed"] + len(summary["unplaced"])) for each in outcomes]
    labels = [*(f"{word} choice" for word in _ORDINALS), "A later choice", UNRANKED, NO_PLACE]
    rows = {"Placed": [each["placed"] for each in outcomes]}
    for label in labels:
        if any(label in each for each in counts):
            rows[label] = [each.get(label, 0) for each in counts]
    rows["Sum of ranks"] = [each["sum_of_ranks"] for each in outcomes]
    rows["Blocking pairs"] = [each["blocking"] for each in outcomes]
    if any(load["minimum"] for load in summary["positions"]):
        rows["Positions below their minimum"] = [len(each["short"]) for each in outcomes]
    columns = ["goal", *(each["goal"] for each in outcomes)]
    return pl.DataFrame([(label, *cells) for label, cells in rows.items()], columns, orient="row")


def positions_table(summary: Summary) -> pl.DataFrame:
    """Without the columns of rules that are not in use."""
    schema = pl.Schema(
        {
            "position": str,
            "group": str,
            "placed": int,
            "seats": int,
            "minimum": int,
            "room": int,
            "closed": bool,
        }
    )
    is_capped = pl.col("room") < pl.col("seats") - pl.col("placed")
    table = pl.DataFrame(_by_name(summary["positions"]), schema).with_columns(
        pl.when(is_capped).then(pl.lit("its group's cap")).alias("room limited by")
    )
    optional = "group", "minimum", "closed", "room limited by"
    return table.drop(name for name in optional if not any(table[name]))


def _by_name(loads: list[PositionLoad]) -> list[PositionLoad]:
    """P9 comes before P10."""

    def padded(load: PositionLoad) -> str:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), load["position"].casefold())

    return sorted(loads, key=padded)


def places_table(matching: pl.DataFrame, summary: Summary) -> pl.DataFrame:
    """Each placed applicant's group and choice, and whether her place is fixed."""
    groups = {load["position"]: load["group"] for load in summary["positions"]}
    choices, fixed = summary["choice_by_applicant"], dict(summary["fixed"])
    rows = [
        (
            name,
            place,
            groups.get(place),
            choices.get(name),
            "yes" if fixed.get(name) == place else None,
        )
        for name, place in matching.select("applicant", "position").drop_nulls().rows()
    ]
    schema = pl.Schema(
        {"applicant": str, "position": str, "group": str, "choice": int, "fixed": str}
    )
    table = pl.DataFrame(rows, schema, orient="row")
    return table.drop(name for name in ("group", "fixed") if not any(table[name]))


def groups_table(summary: Summary) -> pl.DataFrame:
    return pl.DataFrame(summary["groups"], pl.Schema({"group": str, "placed": int, "cap": int}))


def with_room(summary: Summary) -> list[tuple[str, str]]:
    """The positions that could take someone who has no place, and how many."""
    rows = []
    for load in _by_name(summary["positions"]):
        room, lacking = load["room"], load["minimum"] - load["placed"]
        if room and lacking <= room:
            needs = f", and needs {lacking} to run" if lacking > 1 else ""
            rows.append((load["position"], f"room for {room:,}{needs}"))
    return rows


def below_minimum(summary: Summary) -> list[tuple[str, str]]:
    return [
        (load["position"], f"has {load['placed']}, and needs {load['minimum']}")
        for load in summary["positions"]
        if 0 < load["placed"] < load["minimum"]
    ]


def findings(summary: Summary) -> Iterator[str]:
    """What the goal achieved, and what it rests on."""
    if summary["goal"] == MOST_PLACED:
        if summary["proved"]:
            yield "No stable matching places more."
        else:
            yield "It is the largest stable matching that we found, but not proved the largest."
    if summary["goal"] == BEST_CHOICES:
        if summary["proved"]:
            yield "No matching within the rules places more, or as many with a lower sum of ranks."
        else:
            yield "It is not proved the best: another choice of positions to run may do better."
    others = [each for each in summary["goals"] if each["placed"] > summary["placed"]]
    if others:
        gains = ", and ".join(f"{each['goal']} places {each['placed']:,}" for each in others)
        yield f"Another goal would place more than these {summary['placed']:,}: {gains}."
    elif summary["could_place_more"]:
        yield "Another goal would place more."
    if disagreeing := summary["disagreeing_lists"]:
        yield disagreement(disagreeing)
    if merged := [name for name in summary["merged_lists"] if name not in set(disagreeing)]:
        yield (
            f"The positions of {listing(merged)} have separate lists. Where a cap binds, we merge "
            "them by rank, keeping each one's order."
        )


def disagreement(groups: list[str]) -> str:
    return (
        f"The positions of {listing(groups)} rank some applicants in opposite orders. Where a cap "
        "binds, their mean rank decides. One list from each group would settle it."
    )


def _sheets(
    matching: pl.DataFrame, summary: Summary, verdict: list[str]
) -> dict[str, pl.DataFrame]:
    room = zip_longest(summary["unplaced"], with_room(summary))
    rows = [(applicant, *(position or (None, None))) for applicant, position in room]
    headings = dict.fromkeys(("has no place", "positions with room", "room"), pl.String)
    sheets = {
        "summary": goals_table(summary),
        "findings": pl.DataFrame({"finding": [*verdict, *findings(summary)]}),
        "places": places_table(matching, summary),
        "no place": pl.DataFrame(rows if summary["unplaced"] else [], headings, orient="row"),
        "positions": positions_table(summary),
        "groups": groups_table(summary),
    }
    return {title: table for title, table in sheets.items() if table.height}


def workbook_of(
    matching: pl.DataFrame, summary: Summary, blocking: list[NamedPair], verdict: list[str]
) -> bytes:
    from interim_app.tables.formats.workbook import Layout, sheets_bytes  # slow to import

    sheets = {"matching": matching} | _sheets(matching, summary, verdict)
    if blocking:
        sheets["blocking pairs"] = pairs_frame(blocking)
    return sheets_bytes(
        [Layout(title, guard_formulas(cells, "'+")) for title, cells in sheets.items()]
    )
