"""Run one scheduler, or else DA with full information, on the markets of an instance file."""

import gc
import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import polars as pl

from interim.market.start import Start
from interim.market.values import Market
from interim.models.family import Family
from interim.options import Options
from interim.runs.metrics import METRICS, full_information_values
from interim.runs.replay import read_table_start
from interim.runs.simulate import read_family_start
from interim.runs.trial import fill_blanks, run_trial
from interim.tables.pairs import Table, read_table
from study.batches import TABLE
from study.formulas import START_FILES, resolve
from study.measures import MARKET
from study.results import read_results, write_results

YARDSTICK = ["full_applicant_value", "full_position_value"]


@dataclass(frozen=True)
class Source:
    """The trials of one market."""

    trials: list[dict[str, Any]]
    build: Callable[[int], Market]
    read_start: Callable[..., Start | None]
    table: Table | None = None


def sources(instances: pl.DataFrame) -> Iterator[Source]:
    for _, rows in instances.group_by(MARKET, maintain_order=True):
        trials = rows.to_dicts()
        model, parameters = trials[0]["model"], json.loads(trials[0]["parameters"])
        if model == TABLE:
            noise = parameters.pop("noise", 0.0)
            table = read_table(**parameters)
            build = partial(fill_blanks, table.market, noise)
            yield Source(trials, build, partial(read_table_start, table), table)
        else:
            family = Family.parse(model, trials[0]["n"], trials[0]["m"], parameters)
            yield Source(trials, family.build, partial(read_family_start, family))


def run_scheduler(source: Source, setting: dict[str, Any]) -> Iterator[dict[str, Any]]:
    setting = resolve(setting, source.trials[0]["n"], source.trials[0]["m"])
    algorithm, most = setting.pop("algorithm"), setting.pop("trials", None)
    labels = {"algorithm": algorithm, "options": json.dumps(setting, sort_keys=True)}
    start = source.read_start(*(setting.pop(file, None) for file in START_FILES))
    options = Options.parse(setting)
    for trial in source.trials[:most]:
        seed = trial["seed"]
        yield trial | labels | run_trial(source.build(seed), algorithm, options, seed, start)


def run_yardstick(source: Source) -> Iterator[dict[str, Any]]:
    for trial in source.trials:
        values = full_information_values(source.build(trial["seed"]))
        yield trial | dict(zip(YARDSTICK, values, strict=True))


def main(instances_file: str, output: str, settings: str | None = None) -> None:
    instances = read_results(instances_file)
    rows: list[dict[str, Any]] = []
    for source in sources(instances):
        if settings is None:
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
    gc.freeze()  # searching the libraries for garbage would be much of a short job
    main(*sys.argv[1:])
