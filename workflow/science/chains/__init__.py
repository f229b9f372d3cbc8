"""Markov chains for the limits that have no closed form. See docs/theory/predictions.md."""
