"""A market: priors, hidden values, and the independent checker."""
