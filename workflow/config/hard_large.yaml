# hard.yaml in larger markets. beyond.yaml includes this file. A job needs up to 1.5 GB.
experiments:
  # A model may store 5,000 a side, but a trial then takes seven seconds.
  hard_large:
    models: [{ name: reordered, orders: [[random, cyclic, shuffled]] }]
    n: [[800, 1600, 3200]]
    trials: max(3, 4800 // n)
    algorithms:
      - { name: sequential, trials: 4800 // n }
      - { name: lookahead, trials: 4800 // n }
      - doubling
  # Here sequential's interviews are quadratic, and time runs out before memory does.
  hard_large_quadratic:
    models: [{ name: reordered, orders: worst-first }]
    n: [[800, 1600]]
    trials: 5
    algorithms: [{ name: sequential, trials: 1 }, lookahead, doubling]
  # A trial at n = 3,200 takes half a minute.
  hard_large_sampling:
    models: &reordered [{ name: reordered, orders: [[worst-first, random, cyclic, shuffled]] }]
    n: &sizes [[800, 1600, 3200]]
    trials: 3200 // n
    algorithms: [sampling]
  certificate_large:
    models: *reordered
    n: *sizes
    trials: max(2, 3200 // n)
    measures: [certificate]
    algorithms: [{ name: lookahead, max_rounds: 0 }]
  trapdoor_large:
    models: [trapdoor]
    n: [[800, 1600]]
    trials: 4
    measures: [certificate]
    algorithms: [sequential, lookahead, doubling, { name: sampling, trials: 2 }]
  trapdoor_by_likes_large:
    models: ["../science/adversaries.py:trapdoor_by_likes"]
    n: *sizes
    trials: 3
    measures: [certificate]
    algorithms: [sequential, lookahead, doubling, sampling]
