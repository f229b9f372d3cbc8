"""The shapes that a table may have. Each proposes the readings that fit a profile, if any."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import permutations

from interim.errors import InputError
from interim_app.tables import headings
from interim_app.tables.detect import kinds, roles
from interim_app.tables.detect.header import CERTAIN, LIKELY, POSSIBLE
from interim_app.tables.detect.kinds import Known, Names
from interim_app.tables.detect.profile import Column, Profile
from interim_app.tables.detect.proposal import ENTRIES, GRID, LISTS, ORDER, SEATS, Proposal
from interim_app.tables.headings import APPLICANT, NAMES, POSITION, key, other
from interim_app.tables.inputs import COLUMNS, ROWS, Request
from interim_app.tables.sheet import listing, quoted

_MOST_COLUMNS_OF_ENTRIES = {False: 8, True: 20}  # by whether one is headed as ranks or scores
_TWO_RANKS = re.compile(r"\(?(\d{1,6}) ?[-,;/|: ] ?([1-9]\d{0,5})\)?")
_REPEATS = 0.75  # with at most this share distinct, names repeat more than second answers explain


def of_each_shape(profile: Profile) -> Iterator[Proposal]:
    """The proposals of every shape that the input may have."""
    request = profile.request
    if not profile.columns:
        return
    if request.kind == SEATS:
        yield from seats(profile)
        return
    is_table = profile.cells.layout == ROWS and not request.is_keyed
    grids = list(grid(profile)) if is_table else []
    yield from grids
    if request.is_matrix:
        return
    ranked = list(entries(profile)) if is_table else []
    yield from ranked
    if any(each.number and headings.is_rank_or_score(each.number.heading) for each in ranked):
        return
    for proposal in lists(profile):
        if grids and _overrules_ranks_flag(proposal, grids[0]):
            continue
        yield proposal
        if is_table and not ranked:
            yield from entries_in_order(proposal)


def _overrules_ranks_flag(of_lists: Proposal, of_grid: Proposal) -> bool:
    """Unless no other file knows the grid's headings, so that the flag is meant for that file."""
    profile, known = of_lists.profile, Names.union(of_lists.profile.known.values())
    if not (profile.request.says_grid and profile.header):
        return False
    is_meant_here = not known or any(title in known for title in of_grid.column_names)
    return is_meant_here and not set(of_lists.choices).isdisjoint(of_grid.choices)


def lists(profile: Profile) -> Iterator[Proposal]:
    """A row for each list."""
    request, side = profile.request, profile.request.side
    seats = _seats_beside_lists(profile)
    names, asked = profile.asked_for(request.names), profile.asked_for(request.choices)
    if twice := [column for column in asked if column in names]:
        raise InputError(f"{profile.label}: {twice[0]} is given both as names and as choices")
    free = [column for column in profile.columns if column not in (seats, *names, *asked)]
    if not names and not free:
        return
    if profile.header:
        names, choices = _names_and_choices(profile, free, names, asked)
        if _are_ranks_or_scores(request, choices, profile.known[other(side)]):
            return
    else:
        if not names and len(free) > 2 and _is_timestamp(free[0], profile):
            free = free[1:]
        names = names or free[:1]
        choices = asked or [column for column in free if column not in names]
    turns = list(range(len(choices))) if asked else roles.turns_of(choices)
    refusal = ""
    if not asked and (rivals := roles.second_list(choices, turns)):
        refusal = (
            f"columns {rivals[0].number} and {rivals[1].number}, headed {rivals[0]} and "
            f"{rivals[1]}, are both the same choice. Give each list a row of its own, or name one "
            f"set of columns with --{side}-choices."
        )
    in_order = sorted(range(len(choices)), key=turns.__getitem__)
    is_turned = profile.cells.layout == COLUMNS
    titles = [column.heading for column in choices]
    may_head_columns = profile.certainty == POSSIBLE and not roles.are_of_one_family(titles)
    yield Proposal(
        profile,
        LISTS,
        side,
        names,
        choices=[choices[k] for k in in_order],
        turns=sorted(turns),
        seats=seats,
        is_plain=profile.certainty == CERTAIN,
        is_unusual=bool(profile.header) if is_turned else may_head_columns,
        doubts=int(headings.is_rank(names[0].heading) and not is_turned),
        refusal=refusal,
    )


def _is_timestamp(column: Column, profile: Profile) -> bool:
    """A position may be named by a time, but then the applicants' lists name it."""
    side = profile.request.side
    is_chosen = side == POSITION and (
        not profile.known[side] or column.holds_any(profile.known[side])
    )
    return column.kind == kinds.TIMES and ":" in column.cells[0] and not is_chosen


