"""Turn a configuration into jobs, and refuse a wrong one before any job runs."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from interim import InputError, InputWarning
from interim.runs.interface import (
    MAX_TRIALS,
    Family,
    Options,
    configure,
    file_of,
    load_measures,
    load_scheduler,
    models,
    own_parameters,
    pair_count,
    require_choice,
    require_count,
    require_seats_allowed,
    schedulers,
    short_name,
    vet,
    vet_family,
)
from interim.runs.interface import measures as ready_made
from interim_app.store.pairs import Table
from study.batches import TABLE, Conversion, Markets, Simulation, file_name
from study.configuration import DEFAULT, at_key, read_configuration
from study.formulas import START_FILES, describe, evaluate, expand, groups, names_in, resolve
from study.measures import MEASURES, is_summary_column
from study.namesakes import experiments_of, find_namesakes
from study.user_files import TABLE_FILES, file_named, start_of, table_of

# What a study of a user's table sweeps, so that she can choose her waves and slots.
_WAVE_SLOTS = [[1, 2, 3, 4, 6, 10]]
_TABLE_SWEEPS: dict[str, list[dict[str, Any]]] = {
    "one-shot": [{"slots": [[1, 2, 3, 4, 6, 10, 15, 25]]}],
    "invitations": [{"slots": [[6, 10, 15, 25]]}],
    "signals": [{"slots": [[6, 10, 15, 25]]}],
    "lookahead": [
        {"slots": [[1, 3]]},
        {"slots": _WAVE_SLOTS, "max_rounds": [[1, 2, 3, 4, 5]]},
        {"slots": _WAVE_SLOTS, "last_wave": 3},
    ],
}

# A released configuration may have given these names of ours to its own functions.
_SHAREABLE = "sampling", "trapdoor"
_OWN_M = "own"  # in place of a formula, where the model chooses m


@dataclass
class Grid:
    configuration: dict[str, Any]
    output: Path
    folder: Path | None = None  # of the configuration's file
    namesakes: set[str] = field(default_factory=set)  # not the project's experiments of these names
    markets: dict[str, Markets] = field(default_factory=dict)
    runs: dict[str, Simulation] = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)  # each one's key in `markets`
    conversions: dict[str, Conversion] = field(default_factory=dict)

    @property
    def experiments(self) -> list[str]:
        """A table counts as one."""
        return [*self.configuration["experiments"], *self.tables]

    @property
    def has_claims(self) -> bool:
        """The claims are about the default study's experiments."""
        return bool((experiments_of(DEFAULT).keys() & self.experiments) - self.namesakes)

    def labels(self, name: str) -> dict[str, str]:
        """The words for an experiment's columns, models and schedulers, beyond `MEASURES`."""
        experiment = self.configuration["experiments"].get(name, {})
        return _ready_made_labels(experiment) | dict(experiment.get("labels", {}))

    def table_layout(self, name: str) -> dict[str, Any]:
        """The arguments of scripts/latex_table.py."""
        experiment = self.configuration["experiments"].get(name, {})
        plotted = experiment.get("plot", {}).get("y")
        return {"labels": self.labels(name), "columns": plotted, **experiment.get("table", {})}

    def source_file(self, conversion: str) -> Path:
        return self.output / "data" / "sources" / f"{conversion}.parquet"

    def result_files(self, experiment: str) -> list[Path]:
        names = list(self.runs)
        for batch, markets in self.markets.items():
            if markets.full_information:
                names.append(f"{batch}/full-information")
        own = [name for name in names if name.startswith(f"{experiment}/")]
        return [self.output / "data" / "results" / f"{name}.parquet" for name in own]


def plan_grid(given: dict[str, Any], files: Sequence[Path] = ()) -> Grid:
    """`given` is what Snakemake read from `files`, of which the last names the study."""
    file = Path(files[-1]) if files else None
    config = read_configuration(given, file)
    output = config.pop("output", f"studies/{file.stem if file else 'study'}")
    if not config["experiments"] and not config["tables"]:
        raise InputError("experiments: there are none, and no tables")

    grid = Grid(config, Path(output), file and file.parent, find_namesakes(config, file))
    for name, experiment in config["experiments"].items():
        _plan_experiment(grid, name, experiment)
    for name, table in config["tables"].items():
        if name in config["experiments"]:
            raise InputError(f"tables.{name}: an experiment has the same name")
        _plan_table(grid, name, table)
    for name in sorted(grid.namesakes):
        doubt = f"'{name}' does not run all that the project's experiment of that name does"
        warnings.warn(f"{doubt}, so it gets no chapter or claims", InputWarning, stacklevel=2)
    return grid


def _trials(grid: Grid, key: str, entry: dict[str, Any], n: int, m: int) -> int:
    with at_key(f"{key}.trials" if "trials" in entry else "trials"):
        trials = evaluate(entry.get("trials", grid.configuration["trials"]), n=n, m=m)
        require_count("trials", trials, 1, MAX_TRIALS)
    return int(trials)


