"""Small random markets with rules, and what they mean, written out with no arrays."""

import itertools
import random
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from interim.engine.proposal_lists import Order
from interim.market.priors import find_pairs, indices, listed_priors
from interim_app.allocation.problem import Preferences, pose
from interim_app.allocation.rules import Rules


@dataclass
class Department:
    choices: dict  # by applicant and position: her rank of it
    marks: dict  # by position and applicant: its score for her
    seats: dict
    rules: Rules
    met: frozenset = frozenset()

    def problem(self, only_met=False, **rules):
        applicants, positions = list(self.choices), list(self.seats)
        pairs = [(a, p) for a in applicants for p in positions if p in self.choices[a]]
        choice = np.array([self.choices[a][p] for a, p in pairs], np.int64)
        scores = listed_priors(
            len(applicants),
            indices([applicants.index(a) for a, _ in pairs]),
            indices([positions.index(p) for _, p in pairs]),
            -choice.astype(float),
            np.array([self.marks[p][a] for a, p in pairs], float),
            indices(list(self.seats.values())),
        )
        order = Order(indices(range(len(applicants))), indices(range(len(positions))))
        met = np.array([pair in self.met for pair in pairs], bool)
        preferences = Preferences(
            applicants,
            positions,
            scores,
            lambda *sides: choice[find_pairs(scores, *sides)],
            met,
            order,
        )
        return pose(preferences, replace(self.rules, **rules), only_met=only_met)

    def matchings(self):
        """Every one that keeps the seats, caps and fixed places, as a dict."""
        fixed = self.rules.fixed
        options = [[fixed[a]] if a in fixed else [None, *self.choices[a]] for a in self.choices]
        for places in itertools.product(*options):
            matching = {a: p for a, p in zip(self.choices, places, strict=True) if p}
            if self.fits(matching):
                yield matching

    def fits(self, matching):
        loads = Counter(matching.values())
        by_group = Counter(self.rules.groups.get(p) for p in matching.values())
        return all(loads[p] <= self.seats[p] for p in loads) and all(
            by_group[group] <= cap for group, cap in self.rules.caps.items()
        )

    def blocking(self, matching):
        """She would move, and it fits as it is, or once someone worse in its group has left."""
        pairs, fixed, host = [], self.rules.fixed, self.rules.host
        for a, ranks in self.choices.items():
            for p in ranks:
                if a in fixed or ranks[p] >= ranks.get(matching.get(a), 99):
                    continue
                worse = [
                    b
                    for b, q in matching.items()
                    if host(q) == host(p) and b not in fixed and self.marks[q][b] < self.marks[p][a]
                ]
                moved = [{b: q for b, q in matching.items() if b != out} for out in [a, *worse]]
                if any(self.fits(rest | {a: p}) for rest in moved):
                    pairs.append((a, p))
        return pairs

    def short(self, matching):
        loads = Counter(matching.values())
        return [p for p, least in self.rules.minimums.items() if 0 < loads[p] < least]

    def sum_of_ranks(self, matching):
        return sum(self.choices[a].get(p, 0) for a, p in matching.items())


def department(seed, n=6, m=4, groups=2, length=3, ties=False, fixed=0, minimums=False):
    """Each group has one list. With `ties`, either side may have them."""
    rng = random.Random(seed)
    applicants, positions = [f"a{i}" for i in range(n)], [f"p{j}" for j in range(m)]

    def ranks(count, tied):
        return [rng.randint(1, 2) for _ in range(count)] if tied else range(1, count + 1)

    tied = rng.choice([(1, 0), (0, 1), (1, 1)]) if ties else (0, 0)
    lists = {a: rng.sample(positions, rng.randint(1, length)) for a in applicants}
    choices = {a: dict(zip(ps, ranks(len(ps), tied[0]), strict=True)) for a, ps in lists.items()}
    group = {p: f"g{rng.randrange(groups)}" for p in positions}
    marks = {
        g: dict(zip(rng.sample(applicants, n), ranks(n, tied[1]), strict=True))
        for g in sorted(set(group.values()))
    }
    seats = {p: rng.randint(1, 3 if minimums or n > 9 else 2) for p in positions}
    theirs = {g: [seats[p] for p in positions if group[p] == g] for g in marks}
    caps = {g: rng.randint(max(theirs[g]), sum(theirs[g])) for g in marks}
    least = {p: rng.randint(0, seats[p]) for p in positions} if minimums else {}
    rules = Rules(groups=group, caps=caps, minimums=least)
    market = Department(choices, {p: marks[group[p]] for p in positions}, seats, rules)
    for a in rng.sample(applicants, fixed):
        place = {a: rng.choice(positions)}
        if market.fits(rules.fixed | place):
            rules.fixed.update(place)
    return market
