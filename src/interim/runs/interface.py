"""All that the study's workflow takes from the package, beyond the public names.

It is for the workflow in this repository, and may change with it.
"""

from interim import measures, models, schedulers
from interim.engine.state import DeadlineError, new_state
from interim.errors import require_choice, require_count
from interim.files import write_atomically
from interim.market.limits import Limits
from interim.market.priors import indices, listed_pairs, listed_priors, matrix_priors, pair_count
from interim.market.start import Start
from interim.market.values import Market, drawn_values, stored_values, uniform_noise
from interim.models.family import Family
from interim.models.user_file import file_of, short_name, users_traceback
from interim.old_paths import MOVED
from interim.options import Options
from interim.runs.finished_trial import FinishedTrial
from interim.runs.measuring import load_measures
from interim.runs.metrics import METRICS, full_information_values
from interim.runs.trial import MAX_TRIALS, fill_blanks, run_checked, run_trial
from interim.runs.vetting import (
    configure,
    load_scheduler,
    own_parameters,
    require_seats_allowed,
    vet,
    vet_family,
)
from interim.schedulers.sequential import finish_sequentially

__all__ = [
    "DeadlineError",
    "Family",
    "FinishedTrial",
    "Limits",
    "MAX_TRIALS",
    "METRICS",
    "MOVED",
    "Market",
    "Options",
    "Start",
    "configure",
    "drawn_values",
    "fill_blanks",
    "finish_sequentially",
    "full_information_values",
    "indices",
    "listed_pairs",
    "listed_priors",
    "load_measures",
    "matrix_priors",
    "measures",
    "models",
    "new_state",
    "own_parameters",
    "pair_count",
    "require_choice",
    "require_count",
    "require_seats_allowed",
    "run_checked",
    "run_trial",
    "schedulers",
    "stored_values",
    "file_of",
    "load_scheduler",
    "short_name",
    "uniform_noise",
    "users_traceback",
    "vet",
    "vet_family",
    "write_atomically",
]
