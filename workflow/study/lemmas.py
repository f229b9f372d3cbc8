"""The path of `science.lemmas` in releases up to 0.3."""

from science.lemmas import *  # noqa: F403
