"""The rules behind the verdicts can give each verdict, and the committed ones follow from them."""

import json

import numpy as np
import polars as pl
import pytest

import exhibits
from markets import PAPER_EXAMPLE, ROOT
from study import claims
from study.evidence import CONSISTENT, CONTRADICTED, INCONCLUSIVE, grows_at_most
from study.results import read_summary

N = pl.col("n")


@pytest.fixture(scope="module")
def study():
    shown = {
        "example": exhibits.worked_example(PAPER_EXAMPLE),
        "bad_realization": exhibits.bad_realization(),
    }
    return claims.Study(read_summary(ROOT / "data/summary.csv"), json.loads(json.dumps(shown)))


def verdicts(summary, shown):
    return dict(claims.judge_all(claims.Study(summary, shown)).select("number", "verdict").rows())


def test_the_committed_claims_follow_from_the_committed_summary(study):
    assert claims.judge_all(study).write_csv() == (ROOT / "data/claims.csv").read_text("utf-8")


def test_the_example_notebook_shows_the_papers_steps(study):
    before_step_12 = [["a1", "p1"], ["a2", "p4"], ["a4", "p3"], ["a5", "p2"]]
    assert study.exhibits["example"]["tentative"][11] == before_step_12


def test_a_claim_without_its_experiment_is_inconclusive(study):
    found = verdicts(study.summary.clear(), study.exhibits)
    assert found == dict.fromkeys(range(1, 17), INCONCLUSIVE) | {15: CONSISTENT}


def test_every_claim_can_be_contradicted(study):
    measures = "interviews", "interviews_per_applicant", "rounds", "busiest_agent"
    factor = pl.when(model="two-point").then(1).otherwise(N.sqrt() + N / 10)
    spoilt = study.summary.with_columns(pl.col(measures) * factor, stable_trials=0)
    shown = {"example": {"separate_da_unmet": []}, "bad_realization": {"blocking": []}}
    assert verdicts(spoilt, shown) == dict.fromkeys(range(1, 17), CONTRADICTED)


@pytest.mark.parametrize(
    ("law", "sizes", "verdict"),
    [
        (np.log2, [10, 1000, 100_000], CONSISTENT),
        (lambda n: np.log2(n) ** 2, [10, 1000, 100_000], INCONCLUSIVE),
        (np.sqrt, [10, 1000, 100_000], CONTRADICTED),
        (np.log2, [10, 30, 100], INCONCLUSIVE),
    ],
)
def test_the_growth_rule(law, sizes, verdict):
    rows = pl.DataFrame({"n": sizes, "rounds": law(np.array(sizes)), "rounds_ci": 0.1})
    assert grows_at_most(rows, "rounds", 1) == verdict
