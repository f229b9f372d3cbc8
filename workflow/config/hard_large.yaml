# hard.yaml in larger markets. beyond.yaml includes this file. A job needs up to 1 GB.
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
