"""A model in plain NumPy."""

from pathlib import Path

import numpy as np
import pytest

import interim
from manual import files_in

SOURCE = files_in("docs/extending.md")["mine.py"]
MANUAL = {}
exec(SOURCE, MANUAL)


def test_the_table_is_what_the_model_returned():
    def fixed(n, m, rng, high=9):
        return [[1, 2]], [[3], [-np.inf]], [[5, 6], [7, 8]], high, [1, 2]

    assert interim.generate(fixed, 2, parameters={"high": 4}).rows() == [
        ("a1", "p1", 1, 3, 5, 4, 1),
        ("a1", "p2", 2, 3, 6, 4, 2),
        ("a2", "p1", *[-np.inf] * 4, 1),
        ("a2", "p2", *[-np.inf] * 4, 2),
    ]
    assert interim.simulate(fixed, 2, trials=1)["applicant_value"].item() == 6


def test_a_seed_does_not_depend_on_where_the_file_lies(tmp_path):
    Path(tmp_path, "any.py").write_text(SOURCE)
    from_file = interim.generate(f"{tmp_path}/any.py:regions", 5)
    assert from_file.equals(interim.generate(MANUAL["regions"], 5))


@pytest.mark.parametrize(
    ("returned", "cause"),
    [
        (None, "must return applicant_priors"),
        ((0, 0, 0), "must return"),
        ((0, np.zeros(3), 0, 0), r"position_priors has the shape \(3,\).*x\[:, None\]"),
        ((0, 0, np.zeros((2, 3)), 0), "applicant_values has the shape"),
        ((0, 0, 0, np.nan), "NaN"),
        ((0, 0, "high", 0), "must be numbers"),
        ((0, 0, 0, 0, [1, 1.5, 1]), "seats must be"),
        ((0, 0, 0, 0, -1), "seats must be"),
        ({"applicant_prior": 0}, "Did you mean 'applicant_priors'"),
    ],
)
def test_a_malformed_model_is_refused(returned, cause):
    with pytest.raises(interim.InputError, match=cause):
        interim.simulate(lambda n, m, rng: returned, 3)


def test_a_model_needs_its_three_arguments_and_a_size_that_fits():
    with pytest.raises(interim.InputError, match="function of n, m and rng"):
        interim.simulate(lambda n: None, 3)
    with pytest.raises(interim.InputError, match="limit"):
        interim.simulate(MANUAL["regions"], 10**5)


def unseeded(n, m, rng):
    return 0.5, 0.5, *np.random.default_rng().random((2, n, m))


def constant(n, m, rng):
    return 0.5, 0.5, *np.random.default_rng(0).random((2, n, m))


def biased(n, m, rng):
    return 0.5, 0.48, *rng.random((2, n, m))


def mutual(n, m, rng):
    values = rng.random((n, m))
    return 0.5, 0.5, values, values


def with_a_star(n, m, rng):
    star = np.where(np.arange(m) % 2, 0.3, -0.3)
    return 0.5, 0.5, rng.random((n, m)) + star, rng.random((n, m))


@pytest.mark.parametrize(
    ("model", "fault"),
    [
        (unseeded, "one seed"),
        (constant, "two seeds"),
        (biased, "positions' values average"),
        (mutual, "two values"),
        (with_a_star, "same (position|applicant)"),
    ],
)
def test_the_contract_tests_catch_a_bad_model(model, fault):
    with pytest.raises(AssertionError, match=fault):
        interim.check_model(model)
