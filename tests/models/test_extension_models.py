"""The models for the paper's footnotes and extensions meet the conditions that it states."""

import numpy as np
import pytest

import interim
from interim.market.priors import MAX_AGENTS
from interim.models import almost_equivalent_tight as tight
from interim.models import ordered, ordered_continuous, skewed
from interim.options import Options
from interim.runs.schedule import schedule

CHANCES = (np.arange(10_000) + 0.5) / 10_000


def mean_interviews(model, n, parameters, **options):
    trials = interim.simulate(
        model, n, trials=4, parameters=parameters, full_information=False, cores=1, **options
    )
    assert trials["stable"].all()
    return trials["interviews"].mean() / n


@pytest.mark.parametrize("rho", [0.05, 0.25, 0.5, 0.9])
def test_skewed_keeps_the_mean_and_is_liked_with_chance_rho(rho):
    values = np.array([skewed._skewed(0.5, chance, rho) for chance in CHANCES])
    assert values.mean() == pytest.approx(0.5)
    assert np.mean(values > 0.5) == pytest.approx(rho)
    assert np.all(np.diff([0, *values, 1]) > 0)
    assert mean_interviews("skewed", 5000, {"rho": rho}) == pytest.approx(1 / rho, rel=0.03)


@pytest.mark.parametrize("side", ["applicant", "position"])
def test_heterogeneous_keeps_the_mean_while_spreads_differ_by_rater_and_partner(side):
    table = interim.generate("heterogeneous", 300)
    assert set(table[f"{side}_prior"]) == {0.5}
    deviation = table[f"{side}_value"].to_numpy().reshape(300, 300) - 0.5
    assert np.abs(deviation).max() <= 0.5
    for axis in 0, 1:
        spread = deviation.std(axis)
        assert np.all(np.abs(deviation.mean(axis)) < 4.5 * spread / np.sqrt(300))
        assert spread.max() > 5 * spread.min()


@pytest.mark.parametrize(("n", "m"), [(40, 40), (30, 45), (3000, 3000)])
def test_the_continuous_form_of_ordered_holds_the_same_interviews(n, m):
    points, intervals = (
        schedule(model.build(n, m, np.random.default_rng(n)), "sequential", Options()).interviews
        for model in (ordered, ordered_continuous)
    )
    pairs = ["applicant", "position"]
    assert points[pairs].tolist() == intervals[pairs].tolist()
    assert len(set(intervals["applicant_value"])) == len(intervals)


@pytest.mark.parametrize("phi", [0, 0.01, 0.12, 0.45])
@pytest.mark.parametrize("prior", [0.5, 0.5 + MAX_AGENTS * tight._STEP])
def test_phi_holds_with_equality(phi, prior):
    values = np.array([tight._value(prior, chance, phi) for chance in CHANCES])
    assert tight.V_L < prior < tight.V_H
    assert values.mean() == pytest.approx(prior)
    assert np.mean(values > prior) == 0.5
    assert np.mean(values > tight.V_H) == np.mean(values < tight.V_L) == pytest.approx(0.5 - phi)
    assert np.all(np.diff([0, *values]) > 0)


@pytest.mark.parametrize(
    ("sides", "algorithm", "rule", "numerator"),
    [
        ("both", "sequential", "almost-equivalent", 2),
        ("both", "hybrid", "almost-equivalent", 2),
        ("both", "sequential", "standard", 4),
        ("one", "sequential", "standard", 4),
    ],
)
def test_the_almost_equivalent_bounds_are_reached(sides, algorithm, rule, numerator):
    parameters = {"phi": 0.12, "sides": sides}
    each = mean_interviews(
        "almost-equivalent-tight", 10_000, parameters, algorithm=algorithm, rule=rule
    )
    assert each == pytest.approx(numerator / (1 - 2 * 0.12), rel=0.02)


@pytest.mark.parametrize(
    ("model", "name", "value"),
    [
        ("skewed", "rho", 0),
        ("skewed", "rho", 1),
        ("almost-equivalent-tight", "phi", 0.5),
        ("almost-equivalent-tight", "phi", -0.1),
        ("almost-equivalent-tight", "sides", "neither"),
    ],
)
def test_a_parameter_out_of_range_is_refused_by_name(model, name, value):
    with pytest.raises(interim.InputError, match=name):
        interim.generate(model, 3, parameters={name: value})
