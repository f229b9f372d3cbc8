"""Keep compiled code between runs.

Numba's own cache is keyed on one file, so it serves stale code when a callee changes. Its folder
is a setting of the whole process, and a damaged file or a full disk stops the program.

This rests on Numba's internals. If any of them has changed, the function is compiled afresh.
"""

import hashlib
import logging
import os
import pickle
import sys
import uuid
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
from platformdirs import user_cache_path

_PACKAGE = Path(__file__).parents[1]
_SECOND_PACKAGE = _PACKAGE.with_name("interim_app")
_CALLED_FROM_ANYWHERE = ("compiled", "market", "engine", "schedulers")
_CHECKSUM_BYTES = 32
_DIGITS_IN_A_NAME = 16


@cache
def _digest(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*.py")):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.digest()


@cache
def _announce_once() -> None:
    message = "compiling, which takes some seconds; later runs reuse the result if it can be saved"
    logging.getLogger("interim").info(message)


def _short_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_DIGITS_IN_A_NAME]


class _Cache:
    """A file for each signature, written whole, so processes need no lock. Numba calls this."""

    def __init__(self, function: Any, own_code: Path, replaced: Any) -> None:
        """Beyond the folders that are called from anywhere, it depends only on `own_code`."""
        self._replaced = replaced
        shared = b"".join(_digest(_PACKAGE / name) for name in _CALLED_FROM_ANYWHERE)
        versions = f"{numba.__version__} {sys.version}".encode()
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("interim"))
        self.cache_path = root / _short_digest(shared + versions)
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._own_code = _digest(own_code)

    def __getattr__(self, name: str) -> Any:
        """Whatever else Numba asks goes to the cache that it had, which keeps nothing."""
        return getattr(self._replaced, name)

    def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
        with suppress(Exception):  # whatever is wrong with the file, compiling mends it
            return self._load(*arguments, **keywords)
        _announce_once()
        with suppress(Exception):
            arguments[-1].refresh()  # the context, which `_load` may have left half prepared
        return None

    def save_overload(self, *arguments: Any, **keywords: Any) -> None:
        with suppress(Exception):  # such as a full disk
            self._save(*arguments, **keywords)

    def _path(self, signature: Any, context: Any) -> Path:
        key = repr((self._own_code, signature, context.codegen().magic_tuple()))
        return self.cache_path / f"{self._name}-{_short_digest(key.encode())}"

    def _load(self, signature: Any, context: Any) -> Any:
        content = self._path(signature, context).read_bytes()
        checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if hashlib.sha256(payload).digest() != checksum:
            raise ValueError("the file is damaged")
        # This is all that loading needs, and far less than `context.refresh`.
        import_module("numba.core.runtime.nrt").rtsys.initialize(context)
        result_class = import_module("numba.core.compiler").CompileResult
        return result_class._rebuild(context, *pickle.loads(payload))

    def _save(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # addresses that hold only in this process
            return
        payload = import_module("numba.core.serialize").dumps(result._reduce())
        self.cache_path.mkdir(parents=True, exist_ok=True)
        draft = self.cache_path / f".{uuid.uuid4().hex}.part"
        try:
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            os.replace(draft, self._path(signature, result.target_context))
        finally:
            draft.unlink(missing_ok=True)


def attach_cache(dispatcher: Any) -> Any:
    """Cache one of the package's functions. We cannot tell what anyone else's depends on."""
    function = getattr(dispatcher, "py_func", None)  # it has none if NUMBA_DISABLE_JIT is set
    if function and not function.__closure__ and hasattr(dispatcher, "_cache"):
        source = Path(function.__code__.co_filename)
        if source.is_relative_to(_PACKAGE):
            dispatcher._cache = _Cache(function, source.parent, dispatcher._cache)
        elif source.is_relative_to(_SECOND_PACKAGE):
            dispatcher._cache = _Cache(function, _SECOND_PACKAGE, dispatcher._cache)
    return dispatcher
