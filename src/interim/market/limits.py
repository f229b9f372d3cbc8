"""How many interviews particular agents can hold.

An array "by agent" has the applicants first, and then the positions.
"""

from typing import NamedTuple

import numpy as np

from interim.market.priors import Floats, Indices, Offsets, Priors


class Limits(NamedTuple):
    slots: Floats  # by agent: interviews in each wave, or NaN to follow the run's options
    budget: Floats  # by agent: interviews in the whole run, or infinity


def count_by_agent(priors: Priors, applicant: Indices, position: Indices) -> Offsets:
    """By agent: in how many of these pairs each is."""
    by_applicant = np.bincount(applicant, minlength=priors.n)
    by_position = np.bincount(position, minlength=priors.m)
    return np.concatenate((by_applicant, by_position))
