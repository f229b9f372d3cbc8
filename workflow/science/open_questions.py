"""The bounds of docs/theory/open-questions.md, as numbers."""

import math

from scipy.stats import binom

CERTIFICATE_PER_MATCH = 8
_MOST_STEPS = 1000


def interviews_per_position(spread: float, sigma: float) -> float:
    """Theorem 5 at its best, for a noise of U[-sigma, sigma] and priors within `spread`."""
    chances = {k: (sigma - spread / k) / (2 * sigma) for k in range(1, _MOST_STEPS)}
    return min((2 * k / chance for k, chance in chances.items() if chance > 0), default=math.inf)


def chance_of_ending_by(rounds: int, n: int, m: int) -> float:
    """Theorem 6: no scheduler ends within so many rounds with a higher chance than this."""
    unlucky = 2.0**-rounds
    too_few_positions = float(binom.cdf(rounds, m, unlucky)) if m - n <= rounds else 0.0
    return min(1.0, (1 - unlucky) ** n + too_few_positions)


def fewest_rounds(n: int, m: int) -> float:
    """The least that any scheduler can average, with equal priors and m ≥ n."""
    # Later terms would add less than 2^-40.
    return sum(1 - chance_of_ending_by(rounds, n, m) for rounds in range(n.bit_length() + 40))
