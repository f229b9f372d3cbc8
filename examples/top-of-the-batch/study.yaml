title: Top of the Batch, Table 1
output: results
headlines: false
trials: 20
experiments:
  table_1:
    models:
      - { name: "market.py:known_values", doctors: [[0.25, 0.5, 0.75]], hospitals: [[0.25, 0.75]] }
    n: 1000
    algorithms:
      - all-pairs
      - { name: one-shot, slots: 5 }
      - { name: "market.py:truncated", length: 5, slots: 5, position_slots: n }
    measures: ["market.py:shares"]
    plot: { x: doctors, y: [unmatched, first, top_3], yscale: linear }
    table: { by: [algorithm, hospitals, doctors], digits: 1 }
    labels: { all-pairs: DA, one-shot: Int-DA, truncated: Tr-DA,
              doctors: $\lambda_D$, hospitals: $\lambda_H$,
              unmatched: "% unmatched", first: "% at first-ranked", top_3: "% in top three" }
