"""One side's ranked lists, from a row for each list or for each entry."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from interim.errors import InputError
from interim.market.priors import Floats, Indices, indices, require_listable
from interim_app.tables import headings
from interim_app.tables.cells import ERRORS, broken_cell, numbered, numbers_in
from interim_app.tables.detect import kinds
from interim_app.tables.detect.kinds import Names
from interim_app.tables.detect.proposal import ENTRIES, LISTS, Proposal
from interim_app.tables.headings import other
from interim_app.tables.inputs import ROWS
from interim_app.tables.readers import plausibility, unconfirmed
from interim_app.tables.readers.grid import with_plain_ranks
from interim_app.tables.readers.names import Spellings, renumbered
from interim_app.tables.readers.newest import replaced_rows
from interim_app.tables.sheet import BROKEN, MAX_FAULTS, Mask, quoted, refuse_all, warn

_VETO = re.compile(
    r"[-_*]{4,}$|\W*(do not|don.t|not to|not accept\w+)\b"
    r"|\W*(avoid|veto|exclude|reject|unacceptable|dnr)\w*(\W*$|\s*:)",
    re.I,
)


@dataclass(frozen=True)
class Lists:
    """Arrays run over the entries. Those of each list stand together, best first."""

    label: str
    side: str
    owners: list[str]
    names: list[str]
    owner: Indices
    name: Indices
    rank: Indices
    at: Callable[[int], str]  # an entry's file, row and column
    dropped: dict[str, int] = field(default_factory=dict)  # entries, by reason
    is_grid: bool = False


def read_lists(proposal: Proposal, spellings: Spellings) -> Lists:
    profile, side = proposal.profile, proposal.row_side
    cells = profile.body(proposal.choices)
    texts, content = numbered(cells["text"])
    pieces, _ = proposal.split(texts)
    row_of, column_of = cells["row"].to_numpy(), cells["column"].to_numpy()
    cell, piece = pieces.of_cells(content)
    require_listable(len(cell), profile.label)
    place_of_row = np.zeros(max(profile.rows, default=0) + 1, np.int32)
    place_of_row[profile.rows] = np.arange(len(profile.rows))
    place, name = place_of_row[row_of[cell]], pieces.name[piece]
    names, row_names = spellings.apply(pieces.names), spellings.apply(proposal.row_names)

    if len(set(map(str.casefold, row_names))) < len(set(row_names)):
        # She sent the form again, in capitals. The other files say which spelling is hers.
        roll = list(proposal.profile.known[side].exact.intersection(row_names))
        row_names = spellings.respell(side, row_names, roll, proposal.at_name)

    def at(entry: int) -> str:
        if proposal.request.is_keyed:
            return proposal.at_name(place[entry])
        return profile.cells.at(row_of[cell[entry]], column_of[cell[entry]])

    is_blank = _look_up(kinds.mean_no_choice(names, proposal.profile.known[other(side)]), name)
    has_entries = np.zeros(len(row_names), bool)
    has_entries[place[~is_blank] if is_blank.any() else place] = True
    _refuse_bad_names(proposal, has_entries, names, name, at)
    if proposal.shape == LISTS:
        turn_of = np.zeros(int(column_of.max(initial=0)) + 1, np.int32)
        for column, each in zip(proposal.choices, proposal.turns, strict=True):
            turn_of[column.number : column.number + 1] = each
        turn: Floats | Indices = turn_of[column_of][cell]
        replaced = replaced_rows(proposal, row_names)
    else:
        turns = _turns_of_entries(proposal, has_entries)
        turn, is_blank = turns[place], is_blank | ~np.isfinite(turns[place])
        row_names = _one_spelling_each(proposal, row_names, place, name, spellings)
        claims = turns.tolist() if proposal.number else []
        replaced = replaced_rows(proposal, row_names, claims)
    is_replaced = _look_up(replaced.tolist(), place) & ~is_blank
    dropped = {
        "blank or marked as no choice": int(np.count_nonzero(is_blank)),
        "replaced by a later list": int(np.count_nonzero(is_replaced)),
    }
    if any(dropped.values()):
        kept = ~is_blank & ~is_replaced
        cell, piece, place = cell[kept], piece[kept], place[kept]
        name, turn = name[kept], turn[kept]
    owners = {owner: k for k, owner in enumerate(dict.fromkeys(filter(None, row_names)))}
    if not owners:
        raise InputError(f"{profile.label}: no lists. Add one for each agent.")
    owner = indices([owners.get(each, 0) for each in row_names])[place]
    order, rank = _ranks(owner, turn, pieces.tier[piece])
    cell, place = cell[order], place[order]
    names, name = renumbered(names, name[order])
    plausibility.warn_of_totals(row_names, proposal.at_name)
    lists = Lists(profile.label, side, list(owners), names, owner[order], name, rank, at, dropped)
    _refuse_vetoes(lists, proposal.profile.known[other(side)])
    _warn_if_header_is_doubtful(proposal, lists)
    _warn_if_sheet_is_of_other_side(proposal)
    unconfirmed.check(proposal)
    return lists


def _look_up(flags: list[bool], places: Indices) -> Mask:
    """`flags[places]`, which takes no time in the usual file, where no flag is set."""
    return np.array(flags, bool)[places] if any(flags) else np.zeros(len(places), bool)


def _refuse_bad_names(
    proposal: Proposal, has_entries: Mask, names: list[str], name: Indices, at: Callable[[int], str]
) -> None:
    """Spreadsheets' errors, and rows that have entries but no owner."""

    def is_broken(text: str) -> bool:
        return text.startswith(BROKEN) or text in ERRORS

    messages = []
    for place, owner in enumerate(proposal.row_names):
        if is_broken(owner):
            messages.append(f"{proposal.at_name(place)}: {broken_cell(owner)}")
        elif not owner and has_entries[place]:
            messages.append(f"{proposal.at_name(place)}: this list has no name. Add it.")
    bad = np.flatnonzero(_look_up([is_broken(each) for each in names], name))
    entries = [f"{at(entry)}: {broken_cell(names[name[entry]])}" for entry in bad[:MAX_FAULTS]]
    refuse_all(messages + entries, len(messages) + len(bad))


