"""Markov chains for the limits that have no closed form. docs/predictions.md derives each."""
