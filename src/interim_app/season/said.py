"""What each side has said of each pair, kept apart from what only stands in for it."""

import numpy as np
import polars as pl

from interim.market.priors import RULED_OUT
from interim_app.season.state import Person, Season
from interim_app.store.statuses import LEFT_OFF_BY, sides_named
from interim_app.store.table import Table
from interim_app.tables.headings import NAME_COLUMNS, PRIORS, RANKS, VALUES

RANKED, REFUSED = "ranked", "refused"
UNASKED = "not yet asked"
LEFT_OFF = "left off"  # of a list, as not yet met or while withdrawn
INDIFFERENT = "indifferent"  # ranks all alike, as on a side that gave no lists

Tiers = list[list[str]]  # best first, in groups that tie


def said(season: Season) -> pl.DataFrame:
    """By pair: `applicant_said`, `applicant_rank` if she gave one, and the same for positions."""
    sides = [_on_ranks(season, own) if season.on_ranks else _on_scores(own) for own in range(2)]
    (first, first_rank), (second, second_rank) = sides
    left_off = zip(NAME_COLUMNS, sides_named(season.pairs, LEFT_OFF_BY), strict=True)
    pairs = season.pairs.with_columns(
        pl.Series(f"{side} {LEFT_OFF}", own) for side, own in left_off
    )
    return pairs.select(
        *NAME_COLUMNS,
        first.alias(f"{NAME_COLUMNS[0]}_said"),
        second.alias(f"{NAME_COLUMNS[1]}_said"),
        first_rank.alias(RANKS[0]),
        second_rank.alias(RANKS[1]),
    )


def _on_scores(own: int) -> tuple[pl.Expr, pl.Expr]:
    numbers = pl.col(PRIORS[own], VALUES[own])
    word = pl.when(pl.any_horizontal(numbers.eq_missing(RULED_OUT))).then(pl.lit(REFUSED))
    unasked = word.when(pl.all_horizontal(numbers.is_null())).then(pl.lit(UNASKED))
    return unasked.otherwise(pl.lit(RANKED)), pl.lit(None, pl.Float64)


def _on_ranks(season: Season, own: int) -> tuple[pl.Expr, pl.Expr]:
    side, rank = NAME_COLUMNS[own], pl.col(RANKS[own])
    left_off = pl.col(f"{side} {LEFT_OFF}")
    listed = pl.when(rank > RULED_OUT).then(rank)
    least = 1 if is_indifferent(season.table, side) else 2
    all_alike = ((listed.max() == 1) & (listed.min() == 1) & (listed.count() >= least)).over(side)
    word = (
        pl.when(rank == RULED_OUT)
        .then(pl.lit(REFUSED))
        .when(left_off)
        .then(pl.lit(LEFT_OFF))
        .when(rank.is_null())
        .then(pl.lit(UNASKED))
        .when(all_alike)
        .then(pl.lit(INDIFFERENT))
        .otherwise(pl.lit(RANKED))
    )
    # Partners who keep their old places have pushed the listed ones down.
    given = pl.when(~left_off).then(listed)
    has_kept = (left_off & listed.is_not_null()).any().over(side)
    place = pl.when(has_kept).then(given.rank("dense").over(side)).otherwise(given)
    return word, pl.when(word == RANKED).then(place).cast(pl.Float64)


def present_lists(season: Season) -> dict[Person, Tiers]:
    """Everyone's last list, on ranks. Someone who has given none is left out."""
    lists: dict[Person, Tiers] = {}
    if not season.on_ranks:
        return lists
    rows = said(season)
    for side, other, rank in zip(NAME_COLUMNS, NAME_COLUMNS[::-1], RANKS, strict=True):
        if not is_indifferent(season.table, side):
            listed = rows.filter(pl.col(f"{side}_said").is_in([RANKED, INDIFFERENT]))
            if side == NAME_COLUMNS[1] and season.table.hosts:
                listed = pl.concat([listed, _of_groups(listed, season.table.hosts)])
            tiers = listed.sort(rank, other).group_by(side, rank, maintain_order=True).agg(other)
            by_owner = tiers.group_by(side, maintain_order=True).agg(other)
            lists |= {(side, name): hers for name, hers in by_owner.iter_rows()}
    return lists


def _of_groups(listed: pl.DataFrame, hosts: dict[str, str]) -> pl.DataFrame:
    """A group has a list if its positions give each applicant one rank. A merger would be ours."""
    applicant, position = NAME_COLUMNS
    rows = listed.filter(pl.col(position).is_in(list(hosts)))
    rows = rows.with_columns(pl.col(position).replace(hosts)).unique([*NAME_COLUMNS, RANKS[1]])
    is_one_list = pl.col(applicant).is_unique().all().over(position)
    return rows.filter(is_one_list, ~pl.col(position).is_in(list(hosts)))


def present_list(season: Season, person: Person) -> Tiers:
    return present_lists(season).get(person, [])


def is_indifferent(table: Table, side: str) -> bool:
    """Whether a side has given no ranks, which is when all of its many are 1."""
    ranks = table.stated[RANKS[NAME_COLUMNS.index(side)]]
    other = table.stated[RANKS[1 - NAME_COLUMNS.index(side)]]
    ranks = ranks[np.isfinite(other) & ~np.isnan(ranks)]
    agents = table.applicants if side == NAME_COLUMNS[0] else table.positions
    return len(ranks) > len(agents) and bool(np.all(ranks == 1))
