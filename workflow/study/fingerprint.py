"""Hashes of the code behind an output, found by following imports.

Snakemake does not notice an edit to an imported module, but it does notice a changed parameter.
"""

import ast
import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import interim
from study.batches import TABLE, Markets

_SCRIPTS, _PACKAGE = Path(__file__).parents[1] / "scripts", Path(interim.__file__).parent


def _source(module: str) -> Path:
    top, *rest = module.split(".")
    folders = {"interim": _PACKAGE, "study": Path(__file__).parent}
    base = folders.get(top, _SCRIPTS / top).joinpath(*rest)
    return base.with_name(f"{base.name}.py")


@cache
def _imports(path: Path) -> set[Path]:
    """A package's __init__.py is left out, so that a new registration reruns nothing."""
    names = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    return {source for source in map(_source, names) if source.is_file()}


@cache
def _digest(*modules: str) -> str:
    found: set[Path] = set()
    fresh = {_source(module.replace("-", "_")) for module in modules}
    while fresh:
        found |= fresh
        fresh = set().union(*map(_imports, fresh)) - found
    contents = sorted(path.read_bytes() for path in found)
    return hashlib.sha256(b"\0".join(contents)).hexdigest()[:16]


def of_scripts(*scripts: str, schedulers: Iterable[str] = ()) -> str:
    return _digest(*scripts, *(f"interim.schedulers.{name}" for name in schedulers))


def of_simulation(markets: Markets, *algorithms: str) -> str:
    model = [] if markets.model == TABLE else [f"interim.models.{markets.model}"]
    return of_scripts("simulate", *model, schedulers=algorithms)
