"""One reading of a page as lists, once its layout and the roles of its columns are chosen."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl

from interim.market.priors import Floats, Indices, indices
from interim_app.tables import headings, shapes
from interim_app.tables.cells import NOTHING, numbered, numbers_in
from interim_app.tables.formats.pages import Page
from interim_app.tables.headings import SEATS, is_number
from interim_app.tables.inputs import ROWS
from interim_app.tables.lists.header import CERTAIN, Line, Roles
from interim_app.tables.lists.splitting import Pieces, clean, split_lists, split_tie
from interim_app.tables.sheet import Sheet, listing, quoted

SAMPLE = 200  # lines or cells that are enough to tell a layout

# Markdown's rules and fences, and the row of codes under the header of a Qualtrics export.
_MARKUP = re.compile(r':?-{3,}:?$|```|\{"ImportId"')


@dataclass(frozen=True)
class Reading:
    """A source's lists on one view of its layout. Nothing is yet checked or dropped."""

    label: str
    how: str
    owners: list[str]  # a name for each list, which may be blank or repeat
    owner_cells: tuple[Indices, Indices] | None  # their rows and columns
    pieces: Pieces  # the names in each distinct cell
    owner: Indices  # from here, by cell in use
    content: Indices  # its place in `pieces`
    turn: Floats | Indices
    cells: tuple[Indices, Indices] | None = None
    layout: str = ROWS
    certainty: int = CERTAIN  # that it has a header
    is_long: bool = False  # an owner has a row for each entry
    seats: Sheet | None = None
    ignored: list[pl.Series] = field(default_factory=list)
    lines: int = 0  # that its separator cuts
    heading: str = ""  # of the owners
    separator: str = ""  # within cells that each hold a list

    def faults(self) -> int:
        """What speaks against it: owners that are blank, repeated, listed or not like names."""
        owners = set(self.owners) - {""}
        both = [name for name in owners.intersection(self.pieces.names) if not is_number(name)]
        repeats = self.owners.count("") if self.is_long else len(self.owners) - len(owners)
        odd = sum(headings.is_name(name) or ";" in name for name in self.owners[:SAMPLE])
        odd += self.layout == ROWS and headings.is_rank(self.heading)
        return repeats + self._repeated_entries() + len(both) + odd + (not len(self.owner))

    def _repeated_entries(self) -> int:
        """In the first cells. Lists that are read across, rather than along, are full of them."""
        pieces, first = self.pieces, slice(SAMPLE**2 // 4)
        cells = Counter(zip(self.owner[first].tolist(), self.content[first].tolist(), strict=True))
        return sum(
            count - 1
            for (_, content), count in cells.items()
            if count > 1
            for name in pieces.name[pieces.start[content] : pieces.start[content + 1]][:1]
            if pieces.names[name].casefold() not in NOTHING | {"0", "-1"}
        )


@dataclass(frozen=True)
class Cells:
    """A page's cells in use. A line is a row and a slot a column, or the reverse."""

    page: Page
    texts: list[str]
    line: Indices
    slot: Indices
    text: Indices

    @classmethod
    def of(cls, page: Page) -> "Cells":
        cells = page.cells()
        texts, text = numbered(cells["text"], clean)
        whole = cls(page, texts, cells["row"].to_numpy(), cells["column"].to_numpy(), text)
        blank = [k for k, each in enumerate(texts) if not each or _MARKUP.match(each)]
        return whole.where(~np.isin(text, blank)) if blank else whole

    def where(self, kept: Any) -> "Cells":
        if kept.all():
            return self
        return replace(self, line=self.line[kept], slot=self.slot[kept], text=self.text[kept])

    def turned(self) -> "Cells":
        return replace(self, line=self.slot, slot=self.line)

    def first_lines(self, count: int) -> dict[int, Line]:
        first = int(self.line.min())
        top = self.where(self.line < first + SAMPLE)
        numbers = np.flatnonzero(np.bincount(top.line - first))[:count] + first
        top = top.where(top.line <= numbers[-1])
        return {number: top.read_line(number, SAMPLE) for number in numbers.tolist()}

    def read_line(self, number: int, most: int | None = None) -> Line:
        places = np.flatnonzero(self.line == number)[:most]
        texts = (self.texts[k] for k in self.text[places])
        return dict(zip(self.slot[places].tolist(), texts, strict=True))


def reading_of(
    cells: Cells,
    layout: str,
    header: Line,
    roles: Roles,
    titles: list[str],
    certainty: int,
    known: Collection[str],
) -> Reading:
    width = max([cells.slot.max(initial=0), roles.names, *roles.choices]) + 1
    turn_of = np.full(width, -1, np.int32)
    turn_of[list(roles.choices)] = list(roles.choices.values())
    entries = cells.where(turn_of[cells.slot] >= 0)
    in_use = np.zeros(cells.line.max(initial=0) + 1, bool)
    in_use[entries.line] = in_use[cells.line[cells.slot == roles.names]] = True
    lines, place_of = indices(np.flatnonzero(in_use)), indices(np.cumsum(in_use) - 1)

    def column(slot: int, name: str) -> pl.Series:
        found = cells.where(cells.slot == slot)
        texts = [""] * len(lines)
        for line, text in zip(found.line.tolist(), found.text.tolist(), strict=True):
            if in_use[line]:
                texts[place_of[line]] = cells.texts[text]
        return pl.Series(name, texts, pl.String)

    def sheet(*columns: pl.Series) -> Sheet:
        return Sheet(cells.page.label, [], pl.DataFrame(columns), pl.Series(lines))

    used = np.bincount(entries.text, minlength=len(cells.texts)) > 0
    contents = [cells.texts[k] for k in np.flatnonzero(used)]
    separator = ""
    if len(roles.choices) == 1 and roles.ranks is None:
        lists, separator = split_lists(contents, known)
    else:
        names = {*known, *(text for text in contents if set(text).isdisjoint(",/;|=([{\n"))}
        tiers = (split_tie(text, names) for text in contents)
        lists = [tier if len(tier) == 1 else [tier] for tier in tiers]

    owner, owners = place_of[entries.line], column(roles.names, "position")
    if roles.surnames is not None:
        owners = (owners + " " + column(roles.surnames, "position")).str.strip_chars()
    turn: Floats | Indices = turn_of[entries.slot]
    is_long = roles.ranks is not None
    if roles.ranks is not None:
        heading = header.get(roles.ranks, str(roles.ranks))
        numbers = sheet(column(roles.ranks, heading))
        (ranks,) = numbers_in(numbers, [heading])
        numbers.refuse_where(
            np.isin(np.arange(len(lines)), owner) & np.isnan(ranks),
            heading,
            "the cell is blank. Fill it in, or delete the row.",
        )
        entries, owner = entries.where(np.isfinite(ranks[owner])), owner[np.isfinite(ranks[owner])]
        turn = -ranks[owner] if roles.are_scores else ranks[owner]
    elif (
        len(roles.choices) == 1
        and not separator
        and layout == ROWS
        and owners.is_duplicated().any()
    ):
        turn, is_long = entries.line, True
    order = slice(None, None, 1 if layout == ROWS else -1)
    owner_cells = (lines, np.full(len(lines), roles.names, np.int32))[order]
    return Reading(
        label=cells.page.label,
        how="".join(_describe(layout, header, roles, separator, is_long, titles)),
        owners=owners.to_list(),
        owner_cells=(owner_cells[0], owner_cells[1]),
        pieces=Pieces.of(lists),
        owner=owner,
        content=indices(np.cumsum(used) - 1)[entries.text],
        turn=turn,
        cells=(entries.line, entries.slot) if layout == ROWS else (entries.slot, entries.line),
        layout=layout,
        certainty=certainty,
        is_long=is_long,
        seats=None if roles.seats is None else sheet(owners, column(roles.seats, SEATS)),
        ignored=[column(slot, header[slot]) for slot in roles.ignored if slot in header],
        lines=shapes.wide_rows(cells.page),
        heading=header.get(roles.names, ""),
        separator=separator,
    )


def _describe(
    layout: str, header: Line, roles: Roles, separator: str, is_long: bool, titles: list[str]
) -> Iterator[str]:
    line, slot = ("row", "column") if layout == ROWS else ("column", "row")

    def heading(place: int) -> str:
        return quoted(header[place]) if place in header else f"{slot} {place}"

    yield f"a {line} for each {'entry' if is_long else 'list'}"
    yield f", {'names' if header else 'no header, names'} in {heading(roles.names)}"
    if roles.surnames is not None:
        yield f" and {heading(roles.surnames)}"
    choices = sorted(roles.choices, key=roles.choices.__getitem__)
    if len(choices) > 1:
        yield f", choices from {heading(choices[0])} to {heading(choices[-1])}"
    elif choices:
        yield f", choices in {heading(choices[0])}"
    if separator:
        yield f" parted by {quoted(separator)}"
    if roles.ranks is not None:
        yield f", ranked by {heading(roles.ranks)}, {'highest' if roles.are_scores else '1'} first"
    elif is_long:
        yield ", ranked by their order"
    if roles.seats is not None:
        yield f", seats in {heading(roles.seats)}"
    if ignored := [header[place] for place in roles.ignored if place in header] + titles:
        yield f", ignoring {listing(ignored)}"
