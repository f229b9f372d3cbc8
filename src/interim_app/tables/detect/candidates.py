"""Every reading of one input that some shape proposes, on each page and in each layout."""

from dataclasses import replace

import polars as pl

from interim.errors import InputError
from interim_app.notes import note_of
from interim_app.tables import kinds
from interim_app.tables.block import SAMPLE_ROWS, Cells
from interim_app.tables.detect import shapes
from interim_app.tables.detect.extent import gaps
from interim_app.tables.detect.locating import Input
from interim_app.tables.detect.profile import Profile
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.detect.shapes import order, stated
from interim_app.tables.kinds import Known
from interim_app.tables.mapping import COLUMNS, GRID, ORDER, SEATS

_FEW_FAULTS = 10  # in the sample of a large file, which is then not read a second way
_NOT_THERE = ("no-column", "no-header")


def propose(source: Input, known: Known) -> list[Proposal]:
    """`known` has the names that the other files were read to have."""
    given = source.request.given
    errors: list[InputError] = []  # a column that was asked for may be on another page, or a row
    found = [each for cells in source.pages for each in _on_page(source, cells, known, errors)]
    if not found:
        raise errors[0] if errors else source.not_as_given()
    if given.best and not source.request.by_ranks:
        found = [proposal for proposal in found if proposal.best] or found
    plain = {proposal.profile.cells for proposal in found if _leaves_no_doubt(proposal)}
    return [proposal for proposal in found if proposal.profile.cells in plain or not plain]


def _on_page(source: Input, cells: Cells, known: Known, errors: list[InputError]) -> list[Proposal]:
    request, given = source.request, source.request.given

    def attempt(cells: Cells, errors: list[InputError]) -> list[Proposal]:
        try:
            return _of_profile(Profile.of(cells, request, known))
        except InputError as error:
            errors.append(error)
            return []

    may_turn = not (request.is_matrix or cells.is_keyed or given.shape == GRID)
    if may_turn and given.layout == COLUMNS:
        grids = [] if given.shape else [one for one in attempt(cells, []) if one.shape == GRID]
        is_settled = any(map(_leaves_no_doubt, grids))
        return grids + ([] if is_settled else attempt(_turned(source, cells), errors))
    before = len(errors)
    found = attempt(cells, errors)
    is_refused = any(note_of(error).kind not in _NOT_THERE for error in errors[before:])
    if may_turn and not is_refused and _may_have_a_column_each(source, cells, found):
        found += attempt(_turned(source, cells), [])
    return found


def _of_profile(profile: Profile) -> list[Proposal]:
    found = []
    if not stated.is_complete(profile.request.given):
        orders = [] if profile.cells.is_turned else list(order.propose(profile))
        found = orders or shapes.of_each_shape(profile)
    is_turned_unasked = profile.cells.is_turned and not profile.request.given.layout
    return found or ([] if is_turned_unasked else list(stated.propose(profile)))


def _turned(source: Input, cells: Cells) -> Cells:
    """Without the titles on top, which would otherwise pass for names."""
    rows = cells.rows_from(0)
    top, *rest = rows
    if len(rows[top]) == 2 and len(rest) > 1 and gaps(list(rows)) == rest[:1]:
        del rows[top]
    first = next((number for number, row in rows.items() if len(row) > 1), top)
    if first == top or source.request.given.names is not None:
        return cells.turned
    return replace(cells.turned, frame=cells.turned.frame.filter(pl.col("column") >= first))


def _may_have_a_column_each(source: Input, cells: Cells, by_rows: list[Proposal]) -> bool:
    given = source.request.given
    if given.layout or given.names or given.choices or given.numbered_from is not None:
        return False
    if any(one.shape == ORDER or (one.shape == GRID and _leaves_no_doubt(one)) for one in by_rows):
        return False
    if source.request.kind == SEATS:  # a row of positions over a row of seats
        sound = [one for one in by_rows if not one.refusal]
        has_names = any(all(map(kinds.has_letters, one.name_cells)) for one in sound)
        titles = max((len(one.profile.titles) for one in by_rows), default=0)
        return len(cells.sample) - titles <= 2 and not has_names
    large = [one for one in by_rows if len(one.profile.rows) > SAMPLE_ROWS]
    return not any(one.faults < _FEW_FAULTS for one in large)


def _leaves_no_doubt(proposal: Proposal) -> bool:
    """Of the separator and the layout. A grid with faults may be a column of ids for each list."""
    return proposal.is_plain and not (proposal.shape == GRID and proposal.faults)
