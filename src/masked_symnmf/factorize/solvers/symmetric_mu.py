"""Damped multiplicative updates for the symmetric models, X ~ U U^T."""

from dataclasses import dataclass

import numpy as np

from masked_symnmf.factorize.multiplicative import multiply
from masked_symnmf.factorize.problem import Point, Problem


@dataclass
class Solver:
    problem: Problem
    extrapolates = True
    multiplicative = True

    def step(self, U: np.ndarray, V: np.ndarray) -> Point:
        multiply(self.problem, "U", U, U.copy())  # every row must see the old U
        return self.problem.point(U, U)
