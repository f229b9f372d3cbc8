trials: 10
experiments:
  regions:
    models: [{ name: "mine.py:regions", home_bonus: [[0, 0.3, 1]] }]
    n: 100
    algorithms: [lookahead, "mine.py:better_half"]
