# The grid, and the functions that the rules share. Every rule's input `job` is a small file with
# the job's arguments and a digest of its code: see study/jobs.py.

import json
import os
import sys
import warnings

ROOT = Path(workflow.basedir)

# Jobs run in Snakemake's own Python, on this clone's code, whichever copy is installed.
SOURCES = [str(ROOT / "src"), str(ROOT / "workflow")]
sys.path[:0] = SOURCES
os.environ.update(
    PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]),
    PYTHONPATH=os.pathsep.join(filter(None, [*SOURCES, os.getenv("PYTHONPATH")])),
    PYTHONSAFEPATH="1",  # no file of the working folder may hide a module
    POLARS_MAX_THREADS="1",  # which also keeps the machine's size out of Parquet's bytes
)

from study.catalogue import plan_notebooks
from study.failures import plain_errors
from study.fingerprint import registered_file
from study.grid import plan_grid
from study.jobs import write_job
from study.locking import lock
from study.rendering import data_files, figure_files, render_plan

with plain_errors("Configuration error"), warnings.catch_warnings(record=True) as doubts:
    GRID = plan_grid(config, CONFIG_FILES)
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


wildcard_constraints:
    experiment="[^/]+",
    markets="[^/]+/[^/]+",
    schedulers="[^/]+-[0-9a-f]{8}",
    source="[^/]+",
    table="[^/]+",


onstart:
    lock(DATA)
    remove_leftovers()


onerror:
    advice = "Stopped. Finished jobs are kept: run the same command again to resume."
    logger.warning(advice, extra={"advice": True})


def remove_leftovers():
    """A notebook or the report would still find what came of an experiment that has left."""
    for path in [*DATA.glob("summaries/*.csv"), *DATA.glob("trials/*.parquet")]:
        if path.stem not in EXPERIMENTS:
            path.unlink()
    for name, is_wanted in {"growth": GROWTH, "waves": WAVES, "claims": HAS_CLAIMS}.items():
        if not is_wanted:
            (DATA / f"{name}.csv").unlink(missing_ok=True)


def job_file(name, script, arguments=None, **more):
    return write_job(DATA / "jobs" / f"{name}.json", script, arguments, **more)


def job_of(script, arguments=None, name=None, **more):
    """The input function for the job file of a rule without wildcards."""

    def job(wildcards):
        return job_file(name or script, script, arguments, **more)

    return job


def markets_of(wildcards):
    return GRID.markets[wildcards.markets]


def run_of(wildcards):
    return GRID.runs[f"{wildcards.markets}/{wildcards.schedulers}"]


def source_path(name):
    return DATA / "sources" / f"{name}.parquet"


def user_files(wildcards):
    return GRID.conversions[wildcards.source].files


def conversion_job(wildcards):
    arguments = GRID.conversions[wildcards.source].arguments
    name = f"to_parquet/{wildcards.source}"
    return job_file(name, "to_parquet", arguments, files=user_files(wildcards))


def instances_job(wildcards):
    name = f"instances/{wildcards.markets}"
    return job_file(name, "instances", markets_of(wildcards).definitions)


def table_of(wildcards):
    table = markets_of(wildcards).table
    return [source_path(table)] if table else []


def starts_of(wildcards):
    return sorted({source_path(name) for name in run_of(wildcards).starts if name})


def trials_job(name, markets, settings, uses):
    arguments = {"settings": settings}
    if markets.table:
        arguments["table"] = source_path(markets.table)
    else:
        arguments["model"] = markets.model
        uses = [registered_file("models", markets.model), *uses]
    return job_file(f"simulate/{name}", "simulate", arguments, uses=uses)


def simulation_job(wildcards):
    run = run_of(wildcards)
    settings = [
        setting | {"start": str(source_path(start))} if start else setting
        for setting, start in zip(run.settings, run.starts)
    ]
    name = f"{wildcards.markets}/{wildcards.schedulers}"
    scheduler = registered_file("schedulers", run.algorithm)
    return trials_job(name, markets_of(wildcards), json.dumps(settings), [scheduler])


def full_information_job(wildcards):
    return trials_job(f"{wildcards.markets}/full-information", markets_of(wildcards), None, [])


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


def sources_of_table(wildcards):
    batch = GRID.tables[wildcards.table]
    return {
        "instances": DATA / "instances" / f"{batch}.parquet",
        "table": source_path(GRID.markets[batch].table),
    }


def position_loads_job(wildcards):
    uses = [registered_file("schedulers", "lookahead")]
    name = f"positions/{wildcards.table}"
    return job_file(name, "position_loads", sources_of_table(wildcards), uses=uses)


def results_of(wildcards):
    names = [*GRID.runs]
    names += [
        f"{name}/full-information" for name, each in GRID.markets.items() if each.full_information
    ]
    own = [name for name in names if name.startswith(f"{wildcards.experiment}/")]
    return [DATA / "results" / f"{name}.parquet" for name in own]


def summary_job(wildcards):
    return job_file(f"summarise/{wildcards.experiment}", "summarise", results_of(wildcards))


def figures_of(notebooks, suffix="png"):
    return [path for notebook in notebooks for path in figure_files(GRID, notebook, suffix)]
