"""Names that may be one agent under two spellings."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl
from rapidfuzz.distance import OSA

from interim.market.priors import Indices, indices
from interim_app.tables.cells import folded, lookalikes
from interim_app.tables.detect.kinds import as_id, is_nothing
from interim_app.tables.inputs import Inputs
from interim_app.tables.reading import Question
from interim_app.tables.sheet import quoted, warn

SHOWN = 5  # warnings of one kind
_SHORTEST = 5  # in a shorter name, one letter makes another name, as Jan and Jon
_SERIAL = re.compile(r"\w\w?|[ivx]+")  # as in Site A and Lab III


def as_ids(names: Sequence[str]) -> list[str]:
    """1.0 becomes 1 among whole numbers. Beside 2.1 or a word, 2.0 is a name as it stands."""
    ids = [as_id(name) for name in names]
    if ids == names or all(each.isdecimal() or is_nothing(each) for each in ids):
        return ids
    written = set(names)
    return [each if each in written else name for name, each in zip(names, ids, strict=True)]


@dataclass(frozen=True)
class Spellings:
    """What the user has answered about names. None where she has no way to answer."""

    same: dict[str, str] = field(default_factory=dict)
    different: set[frozenset[str]] | None = None

    @classmethod
    def of(cls, inputs: Inputs) -> "Spellings":
        same = {str(name): str(other) for name, other in inputs.same_names or ()}
        return cls(same, {frozenset(map(str, pair)) for pair in inputs.different_names or ()})

    def apply(self, names: Sequence[str]) -> list[str]:
        return [self.same.get(name, name) for name in as_ids(names)]

    def are_different(self, name: str, other: str) -> bool:
        return frozenset((name, other)) in (self.different or ())

    def ask(self, side: str, name: str, other: str, taken_as_same: bool, text: str) -> None:
        if self.different is not None:
            flag = "two, pass --different-names" if taken_as_same else "one, pass --same-names"
            text += f" If they are {flag} {quoted(name)} {quoted(other)}."
        warn(text, Question(side, name, other, taken_as_same, text))

    def respell(
        self,
        side: str,
        names: Sequence[str],
        known: Sequence[str],
        at: Callable[[int], str],
        shown: int = SHOWN,
    ) -> list[str]:
        """With each unknown name that looks like just one known name, such as 'kiln', as that."""
        roll = set(known)
        meant = lookalikes([name for name in names if name and name not in roll], list(known))
        meant = {name: each for name, each in meant.items() if not self.are_different(name, each)}
        told = [name for name, each in meant.items() if as_id(name) != as_id(each)]
        more = f" ({len(told):,} such names in all)" if len(told) > shown else ""
        for name in told[:shown]:
            text = f"{quoted(name)} is taken to mean {quoted(meant[name])}{more}."
            self.ask(side, name, meant[name], True, f"{at(names.index(name))}: {text}")
        return [meant.get(name, name) for name in names]

    def merge_cases(
        self, side: str, label: str, names: list[str], agent: Indices, partner: Indices
    ) -> list[str]:
        """Each name, or an earlier one from which only letter case or spacing parts it.

        `agent` and `partner` are by pair. Two spellings that share a partner are two agents.
        """
        first: dict[str, int] = {}
        meant = list(names)
        for place, name in enumerate(names):
            earlier = first.setdefault(" ".join(name.casefold().split()), place)
            if earlier == place or self.are_different(name, names[earlier]):
                continue
            is_code = sum(map(str.isalpha, name)) < 3  # in which case may matter
            if not is_code and not share_a_partner(agent, partner, earlier, place):
                meant[place] = names[earlier]
        changed = [(name, each) for name, each in zip(names, meant, strict=True) if name != each]
        for name, each in changed[:SHOWN]:
            text = f"{label}: {quoted(name)} is taken to mean {quoted(each)}."
            self.ask(side, name, each, True, text)
        return meant

    def ask_about_slips(
        self, side: str, label: str, names: list[str], are_two: Callable[[int, int], bool]
    ) -> None:
        """Of one side's names, those that look alike, or are one keystroke apart.

        `are_two` says, of two places in `names`, whether the files show them to be two agents.
        """
        plain = folded(names)
        asked = 0
        for first, second in _candidates(plain):
            name, other = names[second], names[first]
            is_alike = plain[first] == plain[second]
            if not is_alike and (not _is_slip(name, other) or are_two(first, second)):
                continue
            if not self.are_different(name, other):
                text = (
                    f"{quoted(other)} and {quoted(name)} look alike, and count as different names."
                )
                self.ask(side, name, other, False, f"{label}: {text}")
                asked += 1
            if asked == SHOWN:
                return


def share_a_partner(agent: Indices, partner: Indices, first: int, second: int) -> bool:
    return bool(np.isin(partner[agent == first], partner[agent == second]).any())


def renumbered(names: list[str], places: Indices) -> tuple[list[str], Indices]:
    """The distinct names, and where the `places` in `names` now point."""
    distinct = {name: place for place, name in enumerate(dict.fromkeys(names))}
    if len(distinct) == len(names):
        return names, places
    return list(distinct), indices([distinct[name] for name in names])[places]


def _candidates(plain: pl.Series) -> list[tuple[int, int]]:
    """The pairs of names that have the same digits, and are equal once each loses a letter."""
    name = pl.col("name")
    names = plain.to_frame("name").with_row_index()
    names = names.with_columns(digits=name.str.replace_all(r"\D", ""))
    names = names.filter(pl.col("digits").is_duplicated())
    if names.is_empty():
        return []
    cuts = names.with_columns(cut=pl.int_ranges(name.str.len_chars() + 1)).explode("cut")
    rest = name.str.slice(0, pl.col("cut")) + name.str.slice(pl.col("cut") + 1)
    cuts = cuts.select("index", "digits", rest=rest, is_long=name.str.len_chars() > 3)
    cuts = cuts.filter(pl.col("is_long") | (pl.col("rest") == plain.gather(cuts["index"])))
    pairs = cuts.join(cuts, on=["digits", "rest"]).filter(pl.col("index") < pl.col("index_right"))
    return pairs.select("index", "index_right").unique().sort(pl.all()).rows()


def _is_slip(name: str, other: str) -> bool:
    """One letter is added, changed or swapped, and not in a word that numbers the two."""
    name, other = name.casefold(), other.casefold()
    if OSA.distance(name, other) != 1:
        return False
    differing = set(re.split(r"[\W\d_]+", name)) ^ set(re.split(r"[\W\d_]+", other))
    if all(not word or _SERIAL.fullmatch(word) for word in differing):
        return False
    return max(len(name), len(other)) >= _SHORTEST or sorted(name) == sorted(other)
