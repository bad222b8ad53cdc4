"""Running one cell of a grid: code that is part of the fingerprints of fits."""
