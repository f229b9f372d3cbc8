"""The one rule: a field that was not given, and that the evidence leaves open, is a doubt.

The evidence is the names in another file, a heading that we document, or a numbered series.
Without those, the lists have to bear each other out. Each check looks at one way in which
a field may be open, and gives the reason and the remedies, or nothing.
"""

import re
from collections.abc import Callable

from interim_app.notes import Notes, refusal
from interim_app.tables.detect.doubts import columns, layout, numbers, rows, shape
from interim_app.tables.detect.doubts.evidence import Doubt
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.mapping import ENTRIES, GRID, LISTS, ORDER
from interim_app.tables.sheet import quoted

_CODE = re.compile(r"""^[{}]|\[["']|</\w+>""")

# A field, the shapes that have it, and its checks, of which the first to object counts.
_CHECKS: list[tuple[str, tuple[str, ...], list[Callable[[Proposal], Doubt]]]] = [
    (
        "shape",
        (LISTS,),
        [
            shape.keys_may_be_headings,
            shape.several_rows_each,
            shape.labels_of_a_grid,
            shape.ids_may_be_ranks,
        ],
    ),
    ("layout", (LISTS, ENTRIES), [layout.only_numbers, layout.read_across]),
    ("layout", (GRID,), [layout.transposed]),
    ("header", (LISTS, ENTRIES), [rows.first_row_may_be_header]),
    ("header", (LISTS, GRID), [rows.header_may_be_first_row]),
    ("last_row", (LISTS,), [rows.rows_after_a_gap]),
    ("names", (LISTS, ENTRIES), [columns.names_are_none]),
    ("names", (GRID,), [columns.names_may_be_numbers]),
    ("choices", (LISTS, ENTRIES, GRID), [columns.choices]),
    ("number", (ENTRIES, ORDER), [numbers.ranked_by_row_order]),
    ("best", (ENTRIES, ORDER), [numbers.direction]),
    ("best", (GRID,), [numbers.ratings_in_a_grid]),
]


def admit_guesses(one: Proposal, notes: Notes) -> None:
    given = one.request.given
    if one.shape in (LISTS, ENTRIES) and not (
        one.profile.partners or one.is_plain or given.choices
    ):
        _refuse_code(one)
    if unused := " or ".join(one.request.unused):
        text = f"it has a list under each name, so what was said of its {unused} is not used."
        notes.warn("unused-field", one.profile.label, text)
    for field, shapes, checks in _CHECKS:
        if one.shape in shapes and not given.gives(field):
            if doubt := next(filter(None, (check(one) for check in checks)), None):
                kind = f"guessed-{field.replace('_', '-')}"
                notes.doubt(kind, one.profile.label, doubt[0], *doubt[1])


def _refuse_code(one: Proposal) -> None:
    """Source code, HTML or nested objects, cut at their commas."""
    code = list(filter(_CODE.search, [*one.name_cells, *one.chosen]))
    if len(code) > 1:
        raise refusal(
            "code",
            one.profile.label,
            f"{quoted(code[0])} is markup or code, and not a name. Write each list as "
            '`Ann,Kiln,Loom`, or in JSON as {"Ann": ["Kiln", "Loom"]}.',
        )
