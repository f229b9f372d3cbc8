"""Judge every claim on a study's summary."""

import json
import sys
from pathlib import Path

from study.claims import Study, judge_all
from study.results import read_summary, write_csv


def main(summary: str, exhibits: str, output: str) -> None:
    study = Study(read_summary(summary), json.loads(Path(exhibits).read_text()))
    write_csv(judge_all(study), output)


if __name__ == "__main__":
    main(*sys.argv[1:])
