"""The one definition of each kind of cell, and so of each kind of column."""

import re
from collections import Counter
from collections.abc import Iterable

from interim_app.tables import headings
from interim_app.tables.sheet import BROKEN

EMPTY, WORDS, TEXT = "nothing", "names", "free text"
WHOLE, NUMBERS, RANKS = "whole numbers", "numbers", "ranks in words"
TIMES, EMAILS = "times", "email addresses"
NUMERIC = (WHOLE, NUMBERS, RANKS)

_NOTHING = re.compile(
    r"[-\u2013\u2014]{0,3}|none|n/a|na|nan|null|no choice|no preference|not ranked|unranked"
    r"|keine|aucune?|ningun[oa]|-+ ?(please )?(select|choose)\b.*",
    re.I,
)
_REFUSAL = re.compile(r"no|(not|do not|don.t|would not|no interest|unacceptable|dnr)\b.*", re.I)
_DIGITS = r"\d[\d.,]*|[.,]\d+|\d{1,3}([\s'’]\d{3})+([.,]\d+)?"
_NUMBER = re.compile(rf"[-+\u2212(]?({_DIGITS})(e[-+]?\d+)?\s?[-%)]?", re.I)
_LABELLED_RANK = re.compile(
    r"(\d+)(?:st|nd|rd|th|\.)?(?: choice)? ?[-(\u2013:=.] ?[^\W\d]\D*", re.I
)
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|\d\d?[ -][^\W\d]{3,9}[ -]\d{2,4}|[^\W\d]{3,9} \d\d?, \d{4}"
_TIME = re.compile(rf"(\w+, )?({_DATE})(,?[ T].*\d:\d\d.*)?|\d\d?:\d\d(:\d\d)?( ?[ap]m)?", re.I)
TIME_COUNT = re.compile(r"\d{5,13}(\.\d+)?")
_EMAIL = re.compile(r"[^\s@,;]+@[^\s@,;]+")
_MOST_WORDS_IN_A_NAME = 5
_CELLS_THAT_TELL, _NAMES_THAT_TELL = 30, 200


def is_nothing(cell: str) -> bool:
    """A way to write a blank, such as a dash or N/A."""
    return bool(_NOTHING.fullmatch(cell))


def is_refusal(cell: str) -> bool:
    """As in "no" or "Not interested"."""
    return bool(_REFUSAL.fullmatch(cell))


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.strip()))


def is_email(cell: str) -> bool:
    return bool(_EMAIL.fullmatch(cell))


def has_letters(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def rank_of(cell: str) -> int | None:
    """As in "2nd choice", "Second" or "1 (top choice)"."""
    labelled = _LABELLED_RANK.fullmatch(cell)
    return int(labelled[1]) if labelled else headings.rank_in(cell)


def only_number_in(label: str) -> int | None:
    """Among cells that are known to be ranks, one in any language, such as "1er choix"."""
    numbers = re.findall(r"\d+", label)
    return int(numbers[0]) if len(numbers) == 1 else None


def kind_of_cell(cell: str) -> str:
    if is_nothing(cell) or is_refusal(cell):
        return EMPTY
    if _TIME.fullmatch(cell):
        return TIMES
    if as_id(cell).isdecimal():
        return WHOLE
    if is_number(cell) or cell.startswith(BROKEN):
        return NUMBERS
    if is_email(cell):
        return EMAILS
    if (has_letters(cell) or cell.startswith("#")) and rank_of(cell):
        return RANKS
    return TEXT if len(cell.split()) > _MOST_WORDS_IN_A_NAME else WORDS


def kind_of(cells: list[str]) -> str:
    """The kind of most of a column's cells. One fraction is enough to make it not whole."""
    counts = Counter(map(kind_of_cell, cells[:_CELLS_THAT_TELL]))
    del counts[EMPTY]
    if counts[NUMBERS]:
        counts[NUMBERS] += counts.pop(WHOLE, 0)
    return counts.most_common(1)[0][0] if counts else EMPTY


def as_id(name: str) -> str:
    """Programs that export matrices and lists often turn the id 1 into 1.0."""
    return re.sub(r"^(\d+)\.0+$", r"\1", name) if "." in name else name


class KnownNames:
    """The names of one side that some files give, in whatever letter case."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.exact = {as_id(name) if "." in name else name for name in names if name}
        self.folded = set(map(str.casefold, self.exact))

    def __contains__(self, name: object) -> bool:
        return as_id(str(name)).casefold() in self.folded

    def __len__(self) -> int:
        return len(self.exact)

    @classmethod
    def union(cls, several: Iterable["KnownNames"]) -> "KnownNames":
        union = cls()
        for names in several:
            union.exact |= names.exact
            union.folded |= names.folded
        return union


Known = dict[str, KnownNames]  # by side


def mean_no_choice(names: list[str], partners: KnownNames) -> list[bool]:
    """Whatever another file has is a name. So are Na and Nan, and 0 among other numbers."""
    numbers = [name for name in names[:_NAMES_THAT_TELL] if is_number(name)]
    padding = ("-1", "0") if numbers == ["0"] and len(names) > 1 else ("-1",)
    real = partners.exact | {"Na", "Nan"}
    return [name not in real and (name in padding or is_nothing(name)) for name in names]
