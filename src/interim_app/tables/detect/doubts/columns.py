"""Doubts of which columns are the names, and which the choices."""

import re
from collections import Counter, defaultdict

from interim_app.tables import headings, kinds
from interim_app.tables.detect.doubts.evidence import (
    FEWEST_TO_TELL,
    Doubt,
    entries_of,
    is_frame,
    question_of,
)
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.detect.shapes.grid import holds_places
from interim_app.tables.headings import APPLICANT, other
from interim_app.tables.kinds import KnownNames
from interim_app.tables.mapping import GRID, LISTS, LOW
from interim_app.tables.sheet import listing, quoted

_RANK_IN_NAME = re.compile(r"^[1-9]\d?($|[.)] )|\(\d\d?\)$| \d\) .*")
_END_OF_OWNER = re.compile(r": | -+>? |->| = ")


def names_may_be_numbers(one: Proposal) -> Doubt:
    """A matrix may have come without its names."""
    if not one.names or not one.corner or headings.is_name(one.corner):
        return None
    if not (kinds.is_number(one.corner) or (is_frame(one) and one.names[0].is_numeric)):
        return None
    return f"the column headed {one.names[0]} holds numbers, and is taken for the names.", [
        one.request.remedy("To confirm", names=[one.names[0].number]),
        one.request.remedy("If it holds scores, and the first row is id 1", numbered_from=1),
    ]


def names_are_none(one: Proposal) -> Doubt:
    """The column of names may be empty or missing, so that another has taken its place."""
    if not one.names or one.profile.known[one.row_side] or one.profile.cells.is_keyed:
        return None
    cells = one.name_cells
    are_times = one.row_side == APPLICANT and one.names[0].kind == kinds.TIMES
    titles = [each for each in cells if headings.is_name(each) or headings.is_score(each)]
    chooses_scores = any(
        each.is_numeric and headings.is_score(each.heading) for each in one.choices
    )
    if headings.is_titled(one.corner, other(one.row_side)) and not one.number:
        chooses_scores |= len(one.choices) == 1 and one.choices[0].is_numeric
    if one.number and one.names[0].is_numeric and not headings.is_name(one.corner):
        chooses_scores |= any(each.kind == kinds.WORDS for each in one.unread)
    if not (are_times or 2 * len(titles) > len(cells) or chooses_scores):
        return None
    names = listing(list(dict.fromkeys(cells)), 3)
    reason = f"{names} are read as {one.row_side}s. The column of names may be missing."
    return reason, [one.request.remedy("If not", names=None)]


def choices(one: Proposal) -> Doubt:
    if one.shape == GRID:
        reasons = [_several_questions, _column_without_ranks]
    elif one.profile.partners:
        reasons = [_column_of_strangers, _odd_heading, _lists_as_ties]
    else:
        reasons = [_uncut_owners, _owners_in_lists, _numbers_among_names]
        reasons += [_filler, _column_apart, _sentences, _odd_heading, _lists_as_ties]
    reason = next(filter(None, (look(one) for look in reasons)), "")
    if one.profile.cells.is_keyed:
        confirm = one.request.remedy("To confirm", shape=one.shape)
        return (reason, [confirm]) if reason and not one.request.given.gives("shape") else None
    name_them = one.request.remedy("To confirm or change its columns", choices=None)
    return (reason, [name_them]) if reason else None


def _column_of_strangers(one: Proposal) -> str:
    partners = one.profile.partners
    for column in one.choices if len(one.choices) > 1 else ():
        if column.holds_any(partners) or headings.is_choice(column.heading):
            continue
        names = {word for word in column.words if not kinds.is_nothing(word)}
        if len(names) > 1 or column.kind == kinds.TEXT:
            return f"{column} is read as choices, though no other file has its names."
    return ""


def _sentences(one: Proposal) -> str:
    texts = [column for column in one.choices if column.kind == kinds.TEXT]
    odd = [column for column in texts if not headings.is_choice(column.heading)]
    if odd and one.choices[0] not in texts and not headings.series(one.profile.header):
        return f"{odd[0]} is read as choices, though it holds {quoted(odd[0].cells[0])}."
    return ""


def _lists_as_ties(one: Proposal) -> str:
    """Beside other choices, a cell with several names stands for one place."""
    for column in one.choices if len(one.choices) > 1 else ():
        parted = [cell for cell in column.cells if ";" in cell and cell not in one.profile.partners]
        if 2 * len(parted) > len(column.cells) and not headings.number_in(column.heading):
            return f"the names in {quoted(parted[0])} are read as tied, and not as a list."
    return ""


