"""From the proposals that the judge chose to a market."""
