"""What a source file says, with comments, docstrings and layout left out."""

import ast
import hashlib
import json
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

# Lists of names, which say nothing of how a listed thing behaves.
_LISTINGS = {"NAMES", "__all__"}
_IGNORED_FIELDS = {"ctx", "kind", "type_comment"}


@dataclass(frozen=True)
class Import:
    """`from module import name as alias`, or without a name, `import module`."""

    module: str
    level: int = 0
    name: str | None = None
    alias: str | None = None


@dataclass(frozen=True)
class Syntax:
    digest: str
    imports: list[Import]
    defined: set[str]  # names that are bound other than by an import
    modified: int  # the file's time when it was read


@cache
def read_syntax(path: Path, skip_listings: bool = False) -> Syntax:
    """Of a module, or of a notebook's code cells. The digest is the same in every Python."""
    modified, source = path.stat().st_mtime_ns, path.read_bytes()
    try:
        tree = ast.parse(_code_cells(source) if path.suffix == ".ipynb" else source)
    except (SyntaxError, ValueError):  # the job that runs it reports this
        return Syntax(hashlib.sha256(source).hexdigest(), [], set(), modified)
    if skip_listings:
        tree.body = [statement for statement in tree.body if not _is_listing(statement)]

    imports, defined = [], set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports += [Import(each.name) for each in node.names]
        elif isinstance(node, ast.ImportFrom):
            imports += [
                Import(node.module or "", node.level, each.name, each.asname or each.name)
                for each in node.names
            ]
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            defined.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            defined.add(node.id)
    digest = hashlib.sha256(ascii(_plain(tree)).encode()).hexdigest()
    return Syntax(digest, imports, defined, modified)


def _code_cells(notebook: bytes) -> str:
    cells = [cell for cell in json.loads(notebook)["cells"] if cell["cell_type"] == "code"]
    code = "\n".join("".join(cell["source"]) for cell in cells)
    return re.sub(r"^[%!].*", lambda magic: f"magic({magic[0]!r})", code, flags=re.MULTILINE)


def _is_listing(statement: ast.stmt) -> bool:
    targets = statement.targets if isinstance(statement, ast.Assign) else []
    return any(isinstance(target, ast.Name) and target.id in _LISTINGS for target in targets)


def _plain(node: Any) -> Any:
    """Nested lists. `ast.dump` would differ between versions of Python, which add empty fields."""
    if isinstance(node, list):
        return [_plain(each) for each in node if not _is_docstring(each)]
    if not isinstance(node, ast.AST):
        return node
    fields = {name: value for name, value in ast.iter_fields(node) if name not in _IGNORED_FIELDS}
    if isinstance(node, ast.JoinedStr):  # Python 3.12 pads some f-strings with empty text
        fields["values"] = [each for each in node.values if getattr(each, "value", None) != ""]
    filled = [[name, _plain(value)] for name, value in fields.items() if value not in (None, [])]
    return [type(node).__name__, filled]


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
