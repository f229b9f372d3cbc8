"""What several of the doubts look at."""

from itertools import compress

import numpy as np

from interim_app.notes import Remedy
from interim_app.tables import headings, kinds
from interim_app.tables.block import Column
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.formats.pages import FramePage
from interim_app.tables.kinds import KnownNames

Doubt = tuple[str, list[Remedy]] | None  # the first remedy sets the field that is in doubt

FEWEST_TO_TELL = 3  # rows, for a column to show that it is unlike the others


def entries_of(one: Proposal) -> list[tuple[int, Column, str]]:
    """The row, the column and the name of each entry in the sample, without the blanks."""
    cells = [(row, each, cell) for each in one.choices for row, cell in each.by_row.items()]
    pieces = one.split([cell for _, _, cell in cells])
    blanks = set(compress(pieces.names, kinds.mean_no_choice(pieces.names, KnownNames())))
    places = np.repeat(np.arange(len(cells)), np.diff(pieces.start)).tolist()
    named = zip(places, (pieces.names[k] for k in pieces.name), strict=True)
    return [(*cells[place][:2], name) for place, name in named if name not in blanks]


def question_of(column: Column) -> str:
    """A form heads each column with its question, as in "Rank the sites [Kiln]"."""
    item = headings.item_in(column.heading)
    return column.heading.rpartition(item)[0].strip("[- ") if item else ""


def is_frame(one: Proposal) -> bool:
    """Its columns have names and types of their own."""
    return isinstance(one.profile.cells.page, FramePage)
