# The notebooks of our own studies, in the format of ../figures.yaml. The default study has the
# experiments of `waves`, and workflow/config/beyond.yaml those of the rest.
waves:
  section: &beyond Beyond the paper (ours, and measured, not proved)
  figures:
    waves:
      experiments: [waves, waves_residency]
      caption: >-
        For each number of waves, the plans that no other beats on both interviews and match value.
        One coordinated wave is the interview match or lookahead's first wave, whichever is better.
        A line zigzags where its plans differ in optimism. Match value counts an unmatched applicant
        or an empty seat as 0.
frontier:
  section: *beyond
  figures:
    frontier:
      experiments: &frontier [frontier, frontier_mixed, frontier_modified, frontier_swapped, quality]
      caption: >-
        Interviews against the paper's rounds, in which each agent has one interview, with m = n.
        Lines join a scheduler's runs with more and more slots. Where hybrid falls back on all pairs
        it is named and not drawn.
    quality:
      experiments: *frontier
      caption: The mean value of a match to each side, against DA with every value known.
growth:
  section: *beyond
  figures:
    growth:
      experiments: [growth, growth_tables]
      caption: >-
        Interviews per applicant and rounds as the market grows, with m = n and one slot. A point
        from a single trial, as parallel's largest are, has no interval.
deadline:
  section: *beyond
  figures:
    deadline:
      experiments: [deadline]
      caption: >-
        Runs stopped after so many rounds of one interview each, against one-shot with as many
        slots. The top row has the fewest agents whose removal leaves no blocking pair.
sensitivity:
  section: *beyond
  figures:
    sensitivity:
      experiments: [noise, imbalance, order]
      caption: >-
        The public model as the noise σ, the number of positions and the order of the applicants
        vary. Interviews are for each agent on the short side.
