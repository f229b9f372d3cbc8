"""Check a configuration against its schema, and merge in the files that it includes."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from interim import InputError
from interim.runs.interface import file_of, require_choice, short_name

DEFAULT = Path(__file__).parents[1] / "config" / "config.yaml"
_SCHEMA = Path(__file__).parents[1] / "schemas" / "config.schema.yaml"
_SECTIONS = "experiments", "tables"


@contextmanager
def at_key(key: str) -> Iterator[None]:
    """Name the part of the configuration that an error is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def read_configuration(given: dict[str, Any], file: Path | None = None) -> dict[str, Any]:
    """With defaults and inclusions. `given` came from `file`, or else from the default study's."""
    merged = _with_inclusions(given, [Path(file or DEFAULT).resolve()])
    properties = _schema()["properties"]
    defaults = {key: about["default"] for key, about in properties.items() if "default" in about}
    return defaults | merged


def read_file(path: Path) -> dict[str, Any]:
    with at_key(str(path)):
        return read_configuration(read_yaml(path), path)


def _with_inclusions(given: dict[str, Any], chain: list[Path]) -> dict[str, Any]:
    """`chain` runs from the study's file, through each that includes the next, to `given`'s."""
    _validate(given)
    folder = chain[-1].parent
    merged = deepcopy({key: value for key, value in given.items() if key != "include"})
    for section in _SECTIONS:
        for entry in merged.get(section, {}).values():
            for key in entry.keys() & {"models", "algorithms", "measures"}:
                entry[key] = [_locate(choice, folder) for choice in entry[key]]
    for name in given.get("include", []):
        path = (folder / name).resolve()
        with at_key(f"include: {name}"):
            if path in chain:
                raise InputError("it includes itself")
            _merge(merged, _with_inclusions(read_yaml(path), [*chain, path]))
    return merged


def _merge(config: dict[str, Any], included: dict[str, Any]) -> None:
    own_trials = {"trials": included["trials"]} if "trials" in included else {}
    for section in _SECTIONS:
        entries = config.setdefault(section, {})
        for name, entry in included.get(section, {}).items():
            if name in entries:
                raise InputError(f"{section}.{name} is defined twice")
            entries[name] = own_trials | entry


def _locate(choice: Any, folder: Path) -> Any:
    """FILE.py:FUNCTION is sought beside the configuration, and failing that, where we run."""
    if isinstance(choice, dict):
        return choice | {"name": _locate(choice["name"], folder)}
    file = file_of(choice)
    if file and not file.is_absolute() and (folder / file).is_file():
        return f"{os.path.relpath(folder / file)}:{short_name(choice)}"
    return choice


def read_yaml(path: Path) -> Any:
    try:
        return yaml.safe_load(path.read_bytes()) or {}
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    except yaml.YAMLError as error:
        raise InputError(f"is not YAML: {error}") from None


@cache
def _schema() -> Any:
    return yaml.safe_load(_SCHEMA.read_bytes())


def _validate(given: Any) -> None:
    for error in jsonschema.Draft202012Validator(_schema()).iter_errors(given):
        with at_key(".".join(map(str, error.absolute_path)) or "top level"):
            if error.validator == "additionalProperties":
                for key in error.instance:
                    require_choice("key", key, error.schema["properties"])
            if error.validator != "required" or not _has_unknown_key(error):
                raise InputError(error.message)


def _has_unknown_key(error: Any) -> bool:
    """A misspelt key is also a missing one, and the misspelling is the better message."""
    closed = error.schema.get("additionalProperties") is False
    return closed and bool(error.instance.keys() - error.schema["properties"].keys())
