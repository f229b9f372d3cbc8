"""Signs of a misread where no other file names the partners, so that any cell passes for one."""

import re
from collections import Counter
from itertools import compress

import numpy as np

from interim.errors import InputError
from interim_app.tables import headings
from interim_app.tables.detect import kinds, roles
from interim_app.tables.detect.header import POSSIBLE
from interim_app.tables.detect.kinds import Names
from interim_app.tables.detect.proposal import GRID, LISTS, Proposal
from interim_app.tables.headings import other
from interim_app.tables.inputs import COLUMNS, ROWS
from interim_app.tables.sheet import listing, quoted, warn

_CODE = re.compile(r"""^[{}]|\[["']|</\w+>""")
_RANK_IN_NAME = re.compile(r"^[1-9]\d?($|[.)] )|\(\d\d?\)$| \d\) .*")
_END_OF_OWNER = re.compile(r": | -+>? |->| = ")


def check(proposal: Proposal) -> None:
    profile, request, side = proposal.profile, proposal.request, proposal.request.side
    if profile.known[other(side)]:
        return
    if proposal.shape == LISTS and not (request.layout or request.names or request.is_keyed):
        _warn_if_read_across(proposal)
    if proposal.shape == GRID:
        sign = _several_questions(proposal) or _column_without_ranks(proposal)
    else:
        if not (proposal.is_plain or request.choices):
            _refuse_code(proposal)
        signs = [_uncut_owners, _owners_in_lists, _numbers_among_names]
        if proposal.shape == LISTS:
            signs += [_filler, _column_apart, _labels_of_a_grid]
        sign = next(filter(None, (look(proposal) for look in signs)), "")
    if sign and not request.choices:
        warn(f"{profile.label}: {sign} To confirm or change its columns, use --{side}-choices.")
    elif proposal.shape == LISTS and all(column.is_numeric for column in proposal.choices):
        if not request.layout and (sign := _labels_of_a_grid(proposal)):
            warn(f"{profile.label}: {sign} If they are ids, pass --{side}-layout {ROWS}.")


def _warn_if_read_across(proposal: Proposal) -> None:
    """Where choices are numbers, a line of them passes for owners whose names are numbers too."""
    profile, side, owners = proposal.profile, proposal.row_side, proposal.names[0].cells
    choices = proposal.sample[0].names
    if profile.certainty > POSSIBLE or 2 * sum(map(kinds.has_letters, choices)) > len(choices):
        return
    has_words_above = bool(profile.header) and not any(map(kinds.has_letters, owners))
    if has_words_above or proposal.has_mixed_names:
        across = COLUMNS if proposal.layout == ROWS else ROWS
        warn(
            f"{profile.label}: {listing(owners, 3)} are read as {side}s. If they are choices, "
            f"pass --{side}-layout {across}, and otherwise --{side}-layout {proposal.layout}."
        )


def _refuse_code(proposal: Proposal) -> None:
    """Source code, HTML or nested objects, cut at their commas."""
    names = [*proposal.names[0].cells, *proposal.sample[0].names]
    code = list(filter(_CODE.search, names))
    if len(code) > 1:
        raise InputError(
            f"{proposal.profile.label}: {quoted(code[0])} is markup or code, and not a name. "
            'Write each list as `Ann,Kiln,Loom`, or in JSON as {"Ann": ["Kiln", "Loom"]}.'
        )


def _owners_in_lists(proposal: Proposal) -> str:
    """The two sides may share ids, but hardly most of their names."""
    chosen = proposal.agents[other(proposal.row_side)]
    owners = list(dict.fromkeys(proposal.names[0].cells))
    both = [name for name in owners if name in chosen and not re.search(r"\d|^.$", name)]
    if len(both) < 2 or 2 * len(both) <= len(owners):
        return ""
    return f"{listing(both, 3)} are read as names on both sides. Give each side a file of its own."


def _uncut_owners(proposal: Proposal) -> str:
    """As in `Ann - Kiln, Loom`, where the first comma comes after the first choice."""
    chosen, owners = Names(proposal.sample[0].names), proposal.names[0].cells
    cut = [parts for parts in map(_END_OF_OWNER.split, owners) if len(parts) > 1]
    if 2 * len(cut) <= len(owners) or not any(parts[-1].strip() in chosen for parts in cut):
        return ""
    return f"names such as {quoted(owners[0])} seem to end in a choice. Write `Ann: Kiln, Loom`."


