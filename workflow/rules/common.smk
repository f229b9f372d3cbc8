import fcntl
import json
import os
import sys

ROOT = Path(workflow.basedir)
SCRIPTS = ROOT / "workflow" / "scripts"
sys.path.insert(0, str(SCRIPTS.parent))
search_path = filter(None, [str(SCRIPTS), str(SCRIPTS.parent), os.getenv("PYTHONPATH")])
os.environ.update(PYTHONPATH=os.pathsep.join(search_path))

from study.catalogue import plan_notebooks
from study.fingerprint import of_scripts, of_simulation
from study.grid import plan_grid
from interim import InputError

try:
    GRID = plan_grid(config, workflow.overwrite_configfiles)
except InputError as error:
    sys.exit(f"Configuration error: {error}")

NOTEBOOKS = plan_notebooks(GRID)
DATA = GRID.output / "data"
FIGURES = GRID.output / "figures"
ENVIRONMENT = str(ROOT / "environment.yml")
RESULTS = [DATA / "results" / f"{name}.parquet" for name in GRID.runs]
YARDSTICKS = [
    DATA / "results" / name / "full-information.parquet"
    for name, markets in GRID.markets.items()
    if markets.full_information
]


wildcard_constraints:
    markets="[^/]+/[^/]+",
    schedulers="[^/]+-[0-9a-f]{8}",
    table="[^/]+",


onstart:
    # Unlike Snakemake's own lock, this one dies with its process, so a killed run can resume.
    DATA.joinpath("logs").mkdir(parents=True, exist_ok=True)
    try:
        fcntl.flock(
            os.open(DATA / "logs" / "lock", os.O_CREAT | os.O_RDWR),
            fcntl.LOCK_EX | fcntl.LOCK_NB,
        )
    except BlockingIOError:
        sys.exit(f"Another run is writing to {DATA}.")


def markets_of(wildcards):
    return GRID.markets[wildcards.markets]


def run_of(wildcards):
    return GRID.runs[f"{wildcards.markets}/{wildcards.schedulers}"]


def tables_of(wildcards):
    return markets_of(wildcards).files
