"""Show a user her own mistake, and not the frames of ours that led to it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from interim import InputError


@contextmanager
def plain_errors(heading: str = "Error") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        sys.exit(f"{heading}: {error}")
