"""Show that a long command is still working."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def progress_bar(label: str, trials: int | None = None) -> Iterator[Callable[[], object]]:
    """A bar or a running clock, on a terminal only, and only once a second has passed."""
    from tqdm import tqdm  # slow to import, and not needed for --help

    shape = None if trials else "{desc}: {elapsed}"
    settings: dict[str, Any] = {"disable": None, "leave": False, "delay": 1, "miniters": 0}
    with tqdm(desc=label, total=trials, unit="trial", bar_format=shape, **settings) as bar:
        done = threading.Event()

        def tick() -> None:
            while not done.wait(0.5):
                bar.update(0)

        threading.Thread(target=tick, daemon=True).start()
        try:
            yield bar.update
        finally:
            done.set()
