"""Tell the project's experiments from a user's that only have the same names.

The chapters and claims are about ours. Hers is one of ours if it runs every model and scheduler
that ours does, with the same settings. It may add others, and change the sizes and trials.
"""

import json
from functools import cache
from itertools import chain, product
from pathlib import Path
from typing import Any

from study.configuration import DEFAULT, read_file
from study.formulas import expand, groups

_STUDIES = DEFAULT, DEFAULT.with_name("beyond.yaml"), DEFAULT.with_name("large.yaml")


@cache
def experiments_of(study: Path) -> dict[str, Any]:
    return dict(read_file(study)["experiments"])


def find_namesakes(configuration: dict[str, Any], file: Path | None) -> set[str]:
    if file and file.resolve().parent == DEFAULT.resolve().parent:
        return set()
    namesakes = set()
    for name in chain(configuration["experiments"], configuration["tables"]):
        ours = [experiments_of(study)[name] for study in _STUDIES if name in experiments_of(study)]
        hers = configuration["experiments"].get(name)
        if ours and not (hers and any(_runs(hers) >= _runs(each) for each in ours)):
            namesakes.add(name)
    return namesakes


def _runs(experiment: dict[str, Any]) -> set[tuple[str, ...]]:
    """Each combination of model, formula for m, scheduler and measure."""
    sizes = chain(*groups(experiment.get("m", "n")))
    m_rules = [each.replace(" ", "") if isinstance(each, str) else "a number" for each in sizes]
    measures = ["", *experiment.get("measures", [])]
    if experiment.get("full_information"):
        measures.append("full_information")
    models, algorithms = (_choices(experiment[key]) for key in ("models", "algorithms"))
    return set(product(models, m_rules, algorithms, measures))


def _choices(choices: list[Any]) -> list[str]:
    return [
        json.dumps([name, setting | {"trials": None}], sort_keys=True)
        for name, jobs in map(expand, choices)
        for _, settings in jobs
        for setting in settings
    ]