def _plan_experiment(grid: Grid, name: str, experiment: dict[str, Any]) -> None:
    key = f"experiments.{name}"
    _vet_layout(key, experiment)
    _vet_own_names(f"{key}.models", experiment["models"], [*models.NAMES, TABLE])
    for model, jobs in map(expand, experiment["models"]):
        m = experiment.get("m", _OWN_M if models.chooses_m(model) else "n")
        sizes = product(groups(experiment["n"]), groups(m))
        for (ns, m_rules), (words, settings) in product(sizes, jobs):
            words = f"{words},{describe('n', ns)},{describe('m', m_rules)}"
            _plan_batch(grid, name, model, words, list(product(settings, ns, m_rules)))


def _plan_batch(
    grid: Grid, name: str, model: str, words: str, sweep: list[tuple[dict[str, Any], Any, Any]]
) -> None:
    """`sweep` has the parameters, n and rule for m of each market that shares the batch."""
    key, experiment = f"experiments.{name}", grid.configuration["experiments"][name]
    families, definitions = [], []
    for parameters, n, m_rule in sweep:
        family = _family(key, model, parameters, n, m_rule)
        families.append(family)
        definitions.append(
            {
                "experiment": name,
                "model": family.model,
                "parameters": parameters,
                "n": family.n,
                "m": family.m,
                "m_rule": str(m_rule).replace(" ", ""),
                "trials": _trials(grid, key, experiment, family.n, family.m),
                "identity": family.identity(grid.configuration["seed"]),
            }
        )
    pairs = max((each.n * each.m for each in families if each.stores_pairs), default=0)
    batch = f"{name}/{file_name(words, definitions)}"
    grid.markets[batch] = Markets(
        model, definitions, experiment.get("full_information", False), pairs
    )
    measures = experiment.get("measures", [])
    with at_key(f"{key}.measures"):
        load_measures(measures, max(each.n * each.m for each in families))
    _plan_runs(grid, key, batch, experiment["algorithms"], families, measures)


def _family(key: str, model: str, parameters: dict[str, Any], n: Any, m: Any) -> Family:
    with at_key(f"{key}.models"):
        Family.parse(model, 1, 1, parameters)
    with at_key(f"{key}.n"):
        if m == _OWN_M and models.chooses_m(model):
            return Family.parse(model, evaluate(n), None, parameters)
        n = Family.parse(model, evaluate(n), None if models.chooses_m(model) else 1).n
    with at_key(f"{key}.n" if m == "n" else f"{key}.m"):
        return Family.parse(model, n, evaluate(m, n=n), parameters)


def _vet_own_names(key: str, choices: list[Any], built_in: Sequence[str]) -> None:
    """Results name a user's function without its file, so two of one name would be merged."""
    with at_key(key):
        chosen = [name for name, _ in map(expand, choices)]
        owners = {name: name for name in built_in if name in chosen or name not in _SHAREABLE}
        for name in chosen:
            if not file_of(name):
                continue
            owner = owners.setdefault(short_name(name), name)
            if owner != name:
                raise InputError(f"results could not tell {name} from {owner}. Rename the function")


def _ready_made_labels(experiment: dict[str, Any]) -> dict[str, str]:
    names = [name for name in experiment.get("measures", []) if not file_of(name)]
    return {key: words for name in names for key, words in ready_made.load(name).LABELS.items()}


def _vet_layout(key: str, experiment: dict[str, Any]) -> None:
    """The columns that the general figure and the LaTeX table ask for."""
    plot, table = experiment.get("plot", {}), experiment.get("table", {})
    choices = [
        each for each in experiment["models"] + experiment["algorithms"] if isinstance(each, dict)
    ]
    settings = {setting for choice in choices for setting in choice} - {"name", "trials"}
    axes = ["n", "m", *sorted(settings)]
    with at_key(f"{key}.plot.x"):
        for name in names_in(plot.get("x", "n")):
            require_choice("axis", name, axes)
    with at_key(f"{key}.table.by"):
        for name in table.get("by", []):
            require_choice("column", name, ["model", "algorithm", *axes])
    with at_key(f"{key}.measures"):
        measures = [*MEASURES, *_ready_made_labels(experiment)]
        if any(map(file_of, experiment.get("measures", []))):
            return  # only a run can tell which columns her function gives
    for where, names in ("plot.y", plot.get("y")), ("table.columns", table.get("columns")):
        with at_key(f"{key}.{where}"):
            for name in names or []:
                require_choice("measure", name, measures)


