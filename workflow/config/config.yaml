# The default study: the paper and its claims. docs/pipeline.md explains the keys, and ../schemas/
# checks them. Every list is a sweep with one job an item. Items in an inner list share a job.
# The sizes and trials give each rule its power (docs/theory/judging-claims.md): fewer may turn it inconclusive.
output: .
seed: 0
include: [waves.yaml, optimum.yaml, price.yaml, hard.yaml]
trials: max(100, min(1000, 200000 // n))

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
    trials: max(min(100, 2000000 // n), min(1000, 200000 // n))
    algorithms: [sequential]
  parallel:
    models: [uniform]
    n: *paper_sizes
    # Curvature shows at the two ends and in the middle of the range.
    trials: "3000 if n == 100 else 1000 if n <= 3000 else 160 if n == 100000 else 100"
    algorithms: [parallel]

  # What the paper proves.
  excess:
    models: [uniform]
    n: [[10, 30, 100, 300, 1000, 3000, 10000], 100000]
    m: [n, [n + 1, n + ceil(10 * log2(n)), 2 * n]]
    # For ±0.3 on the excess, whose standard deviation is 3.5 at m = n, 1.8 at n + 1 and then 0.
    # Trials at n = 1,000 are the cheapest way to measure its limit.
    trials: >-
      4000 if m == n == 1000 else
      max(640 if m == n else 170 if m == n + 1 else 20, min(1500 if m == n else 1000, 1000000 // n))
    algorithms: [sequential, hybrid]
  # Stability is promised on any market. Here each agent has an order of her own. With the
  # printed k, hybrid would mostly repeat sequential at these sizes, so `reserve` lowers it.
  unequal_priors:
    models: [mixed]
    n: [[2, 3, 5, 8, 12]]
    m: [[n - 1, n, 4 * n]]
    trials: 170
    algorithms: [sequential, { name: hybrid, reserve: 2 }, { name: lookahead, trials: 40 }]
  swap:
    models: [uniform]
    n: &modest_sizes [[10, 30, 100, 300, 1000, 3000, 10000]]
    m: n // 2
    trials: 200
    algorithms: [{ name: sequential, proposing: [[applicants, positions]] }]
  one_sided:
    models: [one-sided]
    n: *modest_sizes
    m: [[n // 2, n, 2 * n]]
    trials: "200 if n == 10000 and m < n else 100"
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
    n: &decoupled_sizes [[2, 3, 5, 10, 15, 20, 30, 50, 100, 300, 1000]]
    trials: &decoupled_trials "2000 if n == 100 else 500"
    algorithms: [{ name: sequential, decouple: true }, { name: hybrid, decouple: true }]
  heterogeneous:
    models: [heterogeneous]
    n: [[10, 30, 100, 130, 170, 220, 300, 400]]
    trials: "400 if n <= 100 else 100 if n == 400 else 40"
    algorithms: [sequential, hybrid]
  almost_equivalent:
    models: [{ name: almost-equivalent, epsilon: [[0.01, 0.06]] }]
    n: &table_sizes [[100, 200, 400, 1000]]
    trials: &table_trials max(20, 16000 // n)
    algorithms:
      - { name: sequential, rule: [[standard, almost-equivalent]] }
      - { name: hybrid, rule: almost-equivalent }
  almost_equivalent_roomy:
    models: [{ name: almost-equivalent, epsilon: 0.06 }]
    n: *table_sizes
    m: n + ceil(10 * log2(n))
    trials: *table_trials
    algorithms: [{ name: hybrid, rule: almost-equivalent }]
  tight:
    models: [{ name: almost-equivalent-tight, phi: &phis [[0.04, 0.12, 0.2]] }]
    n: [[100, 200, 500, 1000, 3000, 10000]]
    m: [[n, n + ceil(10 * log2(n))]]
    trials: max(80, min(300, 50000 // n))
    algorithms:
      - { name: sequential, rule: almost-equivalent }
      - { name: hybrid, rule: almost-equivalent }
  tight_one_side:
    models: [{ name: almost-equivalent-tight, phi: *phis, sides: one }]
    n: [[100, 300, 1000, 3000, 10000]]
    m: n // 2
    trials: "80 if n == 10000 else 40"
    algorithms: [sequential]

  # What its footnotes and remarks add.
  decoupling_ties:
    models: [two-point]
    n: *decoupled_sizes
    trials: *decoupled_trials
    algorithms:
      - { name: sequential, decouple: true, decouple_ties: [[index, matching]] }
      - { name: hybrid, decouple: true, decouple_ties: [[index, matching]] }
  tie_breaks:
    models: [two-point]
    n: 100
    trials: 1200
    algorithms:
      - name: sequential
        decouple: true
        decouple_ties: &other_ties [[lottery, interview-order, shared-lottery]]
      - { name: hybrid, decouple: true, decouple_ties: *other_ties }
  liking:
    models: [{ name: skewed, rho: [[0.05, 0.2, 0.8]] }]
    n: [[300, 1000, 1500, 2000, 3000, 5000, 10000]]
    trials: "100 if n <= 1000 or n == 10000 else 40"
    algorithms: [sequential]
  reserve:
    models: [{ name: skewed, rho: 0.05 }]
    n: [[100, 300, 1000, 2000]]
    trials: 300
    algorithms:
      - { name: hybrid, trials: "max(20, 40000 // n)" }
      - name: hybrid
        reserve: ceil(10 * log2(n) / -log2(0.95))
        trials: "300 if n == 2000 else 20" # below 1,400 this k leaves no parallel phase
  ordered_continuous:
    models: [ordered-continuous]
    n: *modest_sizes
    algorithms: [sequential]
  relaxed:
    models: [uniform]
    n: [[10, 30, 100, 200, 500, 1000, 3000, 10000]]
    trials: max(300, min(1000, 600000 // n))
    algorithms: [{ name: sequential, tie_break: [[lowest-bar, relaxed]] }]