def _odd_heading(one: Proposal) -> str:
    """Among the choices, one that may be a veto, an earlier place, or a question of its own."""
    numbers = [headings.number_in(column.heading) for column in one.choices]
    for column, number in zip(one.choices, numbers, strict=True):
        title = column.heading
        is_beside_series = (
            number is None and 1 in numbers and not headings.is_plainly_choices(title)
        )
        is_backed_up = headings.is_favourite(title) and headings.is_backup(one.choices[-1].heading)
        is_odd = title and is_beside_series and not (is_backed_up or headings.is_backup(title))
        if len(one.choices) > 1 and (is_odd or headings.is_veto(title) or headings.is_past(title)):
            if not (number and headings.is_choice(title)):
                return f"{column} is read as choice {one.choices.index(column) + 1}."
    return ""


def _owners_in_lists(one: Proposal) -> str:
    """The two sides may share ids, but hardly most of their names."""
    chosen, owners = one.agents[other(one.row_side)], list(dict.fromkeys(one.name_cells))
    both = [name for name in owners if name in chosen and not re.search(r"\d|^.$", name)]
    if len(both) < 2 or 2 * len(both) < len(owners):
        return ""
    return f"{listing(both, 3)} are read as names on both sides. Give each side a file of its own."


def _uncut_owners(one: Proposal) -> str:
    """As in `Ann - Kiln, Loom`, where the first comma comes after the first choice."""
    chosen, owners = KnownNames(one.chosen), one.name_cells
    cut = [parts for parts in map(_END_OF_OWNER.split, owners) if len(parts) > 1]
    if 2 * len(cut) <= len(owners) or not any(parts[-1].strip() in chosen for parts in cut):
        return ""
    return f"names such as {quoted(owners[0])} seem to end in a choice. Write `Ann: Kiln, Loom`."


def _numbers_among_names(one: Proposal) -> str:
    """Ranks or scores that were written beside the names, or into them."""
    names = [name for name in one.chosen if name not in ("0", "-1")]
    stems = Counter(_RANK_IN_NAME.sub("", name).strip() for name in set(names))
    numbered = [name for name in names if _RANK_IN_NAME.search(name)]
    repeated = [stem for stem, count in stems.items() if count > 1]
    has_words = sum(map(kinds.has_letters, stems)) > 1
    if has_words and ("" in repeated or len(repeated) > 1):
        return f"{listing(numbered, 3)} are read as names, though their numbers may be ranks."
    return ""


def _filler(one: Proposal) -> str:
    """A word that lists repeat, as they would "and", or whatever pads them to one length."""
    entries = Counter((row, name) for row, _, name in entries_of(one))
    repeats = Counter(name for (_, name), count in entries.items() if count > 1)
    lists = Counter(name for _, name in entries)
    for name, count in repeats.items():
        if (count > 1 or len(repeats) > 1) and 2 * count >= lists[name]:
            return f"{quoted(name)} is read as a name, though lists repeat it."
    return ""


def _column_apart(one: Proposal) -> str:
    """Columns of choices draw on the same names, unlike one of surnames, classes or reasons."""
    entries, names = entries_of(one) if one.shape == LISTS else [], defaultdict(list)
    for _, column, name in entries:
        names[column].append(name)
    uses = Counter(name for each in names.values() for name in set(each))
    is_any_shared = max(uses.values(), default=0) > 1
    are_all_new = len(uses) == len(entries)
    for column, own in names.items():
        if len(column.cells) < FEWEST_TO_TELL or headings.is_choice(column.heading):
            continue
        if len(names) == 1:  # whole lists, if they were not cut, are all unlike each other
            is_apart = len(set(own)) == len(own) and all(" " in name for name in own)
            is_apart &= not one.profile.cells.is_keyed and not one.is_plain
        else:
            is_apart = (is_any_shared or are_all_new) and all(uses[name] == 1 for name in own)
            is_apart &= not headings.series(one.profile.header)
        if is_apart:
            return f"{column} is read as choices, though no other has {quoted(own[0])}."
    return ""


def _several_questions(one: Proposal) -> str:
    questions = list(dict.fromkeys(map(question_of, one.choices)))
    if not one.request.may_be_form or not all(questions) or len(questions) == 1:
        return ""
    if all(name in one.profile.partners for name in one.column_names):
        return ""
    return f"the questions {listing(questions)} are read as one ranking."


def _column_without_ranks(one: Proposal) -> str:
    """One of ids or grades, beside columns that hold only places in a list."""
    known = one.profile.known[other(one.row_side)]
    named = zip(one.choices, one.column_names, strict=True)
    strangers = [column for column, name in named if name not in known]
    odd = [each for each in strangers if headings.key(each.heading) in ("year", "age", "semester")]
    if one.best == LOW:
        odd += [each for each in strangers if not holds_places(each, one.profile)]
    if not odd or 2 * len(odd) > len(one.choices) or not odd[0].cells:
        return ""
    return f"{odd[0]} is read as a name, though {quoted(odd[0].cells[0])} is unlike a rank."
