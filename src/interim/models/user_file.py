"""Load a user's own model or scheduler, named as FILE.py:FUNCTION."""

import sys
import traceback
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from interim.errors import InputError, suggestion

_MODULE_PREFIX = "_interim_user_"


def file_of(name: object) -> Path | None:
    """The file in a name of the form FILE.py:FUNCTION, or None for any other name."""
    if isinstance(name, str) and name.endswith(".py"):
        raise InputError(f"name the function too, as {name}:FUNCTION")
    file = name.rpartition(":")[0] if isinstance(name, str) else ""
    return Path(file) if file.endswith(".py") else None


def short_name(chosen: object) -> str:
    """A name that does not depend on where a file lies, so that seeds do not either."""
    if isinstance(chosen, str):
        return chosen.rpartition(":")[2]
    function = getattr(chosen, "func", chosen)  # a functools.partial has no name of its own
    return str(getattr(function, "__name__", type(function).__name__))


def load_from_file(name: str) -> Any:
    file, _, function = name.rpartition(":")
    try:
        source = Path(file).read_bytes()
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}") from None
    names = vars(_run_file(Path(file).resolve(), source))
    if function not in names:
        raise InputError(f"{file} defines no '{function}'.{suggestion(function, names)}")
    return names[function]


def users_traceback(error: BaseException) -> str | None:
    """The traceback from where it enters a user's own file, or None if it never does."""
    entry = error.__traceback__
    while entry and not str(entry.tb_frame.f_globals.get("__name__")).startswith(_MODULE_PREFIX):
        entry = entry.tb_next
    if entry is None and not _failed_to_compile(error):
        return None
    return "".join(traceback.format_exception(type(error), error, entry))


def _failed_to_compile(error: BaseException) -> bool:
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    if not isinstance(error, SyntaxError) or not frames:
        return False
    return frames[-1].f_code is _run_file.__wrapped__.__code__


@cache
def _run_file(path: Path, source: bytes) -> ModuleType:
    """Keyed on the source, so that a long session sees an edit."""
    module = ModuleType(_MODULE_PREFIX + path.stem)
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses look their module up
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # it may import its neighbours
    exec(compile(source, path, "exec"), vars(module))
    return module
