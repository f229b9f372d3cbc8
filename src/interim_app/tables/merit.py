"""One order of the applicants that every position shares, such as by grade."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from interim.market.priors import RULED_OUT, Floats
from interim_app.tables import headings, shapes
from interim_app.tables.cells import as_ids, numbers_in, tidy
from interim_app.tables.formats.objects import is_list, rows_page
from interim_app.tables.formats.pages import Page, as_text
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import PRIORS, RANKS, VALUES, is_number
from interim_app.tables.seats import without_seats_sheets
from interim_app.tables.sheet import listing, quoted, say, warn
from interim_app.tables.table import StatedPairs


@dataclass(frozen=True)
class MeritList:
    """A column of names in order, or of names beside a number."""

    page: Page
    header: list[str]  # blank if it has none
    names: list[str]
    place: int  # of the header

    @classmethod
    def of(cls, book: Book) -> "MeritList | None":
        """None unless it has that shape. Whether the names are applicants is yet to be seen."""
        thing = book.thing
        if isinstance(thing, dict):
            if not all(isinstance(number, int | float) for number in thing.values()):
                return None
            page = rows_page([["name", "number"], *thing.items()], book.label)
        elif is_list(thing) and all(isinstance(name, str | int) for name in thing):
            page = rows_page([[name] for name in thing], book.label)
        elif thing is not None and not hasattr(thing, "columns"):
            return None
        else:
            pages = without_seats_sheets(book).pages
            titled = [page for page in pages if headings.is_titled(page.title, "position")]
            page = max(titled or pages, key=shapes.wide_rows)
        rows = [row for row in page.head if shapes.width(row)]
        if not rows or any(len(row) > 2 for row in rows):
            return None
        first = rows[0]
        if len(first) == 2:
            if is_number(first[1]) or not all(is_number(row[-1]) for row in rows[1:2]):
                return None
        elif any(len(row) > 1 for row in rows):
            return None
        is_header = len(first) == 2 or headings.is_name(first[0]) or headings.is_rank(first[0])
        cells = page.cells().filter(column=1)["text"][is_header:]
        names = as_ids(tidy(cells)).to_list()
        if len(set(names)) < len(names):
            return None
        return cls(page, first if is_header else [""], names, page.head.index(first))

    def fits(self, pairs: StatedPairs) -> bool:
        """It names applicants, and is not the list or column of a position."""
        positions = set(pairs.positions)
        if not self.names or self.header[-1].strip() in positions or {*self.names} <= positions:
            return False
        if self.names[0] in positions.difference(pairs.applicants):
            return False
        return 2 * len({*self.names}.intersection(pairs.applicants)) > len(pairs.applicants)

    def _scores(self, ranks: bool) -> dict[str, float]:
        """Higher is better."""
        label, heading = self.page.label, self.header[-1]
        if len(self.header) == 1:
            say(f"{label}: read as one list of applicants, best first, that all positions share")
            return {name: -place for place, name in enumerate(self.names, 1)}
        sheet = self.page.under(self.place)
        sheet = replace(sheet, cells=pl.DataFrame(dict(zip("12", sheet.cells, strict=True))))
        (numbers,) = numbers_in(sheet, ["2"])
        ranks = headings.is_rank(heading) or (ranks and not headings.is_score(heading))
        if not ranks and np.array_equal(np.sort(numbers), np.arange(len(numbers)) + 1):
            warn(f"{label}: these look like ranks, but are read as scores. If so, head them rank.")
        best = "1" if ranks else "highest"
        say(f"{label}: all positions rank the applicants by {quoted(heading)}, {best} first")
        names = as_ids(tidy(as_text(sheet.cells["1"])))
        scores = np.where(np.isfinite(numbers), -numbers if ranks else numbers, RULED_OUT)
        return dict(zip(names, scores.tolist(), strict=True))

    def apply(self, pairs: StatedPairs, ranks: bool) -> StatedPairs:
        """The pairs with this order in place of the positions' indifference."""
        by_name = self._scores(ranks)
        scores: Floats = np.array(
            [by_name.get(name, RULED_OUT) for name in pairs.applicants], float
        )
        if lacking := [pairs.applicants[i] for i in np.flatnonzero(scores == RULED_OUT)]:
            warn(f"{self.page.label}: no place for {listing(lacking)}, so no position takes them")
        rank = pl.Series(scores).rank("min", descending=True).to_numpy()
        columns = {
            PRIORS[1]: scores,
            VALUES[1]: scores,
            RANKS[1]: np.where(scores > RULED_OUT, rank, RULED_OUT),
        }
        shared = {
            name: np.where(np.isnan(pairs.numbers[name]), np.nan, cells[pairs.applicant])
            for name, cells in columns.items()
            if name in pairs.numbers
        }
        return replace(pairs, numbers=pairs.numbers | shared)
