"""Whether a season needs another wave, and which, or has its final matching."""

from dataclasses import replace
from itertools import compress

import numpy as np

from interim.market.priors import NOBODY, RULED_OUT, Offsets
from interim_app.season.bookings import called_off
from interim_app.season.doubts import Doubts, doubtful_pairs
from interim_app.season.final_places import rule_faults
from interim_app.season.forecast import Forecast
from interim_app.season.outcome import NextRound
from interim_app.season.pair_rows import is_among
from interim_app.season.progress import Flags, Progress
from interim_app.season.ruled_forecast import RuledForecast
from interim_app.season.ruled_progress import RuledProgress, progress_of
from interim_app.season.state import Season
from interim_app.season.timing import with_times
from interim_app.season.wave import NextWave, plan_wave
from interim_app.store.table import NamedPair
from interim_app.tables.headings import PRIORS, RANKS


def advise(season: Season, wave: int | None = None) -> Season:
    """With the result that its settings give, for this wave. Nothing is booked yet."""
    settings, progress = season.settings, _progress(season)
    if settings.without_interviews:
        return _ended(season, _forecast(season, progress).match(progress.as_if_all_had_met().met))

    forecast = _forecast(season, progress, settings.optimism)
    # Being away rules nobody out, so the end of the season depends on the budgets alone.
    possible = ~progress.unmet | progress.both(~season.limits.spent(progress))
    matched = forecast.match(possible)
    if settings.finish or _is_over(progress, matched, possible, settings.min_interviews):
        if settings.optimism and not progress.met[matched].all():  # a plain one may be complete
            matched = _forecast(season, progress).match(possible)
        if not progress.met[matched].all():
            matched = forecast.match(progress.met)
        return _ended(season, matched)

    season.limits.warn_of_overbooking(progress)
    if season.on_ranks and progress.held.any():
        doubts = Doubts(progress, matched)
        doubts.warn_of_ties(doubts.ties())
    wave = wave or season.next_wave
    result = with_times(season, _advice(season, _wave(season, forecast, wave), matched), wave)
    return season.having(
        result=result, expected=_with_fixed(season, progress.named(matched)), matching=None
    )


def _forecast(season: Season, progress: Progress, optimism: float = 0.0) -> Forecast:
    proposing, seed = season.settings.proposing, season.settings.seed
    if isinstance(progress, RuledProgress):
        return RuledForecast(progress, proposing=proposing, seed=seed, optimism=optimism)
    return Forecast(progress, proposing=proposing, seed=seed, optimism=optimism)


def _wave(season: Season, forecast: Forecast, wave: int) -> NextWave:
    settings, limits, progress = season.settings, season.limits, season.progress
    if wave == season.wave and season.held_in_wave.any():
        used = progress.count(season.held_in_wave)
        limits = replace(limits, slots=np.maximum(limits.slots - used, 0))
    barred, minimum = called_off(season, wave), settings.min_interviews
    return plan_wave(progress, forecast, limits, barred, last=settings.last, minimum=minimum)


def _with_fixed(season: Season, pairs: list[NamedPair]) -> list[NamedPair]:
    """In the applicants' order. Those who only have a fixed place come last."""
    if not season.rules.fixed:
        return pairs
    place = dict(pairs) | season.rules_in_force.fixed
    names = dict.fromkeys([*season.table.applicants, *place])
    return [(name, place[name]) for name in names if name in place]


def _ended(season: Season, matched: Offsets) -> Season:
    result = judge(season, matched)
    return season.having(result=result, expected=[], matching=result.matching)


def judge(season: Season, matched: Offsets) -> NextRound:
    """The result of ending a season with these pairs matched."""
    progress = _progress(season)
    if season.settings.without_interviews:
        progress = progress.as_if_all_had_met()
        result = replace(_final(season, progress, matched), never_interviewed=[])
        doubtful = Doubts(progress, matched).stand_ins() if season.on_ranks else matched[:0]
    else:
        result = _final(season, progress, matched)
        doubtful = doubtful_pairs(season, progress, matched)
    return replace(result, doubtful=progress.named(doubtful))


def judge_stored(season: Season) -> NextRound:
    """The verdict on the matching that a final season holds, whatever has been typed since."""
    assert season.matching is not None
    progress, names = season.progress, season.table.positions
    rows = np.flatnonzero(is_among(season.pairs, season.matching).to_numpy())
    number_of = dict(zip(progress.named(rows), rows.tolist(), strict=True))
    acceptable = progress.met | progress.waiting | progress.unmet
    seats = dict(zip(names, progress.table.market.priors.seats.tolist(), strict=True))
    matched: dict[str, int] = {}
    fixed, faults = season.rules_in_force.fixed, rule_faults(season, season.matching).rows()
    for applicant, position in season.matching:
        pair = number_of.get((applicant, position))
        if applicant in fixed:
            continue
        if applicant in matched:
            faults.append((applicant, position, "the applicant is matched twice"))
        elif pair is None or not acceptable[pair]:
            faults.append((applicant, position, "the pair is not listed, or is ruled out"))
        elif not seats[position]:
            faults.append((applicant, position, "the position has no seat left"))
        else:
            matched[applicant] = pair
            seats[position] -= 1
    result = judge(season, np.array(sorted(matched.values()), np.int64))
    stable = result.stable and not faults
    return replace(result, matching=season.matching, faults=faults, stable=stable)


def _progress(season: Season) -> Progress:
    if season.settings.use_priors:
        return progress_of(season.table, season.rules_in_force, use_priors=True)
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
    fixed = season.rules_in_force.fixed
    return [name for name in compress(season.table.applicants, short) if name not in fixed]


def _advice(season: Season, wave: NextWave, matched: Offsets) -> NextRound:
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
    if isinstance(progress, RuledProgress):
        unmatched = progress.with_fixed(matching)[: priors.n] == NOBODY
    withdrawn = unmatched & _withdrawn_applicants(season)
    never_interviewed = unmatched & ~withdrawn & (progress.count(progress.held)[: priors.n] == 0)
    is_forced = settings.finish or settings.without_interviews
    return NextRound(
        interviews=[],
        unanswered=progress.unanswered(),
        waiting=progress.named(progress.waiting),
        matching=_with_fixed(season, table.named_matching(matching)),
        fixed=list(season.rules_in_force.fixed.items()),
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
        unmet=progress.named(matched[~table.has_met[matched]]),
        dropped=progress.named(progress.waiting & ~progress.met) if is_forced else [],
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
