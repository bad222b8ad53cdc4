"""Datasets, missingness designs, grids, baselines and metrics."""
