# The parts of the report, in order. A part runs if the grid has any of its experiments.
# docs/report.md explains the keys.
example:
  notebook: 1_problem
  exhibits: true
  only_with: [equivalent]
  figures: [example]

equivalent:
  notebook: 2_interviews
  paper: true
  experiments: [equivalent]
  figures: [paper_equivalent]
excess:
  notebook: 2_interviews
  experiments: [excess]
  figures: [excess, excess_distribution, busiest]
ordered:
  notebook: 2_interviews
  paper: true
  experiments: [ordered]
  figures: [paper_distributions, paper_ordered]

lower_bound:
  notebook: 3_optimum
  exhibits: true
  experiments: [lower_bound]
  figures: [lower_bound]
optimum:
  notebook: 3_optimum
  experiments: [optimum]
  figures: [optimum]

rounds:
  notebook: 4_rounds
  experiments: [excess]
  figures: [hybrid_rounds]
parallel:
  notebook: 4_rounds
  paper: true
  experiments: [parallel]
  figures: [paper_parallel, conjecture]

decoupling:
  notebook: 5_decoupling
  experiments: [decoupling]
  figures: [decoupling]
tied_values:
  notebook: 5_decoupling
  experiments: [decoupling_ties, tie_breaks]
  figures: [tied_decoupling]

stability:
  notebook: 6_extensions
  experiments: [unequal_priors]
unbalanced:
  notebook: 6_extensions
  experiments: [swap, one_sided]
  figures: [unbalanced]
almost_equivalent:
  notebook: 6_extensions
  experiments: [almost_equivalent, almost_equivalent_roomy]
  figures: [almost_equivalent]
tight_phi:
  notebook: 6_extensions
  experiments: [tight, tight_one_side]
  figures: [tight_phi]
liking:
  notebook: 6_extensions
  experiments: [liking, reserve]
  figures: [chance_of_liking]
tie_break:
  notebook: 6_extensions
  experiments: [relaxed]
  figures: [tie_break]
heterogeneous:
  notebook: 6_extensions
  experiments: [heterogeneous]
  figures: [heterogeneous]
continuous:
  notebook: 6_extensions
  experiments: [ordered_continuous]

hard:
  notebook: 7_beyond
  experiments: [hard, hard_large, hard_large_quadratic]
  figures: [hard_instances]
waves:
  notebook: 7_beyond
  experiments: [waves, waves_residency, waves_positions_propose]
  reads: [waves.csv]
  figures: [waves]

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
