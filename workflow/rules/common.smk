# Each rule names a script of workflow/scripts and its arguments. study/execution runs it, and
# keeps a receipt by which a later run knows whether its outputs are up to date.

import json
import os
import sys
import warnings

ROOT = Path(workflow.basedir)
# This clone's code, whichever copy of the package is installed.
sys.path[:0] = [str(ROOT / "src"), str(ROOT / "workflow")]

from study.execution.quick_imports import skip_url_grammar

skip_url_grammar()

from interim import InputError
from study.batches import TABLE
from study.catalogue import plan_notebooks
from study.execution import hooks
from study.execution.jobs import Runner, Script
from study.execution.locking import lock
from study.execution.progress import Progress
from study.fingerprint import model_file, scheduler_file
from study.grid import plan_grid
from study.rendering import data_files, figure_files, render_script

try:
    with warnings.catch_warnings(record=True) as doubts:
        GRID = plan_grid(config, workflow.overwrite_configfiles)
    NOTEBOOKS = plan_notebooks(GRID)
except InputError as error:
    sys.exit(f"Configuration error: {error}")
for doubt in dict.fromkeys(str(each.message) for each in doubts):
    print(f"Warning: {doubt}", file=sys.stderr)

DATA = GRID.output / "data"
EXPERIMENTS = GRID.experiments
WAVES = [name for name in EXPERIMENTS if name.startswith("waves") or name in GRID.tables]
GROWTH = [name for name in EXPERIMENTS if name in ("growth", "growth_tables")]
RESULTS = [DATA / "results" / f"{name}.parquet" for name in GRID.runs] + [
    DATA / "results" / name / "full-information.parquet"
    for name, markets in GRID.markets.items()
    if markets.full_information
]

# Quick jobs that others wait for go first. Then come the paper's simulations, and the rest from
# the longest down, so that no core is left alone with a long one at the end.
AT_ONCE, FOR_THE_PAPER, EARLY = 10**9, 10**6, 100
PAPER = {name for notebook in NOTEBOOKS if notebook.paper for name in notebook.experiments}

RUNNER = Runner(DATA)
PROGRESS = Progress(workflow, brief=os.getenv("INTERIM_OUTPUT") == "brief")
hooks.connect(RUNNER)
hooks.filter_console(PROGRESS)


wildcard_constraints:
    experiment="[^/]+",
    markets="[^/]+/[^/]+",
    schedulers="[^/]+-[0-9a-f]{8}",
    table="[^/]+",


onstart:
    lock(DATA)
    # A notebook or the report would still find what came of an experiment that has left the grid.
    per_experiment = [*DATA.glob("summaries/*.csv"), *DATA.glob("trials/*.parquet")]
    left = {path for path in per_experiment if path.stem not in EXPERIMENTS}
    left |= {
        DATA / name for name, of in [("growth.csv", GROWTH), ("waves.csv", WAVES)] if not of
    }
    for path in left - {Path(path) for job in workflow.dag.jobs for path in job.output}:
        path.unlink(missing_ok=True)


onsuccess:
    PROGRESS.finish()


onerror:
    PROGRESS.close()


def markets_of(wildcards):
    return GRID.markets[wildcards.markets]


def run_of(wildcards):
    return GRID.runs[f"{wildcards.markets}/{wildcards.schedulers}"]


def priority_of(wildcards):
    in_paper = wildcards.markets.partition("/")[0] in PAPER
    return FOR_THE_PAPER * in_paper + run_of(wildcards).minutes


def model_code(wildcards):
    model = markets_of(wildcards).model
    return [] if model == TABLE else [model_file(model)]


def results_of(wildcards):
    return [path for path in RESULTS if path.parents[1].name == wildcards.experiment]


def figures_of(notebooks, suffix="png"):
    return [path for notebook in notebooks for path in figure_files(GRID, notebook, suffix)]
