"""The files of one call: opened, given their Mappings, and read one at a time."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial

import numpy as np

from interim.errors import InputError
from interim_app.notes import DOUBT, Notes, laid_on, note_of
from interim_app.tables import report
from interim_app.tables.detect import hints, mappings
from interim_app.tables.detect.locating import Input, input_of, seats_input
from interim_app.tables.detect.request import Request
from interim_app.tables.formats.objects import as_numbers
from interim_app.tables.formats.sources import Book, open_source
from interim_app.tables.headings import APPLICANT, NAME_COLUMNS, POSITION, is_seats, other
from interim_app.tables.inputs import Inputs, field_of
from interim_app.tables.kinds import Known, KnownNames
from interim_app.tables.mapped import MappedTable
from interim_app.tables.mapping import ANSWERS, COLUMNS, GRID, GUESSED, SEATS, Mappings
from interim_app.tables.readers import mutual, owners
from interim_app.tables.readers import seats as seats_reader
from interim_app.tables.readers.grid import Matrix, grid_of_array, read_grid
from interim_app.tables.readers.lists import Lists, read_lists
from interim_app.tables.readers.names import Spellings
from interim_app.tables.reading import FileReading, NamedLists, Reading
from interim_app.tables.sheet import Sheet
from interim_app.tables.stated import Seats


class Files:
    """Call `open`, `detect`, the readers and `finish`, in that order. The dicts are by argument."""

    def __init__(self, inputs: Inputs, notes: Notes | None, uses: Collection[str] = ()) -> None:
        self.inputs, self.uses = inputs, uses
        self.notes = notes or Notes(aloud=True)
        self.reading = Reading(messages=self.notes.all)
        same, different = map(inputs.answers, ANSWERS)
        self.spellings = Spellings.of(same, different, self.notes)
        self.books: dict[str, Book] = {}
        self.arrays: dict[str, Matrix] = {}  # matrices without names, which need no detection
        self.tables: dict[str, MappedTable] = {}
        self.mappings: Mappings = {}  # to keep for later files
        self._seats: Input | None = None
        self.shows_lists = False  # in the reading, which then holds on to each file's cells
        self._known: Known = {}
        self._guesses = Notes()  # held back, to follow the line on how each file was read

    @contextmanager
    def about(self, argument: str) -> Iterator[Spellings]:
        """Lay a refusal in the block, and the notes of the result, on one input."""
        try:
            with self.notes.about(argument) as notes:
                yield replace(self.spellings, notes=notes)
        except InputError:
            for guess in self._guesses.at(DOUBT):  # one of which may be the cause
                if guess.argument == argument:
                    self._guesses.all.remove(guess)
                    self.notes.add(guess)
            raise

    def _open(self, argument: str) -> Book:
        given = self.inputs.mapping_of(argument)
        what = "seats table" if argument == SEATS else argument.replace("_", " ")
        with self.notes.about(argument) as notes:
            return open_source(
                self.inputs.sources[argument], what, given.encoding, given.sheet, notes
            )

    def open(self, with_seats: bool, beside: Book | None = None) -> None:
        """Seats are also looked for among the preferences, and `beside` a pairs table."""
        for argument in self.inputs.sources:
            self.books[argument] = self._open(argument)
        if with_seats:
            self._take_other_side_from_same_object()
            books = [self.books[name] for name in self.inputs.preferences] + [beside] * bool(beside)
            with laid_on(SEATS):
                request = Request.of(SEATS, self.inputs)
                self._seats = seats_input(request, self.books.get(SEATS), list(filter(None, books)))

    def _take_other_side_from_same_object(self) -> None:
        """If one side was given nothing, but has its lists beside those of the other."""
        for side in NAME_COLUMNS:
            own, theirs = f"{side}_lists", f"{other(side)}_lists"
            if self.inputs.preferences == [theirs] and self.books[theirs].part(side):
                if not self.books[theirs].picked:
                    sources = self.inputs.sources | {own: self.inputs.sources[theirs]}
                    self.inputs = replace(self.inputs, sources=sources)
                    self.books[own] = self.books[theirs]

    def recall_answers(self, remembered: Mappings, agents: Collection[str]) -> None:
        """Those about names, unless one of the `agents` now has the name that was respelt."""
        earlier = Inputs(saved=remembered)
        same, different = (earlier.answers(name) + self.inputs.answers(name) for name in ANSWERS)
        stale = {pair for pair in earlier.answers("same_names") if pair[0] in agents}
        same = tuple(pair for pair in same if pair not in stale)
        answers = {"same_names": same, "different_names": different}
        self.inputs = replace(self.inputs, keywords=self.inputs.keywords | answers)
        self.spellings = Spellings.of(same, different, self.notes)

    def detect(
        self,
        agents: dict[str, list[str]] | None = None,
        remembered: Mappings | None = None,
        has_seats: bool = False,
    ) -> None:
        """`agents` are the names that are known from elsewhere, by side."""
        found = []
        for argument in self.inputs.preferences:
            book, request = self.books[argument], Request.of(argument, self.inputs)
            array = as_numbers(book.thing) if request.is_matrix else None
            with laid_on(argument):
                if array is not None:
                    grid = grid_of_array(array, book.label, argument, request.given)
                    self.arrays[argument] = grid
                    agents = {APPLICANT: grid.applicants, POSITION: grid.positions}
                elif remembered and argument in remembered:
                    found.append(input_of(request, book).remembering(remembered[argument]))
                else:
                    found.append(input_of(request, book))
        self._known = {side: KnownNames(agents[side] if agents else ()) for side in NAME_COLUMNS}
        self.tables = mappings.propose(
            found,
            self._seats,
            self.books,
            self._known,
            self._guesses,
            has_seats=has_seats,
            uses=self.uses,
        )

    def lists(self, argument: str) -> Lists:
        table = self.tables[argument]
        others = [each for each in self.tables.values() if each is not table]
        known = {
            side: KnownNames.union([self._known[side], *(each.agents[side] for each in others)])
            for side in NAME_COLUMNS
        }
        with self.about(argument) as spellings:
            lists = read_lists(table, known, spellings, spellings.notes)
        self.report(argument, lists)
        return lists

    def grid(self, argument: str) -> Matrix:
        if argument in self.arrays:
            return self.arrays[argument]
        with self.about(argument) as spellings:
            grid = read_grid(self.tables[argument], spellings, spellings.notes)
        listed = np.isfinite(grid.numbers) & (grid.numbers != grid.refusing_number)
        first = np.zeros_like(listed)
        place = np.s_[0] if self.tables[argument].side == APPLICANT else np.s_[:, 0]
        first[place] = listed[place]
        file = self._report(argument, report.first_list(mutual.lists_of_grid(grid, first)))
        if self.shows_lists:
            file.lists = partial(_named, mutual.lists_of_grid(grid, listed))
        return grid

    def seats(self, positions: list[str], column: Sheet | None = None) -> Seats:
        """From their table, or else from a column beside the lists or pairs, or else one each."""
        lists = self.tables.get("position_lists")
        if lists and lists.row_side != POSITION:
            lists = None
        if lists:
            with self.about(lists.argument) as spellings:
                column = seats_reader.column_beside_lists(lists, SEATS, positions, spellings)
        if "seats_column" in self.inputs.keywords and not (column or self._seats):
            raise InputError("seats_column needs a seats table, or the positions' lists")
        seats = self._count_seats(positions, column, lists)
        for table in filter(None, (lists, self.tables.get(SEATS))):
            with self.about(table.argument) as spellings:
                seats = seats_reader.with_rules(seats, table, spellings, self.uses)
        return seats

    def groups(self) -> dict[str, str]:
        """By position, as the seats table has them. It is silent, as `seats` reads them again."""
        if SEATS not in self.tables:
            return {}
        table, spellings = self.tables[SEATS], replace(self.spellings, notes=Notes())
        seats = seats_reader.one_seat_each(spellings.apply(table.row_names))
        return seats_reader.with_rules(seats, table, spellings, uses=()).groups

    def _count_seats(
        self, positions: list[str], column: Sheet | None, lists: MappedTable | None
    ) -> Seats:
        table = self.tables.get(SEATS)
        try:
            if table:
                with self.about(SEATS) as spellings:
                    seats = seats_reader.seats_of_table(table, positions, spellings)
                if column:
                    seats_reader.warn_if_they_differ(column, seats, table.label)
                self._report(SEATS, report.seats_sentence(seats, len(positions)))
                return seats
            if column:
                with laid_on(lists.argument if lists else ""):
                    return seats_reader.seats_of_column(column, positions)
        except InputError as error:
            is_asked = bool(self._seats and (not self._seats.is_unasked or self._seats.book.ours))
            if is_asked or (lists and lists.mapping.gives(SEATS)):
                raise
            # Nobody asked for these seats, so they are no reason to refuse the rest.
            self.tables.pop(SEATS, None)
            notes = replace(self.notes, argument=note_of(error).argument)
            notes.doubt("unread-seats", "", f"{mappings.NO_SEATS}: {error}")
        return seats_reader.one_seat_each(positions)

    @property
    def seats_title(self) -> str:
        """Of the sheet or key that was taken for them, even if it was then not read."""
        return self._seats.title if self._seats else ""

    def emails(self, side: str, agents: list[str]) -> dict[str, str]:
        emails: dict[str, str] = {}
        for table in self.tables.values():
            if table.row_side == side:
                emails |= owners.emails_in(table, agents, self.spellings)
        return emails

    def timestamps(self, side: str, agents: list[str]) -> dict[str, str]:
        table = self.tables.get(f"{side}_lists")
        return (
            owners.times_in(table, agents, self.spellings)
            if table and table.row_side == side
            else {}
        )

    def report(self, argument: str, lists: Lists) -> None:
        file = self._report(argument, report.first_list(lists))
        if self.shows_lists:
            file.lists = partial(_named, lists)

    def _report(self, argument: str, sentence: str) -> FileReading:
        table, file = self.tables[argument], self._file_reading(argument)
        file.sentence = sentence
        self.reading.files.append(file)
        if argument != SEATS or self.inputs.preferences or not self._are_seats_plain():
            replace(self.notes, argument=argument).say(
                "read-as", table.label, report.line_about(table, file)
            )
        return file

    def _are_seats_plain(self) -> bool:
        """Beside a pairs table, such seats go without saying."""
        assert self._seats
        (column,) = self.tables[SEATS].columns(SEATS)
        return self._seats.book.ours or (SEATS in self.books and is_seats(column.heading))

    def _file_reading(self, argument: str) -> FileReading:
        book = (
            self._seats.book if argument not in self.books and self._seats else self.books[argument]
        )
        return report.file_reading(self.tables[argument], book)

    def finish(self) -> None:
        """Tell the guesses, and settle the basis of each field."""
        for note in self._guesses.all:
            self.notes.add(note)
        kept = self.mappings
        kept |= {argument: grid.mapping for argument, grid in self.arrays.items()}
        for file in self.reading.files:
            file.mapping = replace(file.mapping, basis=file.mapping.basis | self._guessed(file))
            kept[file.argument] = replace(
                self.tables[file.argument].to_keep(), basis=file.mapping.basis
            )
        self.books, self.tables = {}, {}  # a large file's cells
        for argument in list(kept)[:1]:
            answers = {name: self.inputs.answers(name) or None for name in ANSWERS}
            kept[argument] = kept[argument].giving(**answers)

    def _guessed(self, file: FileReading) -> dict[str, str]:
        """A doubt that offers to set a field shows that the evidence left it open."""
        notes = [
            each
            for each in self.notes.all
            if each.argument == file.argument and each.level == DOUBT
        ]
        keywords = [next(iter(note.remedies[0].arguments)) for note in notes if note.remedies]
        fields = [found[1] for found in map(field_of, keywords) if found]
        return {name: GUESSED for name in fields if name == "ignore" or name in file.mapping.basis}

    def conclude(self) -> None:
        """The mapping is saved even if `strict` refuses, since it is how to settle the doubts."""
        self.inputs.save(self.mappings, self.notes)
        self.require_certain()

    def require_certain(self) -> None:
        if self.inputs.keywords.get("strict"):
            self.notes.require_no_doubt()

    def show_the_rest(self) -> None:
        """After a refusal, as much as can be shown of each file that has not been read."""
        for argument in self.inputs.sources.keys() - {file.argument for file in self.reading.files}:
            file = FileReading(argument, "", mapping=self.inputs.mapping_of(argument))
            with suppress(InputError):
                file = (
                    self._file_reading(argument)
                    if argument in self.tables
                    else self._cells(argument)
                )
            self.reading.files.append(file)
        self.reading.files.sort(key=lambda file: [*self.inputs.sources, SEATS].index(file.argument))

    def _cells(self, argument: str) -> FileReading:
        book, request = (
            self.books.get(argument) or self._open(argument),
            Request.of(argument, self.inputs),
        )
        pages = book.pages
        with suppress(InputError):
            source = (
                seats_input(request, book, []) if argument == SEATS else input_of(request, book)
            )
            pages = [cells.page for cells in source.pages] if source else pages
        is_turned = request.given.layout == COLUMNS and request.given.shape != GRID
        file = report.cells_shown(argument, book, max(pages, key=hints.wide_rows), is_turned)
        return replace(file, mapping=request.given)


def _named(lists: Lists) -> NamedLists:
    return dict(zip(lists.owners, lists.by_owner(), strict=True))
