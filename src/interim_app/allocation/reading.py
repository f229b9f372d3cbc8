"""The rules, from the arguments and tables that state them."""

import re
from collections.abc import Collection
from dataclasses import replace
from difflib import get_close_matches

import numpy as np
from rapidfuzz import fuzz, process, utils

from interim.errors import InputError, suggestion
from interim.market.priors import MAX_AGENTS
from interim_app.allocation.problem import Problem
from interim_app.allocation.report import disagreement
from interim_app.allocation.rule_tables import CAP, GROUP, rule_table
from interim_app.allocation.rules import Rules
from interim_app.notes import Notes, Remedy, refusal, warn
from interim_app.store.table import Table
from interim_app.tables.cells import lookalikes, names_in, numbers_in
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import APPLICANT, POSITION
from interim_app.tables.readers.names import Spellings
from interim_app.tables.readers.similar import is_slip
from interim_app.tables.sheet import Sheet, Source, listing, quoted

MINIMUM = "minimum"
_NEAR = 0.88  # so alike that an unknown name may be a slip


def columns_used(caps: Source | None, minimums: bool | None) -> list[str]:
    """Of the seats table, so that its reader does not warn of them."""
    return [GROUP] * (caps is not None) + [MINIMUM] * bool(minimums)


def read_rules(
    table: Table,
    before: Rules | None = None,
    *,
    caps: Source | Book | None = None,
    fixed: Source | Book | None = None,
    goal: str | None = None,
    minimums: bool | None = None,
    close: Collection[str] | None = None,
    encoding: str | None = None,
    notes: Notes | None = None,
    spellings: Spellings | None = None,
) -> Rules:
    """What is not given stays as it was `before`, and so do the positions that were closed."""
    rules, notes = before or Rules(), notes or Notes(aloud=True)
    if goal is not None:
        rules = replace(rules, goal=goal)
    if minimums is not None:
        rules = replace(rules, minimums=_minimums(table, notes) if minimums else {})
    if close:
        closed = [*rules.closed, *([close] if isinstance(close, str) else close)]
        rules = replace(rules, closed=_closed(table, closed))
    if fixed is not None:
        with notes.about("fixed") as about:
            columns = APPLICANT, POSITION, GROUP
            sheet = rule_table(fixed, "fixed places", columns, table, encoding, about)
            rules = _with_fixed(rules, sheet, table, replace(spellings or Spellings(), notes=about))
    if caps is not None or rules.groups:
        rules = replace(rules, groups=table.groups | rules.own_positions)
    if caps is not None:
        with notes.about("caps") as about:
            _require_groups(table, about)
            sheet = rule_table(caps, "caps", (GROUP, CAP), table, encoding, about)
            groups = list(dict.fromkeys(rules.groups.values()))
            rules = replace(rules, caps=_caps(sheet, groups, about))
    return rules


def _require_groups(table: Table, notes: Notes) -> None:
    if not table.groups:
        problem = "caps need each position's group, and the seats table names none."
        remedy = Remedy("If it has them under another heading", {"seats_group": None})
        raise refusal("no-groups", "", problem, remedy)
    if alone := [name for name in table.positions if name not in table.groups]:
        notes.say("no-group", "", f"in no group, and so under no cap: {listing(alone)}")


def _minimums(table: Table, notes: Notes) -> dict[str, int]:
    if not table.minimums:
        problem = "the seats table gives no position a minimum."
        remedy = Remedy("If it has them under another heading", {"seats_minimum": None})
        notes.doubt("no-minimums", "", problem, remedy)
    seats = zip(table.positions, table.market.priors.seats.tolist(), strict=True)
    if never := [name for name, count in seats if 0 < count < table.minimums.get(name, 0)]:
        notes.warn(
            "minimum-over-seats", "", f"{listing(never)}: the minimum is more than the seats"
        )
    return dict(table.minimums)


def _closed(table: Table, names: Collection[str]) -> tuple[str, ...]:
    for name in set(names).difference(table.positions):
        near = suggestion(str(name), table.positions)
        raise InputError(f"cannot close {quoted(name)}, which is not a position.{near}")
    return tuple(dict.fromkeys(names))


def _as_known(sheet: Sheet, column: str, known: list[str], spellings: Spellings) -> list[str]:
    """The column's names, in the market's spelling where they differ only by case or accents."""
    names = [spellings.same.get(name, name) for name in names_in(sheet, column, allow_blank=True)]
    roll, notes = set(known), spellings.notes
    meant = lookalikes([name for name in names if name and name not in roll], known)
    for name, other in list(meant.items())[:5]:
        notes.warn("respelt", sheet.label, f"{quoted(name)} is taken to mean {quoted(other)}.")
    return [meant.get(name, name) for name in names]


