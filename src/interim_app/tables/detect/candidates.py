"""Every reading of one input that some shape proposes, on each page and in each layout."""

from dataclasses import replace

import polars as pl

from interim.errors import InputError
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


def propose(source: Input, known: Known) -> list[Proposal]:
    """`known` has the names that the other files were read to have."""
    found: list[Proposal] = []
    errors = []
    for cells in source.pages:
        try:
            found += _in_each_layout(source, cells, known)
        except InputError as error:  # a column that was asked for may be on another page
            errors.append(error)
    if not found:
        raise errors[0] if errors else source.not_as_given()
    if source.request.given.best and not source.request.by_ranks:
        found = [proposal for proposal in found if proposal.best] or found
    plain = {proposal.profile.cells for proposal in found if _leaves_no_doubt(proposal)}
    return [proposal for proposal in found if proposal.profile.cells in plain or not plain]


def _in_each_layout(source: Input, cells: Cells, known: Known) -> list[Proposal]:
    request, given = source.request, source.request.given
    is_turned = given.layout == COLUMNS and given.shape != GRID and not request.is_matrix
    if is_turned and given.shape:
        profiles = [Profile.of(_turned(source, cells), request, known)]
    else:
        profiles = [Profile.of(cells, request, known)]
    if stated.is_complete(given):
        return list(stated.propose(profiles[0]))
    try:
        found = list(order.propose(profiles[0])) or shapes.of_each_shape(profiles[0])
    except InputError:
        if not is_turned or given.shape:
            raise
        found = []  # the columns that she named are rows
    if not given.shape or not given.layout:
        if _may_have_a_column_each(profiles[0], found):
            profiles.insert(0, Profile.of(_turned(source, cells), request, known))
            found += shapes.of_each_shape(profiles[0])
    return found or list(stated.propose(profiles[0 if is_turned else -1]))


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


def _may_have_a_column_each(by_rows: Profile, found: list[Proposal]) -> bool:
    request, given = by_rows.request, by_rows.request.given
    is_settled = any(
        one.shape == ORDER or (one.shape == GRID and _leaves_no_doubt(one)) for one in found
    )
    if is_settled or request.is_matrix or by_rows.cells.is_keyed:
        return False
    if given.layout or given.names or given.choices or given.numbered_from is not None:
        return given.layout == COLUMNS
    if request.kind == SEATS:  # a row of positions over a row of seats
        is_by_rows = any(
            not one.refusal and all(map(kinds.has_letters, one.name_cells)) for one in found
        )
        return len(by_rows.cells.sample) - len(by_rows.titles) <= 2 and not is_by_rows
    is_large = len(by_rows.rows) > SAMPLE_ROWS
    return not (is_large and any(proposal.faults < _FEW_FAULTS for proposal in found))


def _leaves_no_doubt(proposal: Proposal) -> bool:
    """Of the separator and the layout. A grid with faults may be a column of ids for each list."""
    return proposal.is_plain and not (proposal.shape == GRID and proposal.faults)
