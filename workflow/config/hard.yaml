# Is any of our schedulers linear on every instance? config.yaml includes this file, and
# hard_large.yaml carries it on to larger markets. See docs/theory/optimum.md.
experiments:
  hard:
    models: [{ name: reordered, orders: [[worst-first, random, cyclic, shuffled]] }]
    n: [[100, 200, 400]]
    trials: min(40, 12000 // n)
    algorithms: [{ name: sequential, trials: 20 }, lookahead, doubling]
