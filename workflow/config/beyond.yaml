# Our side studies, beyond the paper. docs/theory/waves.md reports them.
#   ./reproduce --configfile workflow/config/beyond.yaml
output: docs/beyond
seed: 0
include: [hard_large.yaml]

experiments:
  # Against the paper's schedulers at their best. The paper numbers applicants best first.
  frontier:
    models:
      - uniform
      - two-point
      - &public { name: public, best_first: true }
      - &tiered { name: tiered, best_first: true }
      - ordered
    n: 1000
    trials: 20
    algorithms:
      - sequential
      - parallel
      - { name: hybrid, trials: 5 }
      - { name: lookahead, slots: [[1, 3, 10]] }
      - { name: one-shot, slots: [[3, 10, 30]], trials: 5 }
  frontier_mixed:
    models: [&mixed { name: mixed, best_first: true }]
    n: 1000
    trials: 10
    algorithms:
      - sequential
      - parallel
      - { name: hybrid, trials: 5 }
      - { name: lookahead, slots: [[1, 3, 10]] }
      - { name: one-shot, slots: [[3, 10, 30]], trials: 5 }
  # Here the paper's modified rule applies. parallel has no such form.
  frontier_modified:
    models: [almost-equivalent]
    n: 1000
    trials: 10
    algorithms:
      - { name: sequential, rule: almost-equivalent }
      - parallel
      - { name: hybrid, rule: almost-equivalent }
      - { name: lookahead, slots: [[1, 3, 10]] }
      - { name: one-shot, slots: [[3, 10, 30]], trials: 5 }
  # Here every scheduler needs fewest interviews if the indifferent side proposes.
  frontier_swapped:
    models: [{ name: one-sided, best_first: true }]
    n: 1000
    trials: 20
    algorithms:
      - { name: sequential, proposing: positions }
      - { name: parallel, proposing: positions }
      - { name: hybrid, proposing: positions }
      - { name: lookahead, proposing: positions, slots: [[1, 3, 10]] }
      - { name: one-shot, proposing: positions, slots: [[3, 10, 30]], trials: 5 }
  quality:
    models: [uniform, *public, *tiered, *mixed]
    n: 200
    trials: 20
    full_information: true
    algorithms:
      - sequential
      - { name: lookahead, optimism: [[0, 0.2]] }
      - { name: one-shot, slots: 12 }
  growth:
    models: [uniform, *public, *tiered, ordered]
    n: [[30, 100, 300, 1000, 3000, 10000]]
    trials: max(5, min(40, 15000 // n))
    algorithms:
      - sequential
      - lookahead
      # Where priors are public, a trial of parallel takes time of order n².
      - { name: parallel, trials: "1 if n > 3000 else max(5, min(40, 5000 // n))" }
  growth_tables:
    models: [*mixed]
    n: [[30, 100, 300, 1000]]
    trials: max(5, min(40, 5000 // n))
    algorithms: [sequential, lookahead, parallel]
  deadline:
    models: [uniform, *public, *tiered]
    n: 400
    trials: 20
    algorithms:
      - { name: parallel, max_rounds: &deadlines [[1, 2, 3, 4, 6, 8, 10]] }
      - { name: lookahead, max_rounds: *deadlines }
      - { name: one-shot, slots: *deadlines }
  noise:
    models: [{ name: public, best_first: true, sigma: [[0.02, 0.05, 0.1, 0.25, 0.5, 1, 2]] }]
    n: 1000
    trials: 10
    algorithms: &rivals [sequential, lookahead, { name: parallel, trials: 4 }]
  imbalance:
    models: [*public]
    n: 1000
    m: [[500, 800, 950, 1000, 1050, 1250, 2000]]
    trials: 10
    algorithms: *rivals
  # The only place where applicants come in a shuffled order.
  order:
    models: [{ name: public, best_first: [[false, true]] }]
    n: [[30, 100, 300, 1000, 3000]]
    trials: 10
    algorithms: *rivals
