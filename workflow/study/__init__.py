"""What the rules, their scripts and the notebooks import."""