def _turns_of_entries(proposal: Proposal, has_entries: Mask) -> Floats:
    """By row, a number that is lower for a better entry."""
    if proposal.number is None:
        return np.arange(len(proposal.row_names), dtype=float)
    heading = proposal.number.heading or str(proposal.number.number)
    sheet = proposal.profile.sheet({heading: proposal.number})
    if not all(map(kinds.is_number, proposal.number.cells)):
        sheet = with_plain_ranks(sheet, are_labels=False)
    (numbers,) = numbers_in(sheet, [heading])
    is_missing = np.isnan(numbers) & has_entries
    sheet.refuse_where(is_missing, heading, "the cell is blank. Fill it in, or delete the row.")
    if not headings.is_rank_or_score(heading):
        lengths = Counter(proposal.row_names)
        if np.any(numbers > [lengths[name] for name in proposal.row_names]):
            warn(
                f"{sheet.label}: {proposal.number} is read as ranks, but its numbers do not run "
                "1, 2, 3. Head it score if higher is better, and else rank."
            )
    return -numbers if proposal.are_scores else numbers


def _one_spelling_each(
    proposal: Proposal, row_names: list[str], place: Indices, name: Indices, spellings: Spellings
) -> list[str]:
    """An owner who has several rows may have been typed in capitals in one."""
    owners, owner = renumbered(row_names, indices(np.arange(len(row_names))))
    side, label = proposal.row_side, proposal.profile.label
    meant = spellings.merge_cases(side, label, owners, owner[place], name)
    return [meant[k] for k in owner]


