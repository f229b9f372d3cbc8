"""A digest of the code behind a job: the files that it imports, and its libraries' versions."""

import ast
import hashlib
import json
import re
import sys
from collections.abc import Sequence
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import interim
from interim.runs.interface import MOVED, file_of, measures, models, schedulers

PACKAGE = Path(interim.__file__).resolve().parent
_WORKFLOW = Path(__file__).resolve().parents[1]
_OURS = PACKAGE, _WORKFLOW / "study", _WORKFLOW / "science"
# These two only pass names on. To import a name from one is to depend on that name's home alone.
_FACADES = PACKAGE / "__init__.py", PACKAGE / "runs" / "interface.py"
_REGISTRIES = {"models": models.NAMES, "schedulers": schedulers.NAMES, "measures": measures.NAMES}
# Spares a slow search of every installed file, for the libraries that we import by another name.
_OTHER_NAMES = {"yaml": "pyyaml", "PIL": "pillow"}


def code_digest(script: Path, uses: Sequence[Path] | None = None) -> str:
    """`uses` are the models, schedulers or notebook that the script loads by name.

    Without them, a script that can load a model or a scheduler is taken to load them all.
    """
    digests = [_digest(script, whole_registries=uses is None), *map(_digest, uses or [])]
    return _hash([digests, sys.version_info[:2]])


def source_files(entry: Path, whole_registries: bool = True) -> set[Path]:
    """A module or a notebook, and every file that it imports, installed libraries aside."""
    return _Imports(entry, whole_registries).files


def registered_file(registry: str, name: str) -> Path:
    """The file of one of the "models", "schedulers" or "measures", or of a user's own."""
    module = name.replace("-", "_")
    built_in = _module_at(PACKAGE / registry, module)
    return file_of(name) or built_in or PACKAGE / registry / f"{module}.py"


@cache
def _digest(entry: Path, whole_registries: bool = True) -> str:
    imports = _Imports(entry, whole_registries)
    files = sorted((path.name, syntax_digest(path)) for path in imports.files)
    return _hash([files, _versions(imports.libraries)])


def _hash(content: Any) -> str:
    return hashlib.sha256(ascii(content).encode()).hexdigest()


class _Imports:
    """Follows import statements from one file, without running any."""

    def __init__(self, entry: Path, whole_registries: bool) -> None:
        self.files: set[Path] = set()
        self.libraries: set[str] = set()
        self._followed: set[Path] = set()
        self._folder = entry.resolve().parent  # a user's file may import its neighbours
        self._follow(entry.resolve())
        for registry, names in _REGISTRIES.items():
            if whole_registries and PACKAGE / registry / "__init__.py" in self._followed:
                for name in names:
                    self._follow(registered_file(registry, name))

    def _follow(self, path: Path) -> None:
        if path in self._followed:
            return
        self._followed.add(path)
        self.files.add(path)
        if _is_ours(path):
            # What our own packages import as they open does not change what their modules do.
            self._count(path)
        elif package := _package_of(path):
            self._follow(package)
        for module, level, name in _read(path).imports:
            self._follow_import(path, module, level, name)

    def _count(self, path: Path | None) -> None:
        """A file and the packages above it, but not what they import."""
        while path:
            self.files.add(path)
            path = _package_of(path)

    def _follow_import(self, importer: Path, module: str, level: int = 0, name: str = "*") -> None:
        for old_path in MOVED.keys() & {module, f"{module}.{name}"}:
            self._follow(PACKAGE / "old_paths.py")
            self._follow_import(importer, MOVED[old_path])
        top = module.partition(".")[0]
        if level:
            root: Path | None = importer.parents[level - 1]
        elif top in sys.stdlib_module_names:
            return
        else:
            root = _root_of(top, None if _is_ours(importer) else self._folder)
        if root is None:
            self.libraries.add(top)
            return

        source = _module_at(root, f"{module}.{name}") or _module_at(root, module)
        if source and source in _FACADES and name not in ("*", source.stem):
            self._count(source)
            for statement in _read(source).imports:
                if statement[-1] == name:
                    self._follow_import(source, *statement)
        elif source:
            self._follow(source)


@cache
def _is_ours(path: Path) -> bool:
    return any(path.is_relative_to(package) for package in _OURS)


@cache
def _module_at(root: Path, module: str) -> Path | None:
    target = root.joinpath(*module.split("."))
    candidates = target / "__init__.py", target.parent / f"{target.name}.py"
    return next((path for path in candidates if path.is_file()), None)


