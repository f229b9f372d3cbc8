"""Files in and out. Every input takes one path.

1. `sources` opens a file or Python object as `pages` of cells, through `text`, `xlsx` or `objects`.
2. A reader finds its header there: `pairs`, `matrices`, `lists`, `seats` or `matchings`.
3. Preferences of any shape become `table.StatedPairs`, and so a market or a pairs table.

`headings`, `shapes` and `plausibility` hold the guesses about what a file means.
"""
