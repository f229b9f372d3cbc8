# Is any of our schedulers linear on every instance? config.yaml includes this file, and
# hard_large.yaml carries it on to larger markets. See docs/theory/open-questions.md.
experiments:
  hard:
    models: &reordered [{ name: reordered, orders: [[worst-first, random, cyclic, shuffled]] }]
    n: &sizes [[100, 200, 400]]
    trials: min(40, 12000 // n)
    algorithms: [{ name: sequential, trials: 20 }, lookahead, doubling]
  # The first of the same markets. A trial costs as much as twenty of lookahead's.
  hard_sampling:
    models: *reordered
    n: *sizes
    trials: max(3, 500 // n)
    algorithms: [sampling]
  # The certificate depends on no scheduler, so none runs.
  certificate:
    models: *reordered
    n: *sizes
    trials: 20
    measures: [certificate]
    algorithms: [{ name: lookahead, max_rounds: 0 }]
  trapdoor:
    models: [trapdoor]
    n: *sizes
    trials: 20
    measures: [certificate]
    algorithms: [sequential, lookahead, doubling, sampling]
  trapdoor_by_likes:
    models: ["../science/adversaries.py:trapdoor_by_likes"]
    n: [[250, 500, 1000]]
    trials: 20
    measures: [certificate]
    algorithms: [{ name: lookahead, trials: 5 }, sampling]
  # Our bound for sequential is nearly reached if the noise is large and applicants abound.
  noisy:
    models: [{ name: public, sigma: [[0.5, 2, 20]] }]
    n: [[200, 1000]]
    m: n // 2
    trials: 20
    algorithms: [sequential]