@cache
def _package_of(path: Path) -> Path | None:
    folder = path.parents[1] if path.name == "__init__.py" else path.parent
    package = folder / "__init__.py"
    return package if package.is_file() else None


@cache
def _root_of(top: str, nearby: Path | None) -> Path | None:
    """The folder that holds a top-level module's source, unless it is an installed library."""
    for package in _OURS:
        if top == package.name:
            return package.parent
    if nearby and _module_at(nearby, top):
        return nearby
    spec = find_spec(top) if top != "__main__" else None  # which may have no spec
    if spec is None:
        return nearby if nearby and (nearby / top).is_dir() else None
    place = Path(next(iter(spec.submodule_search_locations or []), spec.origin or ""))
    is_installed = {"site-packages", "dist-packages"}.intersection(place.parts)
    return None if is_installed else place.resolve().parent


def syntax_digest(path: Path) -> str:
    """Of a file's code without comments, docstrings or layout. It is the same in every Python."""
    return _read(path).digest


class _Code(NamedTuple):
    digest: str
    imports: list[tuple[str, int, str]]  # the module, its leading dots, and the name taken or "*"


@cache
def _read(path: Path) -> _Code:
    source = path.read_bytes()
    try:
        tree = ast.parse(_code_cells(source) if path.suffix == ".ipynb" else source)
    except (SyntaxError, ValueError):  # the job that runs the file reports this
        return _Code(_hash(source), [])
    if path.name == "__init__.py" and path.parents[1] == PACKAGE:
        # Registering a new model or scheduler changes no other.
        tree.body = [statement for statement in tree.body if not _sets_names(statement)]
    words: list[Any] = []
    imports: list[tuple[str, int, str]] = []
    _spell(tree, words, imports)
    if ("interim", 0, "*") in imports and (names := _attributes_of("interim", tree)):
        imports.remove(("interim", 0, "*"))
        imports += [("interim", 0, name) for name in names]
    return _Code(_hash(words), imports)


def _attributes_of(module: str, tree: ast.AST) -> list[str]:
    attributes = (node for node in ast.walk(tree) if isinstance(node, ast.Attribute))
    return [each.attr for each in attributes if getattr(each.value, "id", None) == module]


def _code_cells(notebook: bytes) -> str:
    cells = [cell for cell in json.loads(notebook)["cells"] if cell["cell_type"] == "code"]
    code = "\n".join("".join(cell["source"]) for cell in cells)
    return re.sub(r"^[%!].*", lambda magic: f"magic({magic[0]!r})", code, flags=re.MULTILINE)


def _sets_names(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == "NAMES"


def _spell(node: ast.AST, words: list[Any], imports: list[tuple[str, int, str]]) -> None:
    """Like `ast.dump`, but without the empty fields that each version of Python adds."""
    if isinstance(node, ast.Import):
        imports += [(each.name, 0, "*") for each in node.names]
    elif isinstance(node, ast.ImportFrom):
        imports += [(node.module or "", node.level, each.name) for each in node.names]
    elif isinstance(node, ast.JoinedStr):  # Python 3.12 pads some f-strings with empty text
        node.values = [each for each in node.values if getattr(each, "value", None) != ""]
    words.append(type(node).__name__)
    for field in node._fields:
        value = getattr(node, field, None)
        if value is None or field == "ctx":
            continue
        for item in value if isinstance(value, list) else [value]:
            if not isinstance(item, ast.AST):
                words += field, item
            elif not _is_docstring(item):
                words.append(field)
                _spell(item, words, imports)
    words.append(")")


def _is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _versions(imported: set[str]) -> list[str]:
    """Of the installed libraries with these import names, and of all that they need in turn."""
    found: set[str] = set()
    new = {name for top in imported for name in _distributions(top)}
    while new:
        found |= new
        new = {needed for name in new for needed in _installed(name)[1]} - found
    return sorted(f"{name} {_installed(name)[0]}" for name in found)


def _distributions(top: str) -> list[str]:
    name = _OTHER_NAMES.get(top, top)
    return [name] if _installed(name)[0] else _by_import_name().get(top, [])


_by_import_name = cache(metadata.packages_distributions)


@cache
def _installed(name: str) -> tuple[str | None, list[str]]:
    """A distribution's version, and the names of those that it requires, extras aside."""
    try:
        about = metadata.metadata(name)
    except metadata.PackageNotFoundError:
        return None, []
    required = [line for line in about.get_all("Requires-Dist") or [] if "extra ==" not in line]
    return about["Version"], [re.split(r"[^\w.-]", line)[0] for line in required]
