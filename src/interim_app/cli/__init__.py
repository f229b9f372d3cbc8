"""The `interim` command."""

import gc
import io
import logging
import os
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from importlib import import_module

from interim.errors import InputError, InputWarning
from interim_app.cli.parser import build_parser
from interim_app.cli.wording import printable
from interim_app.notes import DOUBT, note_of

FAILED = 2  # 1 is kept for a matching that fails its audit
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    logging.basicConfig(format="interim: %(message)s")
    logging.getLogger("interim").setLevel(logging.INFO)
    try:
        try:
            return _run(argv)
        finally:
            sys.stdout.flush()
    except InputError as error:
        _say("error", error)
    except MemoryError:
        _say("error", "out of memory. Try a smaller market or --cores 1.")
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        _discard_output()
        return 0
    except KeyboardInterrupt:
        os._exit(INTERRUPTED)  # a normal exit would wait for kernels, which cannot be interrupted
    except Exception as error:
        _report(error)
    return FAILED


def _report(error: Exception) -> None:
    from interim.models.user_file import users_traceback

    if in_her_own_file := users_traceback(error):
        print(in_her_own_file, end="", file=sys.stderr)
    elif isinstance(error, OSError):
        _say("error", f"{error.filename or 'cannot write the output'}: {error.strerror or error}")
        _discard_output()
    else:  # a fault of ours
        traceback.print_exception(error)


def _run(argv: Sequence[str] | None) -> int:
    arguments = vars(build_parser().parse_args(argv))
    command = arguments.pop("command")
    gc.disable()  # searching the libraries for garbage would be a fifth of a short run
    import_module("interim_app.store.pairs")  # Polars and Numba, only now, to keep --help quick
    gc.freeze()
    gc.enable()
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            status = _in_another_thread(partial(command.run, **arguments))
        if hasattr(command, "SHOWS_DOUBTS") and "as_json" not in arguments and _is_one_screen():
            caught = _without_doubts(caught)
        return status
    except InputError as error:
        if note_of(error).kind == "strict":  # which lists them
            caught = _without_doubts(caught)
        raise
    finally:
        for warning in caught:
            _say("warning", warning.message)


def _without_doubts(caught: list[warnings.WarningMessage]) -> list[warnings.WarningMessage]:
    return [each for each in caught if note_of(each.message).level != DOUBT]


def _is_one_screen() -> bool:
    """Whether whoever reads the output also reads the warnings."""
    try:
        return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (OSError, ValueError):
        return False


def _in_another_thread(command: Callable[[], int]) -> int:
    """Only the main thread notices Ctrl-C, and only while it is not in compiled code."""
    status: Future[int] = Future()

    def work() -> None:
        try:
            status.set_result(command())
        except BaseException as error:
            status.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    while not status.done():
        wait([status], 0.1)
    return status.result()


def _say(kind: str, message: object) -> None:
    text = "\n".join(map(printable, str(message).split("\n")))
    with suppress(OSError):
        print(f"interim: {kind}: {text}", file=sys.stderr)


def _discard_output() -> None:
    """Or Python would try to write what is left once more, as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
