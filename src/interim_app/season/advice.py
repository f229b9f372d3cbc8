"""Whether a season needs another wave, and which, or has its final matching."""

from dataclasses import replace
from itertools import compress

import numpy as np

from interim.market.priors import NOBODY, RULED_OUT, Offsets
from interim_app.season.booking import with_times
from interim_app.season.doubts import Doubts, doubtful_pairs
from interim_app.season.forecast import Forecast
from interim_app.season.outcome import NextRound
from interim_app.season.progress import Flags, Progress
from interim_app.season.state import Season
from interim_app.season.wave import Wave, plan_wave
from interim_app.tables.headings import PRIORS, RANKS


def advise(season: Season) -> Season:
    """With the result that its settings give. Nothing is booked yet."""
    settings, limits = season.settings, season.limits
    minimum, optimism = settings.min_interviews, settings.optimism
    progress = _progress(season)
    proposing, seed = settings.proposing, settings.seed
    if settings.without_interviews:
        matched = Forecast(progress, proposing=proposing, seed=seed).match(
            np.ones_like(progress.met)
        )
        return replace(season, result=judge(season, matched), is_final=True)

    forecast = Forecast(progress, proposing=proposing, seed=seed, optimism=optimism)
    # Being away rules nobody out, so the end of the season depends on the budgets alone.
    possible = ~progress.unmet | progress.both(~limits.spent(progress))
    matched = forecast.match(possible)
    if settings.finish or _is_over(progress, matched, possible, minimum):
        if optimism and not progress.met[matched].all():  # a plain forecast may be complete
            matched = Forecast(progress, proposing=proposing, seed=seed).match(possible)
        if not progress.met[matched].all():
            matched = forecast.match(progress.met)
        return replace(season, result=judge(season, matched), is_final=True)

    limits.warn_of_overbooking(progress)
    if season.on_ranks and progress.held.any():
        doubts = Doubts(progress, matched)
        doubts.warn_of_ties(doubts.ties())
    wave = plan_wave(progress, forecast, limits, last=settings.last, minimum=minimum)
    result = with_times(season, _advice(season, wave, matched))
    return replace(season, result=result, expected=progress.named(matched), is_final=False)


def judge(season: Season, matched: Offsets) -> NextRound:
    """The result of ending a season with these pairs matched."""
    progress = _progress(season)
    if season.settings.without_interviews:
        return replace(_final(season, progress.as_if_all_had_met(), matched), never_interviewed=[])
    doubtful = progress.named(doubtful_pairs(season, progress, matched))
    return replace(_final(season, progress, matched), doubtful=doubtful)


def _progress(season: Season) -> Progress:
    if season.settings.use_priors:
        return Progress.of(season.table, use_priors=True)
    return season.progress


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


def _below(season: Season, interviews: Flags, minimum: int) -> list[str]:
    short = (season.progress.count(interviews) < minimum) & ~season.withdrawn
    return list(compress(season.table.applicants, short))


def _advice(season: Season, wave: Wave, matched: Offsets) -> NextRound:
    progress, minimum = season.progress, season.settings.min_interviews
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
        unanswered=progress.unanswered(),
        needed=needed,
        spare=spare,
        postponed=progress.named(np.sort(postponed)),
        booked=progress.named(progress.booked),
        unneeded=progress.named(progress.booked & ~planned),
        below_minimum=_below(season, progress.held | progress.booked | planned, minimum),
    )


def _final(season: Season, progress: Progress, matched: Offsets) -> NextRound:
    settings, limits = season.settings, season.limits
    table, priors = progress.table, progress.table.market.priors
    matching = progress.matching(matched)
    verdict = progress.verdict(matching)
    blocking, booked = table.named(*verdict.blocking.T), progress.named(progress.booked)
    kept_apart = table.named(*limits.kept_apart(progress, verdict.blocking).T)
    empty = priors.seats - progress.count(matched)[priors.n :]
    positions_gone = season.withdrawn[priors.n :]
    empty[positions_gone] = 0
    unmatched = matching == NOBODY
    withdrawn = unmatched & _withdrawn_applicants(season)
    never_interviewed = unmatched & ~withdrawn & (progress.count(progress.held)[: priors.n] == 0)
    return NextRound(
        interviews=[],
        unanswered=progress.unanswered(),
        waiting=progress.named(progress.waiting),
        matching=table.named_matching(matching),
        stable=verdict.stable,
        blocking=blocking,
        kept_apart=kept_apart,
        unmatched=list(compress(table.applicants, unmatched)),
        withdrawn=list(compress(table.applicants, withdrawn)),
        never_interviewed=list(compress(table.applicants, never_interviewed)),
        withdrawn_positions=list(compress(table.positions, positions_gone)),
        empty_seats={table.positions[j]: int(empty[j]) for j in np.flatnonzero(empty)},
        booked=booked,
        unneeded=booked if blocking == kept_apart else [],
        below_minimum=_below(season, progress.held, settings.min_interviews),
        dropped=progress.named(progress.waiting & ~progress.met) if settings.finish else [],
        priors_used=progress.named(progress.waiting & progress.met),
    )


def _withdrawn_applicants(season: Season) -> Flags:
    """Those marked so, and those who have ruled out every position that they had listed."""
    table, progress = season.table, season.progress
    n = len(table.applicants)
    column = RANKS[0] if season.on_ranks else PRIORS[0]
    if column not in table.stated:
        return season.withdrawn[:n]
    has_choice = progress.count(table.stated[column] != RULED_OUT)[:n] > 0
    # Someone whose list came to nothing has one row, which both sides rule out.
    was_wanted = progress.count(table.held | (table.position_interim > RULED_OUT))[:n] > 0
    had_choices = was_wanted | (np.diff(table.market.priors.start) > 1)
    return season.withdrawn[:n] | (had_choices & ~has_choice)
