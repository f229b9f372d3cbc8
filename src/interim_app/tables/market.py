"""A market, or one side's lists, from whatever files people hold, with how they were read."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from interim.errors import InputError
from interim_app.tables.detect import judge, kinds, unread
from interim_app.tables.detect.candidates import Input, input_of
from interim_app.tables.detect.kinds import Known, Names
from interim_app.tables.detect.proposal import ENTRIES, GRID, ORDER, Proposal
from interim_app.tables.formats.objects import as_numbers
from interim_app.tables.formats.sources import open_source
from interim_app.tables.headings import APPLICANT, NAMES, POSITION, SEATS, other
from interim_app.tables.inputs import Inputs
from interim_app.tables.readers import matrices, mutual, report
from interim_app.tables.readers.grid import Grid, grid_of_array, read_grid
from interim_app.tables.readers.lists import Lists, read_lists
from interim_app.tables.readers.matrices import with_mean_priors as with_mean_priors
from interim_app.tables.readers.names import Spellings
from interim_app.tables.readers.newest import replaced_rows
from interim_app.tables.readers.order import with_shared_order
from interim_app.tables.readers.seats import read_seats, seats_input
from interim_app.tables.reading import Reading
from interim_app.tables.sheet import Sheet, Source, recording, say
from interim_app.tables.stated import Seats, StatedPairs


@dataclass(frozen=True)
class StatedMarket:
    pairs: StatedPairs
    seats: Seats
    emails: dict[str, dict[str, str]]  # by side, and then by name
    timestamps: dict[str, dict[str, str]]  # likewise: when each answered, if a form says
    reading: Reading


@dataclass(frozen=True)
class SideLists:
    lists: dict[str, list[list[str]]]  # each sender's partners, best first, in groups that tie
    emails: dict[str, str]
    timestamps: dict[str, str]
    reading: Reading
    unknown: dict[tuple[str, str], str]  # where each side's unknown names first stand


def read_market(seats: Source | None = None, **arguments: Any) -> StatedMarket:
    """Takes the arguments with which `interim.match` reads lists and matrices."""
    with recording() as reading:
        return _Files(Inputs.parse(arguments), seats, reading).market()


def read_side(
    source: Source, side: str, applicants: list[str], positions: list[str], **arguments: Any
) -> SideLists:
    """Some lists of one side, in a market whose names are known. Other names stay as written."""
    inputs = Inputs.parse(arguments | {f"{side}_lists": source})
    with recording() as reading:
        return _Files(inputs, None, reading).one_side({APPLICANT: applicants, POSITION: positions})


def try_reading(
    seats: Source | None = None, known: dict[str, list[str]] | None = None, **arguments: Any
) -> Reading:
    """What is made of the files, in silence. A refusal is the reading's `error`.

    With each side's `known` names, one side's lists are read as by `read_side`.
    """
    with recording(quiet=True) as reading:
        try:
            files = _Files(Inputs.parse(arguments), seats, reading)
            files.one_side(known) if known else files.market()
        except InputError as error:
            reading.error = str(error)
    shown = {file.argument for file in reading.files}
    sources: dict[str, Any] = {**arguments, SEATS: seats}
    for argument, source in sources.items():
        if argument.endswith(("lists", "priors", "values", SEATS)) and argument not in shown:
            with suppress(InputError), recording(quiet=True):
                book = open_source(source, argument, arguments.get("encoding"))
                reading.files.append(report.cells_shown(argument, book))
    return reading


class _Files:
    """The inputs of one call. Making it opens them, and `market` or `one_side` reads them."""

    def __init__(self, inputs: Inputs, seats: Source | None, reading: Reading) -> None:
        self.inputs, self.reading = inputs, reading
        self.spellings = Spellings.of(inputs)
        self.books = {
            name: open_source(
                getattr(inputs, name), name.replace("_", " "), inputs.encoding, inputs.sheet
            )
            for name in inputs.given()
        }
        beside = list(self.books.values())
        if seats is not None:
            self.books[SEATS] = open_source(seats, "seats table", inputs.encoding)
        self.seats = seats_input(inputs.request(SEATS), self.books.get(SEATS), beside)
        self.tables: dict[str, Input] = {}
        self.proposals: dict[str, Proposal] = {}
        self.grids: dict[str, Grid] = {}

    def _choose(self, given: Known, seats: Input | None) -> None:
        for name in self.inputs.given():
            book, request = self.books[name], self.inputs.request(name, seats is not None)
            array = as_numbers(book.thing) if request.is_matrix else None
            if array is None:
                self.tables[name] = input_of(request, book)
            else:
                grid = self.grids[name] = grid_of_array(array, book.label, request)
                given = {APPLICANT: Names(grid.applicants), POSITION: Names(grid.positions)}
        self.proposals = judge.choose(list(self.tables.values()), seats, given)

    def _take_other_side_from_same_object(self) -> None:
        """If one side was given nothing, but has its lists beside those of the other."""
        for side in NAMES:
            own, theirs = f"{side}_lists", f"{other(side)}_lists"
            if self.inputs.given() == [theirs] and self.books[theirs].part(side):
                if not self.books[theirs].picked:
                    self.inputs = replace(self.inputs, **{own: getattr(self.inputs, theirs)})
                    self.books[own] = self.books[theirs]

    def market(self) -> StatedMarket:
        self._take_other_side_from_same_object()
        self._choose({side: Names() for side in NAMES}, self.seats)
        seats_table = self.proposals.pop(SEATS, None)
        seated = dict.fromkeys(self.spellings.apply(seats_table.row_names if seats_table else []))
        orders = {name: one for name, one in self.proposals.items() if one.shape == ORDER}
        names = [name for name in self.inputs.given() if name not in orders]
        if any(name.endswith("lists") for name in names):
            sides = self._lists(names)
            indifferent = self.inputs.indifferent_if_empty
            pairs = mutual.pairs_of_lists(sides, seated, self.spellings, indifferent)
        else:
            grids = {name: self._grid(name) for name in names}
            pairs = matrices.pairs_of_matrices(grids, self.inputs, self.spellings)
        for name, proposal in orders.items():
            pairs, sentence = with_shared_order(pairs, proposal, self.spellings)
            self._report(name, sentence)
        for side in NAMES:
            if not any(name.startswith(side) for name in self.books):
                say(f"the {side}s give no preferences, so they are indifferent")
        known = {APPLICANT: Names(pairs.applicants), POSITION: Names(pairs.positions)}
        seats = self._seats(pairs.positions, known)
        self._account(known, seats.given)
        reading = self.reading
        reading.applicants, reading.positions = len(pairs.applicants), len(seats.positions)
        reading.total_seats, reading.seats_given = int(seats.counts.sum()), seats.given
        say(
            f"applicants: {reading.applicants:,}; positions: {reading.positions:,}; "
            f"seats: {reading.total_seats:,}{'' if seats.given else ' (one each by default)'}"
        )
        everyone = {APPLICANT: pairs.applicants, POSITION: seats.positions}
        emails = {side: self._emails(side, everyone[side]) for side in NAMES}
        timestamps = {side: self._timestamps(side, everyone[side]) for side in NAMES}
        return StatedMarket(pairs, seats, emails, timestamps, reading)

    def one_side(self, agents: dict[str, list[str]]) -> SideLists:
        known = {side: Names(agents[side]) for side in NAMES}
        self._choose(known, None)
        ((side, lists),) = self._lists(self.inputs.given()).items()
        lists = mutual.respelt(lists, agents[other(side)], self.spellings)
        owners = self.spellings.respell(side, lists.owners, agents[side], lambda _: lists.label)
        if len(set(owners)) < len(owners):  # two spellings, of which neither is the known one
            owners = lists.owners
        rolls = {each: set(agents[each]) for each in NAMES}
        unknown = {(side, name): lists.label for name in owners if name not in rolls[side]}
        tiers: list[dict[int, list[str]]] = [defaultdict(list) for _ in owners]
        seen = set()
        for entry in np.argsort(lists.rank, kind="stable").tolist():
            owner, name = lists.owner[entry], lists.names[lists.name[entry]]
            if name not in rolls[other(side)]:
                unknown.setdefault((other(side), name), lists.at(entry))
            if (owner, name) not in seen:
                seen.add((owner, name))
                tiers[owner][lists.rank[entry]].append(name)
        self._account(known, has_seats=True)
        ranked = {owner: list(each.values()) for owner, each in zip(owners, tiers, strict=True)}
        emails, timestamps = self._emails(side, owners), self._timestamps(side, owners)
        return SideLists(ranked, emails, timestamps, self.reading, unknown)

    def _grid(self, name: str) -> Grid:
        if name in self.grids:
            return self.grids[name]
        proposal = self.proposals[name]
        grid = read_grid(proposal, self.spellings)
        matrices.check_grid(grid, proposal)
        self._report(name, matrices.first_list(grid, proposal.request, self.inputs))
        return grid

    def _lists(self, names: list[str]) -> dict[str, Lists]:
        sides: dict[str, Lists] = {}
        for name in names:
            request = self.inputs.request(name)
            if request.side in sides:
                raise InputError(f"beside lists, give each side one input, not {name} too")
            if name in self.grids or self.proposals[name].shape == GRID:
                grid, inputs = self._grid(name), replace(self.inputs, ranks=request.has_ranks)
                listed = matrices.listed_cells({f"{request.side}_prior": grid}, inputs)
                sides[request.side] = mutual.lists_of_grid(grid, listed, request.side, inputs.ranks)
            else:
                lists = sides[request.side] = read_lists(self.proposals[name], self.spellings)
                entries = lists.owner, lists.name, lists.rank
                self._report(name, report.first_list(lists.owners, lists.names, *entries))
        return sides

    def _seats(self, positions: list[str], known: Known) -> Seats:
        column = None
        if (lists := self.proposals.get("position_lists")) and lists.seats:
            column = self._column_of_seats(lists, positions)
        is_given = SEATS in self.books or self.inputs.seats_column is not None
        if self.inputs.seats_column is not None and not (column or self.seats):
            raise InputError("seats_column needs a seats table, or the positions' lists")
        seats, proposal = read_seats(self.seats, is_given, column, positions, known, self.spellings)
        if proposal and self.seats:
            self.tables[SEATS], self.proposals[SEATS] = self.seats, proposal
            sentence = report.seats_sentence(seats.positions, seats.counts, len(positions))
            self._report(SEATS, sentence)
        return seats

    def _column_of_seats(self, lists: Proposal, positions: list[str]) -> Sheet:
        assert lists.seats
        sheet = lists.profile.sheet({SEATS: lists.seats})
        names = self._row_names(lists, positions)
        sheet = replace(sheet, cells=sheet.cells.with_columns(pl.Series(POSITION, names)))
        with recording(quiet=True):  # which answer counts has been said
            replaced = replaced_rows(lists, names, [None] * len(names) if lists.number else None)
        return sheet.take(np.flatnonzero(~replaced & (np.array(names) != "")))

    def _row_names(self, proposal: Proposal, agents: Sequence[str]) -> list[str]:
        with recording(quiet=True):  # the spellings have been asked about
            names = self.spellings.apply(proposal.row_names)
            return self.spellings.respell(proposal.row_side, names, agents, str)

    def _report(self, name: str, sentence: str) -> None:
        file = report.file_reading(self.proposals[name], self.tables[name].book, sentence)
        self.reading.files.append(file)

    def _account(self, known: Known, has_seats: bool) -> None:
        """For all that was not read. A table may serve twice, as lists and as seats."""
        by_table = defaultdict(list)
        read = defaultdict(set)
        for name, proposal in self.proposals.items():
            by_table[proposal.profile.label].append(proposal)
            book = self.tables[name].book
            read[book.origin].add(proposal.profile.cells.page.title or book.title)
        if self.seats:  # if it was not read, that has been said
            read[self.seats.book.origin] |= {self.seats.title}
        for readings in by_table.values():
            first, *again = sorted(readings, key=lambda one: one.shape == SEATS)
            unread.account_for_table(first, known, has_seats, again)
        for book in {book.origin: book for book in self.books.values()}.values():
            # A side's table is not missed if the user gave that side another.
            parts = [book.part(name.split("_")[0]) for name in self.books]
            titles = read[book.origin] | {part.title for part in parts if part}
            if any(titles):
                unread.account_for_parts(book, titles, known, has_seats)

    def _emails(self, side: str, agents: list[str]) -> dict[str, str]:
        emails: dict[str, str] = {}
        for proposal in self.proposals.values():
            columns = [*proposal.unread_of(kinds.EMAILS), *proposal.names]
            if proposal.row_side == side and columns[0].kind == kinds.EMAILS:
                names = self._row_names(proposal, agents)
                with recording(quiet=True):
                    rows = np.argsort(~replaced_rows(proposal, names), kind="stable").tolist()
                addresses = proposal.profile.texts(columns[0])
                emails |= {names[k]: addresses[k] for k in rows if kinds.is_email(addresses[k])}
        return emails

    def _timestamps(self, side: str, agents: list[str]) -> dict[str, str]:
        """Of each newest answer. A date alone, or a time for each entry, may mean anything."""
        lists = self.proposals.get(f"{side}_lists")
        if not lists or lists.row_side != side or lists.shape == ENTRIES or not lists.times:
            return {}
        names, known = self._row_names(lists, agents), set(agents)
        with recording(quiet=True):
            rows = np.flatnonzero(~replaced_rows(lists, names)).tolist()
        return {
            names[k]: lists.times[k] for k in rows if names[k] in known and ":" in lists.times[k]
        }
