"""Deferred acceptance on the interim values, as if unmet pairs could match, fit to be rerun.

Its time goes to cache misses. So it keeps a state of its own in which agents are numbered best
first and each applicant's interviews lie together, and carries that from one run to the next.
"""

import numpy as np

from interim.compiled import kernel
from interim.engine.planning import Pairs
from interim.engine.query import best_met, best_unmet
from interim.engine.state import (
    State,
    accept,
    forget_since,
    interviews_held,
    new_state,
    record,
    unmatch_all,
)
from interim.market.priors import (
    NOBODY,
    RULED_OUT,
    Floats,
    Indices,
    Priors,
    Records,
    best_first,
    floats,
    indices,
    shared_priors,
    top_position_priors,
)

_PROPOSING, _HELD_MET, _HELD_UNMET, _REJECTED = range(4)


@kernel
def _defer(state: State, order: Indices, status: Indices) -> None:
    """Sweep the applicants until all are held or rejected, with proposals along met pairs first.

    One who is displaced goes on at once along met pairs, but waits for the sweep to try an unmet
    one. Where priors agree, that moves many displaced applicants down the market in one pass.
    """
    status[:] = _PROPOSING
    first_sweep, anyone_waits = True, True
    while anyone_waits:
        anyone_waits = False
        for applicant in order:
            may_try_unmet = not first_sweep
            while applicant != NOBODY and status[applicant] == _PROPOSING:
                best = best_met(state, applicant)
                unmet = best_unmet(state, applicant, best.value)
                if unmet.value > best.value:
                    best = unmet
                if best.position == NOBODY:
                    status[applicant] = _REJECTED
                elif best.met or may_try_unmet:
                    status[applicant], may_try_unmet = _HELD_MET if best.met else _HELD_UNMET, False
                    applicant = accept(state, applicant, best.position, best.position_value)
                    if applicant != NOBODY:
                        status[applicant] = _PROPOSING
                else:
                    anyone_waits = True
                    break
        first_sweep = False


@kernel
def _record_all(
    state: State, pairs: Pairs, applicant_value: Floats, position_value: Floats
) -> None:
    for k in range(len(applicant_value)):
        record(state, pairs.applicant[k], pairs.position[k], applicant_value[k], position_value[k])


def _best_first(prior: Floats) -> Indices:
    return indices(np.argsort(-prior, kind="stable"))


def _lists_best_first(priors: Priors, ranking: Indices | None) -> Priors:
    """Each list in the order in which DA scans it. `find_pair` does not work on the result."""
    if ranking is None:
        ranking = best_first(priors.start, priors.applicant_prior)
    return priors._replace(
        position=priors.position.take(ranking),
        applicant_prior=priors.applicant_prior.take(ranking),
        position_prior=priors.position_prior.take(ranking),
    )


class InterimDA:
    """Takes and returns agents by the market's own numbers.

    Pass the `ranking` of a state of the same market, if there is one, to spare a second sort.
    """

    def __init__(self, priors: Priors, log_length: int, ranking: Indices | None = None) -> None:
        # Those whom positions expect most of propose first, so that few are displaced.
        if priors.shared:
            self._outer = Pairs(
                _best_first(priors.position_prior), _best_first(priors.applicant_prior)
            )
            self._order = np.arange(priors.n, dtype=np.int32)
            priors = shared_priors(
                priors.applicant_prior[self._outer.position],
                priors.position_prior[self._outer.applicant],
            )._replace(seats=priors.seats[self._outer.position])
        else:
            self._outer = Pairs(*(np.arange(size, dtype=np.int32) for size in (priors.n, priors.m)))
            # Short lists go earlier still: the order settles ties, and they have fewer fallbacks.
            self._order = indices(np.lexsort((-top_position_priors(priors), np.diff(priors.start))))
            priors = _lists_best_first(priors, ranking)
        self._inner = Pairs(*(indices(np.argsort(side)) for side in self._outer))
        in_order = np.arange(len(priors.applicant_prior), dtype=np.int32)
        state = new_state(priors, log_length, ranking=in_order)
        self._state = state._replace(labels=self._outer.position)
        self._status = np.empty(priors.n, np.int32)
        self._known = self._grouped = 0

    def learn(self, interviews: Records) -> None:
        """Catch up with a log that has only grown, and drop all that was supposed."""
        forget_since(self._state, self._known)
        news = interviews[self._known :]
        pairs = Pairs(news["applicant"], news["position"])
        self._record(_renumber(pairs, self._inner), news["applicant_value"], news["position_value"])
        self._known = len(interviews)
        if self._known > 1.1 * self._grouped:
            log = interviews_held(self._state)
            log = log.take(np.argsort(log["applicant"], kind="stable"))
            forget_since(self._state, 0)
            pairs = Pairs(indices(log["applicant"]), indices(log["position"]))
            self._record(pairs, log["applicant_value"], log["position_value"])
            self._grouped = self._known

    def suppose_failed(self, pairs: Pairs) -> None:
        """Rule out some unmet pairs until the next `learn`."""
        failed = np.full(len(pairs.applicant), RULED_OUT)
        self._record(_renumber(pairs, self._inner), failed, failed)

    def unmet_matches(self) -> Pairs:
        """Run, and return the matched pairs that have not met, in proposing order."""
        unmatch_all(self._state)
        _defer(self._state, self._order, self._status)
        applicant = self._order[self._status[self._order] == _HELD_UNMET]
        return _renumber(Pairs(applicant, self._state.applicants["match"][applicant]), self._outer)

    def matching(self) -> Indices:
        """The last run's matching."""
        match = self._state.applicants["match"][self._inner.applicant]
        return indices(np.where(match == NOBODY, NOBODY, self._outer.position[match]))

    def _record(self, pairs: Pairs, applicant_value: Floats, position_value: Floats) -> None:
        _record_all(self._state, pairs, floats(applicant_value), floats(position_value))


def _renumber(pairs: Pairs, numbers: Pairs) -> Pairs:
    return Pairs(numbers.applicant[pairs.applicant], numbers.position[pairs.position])
