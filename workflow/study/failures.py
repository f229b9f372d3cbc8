"""Show a user her own mistake, and not the frames of ours that led to it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from interim import InputError
from interim.runs.interface import users_traceback


@contextmanager
def plain_errors(heading: str = "Error") -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if her_frames := users_traceback(error):
            sys.exit(her_frames.rstrip())
        if isinstance(error, InputError):
            sys.exit(f"{heading}: {error}")
        raise
