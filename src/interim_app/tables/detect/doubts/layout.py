"""Doubts of which way a table runs."""

import polars as pl

from interim.market.priors import Floats
from interim_app.tables import headings, kinds, plausibility
from interim_app.tables.detect.doubts.evidence import FEWEST_TO_TELL, Doubt, question_of
from interim_app.tables.detect.header import Certainty
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.headings import APPLICANT, NAME_COLUMNS, POSITION
from interim_app.tables.mapping import COLUMNS, ENTRIES, LISTS, LOW, ROWS
from interim_app.tables.sheet import listing, quoted


def _either_layout(one: Proposal, reason: str, otherwise: str) -> Doubt:
    across = COLUMNS if one.layout == ROWS else ROWS
    remedy = one.request.remedy
    return reason, [remedy(otherwise, layout=across), remedy("To confirm", layout=one.layout)]


def only_numbers(one: Proposal) -> Doubt:
    profile, side = one.profile, one.row_side
    if profile.header or profile.cells.is_keyed or one.request.given.header is not None:
        return None
    if (
        not one.names
        or not one.chosen
        or not all(map(kinds.is_number, one.name_cells + one.chosen))
    ):
        return None
    line = one.layout.removesuffix("s")
    reason = (
        f"the ids are numbers and there is no header, so the first of each {line} is taken for "
        f"the {side}, and the rest for {'an entry' if one.shape == ENTRIES else 'the list'}."
    )
    remedy = one.request.remedy
    return reason, [
        remedy("To confirm", layout=one.layout),
        remedy(f"If no column has the {side}s, and the first row is id 0", numbered_from=0),
    ]


def read_across(one: Proposal) -> Doubt:
    """With no header and no other file, a line of choices may pass for the owners."""
    profile, owners = one.profile, one.name_cells
    if profile.partners or profile.cells.is_keyed or one.request.given.names or one.shape != LISTS:
        return None
    are_words = 2 * sum(map(kinds.has_letters, one.chosen)) > len(one.chosen)
    has_words_above = bool(profile.header) and not any(map(kinds.has_letters, owners))
    if are_words:  # which show the layout by recurring, if there are enough of them
        is_open = one.layout == COLUMNS and len(one.choices) < FEWEST_TO_TELL
    else:
        is_open = has_words_above or one.has_mixed_names or one.layout == COLUMNS
    # Down a column, ids such as A1 and A2 pass for a series of headings.
    settling = Certainty.CERTAIN if are_words else Certainty.LIKELY
    if profile.certainty >= settling or not is_open:
        return None
    reason = f"{listing(owners, 3)} are read as {one.row_side}s."
    return _either_layout(one, reason, "If they are choices")


def transposed(one: Proposal) -> Doubt:
    if one.request.given.layout or not (why := _why_it_may_be_transposed(one)):
        return None
    reason = f"read with a row for each applicant, but it may be transposed, since {why}."
    return _either_layout(one, reason, "If the rows are positions")


def _why_it_may_be_transposed(one: Proposal) -> str:
    side = one.request.side
    is_form = side == APPLICANT and question_of(one.choices[0])
    if one.row_side == POSITION or is_form or headings.is_titled(one.corner, APPLICANT):
        return ""
    rows, columns = (one.agents[each].folded for each in NAME_COLUMNS)
    applicants, positions = (one.profile.known[each].folded for each in NAME_COLUMNS)
    if rows == positions != columns:
        return "its rows have the names of the positions"
    if len(rows & applicants) > len(columns & applicants):
        return ""
    if headings.is_titled(one.corner, POSITION):
        return f"its corner says {quoted(one.corner)}"
    if rows == columns and len(rows) > 1:
        return "its rows and columns have the same names"
    if one.best == LOW:
        own = _matrix(one) if side == APPLICANT else _matrix(one).T
        if plausibility.rows_are_ranks(own.T) and not plausibility.rows_are_ranks(own):
            return "its ranks run the other way"
    return "no other file names the applicants" if side == POSITION and not applicants else ""


def _matrix(one: Proposal) -> Floats:
    sheet = one.profile.sheet({str(column.number): column for column in one.choices})
    return sheet.cells.select(pl.all().cast(pl.Float64, strict=False)).to_numpy()
