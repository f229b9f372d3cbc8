"""Names that look like each other."""

import re
from collections.abc import Sequence

import polars as pl
from rapidfuzz import fuzz, process, utils
from rapidfuzz.distance import OSA

_SHORTEST = 5  # in a shorter name, one letter makes another name, as Jan and Jon
_LONGEST = 200  # characters, among which a slip is looked for
_SERIAL = re.compile(r"\w\w?|[ivx]+")  # as in Site A and Lab III
_NEAR = 70  # percent alike, for a name to be offered in place of an unknown one
_MOST_SUGGESTIONS = 3
_LISTED_BY = re.compile(r" \(listed by .*\)$")


def one_edit_apart(plain: pl.Series) -> list[tuple[int, int]]:
    """The pairs of names that have the same digits, and are equal once each loses a letter."""
    name = pl.col("name")
    names = plain.to_frame("name").with_row_index()
    names = names.with_columns(digits=name.str.replace_all(r"\D", ""), length=name.str.len_chars())
    names = names.filter(pl.col("digits").is_duplicated())
    if names.is_empty():
        return []
    cuts = [names.select("index", "digits", rest=name.hash())]
    for cut in range(min(max(names["length"]), _LONGEST)):
        rest = name.str.slice(0, cut) + name.str.slice(cut + 1)
        longer = names.filter(pl.col("length") > max(cut, 3))
        cuts.append(longer.select("index", "digits", rest=rest.hash()))
    keys = pl.concat(cuts).unique()
    pairs = keys.join(keys, on=["digits", "rest"]).filter(pl.col("index") < pl.col("index_right"))
    return pairs.select("index", "index_right").unique().sort(pl.all()).rows()


def is_slip(name: str, other: str) -> bool:
    """One letter is added, changed or swapped, and not in a word that numbers the two."""
    name, other = name.casefold(), other.casefold()
    if OSA.distance(name, other, score_cutoff=1) != 1:
        return False
    if all(map(_SERIAL.fullmatch, _differing_words(name, other))):
        return False
    return max(len(name), len(other)) >= _SHORTEST or sorted(name) == sorted(other)


def _differing_words(name: str, other: str) -> set[str]:
    words = (set(re.findall(r"[^\W\d_]+", each.casefold())) for each in (name, other))
    return next(words) ^ next(words)


def _are_numbered_apart(name: str, other: str) -> bool:
    """As P10 and P1, or Site A and Site B."""
    numbers, others = re.findall(r"\d+", name), re.findall(r"\d+", other)
    if numbers and others:
        return numbers != others
    differing = _differing_words(name, other)
    return len(differing) == 2 and all(map(_SERIAL.fullmatch, differing))


def suggestions(name: str, known: Sequence[str]) -> list[str]:
    """The known names that it may misspell, reorder or shorten, the likeliest first."""
    name, scores = _LISTED_BY.sub("", name), dict[str, float]()
    for scorer in fuzz.ratio, fuzz.token_sort_ratio:
        for each, score, _ in process.extract(
            name, known, scorer=scorer, processor=utils.default_process, score_cutoff=_NEAR
        ):
            scores[each] = max(score, scores.get(each, 0))
    shortened = _pattern_of_longer_forms(name)
    scores |= dict.fromkeys(filter(shortened.match, known), 100)
    near = [each for each in scores if not _are_numbered_apart(name, each)]
    return sorted(near, key=lambda each: -scores[each])[:_MOST_SUGGESTIONS]


def _pattern_of_longer_forms(name: str) -> re.Pattern[str]:
    """Names whose first words start with this one's, or with its letters if all are capitals."""
    parts = re.findall(r"[^\W\d]|\d+" if name.isupper() else r"\w+", name)
    if len(parts) < 2 and len(name) < 3:
        parts = []
    return re.compile(r"\w*\W+".join(parts) or "(?!)", re.IGNORECASE)
