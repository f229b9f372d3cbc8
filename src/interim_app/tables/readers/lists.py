"""One side's ranked lists, from a row for each list or for each entry."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from interim.market.priors import Floats, Indices, indices, require_listable
from interim_app.notes import Notes, Place, refusal
from interim_app.tables import headings, kinds, plausibility
from interim_app.tables.cells import ERRORS, broken_cell, fault_in_name, numbered, numbers_in
from interim_app.tables.formats.limits import MAX_NAME_LENGTH
from interim_app.tables.headings import other
from interim_app.tables.inputs import remedy
from interim_app.tables.kinds import Known, KnownNames
from interim_app.tables.mapped import MappedTable
from interim_app.tables.mapping import BLANK, HIGH, LIST_SEPARATORS, LISTS
from interim_app.tables.readers.grid import with_plain_ranks
from interim_app.tables.readers.names import Spellings, renumbered
from interim_app.tables.readers.newest import replaced_rows
from interim_app.tables.readers.owners import senders
from interim_app.tables.sheet import BROKEN, MAX_FAULTS, Mask, quoted, refuse_all
from interim_app.tables.splitting import split_cells

_VETO = re.compile(
    r"[-_*]{4,}$|\W*(do not|don.t|not to|not accept\w+)\b"
    r"|\W*(avoid|veto|exclude|reject|unacceptable|dnr)\w*(\W*$|\s*:)",
    re.I,
)


@dataclass(frozen=True)
class Lists:
    """Arrays run over the entries. Those of each list stand together, best first."""

    argument: str
    label: str
    side: str
    owners: list[str]
    names: list[str]
    owner: Indices
    name: Indices
    rank: Indices
    at: Callable[[int], Place]  # an entry's file, row and column
    dropped: dict[str, int] = field(default_factory=dict)  # entries, by reason
    is_grid: bool = False

    def by_owner(self) -> list[list[list[str]]]:
        """Each one's partners, best first, in groups that tie. A repeat is left out."""
        tiers: list[dict[int, list[str]]] = [defaultdict(list) for _ in self.owners]
        order = np.argsort(self.rank, kind="stable")
        entries = zip(
            *(each[order].tolist() for each in (self.owner, self.name, self.rank)), strict=True
        )
        seen = set()
        for owner, name, rank in entries:
            if (owner, name) not in seen:
                seen.add((owner, name))
                tiers[owner][rank].append(self.names[name])
        return [list(each.values()) for each in tiers]


def read_lists(table: MappedTable, known: Known, spellings: Spellings, notes: Notes) -> Lists:
    """`known` has the names in the other files."""
    block, side, mapping = table.block, table.row_side, table.mapping
    partners = known[other(side)]
    cells = block.body(table.columns("choices"))
    texts, content = numbered(cells["text"])
    pieces = split_cells(texts, partners, LIST_SEPARATORS.get(mapping.list_separator or ""))
    row_of, column_of = cells["row"].to_numpy(), cells["column"].to_numpy()
    cell, piece = pieces.of_cells(content)
    require_listable(len(cell), table.label)
    place_of_row = np.zeros(max(block.rows, default=0) + 1, np.int32)
    place_of_row[block.rows] = np.arange(len(block.rows))
    place, name = place_of_row[row_of[cell]], pieces.name[piece]
    names, row_names = spellings.apply(pieces.names), senders(table, spellings)

    if len(set(map(str.casefold, row_names))) < len(set(row_names)):
        # She sent the form again, in capitals. The other files say which spelling is hers.
        roll = list(known[side].exact.intersection(row_names))
        row_names = spellings.respell(side, row_names, roll, table.at_name)

    def at(entry: int) -> Place:
        if table.cells.is_keyed:
            return table.at_name(place[entry])
        return block.cells.at(row_of[cell[entry]], column_of[cell[entry]])

    is_blank = _look_up(kinds.mean_no_choice(names, partners), name)
    has_entries = np.zeros(len(row_names), bool)
    has_entries[place[~is_blank] if is_blank.any() else place] = True
    _refuse_bad_names(table, has_entries, names, name, at)
    if mapping.shape == LISTS:
        turn_of = np.zeros(int(column_of.max(initial=0)) + 1, np.int32)
        for each, tier in enumerate(block.find_tiers(mapping.choices)):
            for column in tier:
                turn_of[column.number : column.number + 1] = each
        turn: Floats | Indices = turn_of[column_of][cell]
        replaced = replaced_rows(table, row_names, notes=notes)
    else:
        turns = _turns_of_entries(table, has_entries, notes)
        turn, is_blank = turns[place], is_blank | ~np.isfinite(turns[place])
        row_names = _one_spelling_each(table, row_names, place, name, spellings)
        claims = turns.tolist() if mapping.number else block.first_filled(table.columns("choices"))
        replaced = replaced_rows(table, row_names, claims, notes=notes)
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
        raise refusal("empty", table.label, "no lists. Add a row for each.")
    owner = indices([owners.get(each, 0) for each in row_names])[place]
    order, rank = _ranks(owner, turn, pieces.tier[piece])
    cell, place = cell[order], place[order]
    names, name = renumbered(names, name[order])
    names, name = spellings.in_each_list(list(owners), names, owner[order], name)
    for total in () if mapping.gives("skip_rows") else dict.fromkeys(headings.totals(row_names)):
        row = row_names.index(total)
        leave_out = remedy(table.argument, "To leave it out", skip_rows=[block.rows[row]])
        plausibility.doubt_total(table.at_name(row), total, notes, leave_out)
    entries = owner[order], name, rank
    lists = Lists(table.argument, table.label, side, list(owners), names, *entries, at, dropped)
    _refuse_vetoes(lists, partners)
    return lists


