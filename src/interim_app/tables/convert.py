"""A market from whatever each side holds: ranked lists, matrices, or one of each."""

from typing import Any

import polars as pl

from interim_app.tables.market import read_market, with_mean_priors
from interim_app.tables.sheet import Source


def pairs_from_lists(
    applicant_lists: Source | None = None,
    position_lists: Source | None = None,
    seats: Source | None = None,
    **reading: Any,
) -> pl.DataFrame:
    """The pairs table of ranked lists, in which nobody has met yet. `next_round` takes it.

    Parameters
    ----------
    applicant_lists, position_lists
        A file, a frame, or a dict of each agent's list, best first. An inner list is a tie.
        A side that gives nothing is indifferent.
    seats
        A seats table, or a dict of each position's seats. They become a column of the result.
    **reading
        `applicant_layout`, `sheet` and the other arguments with which `match` reads files.

    Examples
    --------
    >>> lists = {"Ann": ["Kiln", "Loom"], "Bo": [["Kiln", "Loom"]]}
    >>> pairs_from_lists(lists)["applicant_rank"].to_list()
    [1, 2, 1, 1]
    """
    return convert(
        applicant_lists=applicant_lists, position_lists=position_lists, seats=seats, **reading
    )


def pairs_from_matrices(
    *,
    applicant_priors: Source | None = None,
    position_priors: Source | None = None,
    applicant_values: Source | None = None,
    position_values: Source | None = None,
    unacceptable: float | str | None = None,
    encoding: str | None = None,
    ranks: bool = False,
    **reading: Any,
) -> pl.DataFrame:
    """The pairs table of some matrices, each with a row per applicant and a column per position.

    Parameters
    ----------
    applicant_priors, position_priors, applicant_values, position_values
        A file or frame has the names in its header, and in its first column or pandas index. An
        array or list of lists has none, and gets a1, a2, ... and p1, p2, ... Without priors, a
        partner's mean value stands in. A side that gives nothing is indifferent.
    unacceptable
        A number, or "blank". A pair is left out if any of its cells is this, or is `no`.
    encoding
        The code page of a text file that is not Unicode.
    ranks
        Whether 1 is best. A blank then means unlisted.
    **reading
        `applicant_best`, `mapping` and the other arguments with which `match` reads files.

    Examples
    --------
    >>> half = [[0.5, 0.5, 0.5], [0.5, 0.5, 0.5]]
    >>> pairs_from_matrices(applicant_priors=half, position_priors=half).shape
    (6, 6)
    """
    return convert(
        applicant_priors=applicant_priors,
        position_priors=position_priors,
        applicant_values=applicant_values,
        position_values=position_values,
        unacceptable=unacceptable,
        encoding=encoding,
        ranks=ranks,
        **reading,
    )


def convert(*, seats: Source | None = None, **inputs: Any) -> pl.DataFrame:
    """The pairs table of any lists and matrices."""
    market = read_market(seats, **inputs)
    return with_mean_priors(market.pairs).to_frame(market.seats)
