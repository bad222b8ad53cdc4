"""Fitting one cell. An edit here refits the cells that import it."""
