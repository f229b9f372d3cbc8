import numpy as np

import interim


def known_values(n, m, rng, *, doctors=0.5, hospitals=0.5):
    """A model. Each side weighs a partner's common quality against a private taste."""
    hers = doctors * rng.normal(size=(1, m)) + (1 - doctors) * rng.normal(size=(n, m))
    its = hospitals * rng.normal(size=(n, 1)) + (1 - hospitals) * rng.normal(size=(n, m))
    return hers, its, hers, its  # the priors are the values: an interview reveals nothing


def truncated(market, length=1):
    """A scheduler. Each doctor meets her best few hospitals, and DA runs on those pairs."""
    best = np.argsort(-market.applicant_priors, axis=1)[:, :length]
    market.interview(np.repeat(np.arange(market.n), length), best.ravel())
    listed = np.where(market.met, market.applicant_values, -np.inf)
    return interim.deferred_acceptance_on_scores(listed, market.position_values.T)


def shares(trial):
    """A measure. A doctor's list has the hospitals that she met. In percent of all doctors."""
    matched = np.flatnonzero(trial.matching >= 0)
    listed = np.where(trial.met, trial.true_applicant_values, -np.inf)[matched]
    got = trial.true_applicant_values[matched, trial.matching[matched]]
    rank = 1 + (listed > got[:, None]).sum(axis=1)
    counts = {"unmatched": trial.n - len(rank), "first": sum(rank == 1), "top_3": sum(rank <= 3)}
    return {name: 100 * count / trial.n for name, count in counts.items()}
