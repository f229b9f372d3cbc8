import numpy as np
import pytest

import interim
from interim.models.family import Family


def test_the_defaults_are_one_specialty():
    table = interim.generate("residency")
    seats = table.unique("position")["seats"]
    assert (table["applicant"].n_unique(), len(seats), seats.sum()) == (2150, 295, 1590)
    assert set(table["applicant"].value_counts()["count"]) == {60}
    assert seats.min() >= 1
    assert not table.select("applicant", "position").is_duplicated().any()


def test_it_scales_to_the_nation_with_a_pair_for_each_application():
    family = Family.parse("residency", 47_208, 6_626, {"mean_seats": 6.5254})
    priors = family.build(0).priors
    assert (priors.seats.sum(), len(priors.position)) == (43_237, 47_208 * 60)
    assert (np.diff(priors.position.reshape(-1, 60)) > 0).all()
    assert np.bincount(priors.position).min() > priors.seats.max()


def test_a_stable_matching_fills_every_seat():
    trials = interim.simulate("residency", 500, algorithm="lookahead", trials=2)
    assert trials["stable"].all()
    assert trials["share_seats_filled"].min() == 1


@pytest.mark.parametrize(
    "wrong", [{"mean_seats": 0.5}, {"applications": 0}, {"taste": 1.5}, {"sigma": -1}]
)
def test_a_wrong_parameter_is_named(wrong):
    with pytest.raises(interim.InputError, match=next(iter(wrong))):
        interim.generate("residency", 10, parameters=wrong)
