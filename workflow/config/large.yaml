# The paper's figures, main theorems and conjecture, to ten million a side. A job needs up to 4 GB.
#   ./reproduce --configfile workflow/config/large.yaml
output: docs/large
seed: 0
# A rule ignores a size with fewer than 20 trials.
trials: max(20, min(1000, 50000000 // n, max(100, 2000000 // n)))

experiments:
  equivalent:
    models: [uniform, two-point]
    n: &sizes
      - [2, 3, 5, 10, 20, 50, 100, 300, 1000, 10000, 100000, 1000000]
      - 10000000
    algorithms: [sequential]
  ordered:
    models: [ordered]
    n: *sizes
    trials: max(20, min(1000, 10000000 // n, max(100, 200000 // n)))
    algorithms: [sequential]
  parallel:
    models: [uniform]
    n: *sizes
    algorithms: [parallel]
  excess:
    models: [uniform]
    n: [[10, 30, 100, 300, 1000, 10000, 100000, 1000000], 10000000]
    # The many small trials are for the rates of instability and of fallbacks.
    trials: max(20, min(3000, 50000000 // n, max(100, 3000000 // n)))
    algorithms: [sequential, hybrid]
