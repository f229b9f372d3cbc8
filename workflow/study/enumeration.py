"""The path of `science.enumeration` in releases up to 0.3."""

from science.enumeration import *  # noqa: F403
