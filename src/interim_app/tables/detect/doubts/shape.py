"""Doubts of what each row is."""

import re
from collections import defaultdict

from interim_app.notes import Remedy
from interim_app.tables import headings, kinds
from interim_app.tables.detect import roles
from interim_app.tables.detect.doubts.evidence import (
    Doubt,
)
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.detect.unread import SEVERAL_PLACES
from interim_app.tables.headings import other
from interim_app.tables.mapping import ENTRIES, GRID, LISTS, ROWS
from interim_app.tables.sheet import listing


def several_rows_each(one: Proposal) -> Doubt:
    """Some people send a form twice. If most do, the rows may be something else."""
    if len(set(one.row_names)) == len(one.row_names):
        return None
    rows = defaultdict(list)
    for row, name in zip(one.profile.rows, one.row_names, strict=True):
        rows[name].append(row)
    repeated = [each for name, each in rows.items() if name and len(each) > 1]
    if len(repeated) < 2 or 2 * len(repeated) < len(rows):
        return None
    reason = "most names have several rows, of which only the last counts."
    for column in one.unread:
        is_label = column.kind in (kinds.WORDS, kinds.WHOLE) and len({*column.cells}) <= len(rows)
        differs = all(len({column.by_row.get(row) for row in each}) > 1 for each in repeated)
        if is_label and differs:
            reason += f" They differ in {column}, but {SEVERAL_PLACES}."
            break
    else:
        if len(set(one.times)) > len(rows) and (one.separator or len(one.choices) > 1):
            return None
    remedies = [one.request.remedy("If the last is her newest answer", shape=LISTS)]
    if len(one.choices) == 1:
        remedies.append(one.request.remedy("If each row is one entry", shape=ENTRIES))
    return reason, remedies


def labels_of_a_grid(one: Proposal) -> Doubt:
    """The headings may be the partners, and the cells a scale such as high, medium and low."""
    if one.profile.partners or not one.profile.header:
        return None
    columns = [column for column in one.choices if column.kind != kinds.EMPTY]
    are_numbers = all(column.is_numeric for column in columns)
    given = one.request.given
    if given.gives("layout" if are_numbers else "choices"):
        return None
    titles = [headings.item_in(each.heading) or each.heading for each in columns if each.heading]
    if len(titles) < 2 or any(map(headings.is_choice, titles)) or roles.are_of_one_family(titles):
        return None
    if len(one.chosen) > 2 * len(titles):  # too many to be the labels of a scale
        return None
    reason = (
        f"{listing(one.chosen, 3)} are read as {other(one.row_side)}s. If {listing(titles, 3)} "
        "are, the cells must be numbers."
    )
    return reason, [
        one.request.remedy("To confirm", shape=LISTS),
        Remedy("If they are ranks", {"ranks": True}),
    ]


def ids_may_be_ranks(one: Proposal) -> Doubt:
    """As in `Ann,2,1,3`, with nothing to say what 1, 2 and 3 are."""
    profile, request, width = one.profile, one.request, len(one.choices)
    if profile.partners or profile.header or request.says_ids or request.given.best or width < 2:
        return None
    if not set(one.chosen) <= set(map(str, range(1, width + 1))) or one.layout != ROWS:
        return None
    if not any(map(kinds.has_letters, one.name_cells)):
        return None  # which is a doubt about the layout
    return f"{listing(one.chosen, 3)} are read as {other(one.row_side)}s, and may be ranks.", [
        request.remedy("If they are ids", shape=LISTS),
        request.remedy("If they are ranks, with a column for each partner", shape=GRID, header=0),
    ]


def keys_may_be_headings(one: Proposal) -> Doubt:
    """As in {"students": [...], "quotas": [...]}."""
    if not one.profile.cells.is_keyed or one.profile.partners:
        return None
    is_plural = re.compile(r"\D*[a-z]s").fullmatch
    titles = [name for name in one.name_cells if headings.is_documented(name) and is_plural(name)]
    if len(titles) < 2:
        return None
    reason = (
        f"the keys {listing(titles)} are read as {one.row_side}s, though they may head parallel "
        'arrays, which are not read. Write each list as {"Ann": ["Kiln", "Loom"]}.'
    )
    return reason, [one.request.remedy("If they are names", shape=LISTS)]
