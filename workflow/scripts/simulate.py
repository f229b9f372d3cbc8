"""Run one scheduler, or else DA with full information, on the markets of an instance file."""

import json
import signal
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from interim import InputError
from interim.runs.interface import (
    METRICS,
    configure,
    full_information_values,
    load_measures,
    load_scheduler,
    run_trial,
    short_name,
)
from study.failures import plain_errors
from study.formulas import START_FILES, resolve
from study.measures import is_summary_column
from study.results import read_arguments, read_results, write_results
from study.sources import Source, read_start, sources

FULL_INFORMATION = ["full_applicant_value", "full_position_value"]


def run_scheduler(
    source: Source, setting: dict[str, Any], measures: Sequence[str]
) -> Iterator[dict[str, Any]]:
    first = source.trials[0]
    setting = resolve(setting, first["n"], first["m"])
    algorithm, trials = setting.pop("algorithm"), setting.pop("trials", None)
    start = read_start(setting.pop("start")) if "start" in setting else None
    labels = {"algorithm": short_name(algorithm), "options": json.dumps(setting, sort_keys=True)}
    given = {key: setting[key] for key in setting if key not in START_FILES}
    algorithm, options = configure(algorithm, given)
    scheduler = load_scheduler(algorithm)
    functions = load_measures(measures, first["n"] * first["m"])
    settings = setting | json.loads(first["parameters"])
    for trial in source.trials[:trials]:
        seed = trial["seed"]
        row = run_trial(source.build(seed), scheduler, options, seed, start, measures=functions)
        del row["seconds"]  # so that a rerun gives the same bytes
        for name in row.keys() - METRICS.keys() if functions else ():
            if is_summary_column(name) or name in settings:
                raise InputError(f"results have another column called {name}. Rename the measure")
        yield trial | labels | row


def run_full_information(source: Source) -> Iterator[dict[str, Any]]:
    for trial in source.trials:
        values = full_information_values(source.build(trial["seed"]))
        yield trial | dict(zip(FULL_INFORMATION, values, strict=True))


def main(
    instances_file: str,
    output: str,
    settings: str | None = None,
    model: str | None = None,
    table: str | None = None,
    measures: Sequence[str] = (),
) -> None:
    """`settings` is a JSON list of one scheduler's. Without it, run DA with full information."""
    instances = read_results(instances_file)
    rows: list[dict[str, Any]] = []
    for source in sources(instances, model, table):
        if settings:
            for setting in json.loads(settings):
                rows += run_scheduler(source, setting, measures)
        else:
            rows += run_full_information(source)
    if settings:
        metrics = {name: kind for name, kind in METRICS.items() if name not in FULL_INFORMATION}
        columns = {"algorithm": str, "options": str} | metrics
        ours = {*instances.columns, *columns, *FULL_INFORMATION}
        columns |= dict.fromkeys(sorted(set().union(*rows) - ours), float)
    else:
        columns = {name: METRICS[name] for name in FULL_INFORMATION}
    write_results(pl.DataFrame(rows, schema={**instances.schema, **columns}), output)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # so that Ctrl-C stops compiled code too
    job, instances_file, output = sys.argv[1:]
    with plain_errors():
        main(instances_file, output, **read_arguments(job))
