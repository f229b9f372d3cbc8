"""Proposes a Mapping for each file, and fills in no field that was given.

`locating` finds a file's table, and `profile` its rows. Each of the `shapes` that fits makes a
`proposal`, and the `judge` chooses one for each file. Then `doubts` says which fields are only
guessed, and `unread` accounts for what is left over. `mappings` runs these in turn.
"""
