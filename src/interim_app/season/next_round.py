"""Who meets next in a live season. The user's tables are the whole state."""

import os
from pathlib import Path

import numpy as np

from interim.errors import InputError, require_count
from interim.market.priors import NOBODY, Offsets
from interim.options import MAX_SLOTS, Options
from interim_app.season import settings
from interim_app.season.forecast import Forecast
from interim_app.season.limits import Limits, read_limits
from interim_app.season.outcome import NextRound
from interim_app.season.progress import Flags, Progress
from interim_app.season.wave import Wave, plan_wave
from interim_app.tables.pairs import read_table
from interim_app.tables.sheet import Source


def next_round(
    pairs: Source,
    seats: Source | None = None,
    *,
    slots: int = 1,
    limits: Source | None = None,
    last: bool = False,
    min_interviews: int = 0,
    optimism: float = 0.0,
    finish: bool = False,
    use_priors: bool = False,
    proposing: str = "applicants",
    seed: int | None = None,
    workbook: str | os.PathLike[str] | None = None,
    ranks: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
) -> NextRound:
    """The next wave of interviews, or the checked final matching if none is needed.

    There is neither while the outcome hangs on a booking, a late value or someone who is away.

    Parameters
    ----------
    pairs : path, frame or dict of columns
        The pairs table, in scores or in ranks, or a season's workbook.
    seats : path, frame or dict of columns, optional
        The seats table. By default the workbook's, or one seat each.
    slots : int, default 1
        Interviews in this wave for each applicant and each seat, unless `limits` says otherwise.
    limits : path, frame or dict of columns, optional
        A table of `applicant` or `position`, with `slots` for this wave (0 means away) and a
        `budget` for the season. By default the workbook's.
    last : bool, default False
        No wave follows, so plan around those who are away, and keep no budget back.
    min_interviews : int, default 0
        Give each applicant this many over the season, where her list and the limits allow.
    optimism : float, default 0
        Plan as if each unmet pair's priors were this much higher, or its ranks this much better.
    finish : bool, default False
        Match now, from the interviews held, and name the pairs that block.
    use_priors : bool, default False
        With `finish`, let the prior stand in for a late value, rather than drop the pair.
    proposing : {"applicants", "positions"}
        The side that the matching favours.
    seed : int, optional
        Break ties by a lottery, rather than by order of first appearance. Either way a pair that
        has met wins a tie with one that has not.
    workbook : path, optional
        Write the whole season to this new xlsx file, with this wave's interviews booked.
    ranks : bool, default False
        The priors and values are ranks, in which 1 is best.
    sheet : str, optional
        The sheet that holds the pairs, if it is not found by itself.
    encoding : str, optional
        The code page of text that is not Unicode.

    Returns
    -------
    NextRound

    Raises
    ------
    InputError
        If a table or an argument is wrong.

    Examples
    --------
    >>> import interim
    >>> priors_only = interim.generate("uniform", 2).drop("applicant_value", "position_value")
    >>> next_round(priors_only).interviews
    [('a1', 'p1'), ('a2', 'p2')]
    >>> next_round(priors_only, limits={"applicant": ["a2"], "slots": [0]}).postponed
    [('a2', 'p2')]
    """
    Options(slots=slots, proposing=proposing, optimism=optimism)
    require_count("min_interviews", min_interviews, 0, MAX_SLOTS)
    if use_priors and not finish:
        raise InputError("use_priors only applies to the final matching. Add finish.")
    if workbook is not None:
        from interim_app.season import workbook as book  # slow to import, and seldom needed

        book.require_new(Path(workbook), (pairs, seats, limits))

    table = read_table(pairs, seats, encoding, ranks=ranks, sheet=sheet)
    lasting = settings.lasting_flags(table, proposing, seed)
    settings.require_ranks_as_recorded(table)
    settings.warn_of_dropped_flags(table, lasting)
    progress = Progress.of(table, use_priors=use_priors)
    bounds = read_limits(table, limits, slots, encoding)
    forecast = Forecast(progress, proposing=proposing, seed=seed, optimism=optimism)
    # Being away rules nobody out, so the end of the season depends on the budgets alone.
    possible = ~progress.unmet | progress.both(~bounds.spent(progress))
    matched = forecast.match(possible)

    if finish or _is_over(progress, matched, possible, min_interviews):
        if optimism and not progress.met[matched].all():  # a plain forecast may be complete
            matched = Forecast(progress, proposing=proposing, seed=seed).match(possible)
        if not progress.met[matched].all():
            matched = forecast.match(progress.met)
        result = _final(progress, bounds, matched, min_interviews, finish)
    else:
        bounds.warn_of_overbooking(progress)
        wave = plan_wave(progress, forecast, bounds, last=last, minimum=min_interviews)
        result = _advice(progress, wave, matched, min_interviews)

    if workbook is not None:
        flags = [f"--slots {slots}"] if slots > 1 else []
        flags += [f"--min-interviews {min_interviews}"] if min_interviews else []
        flags += [f"--optimism {optimism}"] if optimism else []
        plan = book.Plan(result, bounds, matched, lasting, flags, last)
        book.write_workbook(Path(workbook), progress, plan)
    return result


