# hard.yaml in larger markets. beyond.yaml includes this file. A job needs up to 2 GB.
experiments:
  # 5,000 a side is the most that a model may store.
  hard_large:
    models: [{ name: reordered, orders: [[random, cyclic, shuffled]] }]
    n: [[800, 1600, 5000]]
    trials: max(3, 6400 // n)
    algorithms:
      - { name: sequential, trials: 6400 // n }
      - { name: lookahead, trials: 6400 // n }
      - doubling
  # Here sequential's interviews are quadratic, and time runs out before memory does.
  hard_large_quadratic:
    models: [{ name: reordered, orders: worst-first }]
    n: [[800, 1600]]
    trials: 5
    algorithms: [{ name: sequential, trials: 1 }, lookahead, doubling]
