"""Judge every claim on a study's summary."""

import json
import sys
from pathlib import Path

import polars as pl

from science.claims import Study, judge_all
from study.results import read_summary, write_csv


def main(summary: str, exhibits: str, lemmas: str, output: str, *namesakes: str) -> None:
    """`namesakes` are a user's experiments that only share a name with ours."""
    rows = read_summary(summary).remove(pl.col("experiment").is_in(namesakes))
    shown = json.loads(Path(exhibits).read_text())
    shown["lemmas"] = json.loads(Path(lemmas).read_text())
    write_csv(judge_all(Study.of(rows, shown)), output)


if __name__ == "__main__":
    main(*sys.argv[1:])
