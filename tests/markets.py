"""Small markets for tests, as plain dicts, and their tables."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import polars as pl
from hypothesis import strategies as st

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
