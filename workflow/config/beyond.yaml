# Our own studies, beyond the paper. config.yaml includes this file.
experiments:
  frontier:
    models: [uniform, two-point, almost-equivalent, one-sided, public, tiered, mixed, ordered]
    n: 1000
    trials: 20
    full_information: true
    algorithms:
      - sequential
      - { name: parallel, trials: 10 }
      - { name: hybrid, trials: 3 }
      - { name: all-pairs, trials: 2 }
      - { name: lookahead, slots: [[1, 3, 10]] }
      - { name: one-shot, slots: [[3, 10, 30]], trials: 5 }
  growth:
    models: [uniform, two-point, one-sided, public, tiered, ordered]
    n: [[30, 100, 300, 1000, 3000, 10000]]
    trials: max(8, min(100, 30000 // n))
    algorithms: [sequential, lookahead]
  growth_tables:
    models: [almost-equivalent, mixed]
    n: [[30, 100, 300, 1000]]
    trials: max(10, min(100, 10000 // n))
    algorithms: [sequential, lookahead]
  deadline:
    models: [uniform, public, tiered]
    n: 1000
    trials: 20
    algorithms:
      - { name: lookahead, max_rounds: [[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]] }
      - { name: one-shot, slots: [[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]] }
  noise:
    models: [{ name: public, sigma: [[0.02, 0.05, 0.1, 0.25, 0.5, 1, 2]] }]
    n: 1000
    trials: 20
    algorithms: [sequential, lookahead]
  imbalance:
    models: [public]
    n: 1000
    m: [[500, 800, 950, 1000, 1050, 1250, 2000]]
    trials: 20
    algorithms: [sequential, lookahead]
  order:
    models: [{ name: public, best_first: [[false, true]] }]
    n: [[100, 300, 1000, 3000]]
    trials: 20
    algorithms: [sequential, lookahead]
