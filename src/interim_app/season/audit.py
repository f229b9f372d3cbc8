"""Audit any matching against a table."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from interim.errors import InputError, suggestion
from interim.market.priors import NOBODY
from interim_app.allocation.reading import columns_used
from interim_app.allocation.rules import BEST_CHOICES
from interim_app.season.doubts import doubtful_pairs
from interim_app.season.explain import explain_outcome
from interim_app.season.final_places import goal_missed, rule_faults
from interim_app.season.known_names import known_names
from interim_app.season.ruled_progress import progress_of
from interim_app.season.state import Season, read_season, with_rule_arguments
from interim_app.store.matchings import read_named_pairs
from interim_app.store.pairs import NamedPair
from interim_app.store.result import Result
from interim_app.tables.sheet import Source


@dataclass(frozen=True, repr=False)
class Audit(Result):
    """Every fault of a matching. A pair is (applicant, position).

    Attributes
    ----------
    stable : bool
        Whether the matching is interim stable, which is when it has none of the faults below.
    blocking : list of pairs
        Every pair that would both rather have each other.
    kept_apart : list of pairs
        Those of `blocking` that never met, and of whom one has spent its budget.
    doubtful : list of pairs
        If it is stable, those that may yet block on people's real lists, as in `NextRound`.
    unmet : list of pairs
        Matched without both values, or on ranks without the status `met`.
    unacceptable : list of pairs
        Matched though unlisted or ruled out.
    overfull : list of str
        Positions with more matches than seats.
    unknown_applicants, unknown_positions : list of str
        Names that are not in the pairs table.
    repeated : list of str
        Applicants on several rows, of which the first counts.
    explanation : dict of str to str, or None
        For the applicant named by `explain`, why she cannot have each position that she prefers.
    over_cap, short : list of str
        Groups over their cap, and positions that have somebody, but less than their minimum.
    not_as_fixed : list of pairs
        The fixed places that it lacks.
    goal_missed : str or None
        In words, if our own matching serves the goal better.
    passes : bool
        Whether it keeps every rule, serves the goal, and is stable if the goal asks for that.
    to_pass_on : str or None
        The same in words for her, which name no other applicant, and no rank or score.

    Examples
    --------
    >>> import interim
    >>> check(interim.generate("ordered", 1), {"applicant": [], "position": []}).to_frame().rows()
    [('blocking', 'a1', 'p1')]
    """

    stable: bool
    blocking: list[NamedPair]
    unmet: list[NamedPair]
    unacceptable: list[NamedPair]
    overfull: list[str]
    unknown_applicants: list[str]
    unknown_positions: list[str]
    repeated: list[str]
    explanation: dict[str, str] | None
    kept_apart: list[NamedPair] = field(default_factory=list)
    doubtful: list[NamedPair] = field(default_factory=list)
    to_pass_on: str | None = None
    over_cap: list[str] = field(default_factory=list)
    short: list[str] = field(default_factory=list)
    not_as_fixed: list[NamedPair] = field(default_factory=list)
    goal_missed: str | None = None
    passes: bool = False

    def to_frame(self) -> pl.DataFrame:
        """A row for each fault: its kind, and the applicant, the position or both."""
        excused = set(self.kept_apart)
        rows: list[tuple[str | None, ...]] = [
            ("kept_apart" if pair in excused else "blocking", *pair) for pair in self.blocking
        ]
        for fault in "unmet", "unacceptable", "not_as_fixed":
            rows += [(fault, *pair) for pair in getattr(self, fault)]
        for fault in "unknown_applicants", "repeated":
            rows += [(fault, name, None) for name in getattr(self, fault)]
        for fault in "unknown_positions", "overfull", "over_cap", "short":
            rows += [(fault, None, name) for name in getattr(self, fault)]
        schema = dict.fromkeys(("fault", "applicant", "position"), pl.String)
        return pl.DataFrame(rows, schema, orient="row")


def check(
    pairs: Source,
    matching: Source,
    seats: Source | None = None,
    *,
    explain: str | None = None,
    limits: Source | None = None,
    use_priors: bool = False,
    without_interviews: bool = False,
    caps: Source | None = None,
    goal: str | None = None,
    fixed: Source | None = None,
    minimums: bool | None = None,
    close: Collection[str] = (),
    ranks: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Audit:
    """Whether a matching is interim stable, and if not, every reason.

    Parameters
    ----------
    pairs : path, frame or dict of columns
        The pairs table, in scores or in ranks, or a season's workbook.
    matching : path, frame, dict of columns or list of pairs
        A table of `applicant` and `position`, from anywhere.
    seats : path, frame or dict of columns, optional
        The seats table. By default the workbook's, or one seat each.
    explain : str, optional
        An applicant, to be told why she cannot have each position that she prefers.
    limits : path, frame or dict of columns, optional
        The limits table, for its budgets. By default the workbook's.
    use_priors : bool, default False
        Let the prior stand in for a late value, as in `next_round`.
    without_interviews : bool, default False
        The lists are final, so a matched pair need not have met.
    caps, goal, fixed, minimums, close : optional
        The rules, as in `match`. By default the workbook's.
    ranks, sheet, encoding
        How to read the pairs table, as in `next_round`.

    Returns
    -------
    Audit

    Raises
    ------
    InputError
        If a table is wrong, or `explain` names nobody.

    Examples
    --------
    >>> import interim
    >>> check(interim.generate("ordered", 1), {"applicant": [], "position": []}).blocking
    [('a1', 'p1')]
    """
    season = read_season(
        pairs,
        seats,
        limits=limits,
        ranks=ranks,
        sheet=sheet,
        encoding=encoding,
        uses=columns_used(caps, minimums),
    )
    table = season.table
    if table.workbook and table.workbook.ours and str(matching) == table.workbook.label:
        if not season.is_final:
            remedy = "To match now, use `interim next --finish`."
            raise InputError(f"{table.workbook.label}: has no sheet of a final matching. {remedy}")
    _, rows = read_named_pairs(matching, "matching", encoding)
    settings = season.settings
    if without_interviews:
        settings = replace(settings, without_interviews=True)
    season = with_rule_arguments(
        season, caps=caps, goal=goal, fixed=fixed, minimums=minimums, close=close, encoding=encoding
    )
    return _audit(season.having(settings=settings), rows, explain, use_priors)


def _audit(
    season: Season, rows: Sequence[NamedPair], explain: str | None, use_priors: bool
) -> Audit:
    table, limits = season.table, season.limits
    applicants = {name: i for i, name in enumerate(table.applicants)}
    positions = {name: j for j, name in enumerate(table.positions)}
    if explain is not None and explain not in known_names(season, "applicant"):
        near = suggestion(str(explain), applicants)
        raise InputError(f"cannot explain '{explain}', who is not in {table.label}.{near}")

    broken, missed = rule_faults(season, rows), goal_missed(season, rows)
    appearances = Counter(applicant for applicant, _ in rows if applicant)
    repeated = [name for name, count in appearances.items() if count > 1]
    rows = [row for row in rows if row not in season.rules_in_force.fixed.items()]
    match = np.full(len(applicants), NOBODY, np.int32)
    for applicant, position in reversed(rows):
        if applicant in applicants:
            match[applicants[applicant]] = positions.get(position, NOBODY)
    unknown_applicants = list({name: 0 for name, _ in rows if name and name not in applicants})
    unknown_positions = list({name: 0 for _, name in rows if name and name not in positions})

    progress = progress_of(table, season.rules_in_force, use_priors)
    if season.settings.without_interviews:
        progress = progress.as_if_all_had_met()
    verdict = progress.verdict(match)
    doubtful, explanation = [], None
    if verdict.stable and not season.settings.without_interviews:
        matched = np.flatnonzero(match[progress.applicant] == progress.position)
        doubtful = progress.named(doubtful_pairs(season, progress, matched))
    if explain is not None:
        explanation = explain_outcome(season, progress, rows, explain)
    is_valid = not (unknown_applicants or unknown_positions or repeated or broken.rows())
    if season.rules.goal == BEST_CHOICES:
        verdict_passes = verdict._replace(blocking_count=0).stable
    else:
        verdict_passes = verdict.stable
    return Audit(
        stable=verdict.stable and is_valid,
        blocking=table.named(*verdict.blocking.T),
        kept_apart=table.named(*limits.kept_apart(progress, verdict.blocking).T),
        unmet=table.named(*verdict.unmet.T),
        unacceptable=table.named(*verdict.unacceptable.T),
        overfull=[table.positions[j] for j in verdict.overfull],
        unknown_applicants=unknown_applicants,
        unknown_positions=unknown_positions,
        repeated=repeated,
        explanation=explanation.texts if explanation else None,
        to_pass_on=explanation.to_pass_on if explanation else None,
        doubtful=doubtful,
        **broken._asdict(),
        goal_missed=missed,
        passes=verdict_passes and is_valid and not (broken.short or missed),
    )
