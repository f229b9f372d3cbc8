"""The versions of the libraries behind some imports, and of those that they need in turn."""

import re
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

_LOCK = Path(__file__).parents[2] / "requirements.lock"
# Spares a search of every installed file for the two that we import under another name.
_DISTRIBUTIONS = {"yaml": "pyyaml", "PIL": "pillow"}


def versions(imported: Iterable[str]) -> list[str]:
    """Each library's installed version, with its pins in the lock."""
    found: set[str] = set()
    fresh = {name for top in imported for name in _providers(top)}
    while fresh:
        found |= fresh
        fresh = {needed for name in fresh for needed in _installed(name)[1]} - found
    return sorted(f"{name} {_installed(name)[0]} {_pins().get(name)}" for name in found)


def _normal(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


@cache
def _providers(top: str) -> list[str]:
    name = _normal(_DISTRIBUTIONS.get(top, top))
    return [name] if _installed(name)[0] else list(map(_normal, _all_providers().get(top, [])))


_all_providers = cache(metadata.packages_distributions)


@cache
def _installed(name: str) -> tuple[str | None, list[str]]:
    """A distribution's version, and what it requires without its extras."""
    try:
        about = metadata.metadata(name)
    except metadata.PackageNotFoundError:
        return None, []
    required = [line for line in about.get_all("Requires-Dist") or [] if "extra ==" not in line]
    return about["Version"], [_normal(re.split(r"[^\w.-]", line)[0]) for line in required]


@cache
def _pins() -> dict[str, list[str]]:
    pins: dict[str, list[str]] = {}
    lock = _LOCK.read_text("utf-8") if _LOCK.exists() else ""
    for name, version in re.findall(r"^([\w.-]+)==(\S+)", lock, re.MULTILINE):
        pins.setdefault(name, []).append(version)
    return pins
