"""Scores for pairs: the expected weight of an edge, from communities and short paths."""
