"""The `interim` command."""

import gc
import io
import logging
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from interim.cli.parser import build_parser
from interim.errors import InputError, InputWarning

BAD_INPUT = 2


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    logging.basicConfig(format="interim: %(message)s")
    logging.getLogger("interim").setLevel(logging.INFO)
    try:
        arguments = vars(build_parser().parse_args(argv))
        gc.disable()  # searching the libraries for garbage would be a fifth of a short run
        import_module("polars")  # only now, to keep --help quick
        gc.freeze()
        gc.enable()

        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            status: int = arguments.pop("run")(**arguments)
        for warning in caught:
            print(f"interim: warning: {warning.message}", file=sys.stderr)
        sys.stdout.flush()
    except InputError as error:
        print(f"interim: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print("interim: error: out of memory. Try a smaller market or --cores 1.", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        os._exit(130)  # a normal exit would wait for kernels, which cannot be interrupted
    return status
