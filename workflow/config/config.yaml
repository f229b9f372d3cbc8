# The default study. docs/extending.md explains the keys, and ../schemas/ checks them.
# Every list is a sweep with one job an item. Items grouped in an inner list share a job.
output: .
seed: 0
trials: max(100, min(1000, 50000 // n))

experiments:
  # The paper's simulations.
  equivalent:
    models: [uniform, two-point]
    n: &paper_sizes
      - [2, 3, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500, 1000, 3000, 10000, 30000]
      - 100000
    algorithms: [sequential]
  ordered:
    models: [ordered]
    n: *paper_sizes
    algorithms: [sequential]
  parallel:
    models: [uniform]
    n: *paper_sizes
    algorithms: [parallel]

  # What the paper proves.
  excess:
    models: [uniform]
    n: [[10, 30, 100, 300, 1000, 3000, 10000, 100000]]
    m: [n, n + 1, n + ceil(10 * log2(n)), 2 * n]
    algorithms: [sequential, hybrid]
  relaxed:
    title: The relaxed tie-break against the paper's own, for sequential on uniform markets.
    models: [uniform]
    n: &modest_sizes [[10, 30, 100, 300, 1000, 3000, 10000]]
    algorithms: [{ name: sequential, tie_break: [[lowest-bar, relaxed]] }]
    plot: { y: [interviews_per_applicant, busiest_agent] }
  swap:
    models: [uniform]
    n: *modest_sizes
    m: n // 2
    algorithms: [{ name: sequential, proposing: [[applicants, positions]] }]
  one_sided:
    models: [one-sided]
    n: *modest_sizes
    m: [[n // 2, n, 2 * n]]
    algorithms: [sequential]
  lower_bound:
    models: [uniform]
    n: [[2, 3, 5, 10, 30, 100, 300, 1000]]
    trials: 400
    algorithms:
      - { name: sequential, max_interviews: "2 * min(n, m) - 2" }
      - { name: parallel, max_interviews: "2 * min(n, m) - 2" }
  decoupling:
    models: [uniform]
    n: [[2, 3, 5, 10, 15, 20, 30, 50, 100, 300, 1000]]
    trials: 500
    algorithms: [{ name: sequential, decouple: true }, { name: hybrid, decouple: true }]
  almost_equivalent:
    models: &nearly [{ name: almost-equivalent, epsilon: [[0.001, 0.01, 0.03, 0.06]] }]
    n: &table_sizes [[10, 30, 100, 300, 1000]]
    trials: &table_trials max(10, min(200, 6000 // n))
    algorithms:
      - { name: sequential, rule: [standard, almost-equivalent] }
      - { name: hybrid, rule: almost-equivalent }
  almost_equivalent_roomy:
    models: *nearly
    n: *table_sizes
    m: n + ceil(10 * log2(n))
    trials: *table_trials
    algorithms: [{ name: hybrid, rule: almost-equivalent }]

  # Ours: markets in which agents agree roughly on who is good.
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
