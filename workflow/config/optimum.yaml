# How far below 2n can a scheduler get? config.yaml includes this file. See docs/theory/optimum.md.
experiments:
  optimum:
    models: [uniform]
    n: [[100, 300, 1000, 3000, 10000, 30000, 100000]]
    # One trial's lead has a standard deviation of three quarters of its mean.
    trials: max(150, min(1000, 7000000 // n))
    algorithms:
      - { name: sequential, trials: "max(40, min(500, 500000 // n))" }
      - either-side
