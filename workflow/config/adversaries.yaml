# Attempts to defeat sampling, which docs/theory/open-questions.md reports. Run it by hand:
#   ./reproduce --configfile workflow/config/adversaries.yaml
seed: 0
trials: "10 if n <= 400 else 4"

experiments:
  sampling_reordered:
    models: [{ name: reordered, orders: [worst-first, random, cyclic, shuffled] }]
    n: &sizes [[100, 400, 1600]]
    algorithms: &rivals [sampling, lookahead]
    plot: &plot { y: [interviews_per_applicant, rounds] }
  sampling_rare:
    models:
      - name: ../science/adversaries.py:rare_dislikes
        orders: [[shuffled, opposed]]
        rate: [[0.02, 0.2]]
      - { name: "../science/adversaries.py:rare_dislikes", orders: opposed, rate: 0.5 }
    n: *sizes
    algorithms: *rivals
    plot: *plot
  sampling_mild:
    models:
      - name: ../science/adversaries.py:mild_dislikes
        orders: [[shuffled, opposed]]
        places: [[2, 32]]
    n: *sizes
    algorithms: *rivals
    plot: *plot
  sampling_public:
    models: [public]
    n: *sizes
    algorithms: *rivals
    plot: *plot
  # The grid allows a model in a file no more applicants than this.
  sampling_maze:
    models: ["../science/adversaries.py:maze"]
    n: [[100, 400, 1600, 4900]]
    trials: 20
    algorithms: *rivals
    plot: *plot
