"""The path of `science.predictions` in releases up to 0.3."""

from science.predictions import *  # noqa: F403
