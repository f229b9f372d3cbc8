"""Two small markets of the paper's, worked through for the claims and the example notebook."""

import json
import sys
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np
import polars as pl

from interim.engine.state import DeadlineError, new_state
from interim.runs.replay import replay
from interim.schedulers.sequential import finish_sequentially
from interim.season.audit import check
from interim.tables.files import write_atomically
from interim.tables.matrices import pairs_from_matrices
from interim.tables.pairs import read_table

SIDE = 5


def tentative_matching(path: str, interviews: int) -> list[tuple[str, str]]:
    """What `sequential` holds when it asks for the interview after this many."""
    table = read_table(path)
    state = new_state(table.market.priors, SIDE * SIDE)
    state.tally.max_interviews = interviews
    with suppress(DeadlineError):
        finish_sequentially(state, table.market.oracle)
    return table.named_matching(state.applicants["match"])


def worked_example(path: str) -> dict[str, Any]:
    table, result = pl.read_csv(path), replay(path)
    interim_values = table.with_columns(
        pl.coalesce(f"{side}_value", f"{side}_prior") for side in ("applicant", "position")
    )
    separate = replay(interim_values, algorithm="all-pairs").matching
    audit = check(table, pl.DataFrame(separate, ["applicant", "position"], orient="row"))
    return {
        "pairs": table.to_dicts(),
        "interviews": list(chain(*result.rounds)),
        "tentative": [tentative_matching(path, done) for done in range(len(result.rounds))],
        "matching": result.matching,
        "stable": result.stable,
        "separate_da": separate,
        "separate_da_unmet": audit.unmet,
    }


def bad_realization() -> dict[str, Any]:
    """Everyone is disappointed by every interview, and two fewer than two each are allowed."""
    half, less = np.full((SIDE, SIDE), 0.5), np.full((SIDE, SIDE), 0.25)
    table = pairs_from_matrices(
        applicant_priors=half, position_priors=half, applicant_values=less, position_values=less
    )
    result = replay(table, algorithm="parallel", max_interviews=2 * SIDE - 2)
    return {
        "side": SIDE,
        "interviews": list(chain(*result.rounds)),
        "matching": result.matching,
        "blocking": result.blocking,
    }


def main(example: str, output: str) -> None:
    exhibits = {"example": worked_example(example), "bad_realization": bad_realization()}
    write_atomically(output, json.dumps(exhibits).encode())


if __name__ == "__main__":
    main(*sys.argv[1:])
