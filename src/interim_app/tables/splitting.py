"""The names inside one cell: a whole list, or several that are tied."""

import ast
import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from interim.market.priors import Indices, Offsets, indices, offsets
from interim_app.tables.cells import numbered
from interim_app.tables.formats.objects import cell_text
from interim_app.tables.kinds import KnownNames, is_number

Tiers = list[Any]  # a name, or a list of tied names, for each place in a list

_SEPARATORS = "\n;|>,"
_BRACKETED = re.compile(r"\[.*\]|\(.*\)|\{.*\}", re.DOTALL)
_ANY_MARK = re.compile(r"[\n;|>,=/\[\](){}\"']")


@dataclass(frozen=True)
class Pieces:
    """Several lists end to end. List k runs from `start[k]` to `start[k + 1]`."""

    names: list[str]
    start: Offsets
    name: Indices
    tier: Indices  # from 0 in each list, and equal where names are tied

    @classmethod
    def of(cls, lists: Sequence[Tiers]) -> "Pieces":
        flat: list[str] = []
        lengths = []
        tied: list[int] = []  # the places of names that tie with the one before
        for tiers in lists:
            before = len(flat)
            if set(map(type, tiers)) <= {str}:
                flat += tiers
            else:
                for tier in tiers:
                    group = tier if isinstance(tier, list | tuple | set) else [tier]
                    tied += range(len(flat) + 1, len(flat) + len(group))
                    flat += map(cell_text, sorted(group) if isinstance(group, set) else group)
            lengths.append(len(flat) - before)
        start, step = offsets(indices(lengths)), np.ones(len(flat), np.int32)
        step[tied] = 0
        tier = offsets(step)
        tier = tier[1:] - np.repeat(tier[start[:-1]], lengths) - 1
        names, name = numbered(pl.Series(flat, dtype=pl.String))
        return cls(names, start, name, indices(tier))

    def of_cells(self, content: Indices) -> tuple[Indices, Indices]:
        """Each entry's cell and piece, given the number of the list that is in each cell."""
        lengths = indices(np.diff(self.start))[content]
        cell, piece = np.arange(len(content), dtype=np.int32), indices(self.start)[content]
        if np.any(lengths != 1):
            cell = np.repeat(cell, lengths)
            piece = indices((piece - np.cumsum(lengths) + lengths)[cell] + np.arange(len(cell)))
        return cell, piece


def words_of(cells: Sequence[str]) -> set[str]:
    """The cells, and whatever names some of them may hold."""
    composite = [cell for cell in cells if _ANY_MARK.search(cell)][:2000]
    words = set(_ANY_MARK.split("\n".join(composite)))
    return {*cells, *map(str.strip, words)} - {""}


def split_cells(cells: Sequence[str], known: KnownNames, separator: str | None) -> Pieces:
    """The names in cells that each hold a list, or with no separator one place in a list."""
    if separator is not None:
        with_marks = {name for name in known.folded if separator.strip() and separator in name}
        lists = (_split(cell, separator, known, with_marks) for cell in cells)
        return Pieces.of(list(lists))
    if not _ANY_MARK.search(" ".join(cells)):  # as is usual, each cell is one name
        start = offsets(np.ones(len(cells), np.int32))
        return Pieces(list(cells), start, indices(start[:-1]), np.zeros(len(cells), np.int32))
    known = KnownNames.union(
        [known, KnownNames(cell for cell in cells if not _ANY_MARK.search(cell))]
    )
    tiers = (_split_tie(cell, known) for cell in cells)
    return Pieces.of([tier if len(tier) == 1 else [tier] for tier in tiers])


def separator_in(cells: Sequence[str], known: KnownNames) -> str:
    """The mark that parts the names in cells that each hold a list, if any."""
    unknown = [cell for cell in cells if cell not in known]
    separator = next((mark for mark in _SEPARATORS if any(mark in cell for cell in unknown)), "")
    if not separator and any(" " in cell for cell in unknown):
        words = {word.strip("[](){}") for cell in unknown for word in cell.split()} - {"="}
        if all(word in known or is_number(word) for word in words) or _are_shuffled(unknown):
            separator = " "
    return separator