def _plan_table(grid: Grid, name: str, entry: dict[str, Any]) -> None:
    key = f"tables.{name}"
    with at_key(key):
        table = table_of(entry)
    priors, oracle = table.market.priors, table.market.oracle
    has_blanks = np.isnan(oracle.applicant_value + oracle.position_value).any()
    if has_blanks and "noise" not in entry:
        raise InputError(f"{key}.noise: some values are blank, so say how to draw them")
    parameters = sorted(entry.keys() - {"trials", "algorithms"})
    definition = {
        "experiment": name,
        "model": TABLE,
        "parameters": {parameter: entry[parameter] for parameter in parameters},
        "n": priors.n,
        "m": priors.m,
        "m_rule": str(priors.m),
        "trials": _trials(grid, key, entry, priors.n, priors.m) if has_blanks else 1,
        "identity": [grid.configuration["seed"], TABLE],
    }
    to_read = {each: entry[each] for each in (*TABLE_FILES, "encoding") if each in entry}
    files = [file_named(entry[each]) for each in TABLE_FILES if each in entry]
    conversion = _add_conversion(grid, TABLE, Conversion({"table": to_read}, files))
    batch = grid.tables[name] = f"{name}/{file_name(TABLE, definition)}"
    grid.markets[batch] = Markets(TABLE, [definition], True, pair_count(priors), conversion)
    _plan_runs(grid, key, batch, entry.get("algorithms") or _suitable_schedulers(table), [table])


def _suitable_schedulers(table: Table) -> list[dict[str, Any]]:
    choices = []
    for name in schedulers.NAMES:
        scheduler = schedulers.load(name)
        if scheduler.draws_values:
            continue
        if table.market.priors.seats.max() > 1 and not scheduler.allows_seats:
            continue
        if table.market.limits and "limits" not in scheduler.takes:
            continue
        choices += [{"name": name} | sweep for sweep in _TABLE_SWEEPS.get(name, [{}])]
    return choices


def _plan_runs(
    grid: Grid,
    key: str,
    batch: str,
    algorithms: list[Any],
    sources: Sequence[Family | Table],
    measures: Sequence[str] = (),
) -> None:
    markets = grid.markets[batch]
    _vet_own_names(f"{key}.algorithms", algorithms, schedulers.NAMES)
    for algorithm, jobs in map(expand, algorithms):
        for words, settings in jobs:
            with at_key(f"{key}.algorithms"):
                checked = [
                    _vet_run(algorithm, setting, source, markets.full_information)
                    for setting, source in product(settings, sources)
                ]
            slots = max(max(options.slots, options.slots_per_seat) for options in checked)
            # The hybrid's fallback is rare where it is meant to run; a retry asks for more.
            every_pair = load_scheduler(algorithm).meets_all_pairs or bool(measures)
            labelled = [{"algorithm": short_name(algorithm)} | setting for setting in settings]
            grid.runs[f"{batch}/{file_name(words, labelled)}"] = Simulation(
                batch=batch,
                algorithm=algorithm,
                settings=[{"algorithm": algorithm} | setting for setting in settings],
                starts=[_plan_start(grid, markets, setting) for setting in settings],
                measures=list(measures),
                megabytes=markets.megabytes(every_pair, slots),
                minutes=markets.minutes(every_pair, slots, len(settings)),
            )


def _plan_start(grid: Grid, markets: Markets, setting: dict[str, Any]) -> str | None:
    start = [setting.get(key) for key in START_FILES]
    if not any(start):
        return None
    if markets.table:
        market = grid.conversions[markets.table]
    else:
        first = markets.definitions[0]
        market = Conversion({"size": [first["n"], first["m"]]}, [])
    files = market.files + [file_named(file) for file in start if file]
    return _add_conversion(grid, "start", Conversion(market.arguments | {"start": start}, files))


def _add_conversion(grid: Grid, kind: str, conversion: Conversion) -> str:
    name = file_name(kind, conversion.arguments)
    grid.conversions[name] = conversion
    return name


def _vet_run(
    algorithm: str, setting: dict[str, Any], source: Family | Table, full_information: bool
) -> Options:
    sized = source if isinstance(source, Family) else source.market.priors
    setting = resolve(setting, sized.n, sized.m)
    require_count("trials", setting.pop("trials", 1), 1, MAX_TRIALS)
    interviews, matching = (setting.pop(file, None) for file in START_FILES)
    _, options = configure(algorithm, setting)
    of_model = source.parameters if isinstance(source, Family) else {}
    for name in own_parameters(algorithm).keys() & setting.keys():
        if name in of_model or is_summary_column(name):
            raise InputError(f"results have another column called {name}. Rename the parameter")
    if isinstance(source, Family):
        vet_family(source, algorithm, options, full_information)
    else:
        require_seats_allowed(algorithm, options, source.market.priors)
        if algorithm in schedulers.NAMES and load_scheduler(algorithm).draws_values:
            raise InputError(f"{algorithm} draws from distributions, and a table has none")
    limited = isinstance(source, Table) and source.market.limits is not None
    vet(algorithm, options, 0, start_of(source, interviews, matching), limited=limited)
    return options
