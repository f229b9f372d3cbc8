trials: 10
experiments:
  bell:
    models: [{ name: bell, width: [[0.1, 0.3, 1]] }]
    n: 200
    algorithms: [lookahead, frugal]
