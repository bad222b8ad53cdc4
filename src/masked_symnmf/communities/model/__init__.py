"""Likelihoods, as gains for the search."""
