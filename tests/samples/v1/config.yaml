output: studies/sample
seed: 5
trials: 3
experiments:
  sample:
    title: Every key of the first format.
    models: [{ name: public, sigma: 0.25 }]
    n: [12, [20, 30]]
    m: n
    trials: max(3, 10 // n)
    full_information: true
    algorithms: [sequential, { name: lookahead, slots: [[1, 2]], trials: 2 }]
    plot: { x: n, y: [rounds] }
tables:
  fellows:
    pairs: pairs.csv
    seats: seats.csv
    encoding: cp1252
    noise: 1
    trials: 2
    algorithms: [sequential, lookahead]
