"""Run a rule's script in a worker, and keep its log, its cost and its receipt."""

import hashlib
import json
import os
import queue
import signal
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from study.execution.receipts import Files, checksums, read_receipt, write_receipt
from study.fingerprint import PACKAGE, Fingerprint, fingerprint

_WORKFLOW = Path(__file__).parents[2]
# A job has one core. This also keeps the machine's size out of the bytes that Polars writes.
_THREADS = "POLARS_MAX_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"


class JobError(Exception):
    pass


class Script:
    """A file of workflow/scripts with its arguments.

    `uses`, if given, is all the code that it loads by name: models, schedulers or a notebook.
    """

    def __init__(self, name: str, *arguments: object, uses: Iterable[Path] = ()) -> None:
        self.path = _WORKFLOW / "scripts" / f"{name}.py"
        self.arguments = [str(argument) for argument in arguments]
        self.uses = list(uses)

    def __repr__(self) -> str:
        return f"workflow/scripts/{self.path.name}"

    @property
    def code(self) -> list[Fingerprint]:
        own = fingerprint(self.path, whole_registries=not self.uses)
        return [own, *map(fingerprint, self.uses)]

    def recipe(self, inputs: Files) -> dict[str, Any]:
        arguments = hashlib.sha256(json.dumps(self.arguments).encode()).hexdigest()
        code = [part.digest for part in self.code]
        return {"code": code, "arguments": arguments, "inputs": checksums(inputs)}


class Runner:
    """For the jobs of the study whose data folder this is. Each is known by its log's path."""

    def __init__(self, data: Path) -> None:
        self._data = data
        self._idle: queue.SimpleQueue[subprocess.Popen[str]] = queue.SimpleQueue()

    def is_current(self, script: Script, inputs: Files, outputs: Files, logs: Files) -> bool:
        now = script.recipe(inputs) | {"outputs": checksums(outputs)}
        return bool(read_receipt(self._beside(logs[0], "receipts", ".json")) == now)

    def run(self, script: Script, inputs: Files, outputs: Files, logs: Files) -> None:
        log, recipe = str(logs[0]), script.recipe(inputs)
        receipt = self._beside(log, "receipts", ".json")
        receipt.unlink(missing_ok=True)
        cost = self._send({"command": [str(script.path), *script.arguments], "log": log})
        status = int(cost.pop("status"))
        if status:
            reason = signal.strsignal(-status) if status < 0 else "see its log"
            raise JobError(f"{script} failed: {reason}")
        timing = self._beside(log, "timings", ".tsv")
        timing.parent.mkdir(parents=True, exist_ok=True)
        timing.write_text("\t".join(cost) + "\n" + "\t".join(map(str, cost.values())) + "\n")
        # After an edit in the middle of a run, nobody knows which version the job ran.
        if not any(part.was_edited() for part in script.code):
            write_receipt(receipt, recipe | {"outputs": checksums(outputs)})

    def _beside(self, log: str | Path, folder: str, suffix: str) -> Path:
        name = Path(os.path.relpath(log, self._data / "logs"))
        return self._data / folder / name.with_suffix(suffix)

    def _send(self, request: dict[str, Any]) -> dict[str, float]:
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            worker = _start_worker()
        assert worker.stdin
        assert worker.stdout
        with suppress(BrokenPipeError):
            print(json.dumps(request), file=worker.stdin, flush=True)
        reply = worker.stdout.readline()
        if not reply:
            return {"status": worker.wait() or 1}
        self._idle.put(worker)
        return dict(json.loads(reply))


def _start_worker() -> "subprocess.Popen[str]":
    """It has Snakemake's own interpreter, and ends when Snakemake does, as its input closes."""
    folders = [str(PACKAGE.parent), str(_WORKFLOW), os.getenv("PYTHONPATH")]
    search_path = os.pathsep.join(filter(None, folders))
    environment = os.environ | dict.fromkeys(_THREADS, "1")
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "study.execution.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=environment | {"PYTHONPATH": search_path, "MPLBACKEND": "agg"},
    )
