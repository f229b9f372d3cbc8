# Each notebook's figures. One is drawn if the grid has any of its experiments.
paper:
  section: The paper's figures
  figures:
    paper_equivalent:
      experiments: [equivalent]
      caption: >-
        Interviews per applicant under sequential, with m = n and every prior equal. Uniform values
        are on the left and two-point values on the right.
    paper_distributions:
      experiments: [ordered]
      caption: >-
        A position's distribution of values for each of three applicants in the ordered model, as
        the paper defines it. Each has two equally likely points.
    paper_ordered:
      experiments: [ordered]
      caption: Interviews per applicant under sequential on the ordered model, with m = n.
    paper_parallel:
      experiments: [parallel]
      caption: >-
        Rounds of the fully parallel algorithm, in our reading of it, on uniform markets with
        m = n. The line is the least-squares fit to the means.
example:
  section: The paper's claims in pictures
  figures:
    example:
      experiments: [equivalent]
      caption: >-
        The paper's 5×5 example. On the left, the order of sequential's interviews and its matching.
        On the right, interim values (the applicant's above the position's) and a separate DA on them.
claims:
  section: The paper's claims in pictures
  figures:
    excess:
      experiments: [excess]
      caption: >-
        Interviews beyond 2n on uniform markets. The paper's bound has no stated constant, so
        log₂³ n is drawn for scale. The intervals widen as √n.
    busiest:
      experiments: [excess]
      caption: The interviews of the busiest applicant or position, on uniform markets with m = n.
    unbalanced:
      experiments: [swap, one_sided]
      caption: >-
        Interviews per position under sequential. Left: uniform markets with twice as many
        applicants as positions. Right: markets where only the positions are indifferent.
    lower_bound:
      experiments: [lower_bound]
      caption: >-
        Left: how often a run stopped at 2n − 2 interviews, then matched by DA, is unstable. Right:
        the proof's bad realization, in which every value is below its prior, under parallel.
    hybrid_rounds:
      experiments: [excess]
      caption: >-
        The hybrid's rounds on uniform markets. With m = n its sequential phase takes most of them,
        and with ⌈10 log₂ n⌉ spare positions that phase is not needed.
    conjecture:
      experiments: [parallel]
      caption: >-
        The mean rounds of parallel, less the least-squares line in log n and in log² n. Below
        n = 20 the size of the market caps the rounds, which bends both.
    decoupling:
      experiments: [decoupling]
      caption: >-
        The share of uniform markets in which every applicant likes her match, so that the separate
        DA needs no further interview, and the share in which the procedure ends stable.
    almost_equivalent:
      experiments: [almost_equivalent, almost_equivalent_roomy]
      caption: >-
        Almost-equivalent markets at the largest size, as φ = 2ε varies. The bound 2/(1 − 2φ) is
        drawn without its O(log³ n) term.
study:
  section: Beyond the paper (ours, and measured, not proved)
  figures:
    frontier:
      experiments: [frontier]
      caption: >-
        Interviews against rounds for every scheduler, with m = n. Numbers give the slots. Hollow
        marks had unstable trials. Where hybrid falls back it lies on all-pairs.
    quality:
      experiments: [frontier]
      caption: >-
        The mean value of a match to each side, against DA with full information. The ordered model
        is left out because only the order of its values has meaning.
    growth:
      experiments: [growth, growth_tables]
      caption: Interviews per applicant and rounds as the market grows, with m = n and one slot.
    deadline:
      experiments: [deadline]
      caption: >-
        lookahead stopped after 1 to 10 rounds of one slot, against one-shot with 1 to 10
        interviews each. Numbers give the deadline. A few unmatched agents block with very many, so
        the share who block falls much more slowly than the number of pairs.
    sensitivity:
      experiments: [noise, imbalance, order]
      caption: >-
        The public model as the noise σ, the number of positions and the order of the agents vary.
