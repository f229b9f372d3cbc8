"""Which tie-breaks keep the separate DA stable, and that each changes nothing but ties."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import interim
from interim.models.family import Family
from interim.options import DECOUPLE_TIES, Options
from interim.runs.schedule import schedule
from markets import toys


def decoupled(model, ties, trials):
    return interim.simulate(
        model, 30, trials=trials, decouple=True, decouple_ties=ties, full_information=False, cores=1
    )


def test_the_tie_break_decides_how_often_decoupling_fails():
    failed = {ties: (~decoupled("two-point", ties, 200)["stable"]).sum() for ties in DECOUPLE_TIES}
    assert failed["matching"] == failed["shared-lottery"] == failed["interview-order"] == 0
    assert failed["lottery"] > 3 * failed["index"] > 0


@pytest.mark.parametrize("ties", DECOUPLE_TIES[1:])
def test_without_ties_a_tie_break_changes_nothing(ties):
    own, by_index = (decoupled("uniform", each, 10).drop("seconds") for each in (ties, "index"))
    assert own.equals(by_index)


@pytest.mark.filterwarnings("ignore::interim.InputWarning")
@given(toys(), st.sampled_from(["sequential", "parallel", "lookahead"]), st.integers(0, 9))
def test_a_shared_lottery_is_stable_on_any_tied_market(toy, algorithm, seed):
    options = {"decouple": True, "decouple_ties": "shared-lottery"}
    assert interim.replay(*toy.tables(), algorithm=algorithm, seed=seed, **options).stable


@pytest.mark.parametrize("proposing", ["applicants", "positions"])
def test_a_shared_lottery_follows_the_seed_and_leaves_the_true_values_in_the_log(proposing):
    market = Family.parse("two-point", 20, 20).build(0)
    options = Options(decouple=True, decouple_ties="shared-lottery", proposing=proposing)
    runs = [schedule(market, "all-pairs", options, seed) for seed in (1, 1, 2)]
    assert np.array_equal(runs[0].matching, runs[1].matching)
    assert not np.array_equal(runs[0].matching, runs[2].matching)
    plain = schedule(market, "all-pairs", Options(proposing=proposing))
    assert np.array_equal(runs[0].interviews, plain.interviews)
