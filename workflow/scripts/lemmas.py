"""Check the paper's lemmas, and the steps of our proofs, on runs drawn from a study's base seed."""

import json
import sys

from interim.runs.interface import write_atomically
from science.bound_steps import check_steps
from science.lemmas import check_lemmas


def main(seed: str, output: str) -> None:
    rows = check_lemmas(int(seed)) + check_steps(int(seed))
    write_atomically(output, json.dumps(rows).encode())


if __name__ == "__main__":
    main(*sys.argv[1:])
