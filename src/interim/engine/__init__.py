"""The compiled machinery that schedulers share."""