def _names_and_choices(
    profile: Profile, free: list[Column], names: list[Column], asked: list[Column]
) -> tuple[list[Column], list[Column]]:
    """Under a header. The user may have given the `names`, or `asked` for some choices."""
    side = profile.request.side
    partners = profile.known[other(side)]
    likely = partners or roles.shared_names(free)
    choices = asked or roles.headed_choices(free, likely, bool(partners))
    others = [column for column in free if column not in choices]
    names = names or roles.name_columns(others or free, profile.known[side], side)
    last_of_names = max(column.number for column in names)
    after = [column for column in others if column.number > last_of_names]
    choices = [column for column in choices if column not in names]
    choices = choices or roles.choices_by_content(after, likely, bool(partners))
    if not asked and choices and choices[-1].number >= max(profile.header):
        past_header = [column for column in after if column.number > choices[-1].number]
        choices += [column for column in past_header if not partners or column.holds_any(partners)]
    return names, choices


def _are_ranks_or_scores(request: Request, choices: list[Column], partners: Names) -> bool:
    """Numbers under headings that may be names are ids only if the user or the other side says."""
    numeric = [column for column in choices if column.is_numeric]
    titles = [column.heading for column in numeric if column.heading]
    if len(titles) < 2 or request.says_ids or any(map(headings.is_plainly_choices, titles)):
        return False
    if any(title in partners for title in titles):
        return True
    header = {column.number: column.heading for column in choices}
    is_series = headings.series(header) and kinds.has_letters(titles[0])
    return not (is_series or all(column.holds_any(partners) for column in numeric))


def _seats_beside_lists(profile: Profile) -> Column | None:
    request = profile.request
    if request.seats:
        return profile.asked_for(request.seats)[0]
    if request.side == APPLICANT or (request.choices and not profile.header):
        return None
    if profile.header:
        return next((each for each in profile.columns if headings.is_seats(each.heading)), None)
    if len(profile.columns) > 2:  # a number between the name and a list of words
        name, second, third = profile.columns[:3]
        is_complete = second.by_row.keys() == name.by_row.keys()
        if is_complete and all(map(kinds.is_number, second.cells)):
            words = [cell for cell in third.cells if kinds.has_letters(cell) or "[" in cell]
            return second if len(words) == len(third.cells) else None
    return None


def entries(profile: Profile) -> Iterator[Proposal]:
    """A row for each entry: an owner, a partner, and a rank or a score."""
    request, known = profile.request, profile.known
    side = request.side
    seats = _seats_beside_lists(profile) if profile.header else None
    free = [column for column in profile.columns if column is not seats]
    is_headed = any(headings.is_rank_or_score(column.heading) for column in free)
    if len(free) > _MOST_COLUMNS_OF_ENTRIES[is_headed] or headings.series(profile.header):
        return
    if len(free) > 3:
        free = [column for column in free if column.kind != kinds.TIMES]
    names, asked = profile.asked_for(request.names), profile.asked_for(request.choices)
    if len(asked) > 1 or not any(column.is_numeric for column in free):
        return
    distinct = {}
    for column in free:
        texts = profile.texts(column)
        distinct[column] = len(set(texts)) / max(len(texts), 1)

    def fits(owner: Column, partner: Column, number: Column) -> bool:
        if not number.is_numeric or names[:1] not in ([], [owner]) or asked not in ([], [partner]):
            return False
        if any(";" in cell or "=" in cell for cell in number.cells):  # lists of ids
            return False
        if not headings.is_rank_or_score(number.heading):
            firsts = _share_with_a_first(owner, number)
            if len(profile.header) >= len(free) == 3 and firsts == 1:
                return True
            may_be_grid = sum(column.is_numeric for column in free) > 2
            may_be_grid &= owner.is_numeric and not partner.is_numeric
            return distinct[owner] <= _REPEATS and firsts > 0.5 and not may_be_grid
        are_agents = all(headings.is_name(column.heading) for column in (owner, partner))
        if len(free) == 3:
            return distinct[owner] < 1 or are_agents or key(number.heading) == "rank"
        return distinct[owner] <= _REPEATS or (are_agents and distinct[owner] < 1)

    def merit(columns: tuple[Column, ...]) -> tuple[float, ...]:
        owner, partner, number = columns
        return (
            headings.is_rank_or_score(number.heading),
            _is_all_known(owner, known[side]) + _is_all_known(partner, known[other(side)]),
            "rank" not in key(partner.heading),
            not headings.is_titled(number.heading, other(side)),
            headings.is_titled(owner.heading, side),
            headings.is_titled(partner.heading, other(side)),
            not headings.is_titled(owner.heading, other(side)),
            headings.is_choice(partner.heading),
            len(set(zip(owner.cells, partner.cells, strict=False))),
            _share_with_a_first(owner, number),
            kinds.EMAILS not in (owner.kind, partner.kind),
        )

    fitting = [columns for columns in permutations(free, 3) if fits(*columns)]
    if not profile.header and sum(column.is_numeric for column in free) > 2:
        is_full = len(free) == 3 and len({len(column.cells) for column in free}) == 1
        fitting = [columns for columns in fitting if columns[0] is free[0] and is_full]
    if fitting:
        owner, partner, number = max(fitting, key=merit)
        others = [column for column in free if column not in (partner, number)]
        joined = roles.name_columns(others, known[side], side, owner)
        yield Proposal(
            profile,
            ENTRIES,
            side,
            names=names or (joined if len(joined) == 2 else [owner]),
            choices=[partner],
            number=number,
            are_scores=headings.is_score(number.heading),
            seats=seats,
            is_plain=profile.certainty == CERTAIN,
        )


