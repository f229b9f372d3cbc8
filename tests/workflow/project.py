"""A copy of the project, under a path with a space, in which to run the pipeline for real."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import yaml

from markets import ROOT

SMALL = {"models": ["public"], "n": [8], "algorithms": ["sequential", "lookahead"]}
SUMMARY = ["--until", "summarise"]


def write_program(path, line):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{line}\n")
    path.chmod(0o755)


@contextmanager
def edited(path, old, new):
    """The file keeps its time, so only its content can give the edit away."""
    before, stat = path.read_text(), path.stat()
    assert old in before

    def write(text):
        path.write_text(text)
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))

    write(before.replace(old, new, 1))
    try:
        yield
    finally:
        write(before)


class Project:
    def __init__(self, folder):
        self.root = root = folder / "a clone"
        for name in "src", "workflow", "notebooks", "docs/examples", "docs/theory":
            shutil.copytree(ROOT / name, root / name)
        for name in "Snakefile", "reproduce", "pyproject.toml", "requirements.lock":
            shutil.copy(ROOT / name, root)
        self.env = {name: value for name, value in os.environ.items() if name != "PYTHON"}
        self.env.pop("PYTHONPATH", None)
        self.env["POLARS_MAX_THREADS"] = "32"  # as on a large machine, which jobs must ignore

        # An environment that looks installed. Its `python` fails, so no job may take it from PATH.
        snakemake = f'exec {shlex.quote(sys.executable)} -m snakemake "$@"'
        write_program(root / ".venv/bin/snakemake", snakemake)
        for name in "python", "python3":
            write_program(root / ".venv/bin" / name, "exit 1")
        pins = (root / "requirements.lock").read_bytes() + (root / "pyproject.toml").read_bytes()
        stamp = subprocess.check_output("cksum", input=pins + f"{root} \n".encode())
        (root / ".venv/stamp").write_bytes(stamp)

    def start(self, *words, plain=False, env=None, **streams):
        program = self.root / (".venv/bin/snakemake" if plain else "reproduce")
        words = ("--max-jobs-per-timespan", "100/1s", *words)  # a run waits this out at its end
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT} | streams
        return subprocess.Popen(
            [program, *map(str, words)],
            cwd=self.root,
            env=self.env | (env or {}),
            start_new_session=True,
            text=True,
            **streams,
        )

    def configure(self, name, **config):
        (self.root / f"{name}.yaml").write_text(yaml.safe_dump({"trials": 3} | config))
        return self.root / "studies" / name

    def run(self, name, *flags, fails=False, **how):
        process = self.start(*flags, "--configfile", f"{name}.yaml", **how)
        output, _ = process.communicate()
        assert bool(process.returncode) == fails, output[-4000:]
        return output

    @contextmanager
    def restored(self):
        """Afterwards the studies and Snakemake's records are as before, their times included."""
        folders = {self.root / name: self.root.parent / name for name in ("studies", ".snakemake")}
        for folder, copy in folders.items():
            shutil.copytree(folder, copy)
        try:
            yield
        finally:
            for folder, copy in folders.items():
                shutil.rmtree(folder, ignore_errors=True)
                copy.rename(folder)

    def pending(self, name, *flags, **how):
        """The rule and outputs of each job that a run would start."""
        jobs = r"rule (\w+):\n(?:    input: .*\n)?    output: ([^\n]+)"
        return re.findall(jobs, self.run(name, *flags, "--dry-run", **how))


def simulations(jobs):
    """The scheduler of each."""
    names = [Path(output).stem.rpartition("-")[0] for rule, output in jobs if rule == "simulate"]
    return sorted(name.partition("+")[0] for name in names)