def _ranks(owner: Indices, turn: np.ndarray, tier: Indices) -> tuple[np.ndarray | slice, Indices]:
    """The order that puts each list best first, and then each entry's rank, with no gaps."""
    order: np.ndarray | slice = slice(None)
    same_owner = owner[1:] == owner[:-1]
    if np.any(owner[1:] < owner[:-1]) or np.any(same_owner & (turn[1:] < turn[:-1])):
        keys = pl.DataFrame({"owner": owner, "turn": turn})
        in_order = pl.arg_sort_by("owner", "turn", maintain_order=True)
        order = keys.select(in_order).to_series().to_numpy()
        owner, turn, tier = owner[order], turn[order], tier[order]
        same_owner = owner[1:] == owner[:-1]
    step = np.ones(len(owner), np.int32)
    step[1:] = (turn[1:] != turn[:-1]) | (tier[1:] != tier[:-1]) | ~same_owner
    count = np.cumsum(step, dtype=np.int32)
    firsts = np.flatnonzero(np.append(len(owner) > 0, ~same_owner))
    return order, count - np.repeat(count[firsts] - 1, np.diff(firsts, append=len(owner)))


def _refuse_vetoes(lists: Lists, partners: Names) -> None:
    """A line such as "Do not rank:" is no name, and changes the meaning of what follows it."""

    def is_heading(name: str) -> bool:
        _, colon, rest = name.partition(":")
        introduces = bool(colon) and (not rest or rest.strip() in partners)
        return (introduces or bool(_VETO.match(name))) and name not in partners

    for entry in np.flatnonzero(_look_up(list(map(is_heading, lists.names)), lists.name)[:-1]):
        if (
            lists.owner[entry + 1] == lists.owner[entry]
            and lists.name[entry + 1] != lists.name[entry]
        ):
            line, after = (quoted(lists.names[k]) for k in lists.name[entry : entry + 2])
            raise InputError(
                f"{lists.at(int(entry))}: {line} is no name, and {after} after it would count as a "
                "choice. Delete that line, and any names that should not be ranked."
            )


def _warn_if_sheet_is_of_other_side(proposal: Proposal) -> None:
    """A title such as "Student rankings" may mean the lists by them, or the lists of them."""
    page, side, names = proposal.profile.cells.page, proposal.row_side, proposal.names[0]
    if headings.is_titled(page.title, side) and headings.is_titled(names.heading, other(side)):
        warn(
            f"{page.label}: read as the {side}s' lists, though its names are headed {names}. "
            "If the sides are swapped, give each its sheet as FILE#SHEET."
        )


def _warn_if_header_is_doubtful(proposal: Proposal, lists: Lists) -> None:
    request, side = proposal.request, lists.side
    is_told = request.layout or request.is_keyed or request.header is not None
    if is_told or not len(lists.name):
        return
    if not proposal.profile.header and all(map(kinds.is_number, lists.owners + lists.names)):
        rest = "an entry and its rank" if proposal.shape == ENTRIES else "the list"
        warn(
            f"{lists.label}: the ids are numbers and there is no header, so the first of each "
            f"{proposal.layout[:-1]} is taken for the {side}, and the rest for {rest}. Pass "
            f"--{side}-layout {proposal.layout} to confirm."
        )
    elif not proposal.profile.known[side] and proposal.layout == ROWS and len(lists.owners) > 2:
        is_shared = (np.bincount(lists.name) > 1)[lists.name]
        first, rest_share = is_shared[lists.owner == 0], is_shared[lists.owner > 0]
        if len(first) and not first.any() and rest_share.sum() > 0.9 * len(rest_share):
            warn(
                f"{lists.label}: the first row is read as the list of {quoted(lists.owners[0])}, "
                f"but nobody shares a choice with it. If it is a header, pass "
                f"--{side}-header {proposal.profile.rows[0]}."
            )
