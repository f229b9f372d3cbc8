"""Three small markets that the claims and figures show step by step."""

import json
import sys
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any
from warnings import catch_warnings

import numpy as np
import polars as pl

from interim import InputWarning, check, pairs_from_matrices, replay
from interim.runs.interface import DeadlineError, finish_sequentially, new_state, write_atomically
from interim_app.store.pairs import read_table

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


def _disappointing_market() -> pl.DataFrame:
    half, less = np.full((SIDE, SIDE), 0.5), np.full((SIDE, SIDE), 0.25)
    return pairs_from_matrices(
        applicant_priors=half, position_priors=half, applicant_values=less, position_values=less
    )


def bad_realization() -> dict[str, Any]:
    """Everyone is disappointed by every interview, and two fewer than two each are allowed."""
    result = replay(_disappointing_market(), algorithm="parallel", max_interviews=2 * SIDE - 2)
    return {
        "side": SIDE,
        "interviews": list(chain(*result.rounds)),
        "matching": result.matching,
        "blocking": result.blocking,
    }


def bad_realization_nearly_all() -> dict[str, Any]:
    """The same market when all pairs but one may meet."""
    result = replay(_disappointing_market(), algorithm="parallel", max_interviews=SIDE * SIDE - 1)
    return {"interviews": result.metrics["interviews"], "blocking": result.blocking}


def tied_example() -> dict[str, Any]:
    """The smallest market in which ties break decoupling, with values from `two-point`.

    Everyone likes her match in a stable matching. But a1 likes both positions equally, and p1 is
    as indifferent between the applicants, so a separate DA may leave a2 and p2 alone.
    """
    half = np.full((2, 2), 0.5)
    table = pairs_from_matrices(
        applicant_priors=half,
        position_priors=half,
        applicant_values=np.array([[1, 1], [1, np.nan]]),
        position_values=np.array([[0, 0], [0, np.nan]]),
    )
    met = {"applicant": ["a1", "a1", "a2"], "position": ["p1", "p2", "p1"]}
    matching = {"applicant": ["a1", "a2"], "position": ["p2", "p1"]}
    with catch_warnings(action="ignore", category=InputWarning):  # these zeros are real scores
        run = partial(replay, table, start_interviews=met, start_matching=matching)
        own, by_index = run(), run(decouple=True)
        repaired = run(decouple=True, decouple_ties="matching")
    assert own.stable
    assert own.metrics["all_like_match"]
    return {
        "pairs": table.to_dicts(),
        "matching": own.matching,
        "separate_da": by_index.matching,
        "blocking": by_index.blocking,
        "repaired_stable": repaired.stable,
    }


def gather_exhibits(example: str) -> dict[str, Any]:
    return {
        "example": worked_example(example),
        "bad_realization": bad_realization(),
        "bad_realization_nearly_all": bad_realization_nearly_all(),
        "tied_example": tied_example(),
    }


def main(example: str, output: str) -> None:
    write_atomically(output, json.dumps(gather_exhibits(example)).encode())


if __name__ == "__main__":
    main(*sys.argv[1:])
