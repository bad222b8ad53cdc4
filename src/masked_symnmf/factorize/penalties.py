"""The paper's three penalties. Each acts on one factor, U or V; a symmetric model has only U."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np
from scipy import sparse

from masked_symnmf.network.observed import MaskedMatrix


class Penalty(Protocol):
    factor: ClassVar[str]
    degree: ClassVar[int]  # as a polynomial in the factor; above 1 it ties rows together

    def value(self, F: np.ndarray) -> float: ...

    def parts(self, F: np.ndarray) -> tuple[np.ndarray | float, np.ndarray | float]:
        """The gradient as `rising - falling`, both nonnegative."""

    def curvature(self, F: np.ndarray) -> np.ndarray | float:
        """For each row, a number that bounds the Hessian at F from above."""


def inner(a: np.ndarray, b: np.ndarray) -> float:
    return float(np.einsum("ij,ij->", a, b, dtype=np.float64))


@dataclass
class Smoothness:
    """`alpha/2 Tr(V^T (D - W) V)`, for a symmetric W without loops."""

    factor: ClassVar[str] = "V"
    degree: ClassVar[int] = 2
    alpha: float
    edges: sparse.csr_array

    def __post_init__(self) -> None:
        self.degrees = self.edges.sum(axis=1)

    def value(self, F: np.ndarray) -> float:
        rising, falling = self.parts(F)
        return inner(F, rising - falling) / 2

    def parts(self, F: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.alpha * self.degrees[:, None] * F, self.alpha * (self.edges @ F)

    def curvature(self, F: np.ndarray) -> np.ndarray:
        return 2 * self.alpha * self.degrees


@dataclass
class Sparsity:
    """`beta ‖U‖_1`, which is linear where U is nonnegative."""

    factor: ClassVar[str] = "U"
    degree: ClassVar[int] = 1
    beta: float

    def value(self, F: np.ndarray) -> float:
        return self.beta * float(F.sum(dtype=np.float64))

    def parts(self, F: np.ndarray) -> tuple[float, float]:
        return self.beta, 0.0

    def curvature(self, F: np.ndarray) -> float:
        return 0.0


@dataclass
class Orthogonality:
    """`gamma/4 ‖U^T U - I‖^2`."""

    factor: ClassVar[str] = "U"
    degree: ClassVar[int] = 4
    gamma: float

    def value(self, F: np.ndarray) -> float:
        excess = _gram(F) - np.eye(F.shape[1])
        return self.gamma / 4 * inner(excess, excess)

    def parts(self, F: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return F @ (self.gamma * _gram(F)).astype(F.dtype), self.gamma * F

    def curvature(self, F: np.ndarray) -> float:
        # The Hessian is at most gamma (3 ‖F‖_2^2 - 1), and a row sum of F^T F bounds that norm.
        return self.gamma * max(3 * float(_gram(F).sum(axis=1).max()) - 1, 1)


def _gram(F: np.ndarray) -> np.ndarray:
    exact = F.astype(np.float64, copy=False)
    return exact.T @ exact


def make_penalties(
    network: MaskedMatrix,
    alpha: float,
    beta: float,
    gamma: float,
    similarity: sparse.csr_array | None = None,
) -> list[Penalty]:
    penalties: list[Penalty] = []
    if alpha:
        ties = network.without_loops() if similarity is None else similarity
        penalties.append(Smoothness(alpha, ties.astype(network.adjacency.dtype, copy=False)))
    if beta:
        penalties.append(Sparsity(beta))
    if gamma:
        penalties.append(Orthogonality(gamma))
    return penalties


def total_parts(penalties: list[Penalty], F: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The summed `parts`, shaped like F; with no penalty, arrays of no rows."""
    rising, falling = np.zeros((2, len(F) if penalties else 0, F.shape[1]), F.dtype)
    for penalty in penalties:
        up, down = penalty.parts(F)
        rising += up
        falling += down
    return rising, falling


def total_gradient(penalties: list[Penalty], F: np.ndarray) -> np.ndarray:
    return np.subtract(*total_parts(penalties, F))
