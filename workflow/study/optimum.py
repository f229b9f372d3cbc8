"""The path of `science.optimum` in releases up to 0.3."""

from science.optimum import *  # noqa: F403
