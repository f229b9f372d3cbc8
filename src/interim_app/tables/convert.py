"""A market from whatever each side holds: ranked lists, matrices, or one of each."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import polars as pl

from interim.errors import InputError
from interim_app.tables.columns import warn_of_ignored
from interim_app.tables.formats.objects import is_dict_of_dicts, is_list
from interim_app.tables.formats.sources import Book, open_source
from interim_app.tables.grid_layout import is_grid_of_ranks
from interim_app.tables.headings import NAMES, is_constraint, is_seats
from interim_app.tables.inputs import Inputs
from interim_app.tables.lists.layouts import ListSource
from interim_app.tables.lists.mutual import lists_of_grid, pairs_of_lists
from interim_app.tables.lists.side import Lists, read_lists
from interim_app.tables.matrices import (
    listed_cells,
    looks_ranked,
    oriented_grid,
    read_matrices,
    with_mean_priors,
)
from interim_app.tables.merit import MeritList
from interim_app.tables.seats import Seats, seats_for, seats_words
from interim_app.tables.sheet import Sheet, Source, say
from interim_app.tables.table import StatedPairs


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
    )


def convert(*, seats: Source | None = None, **inputs: Any) -> pl.DataFrame:
    """The pairs table of any lists and matrices."""
    pairs, room = read_sides(Inputs.parse(inputs), seats)
    return with_mean_priors(pairs).to_frame(room)


def read_sides(inputs: Inputs, seats: Source | None) -> tuple[StatedPairs, Seats]:
    books = inputs.open()
    seats_book = None if seats is None else open_source(seats, "seats table", inputs.encoding)
    beside, column = list(books.values()), None
    known = seats_words(seats_book, beside)
    books = {name: _own_part(book, name.split("_")[0]) for name, book in books.items()}
    offered = [name for name in books if name.startswith(NAMES[1])]
    merit = MeritList.of(books[offered[0]]) if len(offered) == 1 < len(books) else None
    if merit:
        pairs, _ = _read(
            {name: books[name] for name in books if name not in offered}, inputs, known
        )
    if merit and merit.fits(pairs):
        pairs = merit.apply(pairs, inputs.ranks)
    else:
        pairs, column = _read(books, inputs, known)
    for side in NAMES:
        if not any(name.startswith(side) for name in books):
            say(f"the {side}s give no preferences, so they are indifferent")
    return pairs, seats_for(pairs.positions, seats_book, beside, column)


def _read(
    books: dict[str, Book], inputs: Inputs, seats: dict[str, None]
) -> tuple[StatedPairs, Sheet | None]:
    if any(name.endswith("lists") for name in books):
        return _from_lists(books, inputs, seats)
    return read_matrices(books, inputs, seats), None


def _own_part(book: Book, side: str) -> Book:
    """A side's table within a dict or JSON object. A record under each name becomes a row."""
    if part := book.part(side):
        others = [pl.Series(str(name), [1]) for name in book.thing if not is_seats(str(name))]
        warn_of_ignored(book.label, [each for each in others if is_constraint(each.name)])
        book = part
    if is_dict_of_dicts(book.thing):
        if any(is_list(cell) for record in book.thing.values() for cell in record.values()):
            rows = [{side: name, **record} for name, record in book.thing.items()]
            return Book(book.label, thing=rows)
    return book


def _from_lists(
    books: dict[str, Book], inputs: Inputs, seats: dict[str, None]
) -> tuple[StatedPairs, Sheet | None]:
    """With the column of seats that the positions' lists may have."""
    sources, matrices = {}, {}
    says_ranks = inputs.ranks and all(name.endswith("lists") for name in books)
    for side in NAMES:
        given = [name for name in books if name.startswith(side)]
        if len(given) > 1:
            raise InputError(f"beside lists, give each side one input, not {' and '.join(given)}")
        for name in given:
            book, layout = books[name], inputs.layout(side)
            says_ids = layout is not None and not says_ranks and not is_dict_of_dicts(book.thing)
            if name.endswith("lists") and (says_ids or not is_grid_of_ranks(book, says_ranks)):
                sources[side] = ListSource(book, side, layout, inputs.names(side))
            else:
                matrices[side] = name
    sides: dict[str, Lists] = {}
    applicants: Collection[str] = ()
    for side, name in matrices.items():
        for source in sources.values():
            applicants = source.agents(NAMES[0], seats)
        how = replace(inputs, ranks=True) if name.endswith("lists") else inputs
        grid = oriented_grid(books[name], name, how, applicants, seats)
        if how.ranks and not inputs.ranks and not looks_ranked(grid, side):
            raise InputError(
                f"{grid.label}: this is a matrix of numbers. If 1 is best, add --ranks. If higher "
                f"is better, pass it as --{side}-values."
            )
        listed = listed_cells({f"{side}_prior": grid}, how)
        sides[side], applicants = lists_of_grid(grid, listed, side, how.ranks), grid.applicants
    sides |= read_lists(sources, sides, seats)
    pairs = pairs_of_lists(sides, seats)
    return pairs, sides[NAMES[1]].seats if NAMES[1] in sides else None
