"""The one rule: a field that was not given, and that the evidence leaves open, is a doubt.

The evidence is the names in another file, a heading that we document, or a numbered series.
Without those, the lists have to bear each other out. Each function here looks at one way in which
a field may be open, and gives the reason and the remedies, or nothing.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import compress

import numpy as np
import polars as pl

from interim.market.priors import Floats
from interim_app.notes import Notes, Remedy, refusal
from interim_app.tables import headings, kinds, plausibility
from interim_app.tables.block import Column
from interim_app.tables.detect import roles
from interim_app.tables.detect.extent import gaps
from interim_app.tables.detect.header import Certainty
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.detect.shapes.grid import holds_places
from interim_app.tables.detect.unread import SEVERAL_PLACES
from interim_app.tables.formats.pages import FramePage
from interim_app.tables.headings import APPLICANT, NAMES, POSITION, other
from interim_app.tables.kinds import Names
from interim_app.tables.mapping import COLUMNS, ENTRIES, GRID, HIGH, LISTS, LOW, ORDER, ROWS
from interim_app.tables.sheet import listing, quoted

Doubt = tuple[str, list[Remedy]] | None  # the first remedy sets the field that is in doubt

_CODE = re.compile(r"""^[{}]|\[["']|</\w+>""")
_RANK_IN_NAME = re.compile(r"^[1-9]\d?($|[.)] )|\(\d\d?\)$| \d\) .*")
_END_OF_OWNER = re.compile(r": | -+>? |->| = ")
_FEWEST_TO_TELL = 3  # rows, for a column to show that it is unlike the others
_WORST_SCHOOL_GRADE = 6  # in the countries where 1 is the best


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


# Which way the numbers run


def _direction(one: Proposal) -> Doubt:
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
    elif one.best == HIGH and count_up and sum(map(len, numbers)) > _FEWEST_TO_TELL:
        reason = "these look like ranks"
    elif one.request.is_matrix or one.profile.cells.is_keyed:  # which hold scores, as documented
        return None
    elif is_school_grade or not headings.plainly_says_direction(heading):
        reason = "nothing says which end is the best"
    else:
        return None
    return _either_direction(one, f"{one.number} is read with {_BEST[one.best]}, though {reason}.")


_BEST = {LOW: "1 first", HIGH: "the highest first", None: ""}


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


def _ratings_in_a_grid(one: Proposal) -> Doubt:
    """A form's question may say that the numbers are no ranks."""
    question = _question_of(one.choices[0])
    if one.best == LOW and headings.is_score(question) and "rank" not in question.casefold():
        return _either_direction(one, f"the answers to {quoted(question)} are read with 1 first.")
    return None


def _agrees_with_order(one: Proposal, column: Column) -> bool:
    """In each list it stays the same, or counts the entries."""
    lists = defaultdict(list)
    for row, owner in zip(one.profile.rows, one.row_names, strict=True):
        lists[owner] += [column.by_row[row]] if row in column.by_row else []
    return all(len(set(cells)) < 2 or roles.counts_rows(cells) for cells in lists.values())


def _entries_in_their_order(one: Proposal) -> Doubt:
    numeric = [each for each in one.unread if each.is_numeric and each in one.profile.free]
    numeric = [each for each in numeric if not _agrees_with_order(one, each)]
    if one.number or not numeric:
        return None
    remedy = one.request.remedy
    return f"the entries are ranked by their order, though {numeric[0]} may order them.", [
        remedy("If it does", number=[numeric[0].number]),
        remedy("If not", ignore=[each.number for each in numeric]),
    ]


# Which way the table runs


def _either_layout(one: Proposal, reason: str, otherwise: str) -> Doubt:
    across = COLUMNS if one.layout == ROWS else ROWS
    remedy = one.request.remedy
    return reason, [remedy(otherwise, layout=across), remedy("To confirm", layout=one.layout)]


def _only_numbers(one: Proposal) -> Doubt:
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


def _read_across(one: Proposal) -> Doubt:
    """With no header and no other file, a line of choices may pass for the owners."""
    profile, owners = one.profile, one.name_cells
    if profile.partners or profile.cells.is_keyed or one.request.given.names or one.shape != LISTS:
        return None
    are_words = 2 * sum(map(kinds.has_letters, one.chosen)) > len(one.chosen)
    has_words_above = bool(profile.header) and not any(map(kinds.has_letters, owners))
    if are_words:  # which show the layout by recurring, if there are enough of them
        is_open = one.layout == COLUMNS and len(one.choices) < _FEWEST_TO_TELL
    else:
        is_open = has_words_above or one.has_mixed_names or one.layout == COLUMNS
    if profile.certainty > Certainty.POSSIBLE or not is_open:
        return None
    reason = f"{listing(owners, 3)} are read as {one.row_side}s."
    return _either_layout(one, reason, "If they are choices")


def _transposed(one: Proposal) -> Doubt:
    if one.request.given.layout or not (why := _why_it_may_be_transposed(one)):
        return None
    reason = f"read with a row for each applicant, but it may be transposed, since {why}."
    return _either_layout(one, reason, "If the rows are positions")


def _why_it_may_be_transposed(one: Proposal) -> str:
    side = one.request.side
    is_form = side == APPLICANT and _question_of(one.choices[0])
    if one.row_side == POSITION or is_form or headings.is_titled(one.corner, APPLICANT):
        return ""
    rows, columns = (one.agents[each].folded for each in NAMES)
    applicants, positions = (one.profile.known[each].folded for each in NAMES)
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


# Where the table starts and ends


def _first_row_may_be_header(one: Proposal) -> Doubt:
    profile = one.profile
    if profile.cells.is_keyed or one.request.given.gives("layout") or one.layout != ROWS:
        return None
    if len(profile.rows) < _FEWEST_TO_TELL or not one.names:
        return None
    if not (why := _sets_first_row_apart(one)):
        return None
    remedy = one.request.remedy
    return f"the first row is read as the list of {quoted(one.row_names[0])}, but {why}.", [
        remedy("If it is a header", header=profile.rows[0]),
        remedy("If not", header=profile.header_row),
    ]


def _sets_first_row_apart(one: Proposal) -> str:
    profile, entries = one.profile, _entries(one)
    owners, top = profile.known[one.row_side], profile.rows[0]
    first = [name for row, _, name in entries if row == top]
    if owners:
        stranger, *rest = (name not in owners for name in one.row_names)
        chooses = any(name in profile.partners and not kinds.is_number(name) for name in first)
        is_alone = not any(rest) or any(map(kinds.has_letters, first))
        is_apart = stranger and is_alone and not chooses and not profile.header
        return "no other file has that name" if first and is_apart else ""
    uses = Counter(name for _, _, name in entries)
    others = [uses[name] > 1 for row, _, name in entries if row != top]
    own = sum(uses[name] == 1 for name in first)
    if profile.header:
        is_apart = own == len(first) > 1 and sum(others) > 0.9 * len(others)
    else:
        is_apart = 2 * own > len(first) and 2 * sum(others) >= len(others) > 0
    return "others hardly share its choices" if is_apart else ""


def _header_may_be_first_row(one: Proposal) -> Doubt:
    profile, titles = one.profile, list(one.profile.header.values())
    known = Names.union(profile.known.values())
    if not titles or profile.certainty == Certainty.CERTAIN or _is_frame(one):
        return None
    if one.shape == GRID:  # whose headings are names
        are_numbers = all(kinds.is_number(column.heading) for column in one.choices)
        is_open = are_numbers and profile.certainty == Certainty.POSSIBLE and bool(one.corner)
        is_open &= not known or one.corner in known
    else:
        is_open = not known and not headings.series(profile.header) and one.layout == ROWS
        is_open &= not any(map(_is_heading, titles))
        headed = [column.heading for column in one.choices if column.heading]
        is_open &= len(headed) < 2 or not roles.are_of_one_family(headed)
    if not is_open:
        return None
    remedy = one.request.remedy
    return f"the row {listing(titles, 3)} is taken for a header.", [
        remedy("If there is none", header=0),
        remedy("To confirm", header=profile.header_row),
    ]


def _is_frame(one: Proposal) -> bool:
    """Its columns have names and types of their own."""
    return isinstance(one.profile.cells.page, FramePage)


def _is_heading(cell: str) -> bool:
    return headings.is_aside(cell) or headings.is_choice(cell) or headings.is_rank_or_score(cell)


def _rows_after_a_gap(one: Proposal) -> Doubt:
    """They may be the other side's lists, which ids would not give away."""
    profile = one.profile
    starts = gaps(profile.rows)
    if len(starts) != 1 or profile.known[one.row_side] or one.layout != ROWS:
        return None
    above = {name for row, _, name in _entries(one) if row < starts[0]}
    below = {name for row, _, name in _entries(one) if row >= starts[0]}
    place = profile.rows.index(starts[0])
    if min(place, len(profile.rows) - place) < 2 or any(map(kinds.has_letters, above & below)):
        return None
    if not below or starts[0] - 1 in profile.cells.row_sizes:
        return None
    reason = (
        f"another table may start in row {starts[0]}, below a blank row, but "
        f"{listing(one.row_names[place:], 3)} are read as {one.row_side}s."
    )
    remedy = one.request.remedy
    return reason, [
        remedy("If they are not", last_row=profile.rows[place - 1]),
        remedy("If they are", last_row=0),
    ]


# What each row is


def _several_rows_each(one: Proposal) -> Doubt:
    """Some people send a form twice. If most do, the rows may be something else."""
    rows = defaultdict(list)
    for row, name in zip(one.profile.rows, one.row_names, strict=True):
        rows[name].append(row)
    repeated = [each for name, each in rows.items() if name and len(each) > 1]
    if len(repeated) < 2 or 2 * len(repeated) < len(rows):
        return None
    reason = "most names have several rows, of which only the last counts."
    for column in one.unread:
        is_label = column.kind in (kinds.NAMES, kinds.WHOLE) and len({*column.cells}) <= len(rows)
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


def _labels_of_a_grid(one: Proposal) -> Doubt:
    """The headings may be the partners, and the cells a scale such as high, medium and low."""
    columns = [column for column in one.choices if column.kind != kinds.EMPTY]
    are_numbers = all(column.is_numeric for column in columns)
    given = one.request.given
    if one.profile.partners or (given.gives("layout") if are_numbers else given.gives("choices")):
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


def _ids_may_be_ranks(one: Proposal) -> Doubt:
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


def _keys_may_be_headings(one: Proposal) -> Doubt:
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


# Which columns are the names, and which the choices


def _names_may_be_numbers(one: Proposal) -> Doubt:
    """A matrix may have come without its names."""
    if not one.names or not one.corner or headings.is_name(one.corner):
        return None
    if not (kinds.is_number(one.corner) or (_is_frame(one) and one.names[0].is_numeric)):
        return None
    return f"the column headed {one.names[0]} holds numbers, and is taken for the names.", [
        one.request.remedy("To confirm", names=[one.names[0].number]),
        one.request.remedy("If it holds scores, and the first row is id 1", numbered_from=1),
    ]


def _entries(one: Proposal) -> list[tuple[int, Column, str]]:
    """The row, the column and the name of each entry in the sample, without the blanks."""
    cells = [(row, each, cell) for each in one.choices for row, cell in each.by_row.items()]
    pieces = one.split([cell for _, _, cell in cells])
    blanks = set(compress(pieces.names, kinds.mean_no_choice(pieces.names, Names())))
    places = np.repeat(np.arange(len(cells)), np.diff(pieces.start)).tolist()
    named = zip(places, (pieces.names[k] for k in pieces.name), strict=True)
    return [(*cells[place][:2], name) for place, name in named if name not in blanks]


def _choices(one: Proposal) -> Doubt:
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
        names = {word for word in column.words if not kinds.is_nothing(word)}
        if (len(names) > 1 or column.kind == kinds.TEXT) and not column.holds_any(partners):
            if not headings.is_choice(column.heading):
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
    chosen, owners = Names(one.chosen), one.name_cells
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
    entries = Counter((row, name) for row, _, name in _entries(one))
    repeats = Counter(name for (_, name), count in entries.items() if count > 1)
    lists = Counter(name for _, name in entries)
    for name, count in repeats.items():
        if (count > 1 or len(repeats) > 1) and 2 * count >= lists[name]:
            return f"{quoted(name)} is read as a name, though lists repeat it."
    return ""


def _column_apart(one: Proposal) -> str:
    """Columns of choices draw on the same names, unlike one of surnames, classes or reasons."""
    entries, names = _entries(one) if one.shape == LISTS else [], defaultdict(list)
    for _, column, name in entries:
        names[column].append(name)
    uses = Counter(name for each in names.values() for name in set(each))
    is_any_shared = max(uses.values(), default=0) > 1
    are_all_new = len(uses) == len(entries)
    for column, own in names.items():
        if len(column.cells) < _FEWEST_TO_TELL or headings.is_choice(column.heading):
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


def _question_of(column: Column) -> str:
    """A form heads each column with its question, as in "Rank the sites [Kiln]"."""
    item = headings.item_in(column.heading)
    return column.heading.rpartition(item)[0].strip("[- ") if item else ""


def _several_questions(one: Proposal) -> str:
    questions = list(dict.fromkeys(map(_question_of, one.choices)))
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


_CHECKS: list[tuple[str, tuple[str, ...], list[Callable[[Proposal], Doubt]]]] = [
    (
        "shape",
        (LISTS,),
        [_keys_may_be_headings, _several_rows_each, _labels_of_a_grid, _ids_may_be_ranks],
    ),
    ("layout", (LISTS, ENTRIES), [_only_numbers, _read_across]),
    ("layout", (GRID,), [_transposed]),
    ("header", (LISTS, ENTRIES), [_first_row_may_be_header]),
    ("header", (LISTS, GRID), [_header_may_be_first_row]),
    ("last_row", (LISTS,), [_rows_after_a_gap]),
    ("names", (GRID,), [_names_may_be_numbers]),
    ("choices", (LISTS, ENTRIES, GRID), [_choices]),
    ("number", (ENTRIES,), [_entries_in_their_order]),
    ("best", (ENTRIES, ORDER), [_direction]),
    ("best", (GRID,), [_ratings_in_a_grid]),
]
