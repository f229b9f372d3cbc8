"""Who meets next in a live season. The pairs table is the whole state."""

from dataclasses import dataclass, field

import numpy as np

from interim.engine.gale_shapley import match_met
from interim.engine.interim_da import InterimDA
from interim.market.priors import NOBODY, find_pairs, pair_count
from interim.market.stability import verify
from interim.options import Options
from interim.schedulers.lookahead import fill_slots
from interim.season.progress import Progress
from interim.tables.pairs import NamedPair, read_table
from interim.tables.sheet import Source


@dataclass(frozen=True)
class NextRound:
    interviews: list[NamedPair]
    waiting: list[NamedPair]  # pairs with one of their two values
    matching: list[NamedPair] | None = None  # the rest describe this, once there is one
    stable: bool | None = None
    blocking: list[NamedPair] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)
    empty_seats: dict[str, int] = field(default_factory=dict)


def next_round(
    pairs: Source,
    seats: Source | None = None,
    *,
    slots: int = 1,
    finish: bool = False,
    encoding: str | None = None,
) -> NextRound:
    """The next interviews by `lookahead`, or the checked final matching if none is needed.

    There is neither while the outcome hangs on a waiting pair. With `finish`, there is always a
    matching: the best from the interviews held, with what blocks it.

    >>> import interim
    >>> priors_only = interim.generate("uniform", 2).drop("applicant_value", "position_value")
    >>> next_round(priors_only).interviews
    [('a1', 'p1'), ('a2', 'p2')]
    """
    slots = Options(slots=slots).slots
    table = read_table(pairs, seats, encoding)
    progress = Progress.of(table.market)
    priors = progress.priors
    waiting = table.named(progress.applicant[progress.waiting], progress.position[progress.waiting])

    da = InterimDA(priors, pair_count(priors))
    da.learn(progress.interviews)
    needed = da.unmet_matches()
    if not len(needed.applicant):
        matching = da.matching()
    elif finish:
        matching = match_met(priors, progress.interviews)
    elif np.isin(find_pairs(priors, *needed), progress.waiting).all():
        return NextRound([], waiting)
    else:
        booked = find_pairs(priors, *fill_slots(da, priors, needed, slots))
        booked = np.setdiff1d(booked, progress.waiting)
        return NextRound(
            table.named(progress.applicant[booked], progress.position[booked]), waiting
        )

    verdict = verify(priors, progress.interviews, matching)
    if not finish and progress.awaited_value_could_block(verdict):
        return NextRound([], waiting)
    spare = priors.seats - np.bincount(matching[matching != NOBODY], minlength=priors.m)
    return NextRound(
        interviews=[],
        waiting=waiting,
        matching=table.named_matching(matching),
        stable=verdict.stable,
        blocking=table.named(*verdict.blocking.T),
        unmatched=[table.applicants[i] for i in np.flatnonzero(matching == NOBODY)],
        empty_seats={table.positions[j]: int(spare[j]) for j in np.flatnonzero(spare)},
    )
