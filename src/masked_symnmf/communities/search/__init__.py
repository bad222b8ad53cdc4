"""Moves, scales, consensus and sampling, for any model."""
