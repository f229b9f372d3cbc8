"""A digest of all the code behind an output: the files that it imports, and its libraries.

In our own two packages, a name that a module only passes on leads straight to its home, so a job
does not depend on everything else that the module offers. Anyone else's module counts whole.
"""

import hashlib
import sys
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import interim
from interim.runs.interface import MOVED, file_of, models, schedulers
from study.libraries import versions
from study.syntax import Import, Syntax, read_syntax

PACKAGE = Path(interim.__file__).resolve().parent
STUDY = Path(__file__).resolve().parent
_REGISTRIES = {PACKAGE / "models": models.NAMES, PACKAGE / "schedulers": schedulers.NAMES}


@dataclass(frozen=True)
class Fingerprint:
    digest: str
    files: dict[Path, Syntax]

    def was_edited(self) -> bool:
        """Whether a file has been written to since it was read."""
        return any(
            not path.exists() or path.stat().st_mtime_ns != syntax.modified
            for path, syntax in self.files.items()
        )


def model_file(name: str) -> Path:
    return file_of(name) or _registered(PACKAGE / "models", name)


def scheduler_file(name: str) -> Path:
    return file_of(name) or _registered(PACKAGE / "schedulers", name)


def _registered(registry: Path, name: str) -> Path:
    target = registry / name.replace("-", "_")
    return _source_at(target) or target


@cache
def fingerprint(entry: Path, whole_registries: bool = True) -> Fingerprint:
    """Of a file or a notebook, and whatever it imports.

    Code that can load a model or scheduler by its name is taken to load them all, unless the caller
    knows which it does, and accounts for those herself.
    """
    search = _Search()
    search.add_whole(entry.resolve(), entry.resolve().parent)
    if whole_registries:
        search.add_registered()
    parts = sorted(f"{path.name} {syntax.digest}" for path, syntax in search.files.items())
    parts += [*sorted(search.passed_on), *versions(search.libraries), str(sys.version_info[:2])]
    return Fingerprint(hashlib.sha256("\n".join(parts).encode()).hexdigest(), search.files)


class _Search:
    """`near` is the folder of the file that the search began with, where its own modules are."""

    def __init__(self) -> None:
        self.files: dict[Path, Syntax] = {}
        self.libraries: set[str] = set()
        self.passed_on: set[str] = set()
        self._followed: set[Path] = set()

    def add_whole(self, path: Path, near: Path) -> None:
        if path in self._followed:
            return
        self._followed.add(path)
        self.files[path] = _syntax(path)
        for package in _packages_above(path):
            if _is_ours(package):
                self.files[package] = _syntax(package)
            else:
                self.add_whole(package, near)
        for statement in self.files[path].imports:
            self._add_import(statement, path, near)

    def add_registered(self) -> None:
        for registry, names in _REGISTRIES.items():
            if registry / "__init__.py" in self._followed:
                for name in names:
                    if (path := _registered(registry, name)).is_file():
                        self.add_whole(path, registry)

    def _add_import(self, statement: Import, importer: Path, near: Path) -> None:
        for old in {statement.module, f"{statement.module}.{statement.name}"} & MOVED.keys():
            self.add_whole(PACKAGE / "old_paths.py", near)
            self._add_import(Import(MOVED[old]), importer, near)
        parts = statement.module.split(".") if statement.module else []
        if statement.level:
            root: Path | None = importer.parents[statement.level - 1]
        elif parts[0] in sys.stdlib_module_names:
            return
        else:
            root = _local_root(parts[0], None if _is_ours(importer) else near)
        if root is None:
            self.libraries.add(parts[0])
            return
        target, name = root.joinpath(*parts), statement.name
        module, submodule = _source_at(target), _source_at(target / name) if name else None
        if submodule:
            self.add_whole(submodule, near)
        if module is None:
            return
        origins = _origins(module, name)
        for origin in origins:
            step = f"{module.parent.name}/{module.name} {origin}"
            if step not in self.passed_on:
                self.passed_on.add(step)
                self._add_import(origin, module, near)
        if not origins and (not submodule or name in _syntax(module).defined):
            self.add_whole(module, near)


def _origins(module: Path, name: str | None) -> list[Import]:
    """The imports by which a module of ours got a name, if it only passes that name on."""
    syntax = _syntax(module)
    if name is None or not _is_ours(module) or name in syntax.defined:
        return []
    return [statement for statement in syntax.imports if statement.alias == name]


def _syntax(path: Path) -> Syntax:
    return read_syntax(path, skip_listings=_in_package(path))


@cache
def _in_package(path: Path) -> bool:
    return path.is_relative_to(PACKAGE)


@cache
def _is_ours(path: Path) -> bool:
    return _in_package(path) or path.is_relative_to(STUDY)


@cache
def _source_at(target: Path) -> Path | None:
    candidates = target / "__init__.py", target.parent / f"{target.name}.py"
    return next((path for path in candidates if path.is_file()), None)


@cache
def _packages_above(path: Path) -> list[Path]:
    packages = []
    for folder in path.parents:
        if not (folder / "__init__.py").is_file():
            break
        packages.append(folder / "__init__.py")
    return packages


@cache
def _local_root(top: str, near: Path | None) -> Path | None:
    """The folder that holds a top-level module's source, unless it is an installed library."""
    for package in PACKAGE, STUDY:
        if top == package.name:
            return package.parent
    if near and _source_at(near / top):
        return near
    spec = find_spec(top) if top not in sys.modules or sys.modules[top].__spec__ else None
    if spec is None:
        return near if near and (near / top).is_dir() else None
    place = Path(next(iter(spec.submodule_search_locations or []), spec.origin or ""))
    installed = {"site-packages", "dist-packages"}.intersection(place.parts)
    return None if installed else place.resolve().parent
