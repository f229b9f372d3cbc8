"""All that the study's workflow takes from the package, beyond the public names.

It is for the workflow in this repository, and may change with it.
"""

from interim import models, schedulers
from interim.engine.state import DeadlineError, new_state
from interim.errors import require_choice, require_count
from interim.market.priors import pair_count
from interim.market.start import Start
from interim.market.values import Market
from interim.models.family import Family
from interim.models.seeds import trial_seed
from interim.models.user_file import file_of, short_name
from interim.old_paths import MOVED
from interim.options import Options
from interim.runs.metrics import METRICS, full_information_values
from interim.runs.replay import read_table_start
from interim.runs.simulate import read_family_start
from interim.runs.trial import MAX_TRIALS, fill_blanks, run_checked, run_trial
from interim.runs.vetting import load_scheduler, require_seats_allowed, vet, vet_family
from interim.schedulers.sequential import finish_sequentially
from interim.tables.cells import tidy
from interim.tables.files import write_atomically
from interim.tables.pairs import Table, read_table
from interim.tables.writing import write_table

__all__ = [
    "DeadlineError",
    "Family",
    "MAX_TRIALS",
    "METRICS",
    "MOVED",
    "Market",
    "Options",
    "Start",
    "Table",
    "fill_blanks",
    "finish_sequentially",
    "full_information_values",
    "models",
    "new_state",
    "pair_count",
    "read_family_start",
    "read_table",
    "read_table_start",
    "require_choice",
    "require_count",
    "require_seats_allowed",
    "run_checked",
    "run_trial",
    "schedulers",
    "tidy",
    "trial_seed",
    "file_of",
    "load_scheduler",
    "short_name",
    "vet",
    "vet_family",
    "write_atomically",
    "write_table",
]
