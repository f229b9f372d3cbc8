"""How a rule's script is run, shown and known to be up to date."""
