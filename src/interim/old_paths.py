"""The import paths that the first release's how-to showed. They lead to today's modules."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "interim.oracle": "interim.market.values",
    "interim.state": "interim.engine.state",
    "interim.schedulers.contract": "interim.engine.contract",
    "interim.schedulers.interim_da": "interim.engine.interim_da",
}
_RENAMED = {"held": "interviews_held"}


class _OldPathImporter:
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader) if name in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        names = vars(import_module(MOVED[module.__name__]))
        vars(module).update({name: names[name] for name in names if not name.startswith("_")})
        vars(module).update({old: names[new] for old, new in _RENAMED.items() if new in names})


def install() -> None:
    sys.meta_path.append(_OldPathImporter())
