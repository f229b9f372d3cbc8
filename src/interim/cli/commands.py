"""Each command: call the library, print, and return the exit status."""

import json
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import polars as pl
from tqdm import tqdm

import interim
from interim.cli import wording
from interim.tables.pairs import NAMES
from interim.tables.writing import require_writable, table_bytes, write_table


@contextmanager
def _progress(label: str, trials: int | None = None) -> Iterator[Callable[[], object]]:
    """A bar or a running clock, on a terminal only, and only once a second has passed."""
    shape = None if trials else "{desc}: {elapsed}"
    settings: dict[str, Any] = {"disable": None, "leave": False, "delay": 1, "miniters": 0}
    with tqdm(desc=label, total=trials, unit="trial", bar_format=shape, **settings) as bar:
        done = threading.Event()

        def tick() -> None:
            while not done.wait(0.5):
                bar.update(0)

        threading.Thread(target=tick, daemon=True).start()
        try:
            yield bar.update
        finally:
            done.set()


def _print(result: Any, as_json: bool, describe: Callable[[Any], Iterator[str]]) -> None:
    print(json.dumps(vars(result)) if as_json else "\n".join(describe(result)))


def _vet_output(output: Path | None, arguments: dict[str, Any]) -> None:
    if output:
        require_writable(output, (path for path in arguments.values() if isinstance(path, Path)))


def run_simulate(as_json: bool = False, parameters: Any = (), **arguments: Any) -> int:
    with _progress("simulating", arguments["trials"]) as advance:
        trials = interim.simulate(parameters=dict(parameters), on_trial=advance, **arguments)
    if as_json:
        print(json.dumps({"trials": trials.to_dicts()}))
    else:
        print("\n".join(wording.describe_trials(trials, arguments["n"])))
    return 0


def run_generate(parameters: Any = (), **arguments: Any) -> int:
    with _progress("generating"):
        content = table_bytes(interim.generate(parameters=dict(parameters), **arguments))
    sys.stdout.buffer.write(content)
    return 0


def run_replay(as_json: bool = False, **arguments: Any) -> int:
    with _progress("replaying"):
        result = interim.replay(**arguments)
    _print(result, as_json, wording.describe_replay)
    return 0


def run_next(as_json: bool = False, output: Path | None = None, **arguments: Any) -> int:
    _vet_output(output, arguments)
    with _progress("planning"):
        result = interim.next_round(**arguments)
    if output:
        pairs = result.interviews if result.matching is None else result.matching
        write_table(pl.DataFrame(pairs, dict.fromkeys(NAMES, pl.String), orient="row"), output)
    _print(result, as_json, wording.describe_next)
    return 0


def run_check(as_json: bool = False, **arguments: Any) -> int:
    with _progress("checking"):
        audit = interim.check(**arguments)
    _print(audit, as_json, wording.describe_audit)
    return 0 if audit.stable else 1


def run_convert(output: Path | None = None, **arguments: Any) -> int:
    _vet_output(output, arguments)
    with _progress("converting"):
        pairs = interim.pairs_from_matrices(**arguments)
    if output:
        write_table(pairs, output)
    else:
        sys.stdout.buffer.write(table_bytes(pairs))
    return 0
