"""Ranked lists, however they are laid out.

`layouts` offers each `reading` of a file, `side` takes the one that fits best with the other
files, and `mutual` keeps the pairs that both sides list.
"""
