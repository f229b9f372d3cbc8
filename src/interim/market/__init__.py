"""A market: priors, hidden values, and the independent checker."""

from interim.market.priors import matrix_priors, shared_priors

__all__ = ["matrix_priors", "shared_priors"]
