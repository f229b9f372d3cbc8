"""Turn a row of a study's results back into its trial."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from interim import FinishedTrial, InputError
from interim.runs.interface import (
    METRICS,
    Family,
    configure,
    fill_blanks,
    models,
    run_trial,
    schedulers,
    short_name,
)
from study.batches import TABLE
from study.configuration import read_file
from study.formulas import START_FILES, expand
from study.user_files import start_of, table_of

_BUILT_IN = {"model": (*models.NAMES, TABLE), "algorithm": schedulers.NAMES}


def reopen(
    row: Mapping[str, Any] | pl.DataFrame, configuration: str | Path | None = None
) -> FinishedTrial:
    """Run one row of `data/trials.parquet` again, and return what a measure would be given.

    `configuration` is the study's file. It is needed to find a model or scheduler of your own. A
    table or a start is read from the path in the row, so call this from where the study ran.
    Raises InputError if the trial no longer gives the row's numbers.
    """
    if isinstance(row, pl.DataFrame):
        if row.height != 1:
            raise InputError(f"reopen takes one row, not {row.height}")
        row = row.row(0, named=True)
    if not {"seed", "trial", "algorithm"} <= row.keys():
        raise InputError("reopen takes one trial's row, as in data/trials.parquet")
    model, algorithm = _functions(row, configuration)
    parameters, given = json.loads(row["parameters"]), json.loads(row["options"])
    start_files = [given.pop(key, None) for key in START_FILES]
    if model == TABLE:
        table = table_of(parameters)
        market = fill_blanks(table.market, parameters.get("noise", 0.0), row["seed"])
        start = start_of(table, *start_files)
    else:
        family = Family.parse(model, row["n"], row["m"], parameters)
        market, start = family.build(row["seed"]), start_of(family, *start_files)

    kept: list[FinishedTrial] = []
    scheduler, options = configure(algorithm, given)
    again = run_trial(market, scheduler, options, row["seed"], start, measures={"": kept.append})
    for name in METRICS:
        now, then = again[name], row.get(name)
        if now is not None and then is not None and not math.isclose(now, then):
            raise InputError(
                f"the row has {name} = {then}, but its trial now gives {now}. "
                "The code or a table has changed since the study ran."
            )
    return kept[0]


def _functions(row: Mapping[str, Any], configuration: str | Path | None) -> tuple[str, str]:
    """The row's model and scheduler. It names a user's function without its file."""
    entry: dict[str, Any] = {}
    if configuration:
        study = read_file(Path(configuration))
        entry = (study["experiments"] | study["tables"]).get(row["experiment"], {})

    def full_name(column: str) -> str:
        listed = [name for name, _ in map(expand, entry.get(f"{column}s", []))]
        name: str = next((each for each in listed if short_name(each) == row[column]), row[column])
        if name not in (*listed, *_BUILT_IN[column]):
            raise InputError(f"give reopen the configuration that names the {column} {name}")
        return name

    return full_name("model"), full_name("algorithm")
