"""Who meets next in a live season. The user's tables are the whole state."""

import os
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from interim.errors import InputError
from interim_app.allocation.reading import columns_used
from interim_app.notes import DOUBT, Notes, Remedy, refusal, say, warn
from interim_app.season.advice import advise, judge_stored
from interim_app.season.bookings import book
from interim_app.season.cancellations import ENDED, since_opening
from interim_app.season.final_places import with_summary
from interim_app.season.outcome import NextRound
from interim_app.season.outputs import Outputs
from interim_app.season.revision import revise
from interim_app.season.settings import ENDING, OF_PLANNING, Settings
from interim_app.season.state import Season, read_season, reopens, with_rule_arguments
from interim_app.tables.inputs import Inputs
from interim_app.tables.sheet import Source


def next_round(
    pairs: Source,
    seats: Source | None = None,
    *,
    applicant_lists: Source | None = None,
    position_lists: Source | None = None,
    left_off: str | None = None,
    newcomers: Collection[str] = (),
    same_as: Mapping[str, str | None] | None = None,
    slots: int | None = None,
    limits: Source | None = None,
    last: bool | None = None,
    same_wave: bool = False,
    min_interviews: int | None = None,
    optimism: float | None = None,
    finish: bool = False,
    use_priors: bool = False,
    without_interviews: bool = False,
    reopen: bool = False,
    proposing: str | None = None,
    seed: int | None = None,
    caps: Source | None = None,
    goal: str | None = None,
    fixed: Source | None = None,
    minimums: bool | None = None,
    close: Collection[str] = (),
    workbook: str | os.PathLike[str] | None = None,
    letters: str | os.PathLike[str] | None = None,
    ranks: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
    **reading: Any,
) -> NextRound:
    """The next wave of interviews, or the checked final matching if none is needed.

    There is neither while the outcome hangs on a booking, a late value or someone who is away.
    A setting that is not given is as the workbook's settings sheet has it, or else the default.

    Parameters
    ----------
    pairs : path, frame or dict of columns
        The pairs table, in scores or in ranks, or a season's workbook.
    seats : path, frame or dict of columns, optional
        The seats table. By default the workbook's, or one seat each.
    applicant_lists, position_lists : path, frame or dict, optional
        Revised lists, for a season on ranks, in any shape that `match` reads. A sender's list
        replaces all her ranks. From then on, a pair that has met waits for both sides' lists.
    left_off : {"refused", "unmet"}, optional
        What it means to leave off a list a partner who has not been met. A workbook remembers it.
    newcomers : list of str, optional
        Names in the lists that are to join the season.
    same_as : dict, optional
        For a misspelt name in the lists, the right one, or None to leave it out.
    slots : int, default 1
        Interviews in this wave for each applicant and each seat, unless `limits` says otherwise.
    limits : path, frame or dict of columns, optional
        A table of `applicant` or `position`, with `slots` for this wave (0 means away) and a
        `budget` for the season. By default the workbook's.
    last : bool, default False
        No wave follows, so plan around those who are away, and keep no budget back.
    same_wave : bool, default False
        Add to the latest wave, though some of its interviews have been held.
    min_interviews : int, default 0
        Give each applicant this many over the season, where her list and the limits allow.
    optimism : float, default 0
        Plan as if each unmet pair's priors were this much higher, or its ranks this much better.
    finish : bool, default False
        Match now, from the interviews held, and name the pairs that block.
    use_priors : bool, default False
        With `finish`, let the prior stand in for a late value, rather than drop the pair.
    without_interviews : bool, default False
        The lists are final, so match now as `match` does, whether or not the pairs have met.
    reopen : bool, default False
        Plan a final season afresh. Without it, a change to its matching draws a warning, and
        `letters` are refused.
    proposing : {"applicants", "positions"}
        The side that the matching favours.
    seed : int, optional
        Break ties by a lottery, rather than by order of first appearance. Either way a pair that
        has met wins a tie with one that has not.
    caps, goal, fixed, minimums, close : optional
        The rules, as in `match`. A workbook keeps them. With caps, one meeting serves a group.
    workbook : path, optional
        Write the whole season to this new xlsx file, with this wave's interviews booked.
    letters : path, optional
        Write a letter for everyone into this new folder.
    ranks : bool, default False
        The priors and values are ranks, in which 1 is best.
    sheet : str, optional
        The sheet that holds the pairs, if it is not found by itself.
    encoding : str, optional
        The code page of text that is not Unicode.
    **reading
        `applicant_names` and the other arguments with which `match` reads lists and seats, such as
        `mapping`, `save_mapping` and `strict`. Lists are read as the last ones with those headings.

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
    given = {
        "slots": slots,
        "min_interviews": min_interviews,
        "optimism": optimism,
        "last": last,
        "proposing": proposing,
        "seed": seed,
        "left_off": left_off,
    }
    changes: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    if finish or use_priors or without_interviews:
        changes |= zip(ENDING, (finish, use_priors, without_interviews), strict=True)
    Settings(**changes)  # refused before anything is read
    lists = applicant_lists, position_lists
    has_lists = any(each is not None for each in lists)
    answers: dict[str, Any] = {"newcomers": newcomers, "same_as": same_as}
    of_lists = Inputs.parse(reading).only_for_sides() + [k for k in answers if answers[k]]
    if of_lists and not has_lists:
        raise InputError(f"{of_lists[0]} means nothing without applicant_lists or position_lists")
    outputs = Outputs.claim(workbook, letters, (pairs, seats, limits, caps, fixed, *lists))

    notes = Notes(aloud=True)
    told: dict[str, Any] = reading | {"encoding": encoding, "ranks": ranks}
    is_strict, save_mapping = told.pop("strict", False), told.pop("save_mapping", None)
    uses = columns_used(caps, minimums)
    before = read_season(pairs, seats, limits=limits, uses=uses, notes=notes, sheet=sheet, **told)
    season = with_rule_arguments(
        before,
        caps=caps,
        goal=goal,
        fixed=fixed,
        minimums=minimums,
        close=close,
        encoding=encoding,
        notes=notes,
    )
    taken_in = None
    if has_lists:
        season, taken_in = revise(
            season,
            applicant_lists,
            position_lists,
            left_off=left_off,
            notes=notes,
            **answers,
            **told,
        )
        if workbook is None:
            say("the revised lists count in this run only. To keep them, add --workbook.")
    files = {"applicant_lists": applicant_lists, "position_lists": position_lists, "seats": seats}
    mappings = season.mappings | (taken_in.mappings if taken_in else {})
    Inputs.parse(files | {"save_mapping": save_mapping}).save(mappings, notes)
    if is_strict:
        notes.require_no_doubt()

    if not before.has_settings:
        season = _with_default_settings(season, changes)
    stays_final = before.is_final and before.has_settings and not reopen
    asks_nothing_new = season is before and all(
        value == getattr(before.settings, name) or name in ("slots", "last", "left_off")
        for name, value in changes.items()
    )
    if stays_final and asks_nothing_new and before.matching_was_edited:
        season, wave = season.having(result=final_result(season)), None
    else:
        ending = before.settings.part(*ENDING) if stays_final else {}
        season, wave = _advised(season, same_wave, ending | changes)
    if not reopen:
        _ask_before_reopening(before, season, must_confirm=letters is not None)

    assert season.result is not None
    if outputs:
        outputs.write(season if wave is None else book(season, wave))
    return replace(
        with_summary(season, season.result),
        changes=taken_in.rows() if taken_in else None,
        doubts=list(map(str, notes.at(DOUBT))),
    )


def plan(season: Season, *, same_wave: bool = False, **changes: Any) -> Season:
    """With the next wave booked, or final. The settings are as before, unless changed."""
    return book(*_advised(season, same_wave, changes))


def match_now(
    season: Season, *, use_priors: bool = False, without_interviews: bool = False, **changes: Any
) -> Season:
    """Final, from the interviews held so far, or else from the lists as they stand."""
    if without_interviews:
        return plan(season, without_interviews=True, **changes)
    return plan(season, finish=True, use_priors=use_priors, **changes)


def final_result(season: Season) -> NextRound:
    """The verdict on the matching that a final season holds, whatever has been typed since."""
    if season.matching is None:
        raise InputError(f"{season.table.label}: has no final matching")
    return judge_stored(season)


def _advised(season: Season, same_wave: bool, changes: dict[str, Any]) -> tuple[Season, int]:
    """The one route of the page and the command. It also gives the number of the wave."""
    wave = max(season.wave, 1) if same_wave else season.next_wave
    is_last = season.settings.last and wave == season.wave
    settings = season.settings.reopened(**({"last": is_last} | changes))
    season = season.having(settings=settings, matching=None)
    if season.has_settings or "slots" in changes:
        season = season.within_limits(settings.slots)
    season = advise(season, wave)
    if season.is_final:
        outstanding = np.flatnonzero(season.progress.booked).tolist()
        season = season.cancelling(dict.fromkeys(outstanding, ENDED))
    assert season.result is not None
    cancelled = [(each.applicant, each.position, each.reason) for each in since_opening(season)]
    return season.having(result=replace(season.result, cancelled=cancelled)), wave


def _with_default_settings(season: Season, changes: dict[str, Any]) -> Season:
    """With a workbook from before the settings sheet, a flag that is left out is not in force."""
    stored, defaults = season.settings, Settings().part(*OF_PLANNING)
    flags = Settings(**changes).flags("proposing", "seed")
    if dropped := [flag for flag in stored.flags("proposing", "seed") if flag not in flags]:
        problem = f"planned with {' '.join(dropped)}, which this run does not have"
        warn(problem, kind="dropped-flag", where=season.table.label)
    return season.having(settings=replace(stored, **defaults))


def _ask_before_reopening(before: Season, after: Season, *, must_confirm: bool) -> None:
    """The final workbook itself is never changed, so only letters could do harm."""
    if not reopens(before, after):
        if before.is_final and after.settings.finish:
            say("the season stays final. To plan more interviews, add --reopen.")
        return
    outcome = "change its matching" if after.is_final else "reopen it"
    where, problem = before.table.label, f"the season is final, and this would {outcome}."
    remedy = Remedy("If you mean that", {"reopen": True})
    if must_confirm:
        raise refusal("reopens", where, problem, remedy)
    warn(problem, remedy, kind="reopens", where=where)
