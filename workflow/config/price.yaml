# What two interviews each cost in true rank, and what more of them buy. Part of the default study.
experiments:
  price:
    models: [uniform]
    n: 100
    trials: 400
    measures: [true_rank, true_blocking_pairs]
    algorithms:
      - sequential
      - all-pairs
      - { name: lookahead, optimism: [[0.15, 0.25, 0.32, 0.375, 0.41, 0.4375, 0.47]], trials: 30 }
