# hard.yaml in larger markets. beyond.yaml includes this file. A job needs up to 3 GB.
experiments:
  # 5,000 a side is the most that a model may store.
  hard_large:
    models: [{ name: reordered, orders: [[random, cyclic]] }]
    n: [[800, 1600, 5000]]
    trials: max(3, 8000 // n)
    algorithms:
      - { name: sequential, trials: "max(1, 8000 // n)" }
      - best-first
      - lookahead
  # On these some scheduler is quadratic, and time runs out before memory does.
  hard_large_quadratic:
    models: [{ name: reordered, orders: [[worst-first, decoy]] }]
    n: [[800, 1600]]
    trials: 3
    algorithms: [{ name: sequential, trials: "3 if n == 800 else 1" }, best-first, lookahead]
