# The parts of the report, in order. A part runs if the grid has any of its experiments.
# docs/report.md explains the keys.
example:
  notebook: 1_problem
  exhibits: true
  only_with: [equivalent]
  figures:
    example:
      caption: The paper's example of Appendix D.1, with the values of its Tables 1 and 2.

equivalent:
  notebook: 2_interviews
  paper: true
  experiments: [equivalent]
  figures:
    paper_equivalent:
      caption: Our version of the paper's Figure 1.
excess:
  notebook: 2_interviews
  experiments: [excess]
  figures:
    excess:
      caption: A test of the interviews in the paper's Theorems 1 and 2.
    excess_distribution:
      caption: A test of our own prediction, which sharpens the paper's Theorem 1.
    busiest:
      caption: A test of the bound on each agent's interviews in the paper's Theorems 1 and 2.
ordered:
  notebook: 2_interviews
  paper: true
  experiments: [ordered]
  figures:
    paper_distributions:
      caption: Our version of the paper's Figure 2.
    paper_ordered:
      caption: Our version of the paper's Figure 3.
price:
  notebook: 2_interviews
  experiments: [price]
  figures:
    price:
      caption: Our own measurement of what the paper's Theorem 1 leaves aside.

lower_bound:
  notebook: 3_optimum
  exhibits: true
  experiments: [lower_bound]
  figures:
    lower_bound:
      caption: A test of the proposition in the paper's Section 3.4.
optimum:
  notebook: 3_optimum
  experiments: [optimum]
  figures:
    optimum:
      caption: Our own result, between the paper's Theorem 1 and its Section 3.4.

rounds:
  notebook: 4_rounds
  experiments: [excess]
  figures:
    hybrid_rounds:
      caption: A test of the rounds in the paper's Theorem 2.
parallel:
  notebook: 4_rounds
  paper: true
  experiments: [parallel]
  figures:
    paper_parallel:
      caption: Our version of the paper's Figure 4.
    conjecture:
      caption: The runs of the paper's Figure 4, as a test of its conjecture in Appendix E.2.

decoupling:
  notebook: 5_decoupling
  experiments: [decoupling]
  figures:
    decoupling:
      caption: A test of the paper's Corollary 15.1, and of the last proposition of its Section 5.
tied_values:
  notebook: 5_decoupling
  experiments: [decoupling_ties, tie_breaks]
  figures:
    tied_decoupling:
      caption: A test of the footnote on ties in the paper's Section 2.1.

stability:
  notebook: 6_extensions
  experiments: [unequal_priors]
unbalanced:
  notebook: 6_extensions
  experiments: [swap, one_sided]
  figures:
    unbalanced:
      caption: A test of the paper's Theorem 4, and of its remark on swapping sides in Section 3.3.
almost_equivalent:
  notebook: 6_extensions
  experiments: [almost_equivalent, almost_equivalent_roomy]
  figures:
    almost_equivalent:
      caption: A test of the paper's Theorems 48 and 49.
tight_phi:
  notebook: 6_extensions
  experiments: [tight, tight_one_side]
  figures:
    tight_phi:
      caption: A test of the paper's Theorems 48 to 50.
liking:
  notebook: 6_extensions
  experiments: [liking, reserve]
  figures:
    chance_of_liking:
      caption: A test of the footnote on the chance of liking in the paper's Section 1.1.
tie_break:
  notebook: 6_extensions
  experiments: [relaxed]
  figures:
    tie_break:
      caption: A test of the remark on the tie-break in the paper's Section 3.3.
heterogeneous:
  notebook: 6_extensions
  experiments: [heterogeneous]
  figures:
    heterogeneous:
      caption: A test of the paper's Theorems 1 and 2.
continuous:
  notebook: 6_extensions
  experiments: [ordered_continuous]

hard:
  notebook: 7_beyond
  experiments:
    - hard
    - hard_sampling
    - certificate
    - trapdoor
    - trapdoor_by_likes
    - hard_large
    - hard_large_quadratic
    - hard_large_sampling
    - certificate_large
    - trapdoor_large
    - trapdoor_by_likes_large
  figures:
    hard_instances:
      caption: Our own runs, on the open questions of the paper's Section 6.
noisy:
  notebook: 7_beyond
  experiments: [noisy]
waves:
  notebook: 7_beyond
  experiments: [waves, waves_residency, waves_positions_propose]
  reads: [waves.csv]
  figures:
    waves:
      caption: Our own result, with no counterpart in the paper.

departures:
  notebook: 8_sources
  experiments: [equivalent, ordered, parallel]

# A figure that repeats paper_ordered, and so is drawn only when it is asked for.
ordered_continuous:
  notebook: experiment
  only_with: []
  experiments: [ordered_continuous]
  parameters: { experiment: ordered_continuous, name: ordered_continuous, y: [interviews_per_applicant] }
  figures: [ordered_continuous]

# The side studies of workflow/config/beyond.yaml.
frontier:
  notebook: side_studies
  experiments: [frontier, frontier_mixed, frontier_modified, frontier_swapped, quality]
  figures: [frontier, quality]
growth:
  notebook: side_studies
  experiments: [growth, growth_tables]
  reads: [growth.csv]
  figures: [growth]
deadline:
  notebook: side_studies
  experiments: [deadline]
  figures: [deadline]
sensitivity:
  notebook: side_studies
  experiments: [noise, imbalance, order]
  figures: [sensitivity]
