"""Run one scheduler, or else DA with full information, on the markets of an instance file."""

import json
import sys
from collections.abc import Iterator
from typing import Any

import polars as pl

from interim.runs.interface import (
    METRICS,
    Options,
    full_information_values,
    load_scheduler,
    run_trial,
    short_name,
)
from study.formulas import START_FILES, resolve
from study.results import read_results, write_results
from study.sources import Source, sources

YARDSTICK = ["full_applicant_value", "full_position_value"]


def run_scheduler(source: Source, setting: dict[str, Any]) -> Iterator[dict[str, Any]]:
    setting = resolve(setting, source.trials[0]["n"], source.trials[0]["m"])
    algorithm, most = setting.pop("algorithm"), setting.pop("trials", None)
    labels = {"algorithm": short_name(algorithm), "options": json.dumps(setting, sort_keys=True)}
    start = source.read_start(*(setting.pop(file, None) for file in START_FILES))
    options, scheduler = Options.parse(setting), load_scheduler(algorithm)
    for trial in source.trials[:most]:
        seed = trial["seed"]
        yield trial | labels | run_trial(source.build(seed), scheduler, options, seed, start)


def run_yardstick(source: Source) -> Iterator[dict[str, Any]]:
    for trial in source.trials:
        values = full_information_values(source.build(trial["seed"]))
        yield trial | dict(zip(YARDSTICK, values, strict=True))


def main(
    instances_file: str, output: str, settings: str | None = None, model: str | None = None
) -> None:
    instances = read_results(instances_file)
    rows: list[dict[str, Any]] = []
    for source in sources(instances, model):
        if not settings:
            rows += run_yardstick(source)
        for setting in json.loads(settings or "[]"):
            rows += run_scheduler(source, setting)
    # Timings are left out, so that a rerun gives the same bytes.
    columns = {
        name: kind for name, kind in METRICS.items() if (name in YARDSTICK) != bool(settings)
    }
    labels = {"algorithm": str, "options": str} if settings else {}
    write_results(pl.DataFrame(rows, schema={**instances.schema, **labels, **columns}), output)


if __name__ == "__main__":
    main(*sys.argv[1:])
