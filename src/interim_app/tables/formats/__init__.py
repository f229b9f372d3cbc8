"""Bytes to cells, and cells to bytes. Nothing here guesses what a cell means."""
