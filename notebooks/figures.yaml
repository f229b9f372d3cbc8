# Each notebook's figures, in the report's order. A notebook runs if the grid has any of its
# experiments. `paper` marks those of `./reproduce paper`, and `exhibits` those that read
# data/exhibits.json. A notebook's figures all show the same experiments, so that a change to one
# experiment redraws no other's figure.
equivalent:
  section: &paper The paper's figures
  paper: true
  figures:
    paper_equivalent:
      experiments: [equivalent]
      caption: >-
        Interviews per applicant under sequential, with m = n and every prior equal. Rings are exact
        means, by enumeration. The pale line is our prediction for large markets.
ordered:
  section: *paper
  paper: true
  figures:
    paper_distributions:
      experiments: [ordered]
      caption: >-
        A position's distribution of values for each of three applicants in the ordered model, as
        the paper defines it.
    paper_ordered:
      experiments: [ordered]
      caption: Interviews per applicant under sequential on the ordered model, with m = n.
parallel:
  section: *paper
  paper: true
  figures:
    paper_parallel:
      experiments: [parallel]
      caption: >-
        Rounds of the fully parallel algorithm, in our reading of it, on uniform markets with m = n.
        The paper's kind of fit, dashed, is tilted by markets so small that they run out of pairs.
    conjecture:
      experiments: [parallel]
      caption: >-
        The same rounds less log₂ n, from n = 100, with three laws fitted by weighted least squares.
        χ² sums the squared misses, in standard errors.

excess:
  section: &theorems Its theorems
  figures:
    excess:
      experiments: [excess]
      caption: >-
        Interviews beyond 2n on uniform markets, estimated as 2(L − n) from the L interviews that
        pleased the applicant. The paper's bound is O(log³ n). The two schedulers are drawn a little
        apart. m = 2n is left out, as it would lie on the lowest line.
    busiest:
      experiments: [excess]
      caption: The interviews of the busiest applicant or position, on uniform markets with m = n.
rounds:
  section: *theorems
  figures:
    hybrid_rounds:
      experiments: [excess]
      caption: >-
        The hybrid's rounds on uniform markets. The paper's bound for m = n is O(log³ n). Our
        prediction is heuristic on the left and proved on the right.
unbalanced:
  section: *theorems
  figures:
    unbalanced:
      experiments: [swap, one_sided]
      caption: >-
        Interviews per position under sequential. Left: uniform markets with more applicants than
        positions. Right: markets in which only the positions have equal priors.
lower_bound:
  section: *theorems
  exhibits: true
  figures:
    lower_bound:
      experiments: [lower_bound]
      caption: >-
        Left: how often a run stopped at 2n − 2 interviews, then matched by DA, is unstable. Right:
        the proof's bad realization, in which every value is below its prior, under parallel.

example:
  section: &decoupling Interviews first, matching later
  exhibits: true
  figures:
    example:
      caption: >-
        The paper's 5×5 example. On the right, each cell has the applicant's interim value above the
        position's.
decoupling:
  section: *decoupling
  figures:
    decoupling:
      experiments: [decoupling]
      caption: >-
        The share of uniform markets in which some applicant does not like her match, so that all
        remaining pairs must meet. hybrid is drawn only where it differs from sequential.
tied_values:
  section: *decoupling
  exhibits: true
  figures:
    tied_decoupling:
      experiments: [decoupling_ties]
      caption: >-
        Left: two-point markets in which every applicant likes her match. The repair breaks the
        separate DA's ties toward the scheduler's matching. Right: a1–p2, a2–p1 is stable, but DA
        seats a1 at p1. Each cell has the applicant's interim value above the position's.

liking:
  section: &extensions Its extensions
  figures:
    chance_of_liking:
      experiments: [liking, reserve]
      caption: >-
        Markets in which an interview pleases with chance ρ, with m = n. A fallback holds all n·m
        interviews. The rescaled k is drawn only at sizes where it leaves a parallel phase.
tie_break:
  section: *extensions
  figures:
    tie_break:
      experiments: [relaxed]
      caption: Interviews beyond 2n under the paper's main tie-break and its relaxed one.
heterogeneous:
  section: *extensions
  figures:
    heterogeneous:
      experiments: [heterogeneous]
      caption: >-
        Interviews beyond 2n when the priors are equal but each pair has its own distribution, with
        m = n.
ordered_continuous:
  section: *extensions
  figures:
    ordered_continuous:
      experiments: [ordered_continuous]
      caption: The ordered model with each of its two points widened to a short interval.
tight_phi:
  section: *extensions
  figures:
    tight_phi:
      experiments: [tight, tight_one_side]
      caption: >-
        Markets in which a value is above the band of priors with chance exactly ½ − φ. Left: both
        sides are almost indifferent, with m = n. Right: only the positions are, and applicants
        outnumber them.
almost_equivalent:
  section: *extensions
  figures:
    almost_equivalent:
      experiments: [almost_equivalent, almost_equivalent_roomy]
      caption: >-
        Priors drawn from ½ ± ε, with m = n or with ⌈10 log₂ n⌉ spare positions. The bounds are for
        φ = 2ε, but ties go to the highest prior, which makes the effective φ nearly 0.