def _look_up(flags: list[bool], places: Indices) -> Mask:
    """`flags[places]`, which takes no time in the usual file, where no flag is set."""
    return np.array(flags, bool)[places] if any(flags) else np.zeros(len(places), bool)


def _refuse_bad_names(
    table: MappedTable,
    has_entries: Mask,
    names: list[str],
    name: Indices,
    at: Callable[[int], Place],
) -> None:
    """Spreadsheets' errors, names past the limit, and rows that have entries but no owner."""

    def faults_in(texts: list[str]) -> dict[str, str]:
        odd = (text for text in texts if text[:1] in (BROKEN, "#") or len(text) > MAX_NAME_LENGTH)
        found = {text: broken_cell(text) if text in ERRORS else fault_in_name(text) for text in odd}
        return {text: fault for text, fault in found.items() if fault}

    of_owners, of_names = faults_in(table.row_names), faults_in(names)
    faults = [
        (table.at_name(place), of_owners.get(owner, "this list has no name. Add it."))
        for place, owner in enumerate(table.row_names)
        if owner in of_owners or (not owner and has_entries[place])
    ]
    bad = np.flatnonzero(_look_up([each in of_names for each in names], name))
    entries = [(at(entry), of_names[names[name[entry]]]) for entry in bad[:MAX_FAULTS]]
    refuse_all(faults + entries, len(faults) + len(bad))


def _turns_of_entries(table: MappedTable, has_entries: Mask, notes: Notes) -> Floats:
    """By row, a number that is lower for a better entry, and not finite for one ruled out."""
    column, unacceptable = table.column("number"), table.mapping.unacceptable
    if column is None:
        return np.arange(len(table.row_names), dtype=float)
    heading = column.heading or str(column.number)
    sheet = replace(table.block.sheet({heading: column}), notes=notes)
    if not all(map(kinds.is_number, column.cells)):
        sheet = with_plain_ranks(sheet, are_labels=False)
    (numbers,) = numbers_in(sheet, [heading])
    is_missing = np.isnan(numbers) & has_entries & (unacceptable != BLANK)
    sheet.refuse_where(is_missing, heading, "the cell is blank. Fill it in, or delete the row.")
    if unacceptable not in (None, BLANK):
        numbers = np.where(numbers == float(unacceptable), np.nan, numbers)
    return -numbers if table.mapping.best == HIGH else numbers


def _one_spelling_each(
    table: MappedTable, row_names: list[str], place: Indices, name: Indices, spellings: Spellings
) -> list[str]:
    """An owner who has several rows may have been typed in capitals in one."""
    owners, owner = renumbered(row_names, indices(np.arange(len(row_names))))
    side, label = table.row_side, table.label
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


def _refuse_vetoes(lists: Lists, partners: KnownNames) -> None:
    """A line such as "Do not rank:" is no name, and changes the meaning of what follows it."""

    def is_heading(name: str) -> bool:
        if name in partners.exact:
            return False
        _, colon, rest = name.partition(":")
        introduces = bool(colon) and (not rest or rest.strip() in partners)
        return (introduces or bool(_VETO.match(name))) and name not in partners

    for entry in np.flatnonzero(_look_up(list(map(is_heading, lists.names)), lists.name)[:-1]):
        if (
            lists.owner[entry + 1] == lists.owner[entry]
            and lists.name[entry + 1] != lists.name[entry]
        ):
            line, after = (quoted(lists.names[k]) for k in lists.name[entry : entry + 2])
            raise refusal(
                "veto",
                lists.at(int(entry)),
                f"{line} is no name, and {after} after it would count as a "
                "choice. Delete that line, and any names that should not be ranked.",
            )
