"""Join the experiments' tables of trials into one, and their summaries into one."""

import sys
from pathlib import Path

import polars as pl

from study.results import read_results, write_csv, write_results


def main(data: str, *experiments: str) -> None:
    folder, names = Path(data), sorted(experiments)
    trials = [read_results(folder / "trials" / f"{name}.parquet") for name in names]
    write_results(pl.concat(trials, how="diagonal_relaxed"), folder / "trials.parquet")
    # As text, so that each number stays as it was written.
    texts = [(folder / "summaries" / f"{name}.csv").read_bytes() for name in names]
    summaries = [pl.read_csv(text, infer_schema=False) for text in texts]
    write_csv(pl.concat(summaries, how="diagonal"), folder / "summary.csv")


if __name__ == "__main__":
    main(*sys.argv[1:])
