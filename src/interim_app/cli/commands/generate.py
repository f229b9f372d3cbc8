"""`interim generate`."""

import sys
from argparse import ArgumentParser
from typing import Any

import interim
from interim_app.cli import flags
from interim_app.cli.progress_bar import progress_bar

SUMMARY = "print a random market's pairs table"


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_model(parser)
    about = "which trial's market, as in the column `trial` of results (default: 0)"
    parser.add_argument("--trial", type=int, metavar="K", help=about)


def run(parameters: Any = (), **arguments: Any) -> int:
    from interim_app.tables.formats.writing import table_bytes

    with progress_bar("generating"):
        content = table_bytes(interim.generate(parameters=dict(parameters), **arguments))
    sys.stdout.buffer.write(content)
    return 0
