"""Who meets next in a live season. The user's tables are the whole state."""

import os
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from interim.errors import InputError
from interim_app.season.advice import advise, judge
from interim_app.season.booking import book
from interim_app.season.outcome import NextRound
from interim_app.season.pair_rows import is_among
from interim_app.season.revision import revise
from interim_app.season.settings import Settings, warn_of_dropped_flags
from interim_app.season.state import Season, read_season
from interim_app.tables.sheet import Source, say, warn

Place = str | os.PathLike[str]


def next_round(
    pairs: Source,
    seats: Source | None = None,
    *,
    applicant_lists: Source | None = None,
    position_lists: Source | None = None,
    left_off: str | None = None,
    newcomers: Collection[str] = (),
    same_as: Mapping[str, str | None] | None = None,
    slots: int = 1,
    limits: Source | None = None,
    last: bool = False,
    min_interviews: int = 0,
    optimism: float = 0.0,
    finish: bool = False,
    use_priors: bool = False,
    without_interviews: bool = False,
    proposing: str = "applicants",
    seed: int | None = None,
    workbook: str | os.PathLike[str] | None = None,
    letters: str | os.PathLike[str] | None = None,
    ranks: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
    **reading: Any,
) -> NextRound:
    """The next wave of interviews, or the checked final matching if none is needed.

    There is neither while the outcome hangs on a booking, a late value or someone who is away.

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
    proposing : {"applicants", "positions"}
        The side that the matching favours.
    seed : int, optional
        Break ties by a lottery, rather than by order of first appearance. Either way a pair that
        has met wins a tie with one that has not.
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
        `applicant_names` and the other arguments with which `match` reads lists.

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
    settings = Settings(
        slots=slots,
        min_interviews=min_interviews,
        optimism=optimism,
        last=last,
        finish=finish,
        use_priors=use_priors,
        without_interviews=without_interviews,
        proposing=proposing,
        seed=seed,
        left_off=left_off,
    )
    has_lists = applicant_lists is not None or position_lists is not None
    answers: dict[str, Any] = {"newcomers": newcomers, "same_as": same_as}
    if not has_lists and (newcomers or same_as or reading):
        given = [name for name, answer in answers.items() if answer] + list(reading)
        raise InputError(f"{given[0]} means nothing here without applicant_lists or position_lists")
    inputs = pairs, seats, limits, applicant_lists, position_lists
    _require_new(workbook, letters, inputs)

    season = read_season(pairs, seats, limits=limits, ranks=ranks, sheet=sheet, encoding=encoding)
    warn_of_dropped_flags(season.table, settings)
    settings = replace(settings, left_off=left_off or season.settings.left_off)
    season, changes = replace(season, settings=settings), None
    if has_lists:
        reading |= {"encoding": encoding, "ranks": ranks}
        season, changes = revise(season, applicant_lists, position_lists, **answers, **reading)
        if workbook is None:
            say("the revised lists count in this run only. To keep them, add --workbook.")
    season = advise(season)
    assert season.result is not None
    result = replace(season.result, changes=vars(changes) if changes else None)
    if workbook is not None or letters is not None:
        _write(book(season), workbook, letters)
    return result


def plan(season: Season, **changes: Any) -> Season:
    """With the next wave booked, or final. The settings that last are as before, unless changed."""
    return book(advise(replace(season, settings=season.settings.for_another_wave(**changes))))


def final_result(season: Season) -> NextRound:
    """The verdict on the matching that a final season holds, whatever has been typed since."""
    if season.matching is None:
        raise InputError(f"{season.table.label}: has no final matching")
    return judge(season, np.flatnonzero(is_among(season.pairs, season.matching).to_numpy()))


def _require_new(workbook: Place | None, letters: Place | None, inputs: tuple[object, ...]) -> None:
    # These are slow to import, and seldom needed.
    if workbook is not None:
        from interim_app.season.workbook import require_new

        require_new(Path(workbook), inputs)
    if letters is not None:
        from interim_app.season.letters import require_new_folder

        require_new_folder(Path(letters))
        if workbook is not None and Path(letters).resolve() in Path(workbook).resolve().parents:
            raise InputError(f"{workbook}: the workbook is private, so keep it out of {letters}")


def _write(season: Season, workbook: Place | None, letters: Place | None) -> None:
    if workbook is not None:
        from interim_app.season.workbook import write_season

        write_season(season, Path(workbook), replaceable=True)
    if letters is not None:
        from interim_app.season.letters import write_letters
        from interim_app.season.sending import news_of

        write_letters(Path(letters), news_of(season))
        say(f"{letters}: written, with a letter for everyone")
        if workbook is None and season.result and season.result.interviews:
            warn(f"{letters}: no table records these interviews as booked. Add --workbook.")