def _is_over(progress: Progress, matched: Offsets, possible: Flags, minimum: int) -> bool:
    """Whether no interview or late value could change the forecast, and the minimum is served."""
    if not progress.met[matched].all() or _minimum_in_reach(progress, possible, minimum):
        return False
    if not progress.waiting.any():
        return True
    verdict = progress.verdict(progress.matching(matched))
    return not len(progress.late_pairs_that_could_block(verdict))


def _minimum_in_reach(progress: Progress, possible: Flags, minimum: int) -> bool:
    """Whether some applicant who has had too few interviews could still have another."""
    short = progress.count(progress.held) < minimum
    return bool(short[progress.applicant[possible & progress.unmet]].any())


def _below(progress: Progress, interviews: Flags, minimum: int) -> list[str]:
    applicants = progress.table.applicants
    short = progress.count(interviews)[: len(applicants)] < minimum
    return [applicants[i] for i in np.flatnonzero(short)]


def _advice(progress: Progress, wave: Wave, matched: Offsets, minimum: int) -> NextRound:
    planned = np.zeros_like(progress.booked)
    planned[wave.needed] = planned[wave.spare] = True
    needed, spare = (
        progress.named(np.sort(pairs[~progress.booked[pairs]]))
        for pairs in (wave.needed, wave.spare)
    )
    postponed = wave.postponed
    if not len(wave.needed) and not len(postponed):  # name what keeps the season from ending
        postponed = matched[progress.unmet[matched] & ~(planned | progress.booked)[matched]]
    return NextRound(
        interviews=needed + spare,
        waiting=progress.named(progress.waiting),
        needed=needed,
        spare=spare,
        postponed=progress.named(np.sort(postponed)),
        booked=progress.named(progress.booked),
        unneeded=progress.named(progress.booked & ~planned),
        below_minimum=_below(progress, progress.held | progress.booked | planned, minimum),
    )


def _final(
    progress: Progress, limits: Limits, matched: Offsets, minimum: int, finish: bool
) -> NextRound:
    table, priors = progress.table, progress.table.market.priors
    matching = progress.matching(matched)
    verdict = progress.verdict(matching)
    blocking, booked = table.named(*verdict.blocking.T), progress.named(progress.booked)
    kept_apart = table.named(*limits.kept_apart(progress, verdict.blocking).T)
    empty = priors.seats - progress.count(matched)[priors.n :]
    return NextRound(
        interviews=[],
        waiting=progress.named(progress.waiting),
        matching=table.named_matching(matching),
        stable=verdict.stable,
        blocking=blocking,
        kept_apart=kept_apart,
        unmatched=[table.applicants[i] for i in np.flatnonzero(matching == NOBODY)],
        empty_seats={table.positions[j]: int(empty[j]) for j in np.flatnonzero(empty)},
        booked=booked,
        unneeded=booked if blocking == kept_apart else [],
        below_minimum=_below(progress, progress.held, minimum),
        dropped=progress.named(progress.waiting & ~progress.met) if finish else [],
        priors_used=progress.named(progress.waiting & progress.met),
    )
