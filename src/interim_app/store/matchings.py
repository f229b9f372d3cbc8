"""Tables that only name pairs: a matching, or interviews already held."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from interim.market.priors import NOBODY, Priors, find_pairs, indices
from interim.market.start import Start
from interim_app.store.columns import read_columns
from interim_app.store.table import NamedPair
from interim_app.tables.cells import names_in
from interim_app.tables.formats.objects import is_list
from interim_app.tables.formats.sources import Book, open_source
from interim_app.tables.headings import NAME_COLUMNS, key
from interim_app.tables.sheet import Sheet, Source, quoted

Lookup = Callable[[str], int | None]


def read_named_pairs(
    source: Source, what: str, encoding: str | None
) -> tuple[Sheet, list[NamedPair]]:
    """A blank name means that the other agent is unmatched."""
    book = open_source(source, what, encoding)
    if book.found is book.sheets:  # no sheet was picked
        book.found = book.found + [page for page in book.hidden if key(page.title) == what]
    return named_pairs_in(_headed(book), what)


def named_pairs_in(book: Book, what: str) -> tuple[Sheet, list[NamedPair]]:
    sheet = read_columns(book, what, list(zip(NAME_COLUMNS)))
    applicants, positions = (names_in(sheet, column, allow_blank=True) for column in NAME_COLUMNS)
    return sheet, list(zip(applicants, positions, strict=True))


def _headed(book: Book) -> Book:
    """A list of pairs, as results hold, or a dict of each applicant's position, needs no header."""
    pairs = book.thing
    if isinstance(pairs, Mapping) and not any(map(is_list, pairs.values())):
        if not _is_header(pairs):
            pairs = list(pairs.items())
    if isinstance(pairs, list | tuple | set) and all(
        is_list(pair) and len(pair) == 2 for pair in pairs
    ):
        if not any(map(_is_header, pairs)):
            columns = {
                name: [pair[side] for pair in pairs] for side, name in enumerate(NAME_COLUMNS)
            }
            return Book(book.label, thing=columns)
    return book


def _is_header(cells: Iterable[object]) -> bool:
    return {key(str(cell)) for cell in cells} >= set(NAME_COLUMNS)


def read_start(
    interviews: Source | None,
    matching: Source | None,
    priors: Priors,
    lookups: tuple[Lookup, Lookup],
    encoding: str | None = None,
) -> Start | None:
    """Where a run begins. Matched pairs count as having met."""
    matched: list[tuple[int, int]] = []
    if matching is not None:
        seen: set[int] = set()
        load: Counter[int] = Counter()
        for sheet, place, (i, j) in _known_pairs(matching, priors, lookups, encoding):
            load[j] += 1
            if i in seen:
                raise sheet.error(place, "applicant", "she is matched twice. Keep one row.")
            if load[j] > priors.seats[j]:
                raise sheet.error(place, "position", "more matches than seats. Delete one.")
            seen.add(i)
            matched.append((i, j))
    met = set()
    if interviews is not None:
        met = {pair for _, _, pair in _known_pairs(interviews, priors, lookups, encoding)}
    pairs = sorted(met.difference(matched)) + matched
    if not pairs:
        return None
    applicant, position = np.transpose(pairs)
    return Start(indices(applicant), indices(position), len(matched))


def _known_pairs(
    source: Source, priors: Priors, lookups: tuple[Lookup, Lookup], encoding: str | None
) -> Iterator[tuple[Sheet, int, tuple[int, int]]]:
    sheet, pairs = read_named_pairs(source, "start", encoding)
    for place, names in enumerate(pairs):
        if not all(names):
            continue
        i, j = (lookup(name) for lookup, name in zip(lookups, names, strict=True))
        if i is None or j is None:
            side = int(i is not None)
            raise sheet.error(
                place, NAME_COLUMNS[side], f"{quoted(names[side])} is not in the market. Fix it."
            )
        if find_pairs(priors, indices([i]), indices([j]))[0] == NOBODY:
            raise sheet.error(place, "position", "the market does not list this pair. Delete it.")
        yield sheet, place, (i, j)
