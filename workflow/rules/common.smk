# The grid, and the functions that the rules share. Every rule's input `job` is a small file with
# the job's arguments and a hash of its code: see study/jobs.py.

import os
import signal
import sys
import warnings

# Jobs run in Snakemake's own Python, on this clone's code, whichever copy is installed.
SOURCES = [str(ROOT / "src"), str(ROOT / "workflow")]
sys.path[:0] = SOURCES
os.environ.update(
    PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]),
    PYTHONPATH=os.pathsep.join(filter(None, [*SOURCES, os.getenv("PYTHONPATH")])),
    PYTHONSAFEPATH="1",  # no file of the working folder may hide a module
    POLARS_MAX_THREADS="1",  # which also keeps the machine's size out of Parquet's bytes
    JUPYTER_PREFER_ENV_PATH="1",  # this environment's kernel, before any that the user registered
)
os.environ.pop("MPLBACKEND", None)  # a kernel then draws into its notebook

from study.catalogue import plan_notebooks, read_catalogue
from study.failures import plain_errors
from study.grid import plan_grid
from study.jobs import write_grid_jobs
from study.locking import lock

with plain_errors("Configuration error"), warnings.catch_warnings(record=True) as doubts:
    # A module that is given its configuration in Python has no file, and works where it is run.
    GRID = plan_grid(config, [*map(Path, workflow.configfiles)] or [Path("study.yaml")])
    NOTEBOOKS = plan_notebooks(GRID)
for doubt in dict.fromkeys(str(each.message) for each in doubts):
    logger.warning(f"Warning: {doubt}")
logger.info(f"The study's folder is {GRID.output}", extra={"study": GRID.output.resolve()})

DATA = GRID.output / "data"
EXPERIMENTS = GRID.experiments
WAVES = [name for name in EXPERIMENTS if name.startswith("waves") or name in GRID.tables]
GROWTH = [name for name in EXPERIMENTS if name in ("growth", "growth_tables")]
HAS_CLAIMS = GRID.has_claims

# Quick jobs that others wait for go first. Then come the paper's simulations, and the rest from
# the longest down, so that no core is left alone with a long one at the end.
AT_ONCE, FOR_THE_PAPER, EARLY = 10**9, 10**6, 100
PAPER = {name for notebook in NOTEBOOKS if notebook.paper for name in notebook.experiments}

JOBS = write_grid_jobs(GRID, DATA / "jobs")


wildcard_constraints:
    experiment="[^/]+",
    markets="[^/]+/[^/]+",
    schedulers="[^/]+-[0-9a-f]{8}",
    source="[^/]+",
    table="[^/]+",


onstart:
    # Once Polars is imported, a wait would miss Ctrl-C.
    signal.siginterrupt(signal.SIGINT, True)
    lock(DATA)
    JOBS.remove_other_versions()
    remove_leftovers()


onerror:
    advice = "Stopped. Finished jobs are kept: run the same command again to resume."
    if not os.getenv("SNAKEMAKE_PROFILE"):  # as ./reproduce sets it
        advice += " With plain snakemake, add --rerun-incomplete."
    logger.warning(advice, extra={"advice": True})


def remove_leftovers():
    """A notebook or the report would still find what came of an experiment that has left."""
    for path in [*DATA.glob("summaries/*.csv"), *DATA.glob("trials/*.parquet")]:
        if path.stem not in EXPERIMENTS:
            path.unlink()
    for name, is_wanted in {"growth": GROWTH, "waves": WAVES, "claims": HAS_CLAIMS}.items():
        if not is_wanted:
            (DATA / f"{name}.csv").unlink(missing_ok=True)


def job_of(script, arguments=None, name=None, **more):
    """The job file of a rule without wildcards."""
    return JOBS.write(name or script, script, arguments, **more)


def job_named(pattern):
    """The input function that finds the job file of a rule with wildcards."""
    return lambda wildcards: JOBS.paths[pattern.format(**wildcards)]


def markets_of(wildcards):
    return GRID.markets[wildcards.markets]


def run_of(wildcards):
    return GRID.runs[f"{wildcards.markets}/{wildcards.schedulers}"]


def user_files(wildcards):
    return GRID.conversions[wildcards.source].files


def table_of(wildcards):
    table = markets_of(wildcards).table
    return [GRID.source_file(table)] if table else []


def starts_of(wildcards):
    return sorted({GRID.source_file(name) for name in run_of(wildcards).starts if name})


def simulation_priority(wildcards):
    in_paper = wildcards.markets.partition("/")[0] in PAPER
    return run_of(wildcards).minutes + (FOR_THE_PAPER if in_paper else 0)


def simulation_megabytes(wildcards, attempt):
    return attempt * run_of(wildcards).megabytes


def simulation_minutes(wildcards, attempt):
    return attempt * run_of(wildcards).minutes


def full_information_megabytes(wildcards, attempt):
    return attempt * markets_of(wildcards).megabytes(every_pair=True)


def full_information_minutes(wildcards, attempt):
    return attempt * markets_of(wildcards).minutes(every_pair=True)


def inputs_of_table(wildcards):
    batch = GRID.tables[wildcards.table]
    return {
        "instances": DATA / "instances" / f"{batch}.parquet",
        "table": GRID.source_file(GRID.markets[batch].table),
    }


def results_of(wildcards):
    return GRID.result_files(wildcards.experiment)


def figures_of(notebooks, suffix="png"):
    names = [name for notebook in notebooks for name in notebook.figures]
    return [GRID.output / "figures" / f"{name}.{suffix}" for name in names]
