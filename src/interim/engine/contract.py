"""What a scheduler declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass

from interim.market.priors import Priors
from interim.options import Options

Phases = dict[str, int]  # rounds by phase, for a scheduler that has phases


@dataclass(frozen=True)
class Preview:
    """What can be told of a model's markets before a large one is built."""

    model: str
    n: int
    m: int
    sample: Callable[[], Priors]  # builds one of 100 a side


@dataclass(frozen=True)
class Scheduler:
    # run(state, oracle, options, rng) holds interviews, and leaves its matching in the state.
    run: Callable[..., Phases | None]
    # What it honours beyond deadlines, `proposing` and decoupling, which work for all. If it takes
    # "limits" and the market has some, `run` gets them as the keyword `limits`.
    takes: tuple[str, ...] = ()
    always_stable: bool = True
    allows_seats: bool = True
    short_side_proposes: bool = False
    meets_all_pairs: bool = False
    draws_lots: bool = True  # if not, a trial is spared the seeding of a generator
    # Raises InputError if a run on this model would pass a limit, so that none is begun.
    vet_model: Callable[[Preview, Options], None] | None = None
    runs_once: bool = False  # give it a log so long that it need not start again
    draws_values: bool = False  # `run` gets the market's distributions, as the keyword `draw`
