"""Gather the result files of one experiment into one table of trials and one summary."""

import sys

from study.results import read_results, write_csv, write_results
from study.summary import gather, summarise


def main(trials_file: str, summary_file: str, *results: str) -> None:
    trials = gather([read_results(path) for path in results])
    write_results(trials, trials_file)
    write_csv(summarise(trials), summary_file)


if __name__ == "__main__":
    main(*sys.argv[1:])
