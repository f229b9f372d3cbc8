"""Turn a user's table, or a start on a table or a model, into the Parquet that simulations read."""

import sys

from interim.runs.interface import Family
from study.results import read_arguments
from study.sources import write_market, write_start
from study.user_files import start_of, table_of


def main(job: str, output: str) -> None:
    arguments = read_arguments(job)
    table = table_of(arguments["table"]) if "table" in arguments else None
    if "start" in arguments:
        # Every model names its agents alike, so only its size matters.
        source = table or Family.parse("uniform", *arguments["size"])
        write_start(start_of(source, *arguments["start"]), output)
    elif table:
        write_market(table.market, table.positions, output)


if __name__ == "__main__":
    main(*sys.argv[1:])
