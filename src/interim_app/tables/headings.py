"""What a column's heading or a sheet's title says that it holds."""

import re
from collections import defaultdict
from functools import lru_cache

import polars as pl

from interim.market.columns import NAME_COLUMNS as NAME_COLUMNS
from interim.market.columns import PRIORS as PRIORS
from interim.market.columns import VALUES as VALUES

APPLICANT, POSITION = NAME_COLUMNS
RANKS = ("applicant_rank", "position_rank")
STATUS, MET, BOOKED = "status", "met", "booked"
SEATS, TIE_ORDER = "seats", "tie_order"


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SIDES = {
    "applicant": _set("applicant student candidate resident fellow intern trainee mentee pupil"),
    "position": _set(
        "position host site project program programme hospital school company employer mentor "
        "course centre center lab placement supervisor"
    ),
}
_NAME = (
    _SIDES["applicant"]
    | _SIDES["position"]
    | _set("name id email code person agent username surname forename")
)
_FILLER = _set(
    "your full first last given family the of number no address what is in order total available"
)
_NOTE = _set("comment note remark reason why")
_TIME = _set("timestamp time date")
_ASIDE = _NOTE | _TIME | _set("email mail name surname id")
_SEATS = _set("seat capacity capacitie place quota spot slot opening vacancy vacancie cap max")
_CHOICE = _set("choice preference pref rank ranking ranked option wish pick priority list rol")
_VETO = _set(
    "not avoid veto exclude excluded least skip never worst unacceptable unwanted undesired "
    "undesirable barred banned blacklist dislike disliked reject rejected refuse refused clash "
    "conflict cannot"
)
_PAST = re.compile(
    r"\b(previous?|previously|past|former|old|earlier|current(ly)?|already|moment|present"
    r"|(last|prior) (year|term|semester|time|round|season))\b"
)
_FAVOURITE = _set("preferred prefer favourite favorite top primary main first ideal dream best")
_BACKUP = _set("backup alternate alternative reserve fallback")
_RANK = _CHOICE | _set("order number rang rango platz priorität")
_SCORE = _set("score rating point utility value weight gpa grade mark star rate punkte")
# Words that say which end of a scale is which, and that we do not follow.
_ENDS = _set(
    "best worst low lower lowest high higher highest top most least first better worse penalty "
    "cost demerit regret is mean"
)
_NOT_CHOICE = _VETO | _set("why reason comment note name date time score title")
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth".split()
_DATA = _set("score rating rank ranking value prior preference pref choice grade point weight")
_CONSTRAINT = (_SEATS - {"place", "slot", "spot", "opening"}) | _set(
    "min minimum maximum limit lower upper couple partner spouse"
)
_GROUP = _set("group supervisor lecturer advisor adviser tutor professor")
_TAKE = _set("take host accept supervise accommodate")
_MINIMUM = _set("min minimum lower")
_TOTAL = re.compile(
    r"(grand |sub-?|row |column )?(totals?|sum|average|avg|mean|median|count)( (of )?scores?)?:?"
    r"|capacity|seats|places|quota|gpa|summe|gesamt|totaal|totale|moyenne|promedio|mittelwert",
    re.IGNORECASE,
)


def other(side: str) -> str:
    return POSITION if side == APPLICANT else APPLICANT


def key(heading: str) -> str:
    return re.sub(r"[\W_]+", "", heading.casefold())


@lru_cache(4096)
def _words(heading: str) -> list[str]:
    """In lower case and the singular. StudentID and choice1 have two each."""
    spaced = (
        re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:300]).casefold().replace("e-mail", "email")
    )
    words = re.findall(r"\d+(?:st|nd|rd|th)?|[^\W\d_]+", spaced)
    return [re.sub(r"(?<=..[^s])s$", "", word) for word in words]


def is_titled(title: str, wanted: str) -> bool:
    """Whether a sheet's title says that it holds a table, such as seats, or a side's lists."""
    if wanted in _SIDES:
        sides = [side for word in _words(title) for side in _SIDES if word in _SIDES[side]]
        return sides[:1] == [wanted]
    return is_seats(title) if wanted == SEATS else key(title) == wanted


def is_name(heading: str) -> bool:
    words = set(_words(heading))
    return bool(words & _NAME) and words <= _NAME | _FILLER


def is_seats(heading: str) -> bool:
    words = set(_words(heading))
    allowed = (
        _SEATS | _FILLER | _NAME - {"supervisor", "name", "id"} | {"maximum", "num", "n", "upper"}
    )
    asks_how_many = words >= {"how", "many", "can"} and not words.isdisjoint(_TAKE)
    return asks_how_many or (bool(words & (_SEATS | {"maximum"})) and words <= allowed)


def is_group(heading: str) -> bool:
    words = set(_words(heading))
    return bool(words & _GROUP) and words <= _GROUP | _FILLER | {"name", "id", "project"}


def is_minimum(heading: str) -> bool:
    words = set(_words(heading))
    allowed = _MINIMUM | _SEATS - {"max"} | _FILLER | _NAME | {"size", "num", "n", "bound"}
    return bool(words & _MINIMUM) and words <= allowed


