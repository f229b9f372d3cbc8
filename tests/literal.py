"""The oracle: the paper's pseudocode read literally, with stored rejections and exact fractions."""

import math

from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching


class Run:
    def __init__(self, toy, met=(), matching=()):
        self.toy, self.met, self.log = toy, {*met, *matching}, []
        self.rejected = set()
        self.holders = [[i for i, at in matching if at == j] for j in range(toy.m)]
        self.lists = [[j for j in range(toy.m) if (i, j) in toy.pairs] for i in range(toy.n)]

    def hers(self, i, j):
        return self.toy.pairs[i, j][2 if (i, j) in self.met else 0]

    def its(self, i, j):
        return self.toy.pairs[i, j][3 if (i, j) in self.met else 1]

    @property
    def matching(self):
        return sorted((i, j) for j, holders in enumerate(self.holders) for i in holders)

    def is_free(self, j):
        return len(self.holders[j]) < self.toy.seats[j]

    def value_of_match(self, j):
        if self.is_free(j):
            return -math.inf
        return min((self.its(i, j) for i in self.holders[j]), default=math.inf)

    def open_to(self, i):
        return [j for j in self.lists[i] if (i, j) not in self.rejected]

    def active(self, group):
        matched = {i for i, _ in self.matching}
        return [i for i in group if i not in matched and self.open_to(i)]

    def interview(self, i, j):
        assert (i, j) not in self.met
        self.met.add((i, j))
        self.log.append((i, j))

    def propose(self, i, j):
        """Returns whom the position rejects, if anyone."""
        if self.its(i, j) <= self.value_of_match(j):
            self.rejected.add((i, j))
            return i
        worst = None
        if not self.is_free(j):
            worst = min(reversed(self.holders[j]), key=lambda holder: self.its(holder, j))
            self.holders[j].remove(worst)
            self.rejected.add((worst, j))
        self.holders[j].append(i)
        return worst

    def blocking(self, matching):
        match = dict(matching)
        self.holders = [[i for i, at in matching if at == j] for j in range(self.toy.m)]
        return [
            (i, j)
            for i, j in self.toy.pairs
            if (i not in match or self.hers(i, j) > self.hers(i, match[i]))
            and self.its(i, j) > self.value_of_match(j)
        ]

    def is_stable(self, matching):
        fits = all(sum(at == j for _, at in matching) <= s for j, s in enumerate(self.toy.seats))
        return fits and set(matching) <= self.met and not self.blocking(matching)

    def worth(self, i, j, ceiling):
        return self.hers(i, j) if ceiling is None or (i, j) in self.met else ceiling

    def favourites(self, i, ceiling=None):
        top = max(self.worth(i, j, ceiling) for j in self.open_to(i))
        return [j for j in self.open_to(i) if self.worth(i, j, ceiling) == top]

    def sequential(self, relaxed=False, ceiling=None):
        def tie_break(j):
            crowding = not self.is_free(j) if relaxed else self.value_of_match(j)
            return crowding, -self.hers(i, j), j

        while active := self.active(range(self.toy.n)):
            i = active[0]
            j = min(self.favourites(i, ceiling), key=tie_break)
            if (i, j) not in self.met and self.its(i, j) > self.value_of_match(j):
                self.interview(i, j)
            else:
                self.propose(i, j)
        return self

    def deferred_acceptance(self, ceiling=None, by_bar=True):
        """On lists cut before each applicant's best unmet position."""
        for i in self.active(range(self.toy.n)):
            while i is not None:
                unmet = [j for j in self.lists[i] if (i, j) not in self.met]
                cut = max((self.worth(i, j, ceiling) for j in unmet), default=-math.inf)
                listed = [
                    j for j in self.open_to(i) if (i, j) in self.met and self.hers(i, j) > cut
                ]
                if not listed:
                    break
                ranked = [(-self.hers(i, j), by_bar and self.value_of_match(j), j) for j in listed]
                i = self.propose(i, min(ranked)[-1])

    def hybrid(self, claimed_rounds, ceiling=None):
        """The paper leaves the maximum matching open, so take each from `claimed_rounds`."""
        n, m = self.toy.n, self.toy.m
        k = max(math.ceil(10 * math.log2(n)), m - n + 1)
        claimed = iter(claimed_rounds)
        while seekers := self.active(range(min(n, m - (k - 1)))):
            edges = {
                (i, j)
                for i in seekers
                for j in self.favourites(i, ceiling)
                if self.is_free(j) and (i, j) not in self.met
            }
            if maximum_matching_size(edges) < len(seekers):
                return self.fall_back()
            pairs = next(claimed)
            assert set(pairs) <= edges
            assert len({j for _, j in pairs}) == len(pairs)
            assert sorted(i for i, _ in pairs) == seekers
            for pair in pairs:
                self.interview(*pair)
            self.deferred_acceptance(ceiling)
        return self.sequential(ceiling=ceiling)

    def fall_back(self):
        for shift in range(self.toy.m):
            for i in range(self.toy.n):
                pair = i, (i + shift) % self.toy.m
                if pair in self.toy.pairs and pair not in self.met:
                    self.interview(*pair)
        self.rejected, self.holders = set(), [[] for _ in self.holders]
        self.deferred_acceptance(by_bar=False)
        return self


def maximum_matching_size(edges):
    if not edges:
        return 0
    graph = csr_array(([1] * len(edges), tuple(zip(*edges, strict=True))))
    return int((maximum_bipartite_matching(graph) >= 0).sum())
