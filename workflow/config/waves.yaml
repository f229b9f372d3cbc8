# What does a second or third wave buy? config.yaml includes this file. Each scheduler is swept over
# its settings, and each number of waves is judged by its efficient plans (../science/waves.py).
experiments:
  waves:
    models: [public]
    n: 400
    trials: 30
    full_information: true
    algorithms:
      - { name: one-shot, slots: [[2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 47]] }
      - { name: lookahead, max_rounds: 1, slots: [[3, 6, 12, 24]] }
      - name: lookahead
        max_rounds: [[2, 3], [4, 5]]
        slots: [[1, 2, 4, 8]]
        optimism: [[0, 0.1, 0.2]]
      - { name: lookahead, max_rounds: [[2, 3]], slots: 14, optimism: 0.1 }
      - { name: lookahead, last_wave: [[3, 4]], slots: [[1, 2, 4, 8, 14]], optimism: [[0, 0.1]] }
      - { name: lookahead, optimism: [[0, 0.1, 0.2]] }
  # The same markets. It shows how much of each side's value comes from proposing.
  waves_positions_propose:
    models: [public]
    n: 400
    trials: 30
    algorithms:
      - { name: one-shot, proposing: positions, slots: [[2, 3, 4, 6, 8, 12, 16, 24, 32]] }
      - name: lookahead
        proposing: positions
        last_wave: 3
        slots: [[2, 4, 8]]
        optimism: [[0, 0.1]]
  waves_residency:
    models: [residency]
    n: 2150
    m: 295
    trials: 5
    algorithms:
      - { name: one-shot, slots: [[2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 30]] }
      # Of the unequal caps that we tried, the only one that beats equal caps.
      - { name: one-shot, slots: 17, position_slots: 16 }
      - { name: invitations, slots: [[3, 6, 9, 12, 20]], position_slots: [[16, 24, 32]] }
      - { name: signals, slots: [[12, 26, 33, 44]], position_slots: [[3, 6, 12, 24]] }
      - { name: lookahead, max_rounds: 1, slots: [[4, 8, 16]] }
      - name: lookahead
        max_rounds: [[2, 3, 4, 5]]
        slots: [[1, 2, 4, 8]]
        optimism: [[0, 0.1]]
      - { name: lookahead, max_rounds: [[2, 3]], slots: 14, optimism: 0.1 }
      - { name: lookahead, optimism: [[0, 0.1, 0.2]] }
