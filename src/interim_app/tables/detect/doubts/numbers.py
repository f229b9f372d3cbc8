"""Doubts of which way the numbers run."""

from collections import defaultdict

from interim_app.tables import headings, kinds
from interim_app.tables.block import Column
from interim_app.tables.detect import roles
from interim_app.tables.detect.doubts.evidence import FEWEST_TO_TELL, Doubt, question_of
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.headings import other
from interim_app.tables.mapping import ENTRIES, HIGH, LOW
from interim_app.tables.sheet import listing, quoted

_WORST_SCHOOL_GRADE = 6  # in the countries where 1 is the best
_BEST = {LOW: "1 first", HIGH: "the highest first", None: ""}


def direction(one: Proposal) -> Doubt:
    if not one.number:
        return None
    lists = defaultdict(list)
    for row, cell in one.number.by_row.items():
        owner = one.names[0].by_row.get(row) if one.names and one.shape == ENTRIES else None
        lists[owner].append(_number_in(cell))
    if all(len(set(numbers)) == 1 for numbers in lists.values()):
        return None  # either way gives the same lists
    heading = one.number.heading
    numbers = [sorted(each) for each in lists.values()]
    count_up = all(each == list(range(1, len(each) + 1)) for each in numbers)
    is_school_grade = (
        "grade" in heading.casefold() and max(map(max, numbers)) <= _WORST_SCHOOL_GRADE
    )
    if one.request.by_ranks:
        reason = "the flag for ranks is taken to be for the grid alone"
    elif one.number.kind == kinds.RANKS:  # as in "2nd choice"
        return None
    elif one.best == LOW and "rank" not in heading.casefold() and not all(map(_are_ranks, numbers)):
        reason = "its numbers do not run 1, 2, 3"
    elif one.best == HIGH and count_up and sum(map(len, numbers)) > FEWEST_TO_TELL:
        reason = "these look like ranks"
    elif one.request.is_matrix or one.profile.cells.is_keyed:  # which hold scores, as documented
        return None
    elif is_school_grade or not headings.plainly_says_direction(heading):
        reason = "nothing says which end is the best"
    else:
        return None
    return _either_direction(one, f"{one.number} is read with {_BEST[one.best]}, though {reason}.")


def _number_in(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return kinds.rank_of(cell) or 0


def _are_ranks(numbers: list[float]) -> bool:
    """In rising order, they start at 1, and leave no gap that a tie does not explain."""
    return all(1 <= number <= place for place, number in enumerate(numbers, 1))


def _either_direction(one: Proposal, reason: str) -> Doubt:
    remedy = one.request.remedy
    return reason, [remedy("If higher is better", best=HIGH), remedy("If lower is", best=LOW)]


def ratings_in_a_grid(one: Proposal) -> Doubt:
    """A form's question may say that the numbers are no ranks."""
    question = question_of(one.choices[0])
    if one.best == LOW and headings.is_score(question) and "rank" not in question.casefold():
        return _either_direction(one, f"the answers to {quoted(question)} are read with 1 first.")
    return None


def _agrees_with_order(one: Proposal, column: Column) -> bool:
    """In each list it stays the same, or counts the entries."""
    lists: dict[str, list[str]] = defaultdict(list)
    for row, name in zip(one.profile.rows, one.row_names, strict=True):
        if row <= one.profile.cells.last_of_sample:
            lists[name if one.shape == ENTRIES else ""].append(column.by_row.get(row, ""))
    return all(len(set(cells)) < 2 or roles.counts_rows(cells) for cells in lists.values())


def ranked_by_row_order(one: Proposal) -> Doubt:
    """That is a guess while some unread column tells the entries apart."""
    if one.number:
        return None
    spare = [each for each in one.unread if each in one.profile.free]
    spare = [each for each in spare if each.kind not in (kinds.TIMES, kinds.EMAILS)]
    spare = [each for each in spare if not headings.is_note(each.heading)]
    varying = [each for each in spare if not _agrees_with_order(one, each)]
    if not varying:
        return None
    remedy, first = one.request.remedy, varying[0]
    ignored = [each.number for each in one.profile.given("ignore") + varying]
    if headings.is_titled(first.heading, other(one.row_side)) and not one.profile.partners:
        reason = f"{listing(one.chosen, 3)} are read as the choices, and {first} is not read."
        return reason, [
            remedy("If it has them", choices=[first.number]),
            remedy("If not", ignore=ignored),
        ]
    reason = f"the rows are ranked by their order, though {first} may order them, or rule some out."
    if not first.is_numeric:
        return f"{reason} To count, it must hold numbers.", [remedy("If not", ignore=ignored)]
    return reason, [remedy("If it does", number=[first.number]), remedy("If not", ignore=ignored)]