def _numbers_among_names(proposal: Proposal) -> str:
    """Ranks or scores that were written beside the names, or into them."""
    names = [name for name in proposal.sample[0].names if name not in ("0", "-1")]
    stems = Counter(_RANK_IN_NAME.sub("", name).strip() for name in set(names))
    numbered = [name for name in names if _RANK_IN_NAME.search(name)]
    repeated = [stem for stem, count in stems.items() if count > 1]
    has_words = sum(map(kinds.has_letters, stems)) > 1
    if has_words and ("" in repeated or len(repeated) > 1):
        return f"{listing(numbered, 3)} are read as names, though their numbers may be ranks."
    return ""


def _filler(proposal: Proposal) -> str:
    """A word that lists repeat, as they would "and", or whatever pads them to one length."""
    cells = [(row, cell) for column in proposal.choices for row, cell in column.by_row.items()]
    pieces, _ = proposal.split([cell for _, cell in cells])
    rows = np.repeat([row for row, _ in cells], np.diff(pieces.start))
    entries = Counter(zip(rows.tolist(), pieces.name.tolist(), strict=True))
    repeats = Counter(pieces.names[name] for (_, name), count in entries.items() if count > 1)
    lists = Counter(pieces.names[name] for _, name in entries)
    blanks = set(compress(pieces.names, kinds.mean_no_choice(pieces.names, Names())))
    for name, count in repeats.items():
        if name not in blanks and (count > 1 or len(repeats) > 1) and 2 * count >= lists[name]:
            return f"{quoted(name)} is read as a name, though lists repeat it."
    return ""


def _column_apart(proposal: Proposal) -> str:
    """Columns of choices draw on the same names, unlike one of surnames, ids or addresses."""
    uses = Counter(word for column in proposal.choices for word in column.words)
    shared = {word for word, count in uses.items() if count > 1}
    for column in proposal.choices if 2 * len(proposal.profile.rows) > len(shared) > 1 else ():
        is_apart = len(column.words) > len(shared) and shared.isdisjoint(column.words)
        if is_apart and not headings.is_choice(column.heading):
            return f"{column} is read as choices, though no other has {quoted(column.cells[0])}."
    return ""


def _labels_of_a_grid(proposal: Proposal) -> str:
    """The headings may be the partners, and the cells a scale such as high, medium and low."""
    columns = [column for column in proposal.choices if column.kind != kinds.EMPTY]
    titles = [headings.item_in(each.heading) or each.heading for each in columns if each.heading]
    if len(titles) < 2 or any(map(headings.is_choice, titles)) or roles.are_of_one_family(titles):
        return ""
    if len(proposal.sample[0].names) > 2 * len(titles):  # too many to be the labels of a scale
        return ""
    cells = listing(proposal.sample[0].names, 3)
    return (
        f"{cells} are read as {other(proposal.row_side)}s. If {listing(titles, 3)} are, "
        "write their ranks as numbers, and pass --ranks."
    )


def _several_questions(proposal: Proposal) -> str:
    """A form heads each column with its question, as in "Rank the sites [Kiln]"."""
    titles = [column.heading for column in proposal.choices]
    if not all(map(headings.item_in, titles)):
        return ""
    questions = {title.rpartition(headings.item_in(title))[0].strip("[- "): 0 for title in titles}
    if len(questions) == 1:
        return ""
    return f"the questions {listing(list(questions))} are read as one ranking."


def _column_without_ranks(proposal: Proposal) -> str:
    """One of ids or grades, beside columns that hold only places in a list."""
    longest = max(len(proposal.choices), len(proposal.profile.rows))

    def is_place(cell: str) -> bool:
        whole = kinds.as_id(cell).removesuffix(".5").removesuffix(",5")
        return not re.fullmatch(r"[\d.,]+", cell) or (whole.isdecimal() and int(whole) <= longest)

    odd = [
        column
        for column in proposal.choices
        if 2 * sum(map(is_place, column.cells)) < len(column.cells)
        or headings.key(column.heading) in ("year", "age", "semester")
    ]
    if not odd or 2 * len(odd) > len(proposal.choices):
        return ""
    return f"{odd[0]} is read as a name, though {quoted(odd[0].cells[0])} is unlike a rank."
