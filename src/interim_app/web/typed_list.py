"""One person's list as text that she can edit: a line for each place, best first."""

import re
from collections.abc import Collection, Sequence

TIE = " = "
_APART = re.compile(r"(\s*[,;]\s*)")


def as_lines(places: Sequence[Sequence[str]]) -> str:
    return "\n".join(map(TIE.join, places))


def read_lines(text: str, known: Collection[str]) -> list[list[str]]:
    """The names in each place. A pasted row, or names with commas between them, will do too."""
    known = {name.casefold() for name in known}
    cells = filter(None, map(str.strip, re.split(r"[\t\r\n]", text)))
    places = [place for cell in cells for place in _split(cell, known)]
    return [[place] if place.casefold() in known else place.split(TIE) for place in places]


def _split(cell: str, known: set[str]) -> list[str]:
    """At each comma that is no part of a known name. With no known name, it is one new name."""
    pieces, places = _APART.split(cell), []  # names and commas in turn
    while pieces:
        runs = ("".join(pieces[:end]) for end in range(len(pieces), 0, -2))
        place = next((run for run in runs if _is_known(run, known)), pieces[0])
        places.append(place)
        pieces = pieces[len(_APART.split(place)) + 1 :]
    places = [place for place in places if place]
    is_one_name = len(places) == 2 and not any(_is_known(place, known) for place in places)
    return [cell] if is_one_name else places


def _is_known(place: str, known: set[str]) -> bool:
    return place.casefold() in known or set(place.casefold().split(TIE)) <= known
