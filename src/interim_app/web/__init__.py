"""A season in the browser: pages over `season` and `tables`, which do all reading and matching."""
