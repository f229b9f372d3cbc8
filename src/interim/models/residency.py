"""A residency market: programmes with several seats, and applicants who apply to only some.

Each side's qualities fall evenly from 1 to 0, so agents are numbered best first. A prior is a blend
of the partner's quality and a private taste, U[0, 1]. An applicant applies to programmes spread
over the half of the market around the one that her rank would earn her.

The default sizes are like one specialty's. docs/theory/waves.md says which numbers have a source:
the form of the model, `applications`, `taste` and `sigma` are assumptions.
"""

import numpy as np

from interim.errors import InputError, require_count
from interim.market.priors import MAX_AGENTS, Indices, indices, listed_priors, require_listable
from interim.market.values import Market, uniform_noise

SIZES = 2150, 295  # applicants and programmes
_MAX_MEAN_SEATS = 10_000


def build(
    n: int,
    m: int,
    rng: np.random.Generator,
    *,
    mean_seats: float = 5.39,
    applications: int = 60,
    taste: float = 0.3,
    sigma: float = 0.25,
) -> Market:
    require_count("applications", applications, 1, MAX_AGENTS)
    if not 1 <= mean_seats <= _MAX_MEAN_SEATS:
        raise InputError(f"mean_seats must be from 1 to {_MAX_MEAN_SEATS:,}, not {mean_seats}")
    if not 0 <= taste <= 1:
        raise InputError(f"taste must be from 0 to 1, not {taste}")
    applications = min(applications, m)
    require_listable(n * applications, "model residency")

    seats = 1 + rng.multinomial(round(mean_seats * m) - m, np.full(m, 1 / m))
    applicant = np.repeat(np.arange(n, dtype=np.int32), applications)
    position = _apply(n, indices(seats), applications, rng)
    applicant_prior = (1 - taste) * (1 - (position + 0.5) / m)
    position_prior = (1 - taste) * (1 - (applicant + 0.5) / n)
    applicant_prior += taste * rng.random(len(position))
    position_prior += taste * rng.random(len(position))
    priors = listed_priors(n, applicant, position, applicant_prior, position_prior, indices(seats))
    return Market(priors, uniform_noise(rng, sigma))


def _apply(n: int, seats: Indices, applications: int, rng: np.random.Generator) -> Indices:
    """Each applicant's programmes in turn, in order.

    Her range is cut into equal parts and she draws one from each. That never draws one twice,
    and takes no time or memory for the pairs that she leaves out.
    """
    m = len(seats)
    width = max(applications, m // 2)
    earned = np.searchsorted(np.cumsum(seats), np.arange(n), side="right")
    first = np.clip(earned - width // 2, 0, m - width)
    cuts = np.arange(applications + 1) * width // applications
    within = (rng.random((n, applications)) * np.diff(cuts)).astype(np.int32)
    return indices((first[:, None] + cuts[:-1] + within).ravel())
