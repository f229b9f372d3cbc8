"""What each column of a file is.

A `profile` has a table's `header` and the `kinds` of its columns. Each of the `shapes` that fits a
profile makes a `proposal`, the `judge` chooses one for each file, and `unread` accounts for
the rest.
"""