def _caps(sheet: Sheet, groups: list[str], notes: Notes) -> dict[str, int]:
    rows: dict[str, int] = {}
    with sheet.gathering_faults():
        names = _as_known(sheet, GROUP, groups, Spellings(notes=notes))
        (numbers,) = numbers_in(sheet, [CAP])
        is_count = (numbers >= 0) & (numbers <= MAX_AGENTS) & (numbers == np.floor(numbers))
        problem = "write a whole number, 0 or more, or leave it blank for no cap."
        sheet.refuse_where(~(is_count | np.isnan(numbers) | (numbers == np.inf)), CAP, problem)
        for place, name in enumerate(names):
            if not name:
                sheet.refuse([(place, GROUP, "the name is missing.")])
            elif rows.setdefault(name, place) != place:
                problem = f"{quoted(name)} is also in row {sheet.rows[rows[name]]}. Keep one."
                sheet.refuse([(place, GROUP, problem)])
    lacking, known = [name for name in groups if name not in rows], set(groups)
    strangers = [name for name in rows if name not in known]
    for name in strangers[:100] if lacking else ():
        if near := suggestion(name, lacking, _NEAR) or len(strangers) == len(rows):
            remedy = near if isinstance(near, str) else f" They have {listing(lacking)}."
            raise sheet.error(rows[name], GROUP, f"no position is in {quoted(name)}.{remedy}")
    if strangers:
        notes.say("unused-cap", sheet.label, f"no position is in {listing(strangers)}")
    if lacking:
        notes.warn("no-cap", sheet.label, f"has no row for {listing(lacking)}, so each has no cap.")
    return {name: int(numbers[k]) for name, k in rows.items() if not np.isnan(numbers[k])}


def _with_fixed(rules: Rules, sheet: Sheet, table: Table, spellings: Spellings) -> Rules:
    """A position outside the market needs its group named, so that a slip cannot invent one."""
    applicants = _as_known(sheet, APPLICANT, table.applicants, spellings)
    positions = _as_known(sheet, POSITION, table.positions, spellings)
    named_groups = _as_known(sheet, GROUP, list(dict.fromkeys(table.groups.values())), spellings)
    fixed: dict[str, str] = {}
    groups, in_market, faults = dict(table.groups), set(table.positions), []
    rows = zip(applicants, positions, named_groups, strict=True)
    for place, (applicant, position, group) in enumerate(rows):
        if not position:
            continue
        if not applicant:
            faults.append((place, APPLICANT, "the name is missing."))
        elif fixed.setdefault(applicant, position) != position:
            problem = f"{quoted(applicant)} is fixed at {quoted(fixed[applicant])} too. Keep one."
            faults.append((place, APPLICANT, problem))
        if position not in in_market and not group:
            near = suggestion(position, table.positions, 0.7) if len(faults) < 20 else ""
            remedy = near or " Add it to the seats table, or name its group in a column group."
            faults.append((place, POSITION, f"{quoted(position)} is not a position.{remedy}"))
        if group and groups.setdefault(position, group) != group:
            problem = f"{quoted(position)} is in {quoted(groups[position])}. Make them agree."
            faults.append((place, GROUP, problem))
    sheet.refuse(faults)
    for names, known in (fixed, table.applicants), (fixed.values(), table.positions):
        _tell_of_newcomers(sheet.label, names, known, spellings)
    own = {position: groups[position] for position in fixed.values() if position not in in_market}
    return replace(rules, fixed=fixed, own_positions=own)


def _tell_of_newcomers(
    label: str, names: Collection[str], known: list[str], spellings: Spellings
) -> None:
    roll, notes = set(known), spellings.notes
    if new := [name for name in dict.fromkeys(names) if name not in roll]:
        notes.say("only-fixed", label, f"added, as in no list: {listing(new, 3)}")
    for name in new[:100]:
        found = process.extract(
            name, known, scorer=fuzz.token_set_ratio, processor=utils.default_process
        )
        nearest = [each for each, _, _ in found]
        near = [each for each in nearest if _may_be_one(name, each)]
        near += get_close_matches(name, nearest, cutoff=_NEAR)
        if other := next((each for each in near if not spellings.is_settled(name, each)), None):
            text = f"{quoted(name)} is in no list, and is added. Did you mean {quoted(other)}?"
            remedies = [
                Remedy("If they are one", {"same_names": [(name, other)]}),
                Remedy("If they are two", {"different_names": [(name, other)]}),
            ]
            can_answer = spellings.different is not None
            notes.doubt("near-name", label, text, *(remedies if can_answer else ()))


def _may_be_one(name: str, other: str) -> bool:
    """As "Ann Smith" and Ann, "Smith, Ann" or "A. Smith". A shared surname is not enough."""
    words, others = (set(re.findall(r"\w+", each.casefold())) for each in (name, other))
    if words.isdisjoint(others):
        return is_slip(name, other)
    return any(
        some <= rest | {word[0] for word in rest - some if word.isalpha()}
        for some, rest in ((words, others), (others, words))
    )


def warn_of_disagreement(problem: Problem) -> None:
    if problem.disagreeing:
        warn(disagreement(problem.disagreeing), kind="lists-disagree")