def is_rank(heading: str) -> bool:
    words = set(_words(heading)) - _SIDES["applicant"] - _SIDES["position"]
    return bool(words - {"number"}) and words <= _RANK


def is_score(heading: str) -> bool:
    """As in "Interview score" or "Rating (1-5)"."""
    words = set(_words(heading))
    return bool(words & _SCORE) and not words & _NOTE


def plainly_says_direction(heading: str) -> bool:
    """It is headed as ranks or as scores, and adds nothing that could turn the scale round."""
    words = set(_words(heading))
    if is_score(heading):
        return words.isdisjoint(_ENDS | {"rank", "ranking", "order", "priority"})
    return is_rank(heading)


def is_rank_or_score(heading: str) -> bool:
    return is_rank(heading) or is_score(heading)


def is_documented(heading: str) -> bool:
    """It has a word that only a header would."""
    return not (_NAME | _CHOICE | _SCORE | _SEATS | _ASIDE).isdisjoint(_words(heading))


def is_aside(heading: str) -> bool:
    """What a form records beside the preferences."""
    return is_name(heading) or not _ASIDE.isdisjoint(_words(heading))


def is_note(heading: str) -> bool:
    return not _NOTE.isdisjoint(_words(heading))


def is_time(heading: str) -> bool:
    return not (_TIME | {"submitted", "created", "updated"}).isdisjoint(_words(heading))


def lateness(heading: str) -> int:
    """Of a form's several times, how near this one is to the answer as it now stands."""
    words = set(_words(heading))
    stages = "start started opened", "", "completion end submitted", "modified updated edited"
    return max((k for k, stage in enumerate(stages) if words & _set(stage)), default=1)


def is_veto(heading: str) -> bool:
    return not _VETO.isdisjoint(_words(heading))


def is_past(heading: str) -> bool:
    """As in "Last year's choice" or "Current placement"."""
    return bool(_PAST.search(" ".join(_words(heading))))


def is_favourite(heading: str) -> bool:
    """As in "Preferred studio"."""
    says_so = not _FAVOURITE.isdisjoint(_words(heading))
    return says_so and _NOT_CHOICE.isdisjoint(_words(heading)) and not is_past(heading)


def is_backup(heading: str) -> bool:
    return not _BACKUP.isdisjoint(_words(heading))


def item_in(heading: str) -> str:
    """Kiln, in a form's heading "Sites [Kiln]" or "Rank the sites - Kiln"."""
    found = re.fullmatch(r"(?s).*\[(.+)\]\s*|(?i:.*\b(?:rank|prefer).*?) - (.+)", heading[:1000])
    return (found[1] or found[2]).strip() if found else ""


def rank_in(cell: str) -> int | None:
    """As in "2", "2nd choice" or "Second"."""
    words = [word for word in _words(cell) if word not in _CHOICE]
    return number_in(words[0]) if len(words) == 1 and not cell.startswith("-") else None


def is_choice(heading: str) -> bool:
    """As in "Ranking", "2nd choice" or "Third"."""
    words = set(_words(heading))
    is_marked = re.fullmatch(r"#\d+|\d+[.)°]|.*[a-z].*", heading.casefold())
    ordinal = len(words) == 1 and bool(is_marked) and number_in(heading) is not None
    return ordinal or (bool(words & _CHOICE) and not words & _NOT_CHOICE and not is_past(heading))


def is_plainly_choices(heading: str) -> bool:
    """It could hardly be a name, as "Choice Hotels" could."""
    plain = set(_words(heading)) <= _CHOICE | _FILLER | _NAME
    return is_choice(heading) and (plain or number_in(heading) is not None)


def number_in(heading: str) -> int | None:
    """Its first ordinal, or else its last number."""
    last = None
    for word in _words(heading):
        if word in _ORDINALS:
            return _ORDINALS.index(word) + 1
        if word.isdecimal():
            last = int(word)
        elif word[:-2].isdecimal():
            return int(word[:-2])
    return last


def stem(heading: str) -> str:
    """Its words but for numbers and ordinals."""
    return " ".join(word for word in _words(heading) if number_in(word) is None)


def series(row: dict[int, str]) -> list[list[int]]:
    """The runs of headings that differ only by counting up from 0 or 1, the longest first."""
    groups: defaultdict[str, dict[int, int]] = defaultdict(dict)
    for column, heading in row.items():
        if (number := number_in(heading)) is not None:
            groups[stem(heading)][column] = number
    runs = []
    for group in groups.values():
        counts = [list(range(first, first + len(group))) for first in (0, 1)]
        if len(group) > 1 and sorted(group.values()) in counts:
            runs.append(list(group))
    return sorted(runs, key=len, reverse=True)


def is_data(heading: str) -> bool:
    return not _DATA.isdisjoint(_words(heading))


def is_constraint(heading: str) -> bool:
    return not _CONSTRAINT.isdisjoint(_words(heading)) or key(heading) == "places"


def is_total(name: str) -> bool:
    return bool(_TOTAL.fullmatch(name))


def totals(names: list[str]) -> list[str]:
    series = pl.Series(names, dtype=pl.String)
    return series.filter(series.str.contains(f"(?i)^(?:{_TOTAL.pattern})$")).to_list()
