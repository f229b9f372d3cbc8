"""The final matching under caps, fixed places, minimums and a goal, with its own checker.

`Rules` is what the user asked for, by name. `Problem` is a market and its rules as arrays,
`goals.allocate` solves one, and `checker.check` judges any matching without the solvers' help.
"""
