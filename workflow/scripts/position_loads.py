"""For a user's table: each position's mean interviews and matches under lookahead."""

import sys
from pathlib import Path

import numpy as np
import polars as pl

from interim.runs.interface import Options, run_checked
from interim_app.tables.formats.writing import write_table
from study.results import read_results
from study.sources import read_market, sources


def main(instances: str, table: str, output: str) -> None:
    (source,) = sources(read_results(instances), table=table)
    priors = read_market(table).priors
    interviews, filled = np.zeros((2, priors.m))
    for trial in source.trials:
        outcome, _ = run_checked(source.build(trial["seed"]), "lookahead", Options(), trial["seed"])
        interviews += np.bincount(outcome.interviews["position"], minlength=priors.m)
        filled += np.bincount(outcome.matching[outcome.matching >= 0], minlength=priors.m)
    loads = {
        "position": read_results(table)["position_name"].item(),
        "seats": priors.seats,
        "interviews": (interviews / len(source.trials)).round(2),
        "seats filled": (filled / len(source.trials)).round(2),
    }
    write_table(pl.DataFrame(loads), Path(output))


if __name__ == "__main__":
    main(*sys.argv[1:])
