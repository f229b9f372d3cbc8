"""Write an instance file: what defines each market of a batch, and one seed a trial."""

import json
import sys

import polars as pl

from interim.models.seeds import trial_seed
from study.measures import MARKET
from study.results import read_arguments, write_results


def main(job: str, output: str) -> None:
    rows = [
        {key: market[key] for key in MARKET}
        | {"parameters": json.dumps(market["parameters"], sort_keys=True)}
        | {"trial": trial, "seed": trial_seed(*market["identity"], trial)}
        for market in read_arguments(job)
        for trial in range(market["trials"])
    ]
    write_results(pl.DataFrame(rows).unique([*MARKET, "trial"], maintain_order=True), output)


if __name__ == "__main__":
    main(*sys.argv[1:])
