"""From cells and their Mapping to a market. Nothing here asks what a heading means."""