def _are_shuffled(cells: Sequence[str]) -> bool:
    """Whether most words both start a cell and come later in one, as those of names do not."""
    rows = [cell.split() for cell in cells if cell.strip()]
    first, later = {row[0] for row in rows}, {word for row in rows for word in row[1:]}
    return 2 * len(first & later) > len(first | later)


def _parsed_list(cell: str) -> Tiers | None:
    """A list of quoted names, as JSON or Python writes it."""
    if cell.startswith("[") and re.search("[\"']", cell):
        for parse in json.loads, ast.literal_eval:
            with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                if isinstance(tiers := parse(cell), list):
                    cell_text(tiers).encode()  # an escape can spell half a character
                    return tiers
    return None


def _split(cell: str, separator: str, known: KnownNames, with_marks: set[str]) -> Tiers:
    """`with_marks` are the known names that have the separator in them, in lower case."""
    if cell in known:
        return [cell]
    if cell.startswith("[") and cell.endswith("]"):
        if (tiers := _parsed_list(cell)) is not None:
            return tiers
        if not re.match(r"\[[^[]*\].*\S", cell):  # the first bracket closes last
            cell = cell[1:-1]
    mark = re.escape(separator or "\0")
    if re.match(r"1[.)] ", cell):  # as in "1. Kiln; 2. Loom"
        cell = re.sub(rf"(^|{mark})\s*\d+[.)] ", r"\1", cell)
    if not any(sign in cell for sign in "=([{"):
        return _rejoined(
            list(filter(str.strip, cell.split(separator or "\0"))), separator, with_marks
        )
    parts = re.findall(
        rf"\s*([(\[{{](?:[^()\[\]{{}}]|\([^()]*\))*+[)\]}}](?=\s*(?:{mark}|$))|[^{mark}]+)",
        re.sub(" *= *", "=", cell) if separator == " " else cell,
    )
    parts = _rejoined(list(filter(str.strip, parts)), separator, with_marks)
    return [_split_tie(part.strip(), known, separator) for part in parts]


def _rejoined(parts: list[str], separator: str, with_marks: set[str]) -> list[str]:
    """With a known name such as "Lee, Ann" whole again."""
    if not with_marks:
        return parts
    longest = 1 + max(name.count(separator) for name in with_marks)
    whole: list[str] = []
    start = 0
    while start < len(parts):
        stop, name = start + 1, parts[start]
        for end in range(start + 2, start + longest + 1):
            for joint in separator, f"{separator} ":
                joined = joint.join(map(str.strip, parts[start:end]))
                if joined.casefold() in with_marks:
                    stop, name = end, joined
        whole.append(name)
        start = stop
    return whole


def _is_id(part: str) -> bool:
    """In a tie, 101 102 is two numbers."""
    return is_number(part) and " " not in part


def _split_tie(cell: str, known: KnownNames, separator: str = "") -> list[str]:
    """The names in a cell that stands for one place in a list."""
    if not _ANY_MARK.search(cell) or cell in known:
        return [cell]
    bracketed = bool(_BRACKETED.fullmatch(cell))
    if (names := _parsed_list(cell)) is not None:
        return list(map(cell_text, names))
    inside = cell[1:-1] if bracketed else cell
    # Commas and slashes also occur within names, so they part only names that are known.
    for marks in r"[\n;|=,/]", r"[\s;|=,]":
        parts = [part.strip() for part in re.split(marks, inside) if part.strip()]
        if all(part in known or (bracketed and _is_id(part)) for part in parts):
            return parts
    marks = f"[;|=,{re.escape(separator)}]" if bracketed else "[;|=]"
    return [part for part in re.split(marks, inside) if part.strip()]