def _is_all_known(column: Column, known: Names) -> bool:
    """But for a few slips."""
    return sum(cell in known for cell in column.cells) > 0.75 * len(column.cells)


def _share_with_a_first(owner: Column, number: Column) -> float:
    """Of the owners, those who have a rank of 1."""
    firsts = {owner.by_row.get(row) for row, cell in number.by_row.items() if cell == "1"}
    return len(firsts) / max(len(set(owner.cells)), 1)


def entries_in_order(of_lists: Proposal) -> Iterator[Proposal]:
    """Lists of one name each, under names that repeat, are the entries of longer lists."""
    if len(of_lists.choices) != 1 or of_lists.sample[1] or of_lists.layout == COLUMNS:
        return
    is_form = of_lists.times or headings.number_in(of_lists.choices[0].heading)
    names = [name for name in of_lists.row_names if name]
    if not is_form and len(set(names)) < len(names):
        yield replace(of_lists, shape=ENTRIES)


def grid(profile: Profile) -> Iterator[Proposal]:
    """Names along two edges, and a rank or a score for each pair. It may run either way."""
    request, known = profile.request, profile.known
    is_sure = request.is_matrix or request.says_grid
    if (request.says_ids and request.layout) or not (profile.header or is_sure):
        return
    has_header = profile.certainty >= LIKELY
    profile = replace(profile, certainty=profile.certainty or POSSIBLE)
    if not len(profile.rows) or len(profile.columns) < 2:
        return
    names = profile.asked_for(request.names) or _names_of_grid(profile, known)
    if request.has_ranks and not request.says_ids:
        _refuse_two_ranks_in_a_cell(profile, names)
    seats = _seats_beside_grid(profile)
    choices = profile.asked_for(request.choices) or _numbers_of_grid(profile, names, seats)
    if request.says_ids and not any(_is_headed_by_a_name(column, known) for column in choices):
        return
    corner = names[0].heading
    is_plain = has_header or not corner or not names[0].is_numeric
    if not choices or (request.kind == LISTS and not _is_grid_of_ranks(request, profile, choices)):
        return
    refusal, doubts = "", 0
    if not is_sure and _may_number_choices(choices, known):
        has_only_numbers = len(profile.columns) == len(choices) + 1
        has_corner = not corner or headings.is_name(corner) or not names[0].is_numeric
        is_plain &= (has_only_numbers and has_corner) or kinds.is_number(choices[0].heading)
        refusal = (
            "its numbers may be ranks, scores or ids. For ranks, add --ranks; for scores, pass it "
            f"as --{request.side}-values; for lists of ids, add --{request.side}-layout {ROWS} or "
            f"{COLUMNS}."
        )
    if not is_sure:
        cells = (cell for column in choices for cell in column.cells)
        doubts = sum("=" in cell and not kinds.has_letters(cell) for cell in cells)  # ties of ids
    if not (is_sure or is_plain):  # it may as well have a column of ids for each list
        doubts += _rows_unlike_ranks(choices)
    propose = partial(Proposal, profile, GRID, names=names, choices=choices, seats=seats)
    told = POSITION if seats else request.row_side
    usual = request.side if headings.item_in(choices[0].heading) else APPLICANT
    for row_side in [told] if told else NAMES:
        is_unusual = row_side != usual and not told
        yield propose(
            row_side, is_plain=is_plain, is_unusual=is_unusual, doubts=doubts, refusal=refusal
        )


