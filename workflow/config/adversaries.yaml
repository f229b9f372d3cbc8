# Attempts to defeat sampling, which docs/theory/open-questions.md reports. Run it by hand:
#   ./reproduce --configfile workflow/config/adversaries.yaml
seed: 0
trials: "8 if n <= 400 else 2"

experiments:
  sampling_rare:
    models:
      - name: ../science/adversaries.py:rare_dislikes
        orders: [[shuffled, opposed]]
        rate: [[0.02, 0.5]]
    n: &sizes [[100, 400, 1600]]
    algorithms: &rivals [sampling, lookahead]
  sampling_mild:
    models:
      - name: ../science/adversaries.py:mild_dislikes
        orders: [[shuffled, opposed]]
        places: [[2, 32]]
    n: *sizes
    algorithms: *rivals
  sampling_maze:
    models: ["../science/adversaries.py:maze"]
    n: [[100, 400, 1600, 4900]]
    trials: 20
    algorithms: *rivals
