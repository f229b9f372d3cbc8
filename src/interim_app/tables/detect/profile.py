"""A table's rows, with what the user and the other files have said of it."""

from dataclasses import dataclass, replace
from functools import cached_property

from interim_app.notes import refusal
from interim_app.tables import kinds
from interim_app.tables.block import Block, Cells, Column
from interim_app.tables.detect.extent import find_end, find_start
from interim_app.tables.detect.header import Certainty, Expected
from interim_app.tables.detect.request import Request
from interim_app.tables.headings import key, other
from interim_app.tables.kinds import Known, KnownNames
from interim_app.tables.mapping import LISTS, ROLES


@dataclass(frozen=True, eq=False)
class Profile(Block):
    request: Request
    known: Known
    certainty: Certainty  # of the header

    @classmethod
    def of(cls, cells: Cells, request: Request, known: Known) -> "Profile":
        given = request.given
        expected = Expected(
            owners=known[request.side],
            partners=known[other(request.side)],
            is_turned=cells.is_turned,
            has_lone_names=request.kind == LISTS and not request.says_grid,
        )
        top, certainty = _start_as_given(cells, request) or _start(cells, request, expected)
        header = top if certainty else 0
        first, last = given.first_row or top + bool(header), given.last_row
        if last is None:
            last = find_end(cells, first, cells.sample.get(header, {}), expected)
        return cls(cells, header, first, last, given.skip_rows or (), request, known, certainty)

    def with_header(self) -> "Profile":
        """A grid's first row names its columns, however little it looks like a header."""
        given = self.request.given
        if self.header_row or given.header is not None or given.first_row:
            return self
        top = self.first_row
        return replace(self, header_row=top, first_row=top + 1, certainty=Certainty.POSSIBLE)

    @property
    def partners(self) -> KnownNames:
        return self.known[other(self.request.side)]

    def given(self, role: str) -> list[Column]:
        """The columns that were given this role. Nothing overrules `ignore`."""
        if role == "ignore":
            return self._ignored
        found = self.find(getattr(self.request.given, role))
        return [column for column in found if column not in self._ignored]

    def turns(self) -> list[int]:
        """The place in the list of each of the given choices."""
        tiers = enumerate(self.find_tiers(self.request.given.choices))
        return [turn for turn, tier in tiers for column in tier if column not in self._ignored]

    @cached_property
    def _ignored(self) -> list[Column]:
        """A later file may lack a column that was ignored in the one before."""
        given = self.request.given
        gone = set(given.headings).difference(self.header.values())
        return self.find(each for each in given.ignore or () if each not in gone)

    @cached_property
    def free(self) -> list[Column]:
        """The columns, but for those that were given some role beside the preferences."""
        roles = "ignore", "time", "group", "minimum"
        aside = {column for role in roles for column in self.given(role)}
        aside -= {*self.given("names"), *self.given("choices")}
        return [column for column in self.columns if column not in aside]


def _start(cells: Cells, request: Request, expected: Expected) -> tuple[int, Certainty]:
    first = request.given.first_row
    top, certainty = find_start(cells.rows_from(0), expected)
    return (first, Certainty.NONE) if first and top >= first else (top, certainty)


def _start_as_given(cells: Cells, request: Request) -> tuple[int, Certainty] | None:
    """The row that the user gave, or else the one with a heading that she named."""
    given = request.given
    if given.header:
        if given.header not in cells.sample:
            line = "column" if cells.is_turned else "row"
            raise refusal("no-header", cells.page.label, f"no header in {line} {given.header}")
        return given.header, Certainty.CERTAIN
    if given.header == 0 or cells.is_keyed:
        return min(cells.sample), Certainty.NONE
    asked = [str(each) for role in ROLES for each in getattr(given, role) or ()]
    ends = [end for each in asked for end in (each, *each.split(".."))]
    titles = {key(end) for end in ends if kinds.has_letters(end)}
    for number, row in cells.sample.items() if titles else ():
        if not titles.isdisjoint(map(key, row.values())):
            return number, Certainty.CERTAIN
    return None