def _refuse_two_ranks_in_a_cell(profile: Profile, names: list[Column]) -> None:
    """Tied ranks may end in ",5". Other cells such as "1,2", all over a grid, are not decimals."""
    columns = [column for column in profile.columns if column.heading and column not in names]
    titles = [column.heading for column in columns]
    if len(titles) < 2 or any(map(headings.is_choice, titles)) or _TWO_RANKS.fullmatch(titles[0]):
        return
    known, most = Names.union(profile.known.values()), max(len(profile.rows), len(columns))
    cells = [cell for column in columns for cell in column.cells if not kinds.is_nothing(cell)]
    found = [each for each in map(_TWO_RANKS.fullmatch, cells) if each and each[0] not in known]
    pairs = [each[0] for each in found if max(map(int, each.groups())) <= most]
    if 2 * len(pairs) > len(cells) and not all(each.endswith(",5") for each in pairs):
        raise InputError(
            f"{profile.label}: each cell holds two ranks, as {quoted(pairs[0])} does. "
            "Give each side a grid of its own, with one rank in a cell."
        )


def _seats_beside_grid(profile: Profile) -> Column | None:
    """If its rows may be the positions' lists, and the heading is not a name, as Max may be."""
    request = profile.request
    if request.kind != LISTS or request.row_side == APPLICANT:
        return None
    seats = _seats_beside_lists(profile)
    return None if seats and _is_headed_by_a_name(seats, profile.known) else seats


def _rows_unlike_ranks(columns: list[Column]) -> int:
    """Those that do not start from 1, or that go past their own length."""
    rows = defaultdict(list)
    for column in columns:
        for row, cell in column.by_row.items():
            if cell.isdecimal():
                rows[row].append(float(cell))
    return sum(min(numbers) != 1 or max(numbers) > len(numbers) for numbers in rows.values())


def _may_number_choices(columns: list[Column], known: Known) -> bool:
    """Headings such as 1, 2, or such as "Voeu 1", "Voeu 2" if no file knows them as names."""
    titles = [column.heading for column in columns]
    if all(map(kinds.is_number, titles)):
        return True
    is_known = any(title in names for title in titles for names in known.values())
    is_form = any(map(headings.item_in, titles))
    return bool(headings.series(dict(enumerate(titles)))) and not (is_known or is_form)


def _names_of_grid(profile: Profile, known: Known) -> list[Column]:
    """Usually the first column, but a form's export may start with a time or a number."""
    first, *rest = profile.columns
    words = [column for column in rest if column.cells and not column.is_numeric]
    usual: Column | None = first
    repeats = 2 * len(set(first.cells)) <= len(first.cells) and bool(words)
    if headings.is_aside(first.heading) or first.kind == kinds.TIMES or repeats:
        usual = None
        ids = [column for column in rest if column.is_numeric and headings.is_name(column.heading)]
        words += ids or (rest[:1] if first.kind == kinds.TIMES and not words else [])
    elif first.heading and first.kind in (*kinds.NUMERIC, kinds.EMPTY) and rest[-1] in words:
        last = rest[-1]  # may have the names, unless the first has an id in each row
        has_ids = len(set(first.cells)) == len(last.cells) and _rise(first.cells)
        is_full = len(set(last.cells)) >= max(len(column.cells) for column in profile.columns)
        if is_full and (headings.is_name(last.heading) or not (last.heading or has_ids)):
            return [last]
    return roles.name_columns([first, *words], Names.union(known.values()), APPLICANT, usual)


def _rise(numbers: list[str]) -> bool:
    return numbers == sorted(numbers, key=lambda number: (len(number), number))


def _is_headed_by_a_name(column: Column, known: Known) -> bool:
    """One that another file knows, or a form's item that is not itself a number in a series."""
    item = headings.item_in(column.heading)
    is_known = any((item or column.heading) in names for names in known.values())
    return is_known or (bool(item) and headings.number_in(item) is None)


def _holds_ranks(column: Column, known: Known) -> bool:
    """Under a name, labels such as "1er choix" are ranks too."""
    if column.is_numeric or not _is_headed_by_a_name(column, known):
        return column.is_numeric
    are_names = any(map(column.holds_any, known.values()))
    return not are_names and any(map(kinds.only_number_in, column.cells))


def _numbers_of_grid(profile: Profile, names: list[Column], seats: Column | None) -> list[Column]:
    request = profile.request
    columns = [column for column in profile.columns if column not in (*names, seats)]
    items = [column for column in columns if headings.item_in(column.heading)]
    if request.has_ranks and len(items) > 1:
        return items
    if names[0] is not profile.columns[-1]:
        columns = [column for column in columns if column.number > names[0].number]

    def has_numbers(column: Column) -> bool:
        if column.kind == kinds.EMPTY:
            return not headings.is_note(column.heading)
        found = (kinds.kind_of_cell(cell) for cell in column.cells)
        if request.has_ranks and _holds_ranks(column, profile.known):
            return True
        return column.is_numeric or any(kind in (kinds.WHOLE, kinds.NUMBERS) for kind in found)

    return list(filter(has_numbers, columns))


