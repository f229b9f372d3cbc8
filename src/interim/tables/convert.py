"""A market from whatever each side holds: ranked lists, matrices, or one of each."""

from typing import Any

import polars as pl

from interim.errors import InputError
from interim.tables.headings import NAMES
from interim.tables.inputs import Inputs
from interim.tables.list_layouts import ListSource
from interim.tables.list_pairs import lists_of_grid, pairs_of_lists
from interim.tables.lists import read_lists
from interim.tables.matrices import (
    listed_cells,
    oriented_grid,
    read_matrices,
    say_who_is_indifferent,
    with_mean_priors,
)
from interim.tables.seats import Seats, seats_for, seats_words
from interim.tables.sheet import Sheet, Source
from interim.tables.sources import Book, open_source
from interim.tables.table import StatedPairs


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


def convert(*, seats: Source | None = None, **inputs: Any) -> pl.DataFrame:
    """The pairs table of any lists and matrices."""
    pairs, room = read_sides(Inputs.parse(inputs), seats)
    return with_mean_priors(pairs).to_frame(room)


def read_sides(inputs: Inputs, seats: Source | None) -> tuple[StatedPairs, Seats]:
    books = inputs.open()
    seats_book = None if seats is None else open_source(seats, "seats table", inputs.encoding)
    column = None
    if any(name.endswith("lists") for name in books):
        pairs, column = _from_lists(books, inputs, seats_words(seats_book, list(books.values())))
    else:
        pairs = read_matrices(books, inputs)
    return pairs, seats_for(pairs.positions, seats_book, list(books.values()), column)


def _from_lists(
    books: dict[str, Book], inputs: Inputs, seats: dict[str, None]
) -> tuple[StatedPairs, Sheet | None]:
    """With the column of seats that the positions' lists may have."""
    sources = {}
    for side in NAMES:
        given = [name for name in books if name.startswith(side)]
        if len(given) > 1:
            raise InputError(f"beside lists, give each side one input, not {' and '.join(given)}")
        if given == [f"{side}_lists"]:
            sources[side] = ListSource(
                books[given[0]], side, inputs.layout(side), inputs.names(side)
            )
    sides = {}
    for name, book in books.items():
        if not name.endswith("lists"):
            (source,) = sources.values()
            side, applicants = name.split("_")[0], source.agents(NAMES[0], seats)
            grid = oriented_grid(book, name, inputs, applicants)
            listed = listed_cells({name.removesuffix("s"): grid}, inputs)
            sides[side] = lists_of_grid(grid, listed, side, inputs.ranks)
    sides |= read_lists(sources, sides, seats)
    pairs = pairs_of_lists(sides, seats)
    say_who_is_indifferent(books)
    return pairs, sides[NAMES[1]].seats if NAMES[1] in sides else None
