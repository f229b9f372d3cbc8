# Our own studies, beyond the paper. config.yaml includes this file.
experiments:
  # What does a second or third wave buy? Each scheduler is swept over its settings, and each
  # number of waves is then judged by its efficient plans (workflow/study/waves.py).
  waves:
    models: [public]
    n: 400
    trials: 20
    algorithms:
      - { name: one-shot, slots: [[2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 47]] }
      - { name: lookahead, max_rounds: 1, slots: [[3, 6, 12, 24]] }
      - name: lookahead
        max_rounds: [[2, 3, 4, 5]]
        slots: [[1, 2, 4, 8]]
        optimism: [[0, 0.1, 0.2]]
      - { name: lookahead, last_wave: 3, slots: [[1, 2, 4, 8]], optimism: [[0, 0.1]] }
      - { name: lookahead, optimism: [[0, 0.1, 0.2]] }
  waves_residency:
    models: [residency]
    n: 2150
    m: 295
    trials: 4
    algorithms:
      - { name: one-shot, slots: [[2, 3, 4, 6, 8, 12, 16, 20, 30]] }
      - { name: one-shot, slots: [[7, 9]], position_slots: 8 }
      - { name: one-shot, slots: [[15, 17, 18]], position_slots: 16 }
      - { name: invitations, slots: [[3, 6, 12, 20]], position_slots: [[16, 32, 48]] }
      - { name: signals, slots: [[30, 36, 44]], position_slots: [[3, 6, 12, 24]] }
      - { name: lookahead, max_rounds: 1, slots: [[4, 8, 16]] }
      - name: lookahead
        max_rounds: [[2, 3, 4, 5]]
        slots: [[1, 2, 4, 8]]
        optimism: [[0, 0.1]]
      - { name: lookahead, max_rounds: [[2, 3]], slots: 14, optimism: 0.1 }
      - { name: lookahead, last_wave: 3, slots: [[1, 2, 4, 8]], optimism: 0.1 }
      - { name: lookahead, optimism: [[0, 0.1, 0.2]] }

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
      - { name: parallel, trials: 10 }
      - { name: hybrid, trials: 2 }
      - { name: lookahead, slots: [[1, 3, 10]] }
      - { name: one-shot, slots: [[3, 10, 30]], trials: 5 }
  frontier_mixed:
    models: [&mixed { name: mixed, best_first: true }]
    n: 1000
    trials: 5
    algorithms:
      - sequential
      - parallel
      - { name: hybrid, trials: 2 }
      - { name: lookahead, slots: [[1, 3, 10]] }
      - { name: one-shot, slots: [[3, 10, 30]], trials: 2 }
  # Here the paper's modified rule applies. parallel has no such form.
  frontier_modified:
    models: [almost-equivalent]
    n: 1000
    trials: 5
    algorithms:
      - { name: sequential, rule: almost-equivalent }
      - parallel
      - { name: hybrid, rule: almost-equivalent }
      - { name: lookahead, slots: [[1, 3, 10]] }
      - { name: one-shot, slots: [[3, 10, 30]], trials: 2 }
  # Here every scheduler needs fewest interviews if the indifferent side proposes.
  frontier_swapped:
    models: [&one_sided { name: one-sided, best_first: true }]
    n: 1000
    trials: 20
    algorithms:
      - { name: sequential, proposing: positions }
      - { name: parallel, proposing: positions }
      - { name: hybrid, proposing: positions }
      - { name: lookahead, proposing: positions, slots: [[1, 3, 10]] }
      - { name: one-shot, proposing: positions, slots: [[3, 10, 30]], trials: 5 }
  quality:
    models: [uniform, *one_sided, *public, *tiered, *mixed]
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
    algorithms: [sequential, lookahead]
  growth_tables:
    models: [*mixed]
    n: [[30, 100, 300, 1000]]
    trials: max(5, min(40, 5000 // n))
    algorithms: [sequential, lookahead]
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
    algorithms: [sequential, lookahead]
  imbalance:
    models: [*public]
    n: 1000
    m: [[500, 800, 950, 1000, 1050, 1250, 2000]]
    trials: 10
    algorithms: [sequential, lookahead]
  # The only place where applicants come in a shuffled order.
  order:
    models: [{ name: public, best_first: [[false, true]] }]
    n: [[100, 300, 1000, 3000]]
    trials: 10
    algorithms: [sequential, lookahead]
