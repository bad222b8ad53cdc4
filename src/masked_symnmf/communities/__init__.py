"""From an observed network to communities."""
