"""What a call is told about its files. Each keyword sets a field of some Mapping."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from interim.errors import InputError, require_choice
from interim.files import write_atomically
from interim_app.notes import Notes, Remedy, refusal
from interim_app.tables.formats.sources import split_sheet
from interim_app.tables.headings import APPLICANT, NAME_COLUMNS, POSITION
from interim_app.tables.mapping import (
    ANSWERS,
    ARGUMENTS,
    FIELDS,
    LOW,
    SEATS,
    Mapping,
    Mappings,
    from_json,
    load_mappings,
    to_json,
)
from interim_app.tables.sheet import Source

OWNERS = (*NAME_COLUMNS, SEATS)  # each keyword for one file starts with one of these
_FOR_ALL_FILES = ("sheet", "encoding", "unacceptable", "indifferent_if_empty", *ANSWERS)
_OWN_FIELDS = [name for name in FIELDS if name not in ("indifferent_if_empty", *ANSWERS)]
_OWN_KEYWORDS = {f"{owner}_{name}": (owner, name) for owner in OWNERS for name in _OWN_FIELDS}
_OWN_KEYWORDS["seats_column"] = _OWN_KEYWORDS.pop("seats_seats")
KEYWORDS = (*_OWN_KEYWORDS, *_FOR_ALL_FILES, "ranks", "mapping", "save_mapping", "strict")


def owner_of(argument: str) -> str:
    return argument.partition("_")[0]


def side_of(argument: str) -> str:
    return APPLICANT if owner_of(argument) == APPLICANT else POSITION


def field_of(keyword: str) -> tuple[str, str] | None:
    """The owner and the field that a keyword sets, unless it is for all the files."""
    return _OWN_KEYWORDS.get(keyword)


def remedy(argument: str, when: str, **fields: Any) -> Remedy:
    """One that sets fields of that input's Mapping."""
    keywords = {pair: keyword for keyword, pair in _OWN_KEYWORDS.items()}
    return Remedy(when, {keywords[owner_of(argument), name]: fields[name] for name in fields})


@dataclass(frozen=True)
class Inputs:
    """`interim.match` describes the keywords."""

    sources: dict[str, Source] = field(default_factory=dict)  # by argument
    keywords: dict[str, Any] = field(default_factory=dict)  # those that are set
    saved: Mappings = field(default_factory=dict)

    @classmethod
    def parse(cls, given: dict[str, Any]) -> "Inputs":
        for name in given:
            if name not in (*ARGUMENTS, *KEYWORDS):
                require_choice("argument", name, (*ARGUMENTS, *KEYWORDS))
        given = {name: each for name, each in given.items() if each is not None}
        sources = {name: given.pop(name) for name in ARGUMENTS if name in given}
        keywords = {name: each for name, each in given.items() if each is not False}
        saved = load_mappings(keywords["mapping"]) if "mapping" in keywords else {}
        inputs = cls(sources, keywords, saved)
        for owner in OWNERS:
            inputs._flagged(owner)  # which checks them
        return inputs

    @property
    def ranks(self) -> bool:
        return bool(self.keywords.get("ranks"))

    @property
    def preferences(self) -> list[str]:
        """The arguments that hold lists or a matrix."""
        return [name for name in ARGUMENTS if name in self.sources and name != SEATS]

    def answers(self, name: str) -> tuple[tuple[str, str], ...]:
        """One of the ANSWERS, from the keyword and from every Mapping."""
        mappings = *self.saved.values(), self._flagged(APPLICANT)
        return tuple(dict.fromkeys(pair for each in mappings for pair in getattr(each, name) or ()))

    def mapping_of(self, argument: str) -> Mapping:
        """What was given for one input. Keywords go before a saved Mapping."""
        flagged = self._flagged(owner_of(argument))
        if self.is_told_by_ranks(argument):
            flagged = flagged.giving(best=LOW)
        given = flagged.over(self.saved.get(argument, Mapping()))
        return replace(given, same_names=None, different_names=None)

    def is_told_by_ranks(self, argument: str) -> bool:
        """That keyword does not say which of the files it is meant for."""
        has_own = f"{owner_of(argument)}_best" in self.keywords
        return self.ranks and argument != SEATS and not has_own

    def _flagged(self, owner: str) -> Mapping:
        shared = ("encoding", *ANSWERS) if owner == SEATS else _FOR_ALL_FILES
        stated = {name: self.keywords[name] for name in shared if name in self.keywords}
        if "indifferent_if_empty" in stated:
            stated["indifferent_if_empty"] = bool(stated["indifferent_if_empty"])
        if "sheet" in stated:
            stated["sheet"] = str(stated["sheet"])
        for keyword, value in self.keywords.items():
            whose, name = field_of(keyword) or ("", "")
            is_beside_lists = keyword == "seats_column" and SEATS not in self.sources
            if whose == owner or (is_beside_lists and owner == POSITION):
                stated[name] = value
        # As a keyword, an empty list of these columns says nothing.
        for name in "names", "choices":
            if isinstance(stated.get(name), list | tuple) and not stated[name]:
                del stated[name]
        return Mapping(**stated)

    def only_for_sides(self) -> list[str]:
        """The arguments and keywords that mean nothing for a pairs table."""
        shared = ("ranks", "sheet", "encoding", "strict", "mapping", "save_mapping")
        given = [*self.sources, *self.keywords]
        return [name for name in given if name not in shared and owner_of(name) != SEATS]

    def save(self, mappings: Mappings, notes: Notes | None = None) -> None:
        """Write them where `save_mapping` says, if it does."""
        if "save_mapping" not in self.keywords:
            return
        path = Path(self.keywords["save_mapping"])
        files = [each for each in self.sources.values() if isinstance(each, str | os.PathLike)]
        if any(split_sheet(each)[0].resolve() == path.resolve() for each in files):
            raise refusal("is-input", str(path), "is an input. Save the mapping under a new name.")
        try:
            if path.exists() and path.stat().st_size:
                earlier = from_json(path.read_bytes())
                if self.saved:  # it is being brought up to date, perhaps for some inputs only
                    mappings = earlier | mappings
            write_atomically(path, to_json(mappings).encode())
        except InputError:
            problem = "is there, and is not a mapping. Save the mapping under a new name."
            raise refusal("is-input", str(path), problem) from None
        except OSError as error:
            raise refusal("unwritable", str(path), f"cannot be written: {error.strerror}") from None
        (notes or Notes(aloud=True)).say("saved", str(path), "written, with how each file was read")
