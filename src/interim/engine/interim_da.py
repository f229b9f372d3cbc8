"""Deferred acceptance on the interim values, as if unmet pairs could match, fit to be rerun.

It keeps a state of its own, in which each proposer's interviews lie together, and carries that
from one run to the next. That state calls the proposers its applicants, whichever side they are.
"""

import numpy as np

from interim.compiled import inline, kernel
from interim.engine.planning import Pairs
from interim.engine.proposal_lists import ProposalLists, lists_in_default_order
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
    INTERVIEW,
    NOBODY,
    RULED_OUT,
    Flags,
    Indices,
    Priors,
    Records,
    indices,
)

_REGROUP_AT_GROWTH = 1.1  # of the log, since each proposer's interviews were last put together


@kernel
def _defer(
    state: State, turns: Indices, vacancies: Indices, unmet_match: Indices, swapped: bool
) -> None:
    """Sweep the proposers until all are held or rejected, with proposals along met pairs first.

    `unmet_match` gets each applicant's position if they have not met, and else NOBODY.
    """
    unmatch_all(state)
    unmet_match[:] = NOBODY
    first_sweep = True
    anyone_waits = True
    while anyone_waits:
        anyone_waits = False
        for proposer in turns:
            for _ in range(vacancies[proposer]):
                if not _propose(state, proposer, not first_sweep, vacancies, unmet_match, swapped):
                    anyone_waits = True
        first_sweep = False


@inline
def _propose(
    state: State,
    proposer: int,
    may_try_unmet: bool,
    vacancies: Indices,
    unmet_match: Indices,
    swapped: bool,
) -> bool:
    """Fill one vacancy, and then those that it causes. False if one of them has to wait.

    One who is displaced goes on at once along met pairs, but waits for the sweep to try an unmet
    one. Where priors agree, that moves many displaced applicants down the market in one pass.
    """
    while proposer != NOBODY and vacancies[proposer] > 0:
        best = best_met(state, proposer)
        unmet = best_unmet(state, proposer, best.value)
        if unmet.value > best.value:
            best = unmet
        if best.position == NOBODY:
            vacancies[proposer] = 0
            break
        if not (best.met or may_try_unmet):
            return False
        may_try_unmet = False
        displaced = accept(state, proposer, best.position, best.position_value)
        vacancies[proposer] -= 1
        if swapped:
            unmet_match[best.position] = NOBODY if best.met else proposer
        else:
            unmet_match[proposer] = NOBODY if best.met else best.position
        if displaced != NOBODY:
            vacancies[displaced] += 1
            if not swapped:
                unmet_match[displaced] = NOBODY
        proposer = displaced
    return True


@kernel
def _gather_unmet(
    applicants: Indices,
    unmet_match: Indices,
    applicant_number: Indices,
    position_number: Indices,
    pairs: Indices,
) -> int:
    """Write the unmet matches in the two rows of `pairs`, by the market's numbers. How many?"""
    count = 0
    for applicant in applicants:
        if unmet_match[applicant] != NOBODY:
            pairs[0, count] = applicant_number[applicant]
            pairs[1, count] = position_number[unmet_match[applicant]]
            count += 1
    return count


@kernel
def _record_all(
    state: State, interviews: Records, applicants: Indices, positions: Indices, swapped: bool
) -> None:
    """`applicants` and `positions` turn the numbers in `interviews` into the state's."""
    for entry in interviews:
        applicant, position = applicants[entry.applicant], positions[entry.position]
        if swapped:
            record(state, position, applicant, entry.position_value, entry.applicant_value)
        else:
            record(state, applicant, position, entry.applicant_value, entry.position_value)


@kernel
def _record_afresh(state: State, log: Records) -> None:
    forget_since(state, 0)
    for entry in log:
        record(state, entry.applicant, entry.position, entry.applicant_value, entry.position_value)


