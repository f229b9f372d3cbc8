output: studies/sample
seed: 11
trials: 3
experiments:
  sample:
    title: A study stored by release 0.3.
    models: [{ name: public, sigma: 0.25 }]
    n: 12
    full_information: true
    algorithms: [sequential, { name: lookahead, slots: [[1, 2]], max_rounds: 3 }]
    plot: { x: n, y: [rounds] }
