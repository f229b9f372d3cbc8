"""`interim convert`."""

import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import interim
from interim.cli import flags
from interim.cli.progress_bar import progress_bar

SUMMARY = "build a pairs table from matrices"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    for kind in "priors", "values":
        for side in "applicant", "position":
            about = f"the {side}s' {kind}: a row per applicant, a column per position"
            add(f"--{side}-{kind}", type=Path, metavar="FILE", help=about)
    add("--unacceptable", metavar="VALUE", help="the number, or 'blank', that rules a pair out")
    flags.add_encoding(parser)
    add("--output", type=Path, metavar="FILE", help="write here, not to standard output")
    parser.epilog = flags.ABOUT_TABLES


def run(output: Path | None = None, **arguments: Any) -> int:
    from interim.tables.writing import require_writable, table_bytes, write_table

    if output:
        require_writable(output, (path for path in arguments.values() if isinstance(path, Path)))
    with progress_bar("converting"):
        pairs = interim.pairs_from_matrices(**arguments)
    if output:
        write_table(pairs, output)
    else:
        sys.stdout.buffer.write(table_bytes(pairs))
    return 0