def _is_grid_of_ranks(request: Request, profile: Profile, choices: list[Column]) -> bool:
    """Whether a file that was given as lists may be a grid."""
    has_corner = bool(profile.columns[0].heading)
    titles = [headings.item_in(column.heading) or column.heading for column in choices]
    headed = list(filter(headings.is_plainly_choices, titles))
    is_sure = request.says_grid or bool(headings.item_in(choices[0].heading))
    if is_sure and len(headed) == 1 < len(titles) and headings.number_in(headed[0]) is None:
        headed = []  # one partner may have a name such as Rank
    if headed and (has_corner or not request.says_grid):
        return False
    if not any(column.cells for column in profile.columns[1:]):
        return request.says_grid
    ranks = [column for column in choices if _holds_ranks(column, profile.known)]
    columns = ranks + [column for column in choices if column.kind == kinds.EMPTY]
    if request.says_grid:
        columns = choices
    partners = [column for column in columns if not headings.is_name(column.heading)]
    is_wide_enough = len(partners) > 1 or (request.says_grid and len(profile.columns) == 2)
    return is_wide_enough and not set(ranks).isdisjoint(partners)


def order(profile: Profile) -> Iterator[Proposal]:
    """One order that all positions share: a column of applicants, perhaps beside a number."""
    request, known = profile.request, profile.known
    applicants, positions = known[APPLICANT], known[POSITION]
    if not request.may_be_order or not applicants or len(profile.columns) > 3:
        return
    number: Column | None = profile.columns[-1]
    names = profile.columns[:-1]
    if not names:
        names, number = profile.columns, None
    elif not profile.columns[-1].is_numeric or not (profile.header or request.is_keyed):
        return
    elif len(names) == 2 and len(roles.name_columns(names, applicants, APPLICANT)) < 2:
        return
    heading = number.heading if number else ""
    are_ranks = headings.is_rank(heading) or (request.ranks and not headings.is_score(heading))
    proposal = Proposal(profile, ORDER, APPLICANT, names, number=number, are_scores=not are_ranks)
    listed = [name for name in proposal.row_names if name]
    if not listed or len(set(listed)) < len(listed) or heading in positions:
        return
    # It is not the list or the column of a lone position, nor some positions with empty lists.
    if all(name in positions for name in listed):
        return
    if listed[0] in applicants or listed[0] not in positions:
        if 2 * sum(name in applicants for name in listed) > len(applicants):
            yield proposal


def seats(profile: Profile) -> Iterator[Proposal]:
    """A column of positions and a column of whole numbers, under any headings or none."""
    request, known = profile.request, profile.known
    columns = profile.columns
    if len(columns) < 2 or (profile.cells.layout == COLUMNS and len(columns) > 2):
        return
    counts = (
        profile.asked_for(request.seats)
        or [column for column in columns if key(column.heading) in (SEATS, "capacity")]
        or [column for column in columns if headings.is_seats(column.heading)]
    )
    is_plain = bool(counts)
    rest = [column for column in columns if column not in counts] or columns
    names = profile.asked_for(request.names)
    names = names or [column for column in rest if key(column.heading) == POSITION][:1]
    if not names and len(rest) == 2 and not counts and all(each.is_numeric for each in rest):
        names = rest[:1]
    names = names or [max(rest, key=partial(_merit_as_positions, known[POSITION]))]
    if not counts:
        counts = [column for column in rest if column.is_numeric and column not in names]
        counts = [column for column in counts if not headings.is_constraint(column.heading)]
    if len(counts) > 1:  # pandas, R and people all number their rows
        first = counts[0]
        if first is columns[0] and (roles.counts_rows(first.cells) or not first.heading):
            counts = counts[1:]
    counts = [column for column in counts if column not in names]
    refusal = ""
    if len(counts) != 1:
        several = f"{listing([each.heading or str(each) for each in counts])} could each be"
        refusal = f"{several if counts else 'no column is'} the seats. Name it with --seats-column."
    yield Proposal(
        profile,
        SEATS,
        POSITION,
        names,
        seats=counts[0] if counts else None,
        is_plain=is_plain,
        refusal=refusal,
    )


def _merit_as_positions(positions: Names, column: Column) -> tuple[int, bool]:
    return len({cell for cell in column.cells if cell in positions}), not column.is_numeric
