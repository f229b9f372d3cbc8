"""Small markets for tests, as plain dicts, and their tables."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import polars as pl
from hypothesis import strategies as st

from interim.market.priors import NOBODY, listed_priors
from interim.market.values import Market, stored_values
from interim.options import Options
from interim.runs.metrics import measure
from interim.runs.trial import run_checked

ROOT = Path(__file__).parent.parent
PAPER_EXAMPLE = ROOT / "docs" / "examples" / "paper-example.csv"
COLUMNS = "applicant position applicant_prior position_prior applicant_value position_value".split()


@dataclass
class Toy:
    """`pairs[i, j]` is (her prior, its prior, her value, its value). Names are the indices."""

    pairs: dict
    seats: list

    @property
    def n(self):
        return 1 + max(i for i, _ in self.pairs)

    @property
    def m(self):
        return len(self.seats)

    def tables(self, known=None):
        rows = [
            (str(i), str(j), *map(float, numbers[:2]))
            + (tuple(map(float, numbers[2:])) if known is None or (i, j) in known else (None, None))
            for (i, j), numbers in self.pairs.items()
        ]
        schema = dict(zip(COLUMNS, [pl.String] * 2 + [pl.Float64] * 4, strict=True))
        seats = {"position": list(map(str, range(self.m))), "seats": self.seats}
        return pl.DataFrame(rows, schema, orient="row"), seats

    def market(self, known=None):
        pairs = sorted(self.pairs)
        numbers = np.array([self.pairs[pair] for pair in pairs], float)
        if known is not None:
            numbers[[pair not in known for pair in pairs], 2:] = np.nan
        priors, values = np.split(numbers.T.copy(), 2)
        listed = listed_priors(self.n, *np.array(pairs).T, *priors, self.seats)
        return Market(listed, stored_values(*values), draw=lambda rng: near_priors(priors, rng))

    def replay(self, algorithm="sequential", known=None, **options):
        """As `interim.replay`, without reading a table, which takes longer than the run."""
        market, chosen = self.market(known), Options.parse(options)
        outcome, verdict = run_checked(market, algorithm, chosen, seed=0)
        rounds = [[] for _ in range(outcome.rounds)]
        for i, j, number in outcome.interviews[["applicant", "position", "round"]].tolist():
            rounds[number - 1].append((i, j))
        return SimpleNamespace(
            rounds=rounds,
            matching=[(i, j) for i, j in enumerate(outcome.matching.tolist()) if j != NOBODY],
            stable=verdict.stable,
            blocking=numbered(verdict.blocking),
            metrics=measure(market, chosen, outcome, verdict, full_information=False),
        )


def near_priors(priors, rng):
    """Distributions for any market, with ties."""
    return stored_values(*(priors + rng.integers(-2, 3, priors.shape) / 4))


def numbered(pairs):
    return [(int(i), int(j)) for i, j in pairs]


def pair_table(pairs):
    pairs = list(pairs)
    return {"applicant": [str(i) for i, _ in pairs], "position": [str(j) for _, j in pairs]}


@st.composite
def toys(draw, n=(1, 6), m=(1, 6), seats=(0, 3), partial=True, shared=None, equal=None):
    """Few distinct numbers, so ties are everywhere."""
    rng = draw(st.randoms(use_true_random=True))
    n, m = draw(st.integers(*n)), draw(st.integers(*m))
    shared = draw(st.booleans()) if shared is None else shared
    equal = rng.random() < 0.25 if equal is None else equal
    levels = rng.choice([2, 4, 8])

    def prior():
        return Fraction(1, 2) if equal else Fraction(rng.randint(0, levels), levels)

    of_position, of_applicant = [prior() for _ in range(m)], [prior() for _ in range(n)]
    keep = rng.choice([1, 0.6]) if partial else 1
    pairs = {}
    for i in range(n):
        for j in range(m):
            # The first row and column are whole, so that agents first appear in index order.
            if i == 0 or j == 0 or rng.random() < keep:
                priors = (of_position[j], of_applicant[i]) if shared else (prior(), prior())
                values = (Fraction(rng.randint(-1, levels + 1), levels) for _ in range(2))
                pairs[i, j] = (*priors, *values)
    one_each = rng.random() < 0.4
    return Toy(pairs, [1 if one_each else rng.randint(*seats) for _ in range(m)])
