"""Judge every claim on a study's summary."""

import json
import sys
from pathlib import Path

from science.claims import Study, judge_all
from study.results import read_summary, write_csv


def main(summary: str, exhibits: str, lemmas: str, output: str) -> None:
    shown = json.loads(Path(exhibits).read_text())
    shown["lemmas"] = json.loads(Path(lemmas).read_text())
    write_csv(judge_all(Study.of(read_summary(summary), shown)), output)


if __name__ == "__main__":
    main(*sys.argv[1:])
