"""Pieces that the schedulers which work in waves share."""

from interim.market.priors import Priors


def raise_priors(priors: Priors, optimism: float) -> Priors:
    """The market as a hopeful planner sees it. A pair that is ruled out stays so."""
    if not optimism:
        return priors
    return priors._replace(
        applicant_prior=priors.applicant_prior + optimism,
        position_prior=priors.position_prior + optimism,
    )
