"""Find the scheduler that is meant, and refuse at once what it cannot do."""

from collections.abc import Mapping
from functools import cache, partial
from inspect import signature
from typing import Any

import numpy as np

from interim import schedulers
from interim.engine.contract import Preview, Scheduler
from interim.errors import InputError, require_choice
from interim.market.priors import Priors, require_listable
from interim.market.start import Start
from interim.models.family import Family, as_kind_of, defaults_of
from interim.models.user_file import file_of, load_from_file, short_name
from interim.options import Options
from interim.runs.plain_scheduler import PlainScheduler, as_scheduler

Algorithm = str | PlainScheduler | Scheduler  # a string is a name, or FILE.py:FUNCTION
_OPTIONS_FOR_ALL = ("max_rounds", "max_interviews", "proposing", "decouple", "decouple_ties")
_built_in = cache(schedulers.load)


def load_scheduler(algorithm: Algorithm) -> Scheduler:
    if isinstance(algorithm, str) and not file_of(algorithm):
        return _built_in(algorithm)
    found = load_from_file(algorithm) if isinstance(algorithm, str) else algorithm
    if isinstance(found, Scheduler):
        return found
    try:
        signature(found).bind(None)
    except TypeError:
        raise InputError(
            "algorithm must be a name, or a function of one market with a default for each "
            f"further parameter, not {algorithm!r}"
        ) from None
    return as_scheduler(found, short_name(algorithm))


def own_parameters(algorithm: Algorithm) -> dict[str, Any]:
    """With their defaults. An option that every such function honours stays ours."""
    found = load_from_file(str(algorithm)) if file_of(algorithm) else algorithm
    if not callable(found):
        return {}
    ours = *_OPTIONS_FOR_ALL, *load_scheduler(algorithm).takes
    return {name: value for name, value in defaults_of(found, after=1).items() if name not in ours}


def configure(algorithm: Algorithm, given: Mapping[str, Any]) -> tuple[Algorithm, Options]:
    """The scheduler with its own parameters set, and the rest of what was given as `Options`."""
    defaults = own_parameters(algorithm)
    for name in given:
        require_choice("option", name, [*defaults, *vars(Options())])
    options = Options(**{name: given[name] for name in given.keys() - defaults.keys()})
    own = {name: as_kind_of(defaults[name], name, given[name]) for name in defaults.keys() & given}
    if not own:
        return algorithm, options
    function: Any = load_from_file(algorithm) if isinstance(algorithm, str) else algorithm
    return partial(function, **own), options


def vet(
    algorithm: Algorithm,
    options: Options,
    pairs: int,
    start: Start | None = None,
    *,
    limited: bool = False,
) -> Scheduler:
    """The scheduler, if it can do what is asked. A `limited` market has `Limits`."""
    scheduler = load_scheduler(algorithm)
    asked = [name for name in options.changed() if name not in _OPTIONS_FOR_ALL]
    if start and len(start.applicant) > start.matched:
        asked.append("start_interviews")
    if start and start.matched:
        asked.append("start_matching")
    if limited:
        asked.append("limits")
        if options.decouple:
            raise InputError("decouple does not go with limits, since it may need every interview")
    for name in asked:
        if name not in scheduler.takes:
            able = ", ".join(other for other in schedulers.NAMES if name in _built_in(other).takes)
            raise InputError(f"{short_name(algorithm)} does not take {name}, but these do: {able}")
    if scheduler.meets_all_pairs:
        require_listable(pairs, short_name(algorithm))
    return scheduler


def require_seats_allowed(algorithm: Algorithm, options: Options, priors: Priors) -> None:
    scheduler = load_scheduler(algorithm)
    # Positions propose by swapping the sides, and an applicant cannot have several seats.
    swaps = options.proposing == "positions" and not scheduler.meets_all_pairs
    if (swaps or not scheduler.allows_seats) and np.any(priors.seats > 1):
        who = "proposing by positions" if scheduler.allows_seats else short_name(algorithm)
        raise InputError(
            f"{who} needs at most one seat a position. `interim match`, `interim next` and "
            "all-pairs let positions with seats propose, and lookahead takes seats as it comes."
        )


def vet_family(
    family: Family, algorithm: Algorithm, options: Options, full_information: bool
) -> None:
    """Refuse now what would be refused in the middle of a run."""
    pairs = family.pairs()
    scheduler = vet(algorithm, options, pairs)
    if full_information:
        require_listable(pairs, "full_information")
    if not family.stores_pairs:  # or it is small enough for anything
        require_seats_allowed(algorithm, options, family.sample())
        if scheduler.vet_model:
            scheduler.vet_model(Preview(family.model, family.n, family.m, family.sample), options)