class InterimDA:
    """Takes and returns agents by the market's own numbers.

    A receiver keeps whoever came first of two equals. A proposer's ties go to one that she has
    met, then to the lowest bar, and then to the first in her list.

    Parameters
    ----------
    log_length
        The most interviews that it will learn or suppose.
    ranking
        That of a state of the same market, if there is one, which spares a second sort.
    lists
        Who proposes when. By default, `lists_in_default_order`.
    """

    def __init__(
        self,
        priors: Priors,
        log_length: int,
        ranking: Indices | None = None,
        *,
        lists: ProposalLists | None = None,
    ) -> None:
        self.priors = priors
        self._lists = lists = lists or lists_in_default_order(priors, ranking)
        self._own_numbers = _inverse(lists.applicant_number), _inverse(lists.position_number)
        as_they_lie = np.arange(len(lists.priors.applicant_prior), dtype=np.int32)
        labels = lists.applicant_number if lists.swapped else lists.position_number
        state = new_state(lists.priors, log_length, ranking=as_they_lie)
        self._state = state._replace(labels=labels)
        self._unmet_match = np.empty(priors.n, np.int32)
        self._known = self._grouped = 0
        self._supposing = False

    def learn(self, interviews: Records) -> None:
        """Catch up with a log that has only grown, and drop all that was supposed."""
        self.drop_suppositions()
        self._record(interviews[self._known :])
        self._known = len(interviews)
        if self._known > _REGROUP_AT_GROWTH * self._grouped:
            log = interviews_held(self._state)
            _record_afresh(self._state, log.take(np.argsort(log["applicant"], kind="stable")))
            self._grouped = self._known

    def suppose_failed(self, pairs: Pairs) -> None:
        """Rule out some unmet pairs until the next `learn` or `drop_suppositions`."""
        failures = np.empty(len(pairs.applicant), INTERVIEW)
        failures["applicant"], failures["position"] = pairs
        failures["applicant_value"] = failures["position_value"] = RULED_OUT
        self._record(failures)
        self._supposing = True

    def drop_suppositions(self) -> None:
        if self._supposing:
            forget_since(self._state, self._known)
            self._supposing = False

    def allow_only(self, allowed: Flags) -> None:
        """From now on, of the listed pairs that have not met, only these may match."""
        priors, pair = self._lists.priors, self._lists.pair
        if pair is None:
            raise ValueError("the market's pairs are not listed")
        if not allowed.all():
            receiver_prior = np.where(allowed[pair], priors.position_prior, RULED_OUT)
            priors = priors._replace(position_prior=receiver_prior)
        self._state = self._state._replace(priors=priors)

    def unmet_matches(self) -> Pairs:
        """Run, and return the matched pairs that have not met, in the applicants' order."""
        lists = self._lists
        _defer(self._state, lists.turns, lists.quota.copy(), self._unmet_match, lists.swapped)
        pairs = np.empty((2, self.priors.n), np.int32)
        numbers = lists.applicant_number, lists.position_number
        count = _gather_unmet(lists.applicants, self._unmet_match, *numbers, pairs)
        return Pairs(pairs[0, :count], pairs[1, :count])

    def matching(self) -> Indices:
        """The last run's matching."""
        lists = self._lists
        if lists.swapped:
            receivers, seats = self._state.seating
            applicant = np.flatnonzero(receivers["held"])
            position = seats["applicant"][receivers["first"][applicant]]
        else:
            match = self._state.applicants["match"]
            applicant = np.flatnonzero(match != NOBODY)
            position = match[applicant]
        matching = np.full(self.priors.n, NOBODY, np.int32)
        matching[lists.applicant_number[applicant]] = lists.position_number[position]
        return matching

    def _record(self, interviews: Records) -> None:
        _record_all(self._state, interviews, *self._own_numbers, self._lists.swapped)


def _inverse(permutation: Indices) -> Indices:
    return indices(np.argsort(permutation))
