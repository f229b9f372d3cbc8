import math

import numpy as np
import pytest
from scipy import stats

import interim


def noise(distribution, model="equivalent", **parameters):
    table = interim.generate(model, 200, parameters={"distribution": distribution} | parameters)
    return (table["applicant_value"] - table["applicant_prior"]).to_numpy()


@pytest.mark.parametrize(
    ("text", "frozen"),
    [
        ("expon", stats.expon()),
        ("beta(2, 5)", stats.beta(2, 5)),
        ("gamma(a=0.5, scale=3)", stats.gamma(0.5, scale=3)),
        ("pareto(1.5)", stats.pareto(1.5)),
        ("norm(-4)", stats.norm(-4)),
    ],
)
def test_values_have_the_distribution_centred_on_the_prior(text, frozen):
    assert stats.kstest(noise(text) + frozen.mean(), frozen.cdf).pvalue > 0.001


@pytest.mark.parametrize("model", ["public", "tiered", "mixed", "one-sided"])
def test_sigma_scales_it_in_every_model_that_takes_one(model):
    assert noise("norm", model, sigma=0.1).std() == pytest.approx(0.2, rel=0.02)


def test_scipys_uniform_is_the_default():
    assert stats.kstest(noise("uniform(0, 1)") + 0.5, "uniform").pvalue > 0.001
    assert np.array_equal(noise("uniform"), noise("uniform", sigma=0.5))


def test_exponential_values_take_e_interviews_each_with_no_table():
    trials = interim.simulate("equivalent", 100_000, trials=4, parameters={"distribution": "expon"})
    assert trials["interviews"].mean() / 100_000 == pytest.approx(math.e, abs=0.015)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cauchy", "no mean"),
        ("pareto(1)", "no mean"),
        ("t(0.5)", "no mean"),
        ("poisson(3)", "no continuous distribution"),
        ("expo", "Did you mean 'expon'"),
        ("beta", r"Write beta\(a, b\)"),
        ("gamma(-1)", "does not allow"),
        ("gamma(x)", "cannot read"),
        ("", "cannot read"),
    ],
)
def test_a_bad_distribution(text, cause):
    with pytest.raises(interim.InputError, match=cause):
        noise(text)


def test_scipy_is_needed_only_for_a_named_distribution(python):
    program = (
        "import sys; sys.modules['scipy'] = None; import interim\n"
        "print(interim.generate('equivalent', 2).height)\n"
        "interim.generate('equivalent', 2, parameters={'distribution': 'expon'})"
    )
    result = python("-c", program)
    assert result.stdout == "4\n"
    assert "InputError: distribution expon needs SciPy" in result.stderr
