# Every rule and notebook in few jobs, for the tests. Its numbers mean nothing.
trials: 4

experiments:
  equivalent: { models: [uniform, two-point], n: &n [[5, 20, 70]], algorithms: [sequential] }
  ordered: { models: [ordered], n: *n, algorithms: [sequential] }
  parallel: { models: [uniform], n: *n, algorithms: [parallel] }
  excess:
    models: [uniform]
    n: *n
    m: [[n, n + ceil(10 * log2(n))]]
    algorithms: [sequential, hybrid]
  swap:
    models: [uniform]
    n: *n
    m: n // 2
    algorithms: [{ name: sequential, proposing: [[applicants, positions]] }]
  one_sided: { models: [one-sided], n: *n, algorithms: [sequential] }
  lower_bound:
    models: [uniform]
    n: *n
    algorithms: [{ name: sequential, max_interviews: "2 * min(n, m) - 2" }]
  decoupling: { models: [uniform], n: *n, algorithms: [{ name: sequential, decouple: true }] }
  almost_equivalent:
    models: [{ name: almost-equivalent, epsilon: [[0.001, 0.01]] }]
    n: *n
    algorithms: [{ name: hybrid, rule: almost-equivalent }]
  heterogeneous: { models: [heterogeneous], n: *n, algorithms: [sequential] }
  tight:
    models: [{ name: almost-equivalent-tight, phi: [[0.04, 0.2]] }]
    n: *n
    algorithms: [{ name: sequential, rule: almost-equivalent }]
  tight_one_side:
    models: [{ name: almost-equivalent-tight, phi: [[0.04, 0.2]], sides: one }]
    n: *n
    m: n // 2
    algorithms: [sequential]
  decoupling_ties:
    models: [two-point]
    n: *n
    algorithms: [{ name: sequential, decouple: true, decouple_ties: [[index, matching]] }]
  liking: { models: [{ name: skewed, rho: [[0.2, 0.8]] }], n: *n, algorithms: [sequential] }
  reserve: { models: [{ name: skewed, rho: 0.05 }], n: *n, algorithms: [hybrid] }
  ordered_continuous: { models: [ordered-continuous], n: *n, algorithms: [sequential] }
  relaxed:
    models: [uniform]
    n: *n
    algorithms: [{ name: sequential, tie_break: [[lowest-bar, relaxed]] }]
  price:
    models: [uniform]
    n: 20
    measures: [true_rank, true_blocking_pairs]
    algorithms: [sequential, all-pairs, { name: lookahead, optimism: 0.25 }]
  optimum: { models: [uniform], n: *n, algorithms: [sequential, either-side] }
  hard:
    models: [{ name: reordered, orders: [[worst-first, random, cyclic, shuffled]] }]
    n: *n
    algorithms: [doubling]
  trapdoor: { models: [trapdoor], n: *n, measures: [certificate], algorithms: [sampling] }
  frontier:
    models: [public]
    n: 20
    full_information: true
    algorithms: [{ name: lookahead, slots: [[1, 3]] }, { name: one-shot, slots: 3 }]
  growth: { models: [tiered], n: *n, algorithms: [lookahead] }
  deadline: { models: [public], n: 20, algorithms: [{ name: lookahead, max_rounds: [[1, 2]] }] }
  noise: { models: [{ name: public, sigma: [[0.1, 0.5]] }], n: 20, algorithms: [lookahead] }
  waves:
    models: [public]
    n: 20
    algorithms:
      - { name: one-shot, slots: [[2, 16]] }
      - { name: lookahead, max_rounds: 3, slots: [[1, 8]] }
