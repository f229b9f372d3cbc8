"""Check the paper's lemmas on traces that are drawn from a study's base seed."""

import json
import sys

from interim.runs.interface import write_atomically
from study.lemmas import check_lemmas


def main(seed: str, output: str) -> None:
    write_atomically(output, json.dumps(check_lemmas(int(seed))).encode())


if __name__ == "__main__":
    main(*sys.argv[1:])
