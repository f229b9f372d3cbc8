"""What we hold the runs against: claims, lemmas and predictions. `study` has the plumbing."""
