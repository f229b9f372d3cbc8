"""The researcher's functions: checked runs of a scheduler on a model or a table."""
