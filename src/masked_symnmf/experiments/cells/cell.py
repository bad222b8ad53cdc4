"""A cell: all the values that decide one fit."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

LOW_RANK = "low-rank"
SYMMETRIC = "symmetric-"  # before a solver's name: X ~ U U^T directly
FIND_COMMUNITIES = "find-communities"


@dataclass(frozen=True)
class Cell:
    """A value that does not apply is None, so that equal fits are equal cells."""

    dataset: str
    design: str
    rate: float
    holdout: float
    seed: int
    method: str
    family: str  # symnmf, communities, baseline or custom
    count: int | str
    time_limit: float
    size: int | None = None
    rank: int | None = None
    noise: float | None = None
    masked: bool | None = None
    informative_mask: bool | None = None
    lam: float | str | None = None
    alpha: float | None = None
    beta: float | None = None
    gamma: float | None = None
    init: str | None = None
    max_iter: int | None = None
    tol: float | None = None
    stop: str | None = None
    curves: bool | None = None

    @property
    def values(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def id(self) -> str:
        return digest(self.values)

    def seed_for(self, purpose: str, *values: Any) -> int:
        """A seed from the cell's dataset, its seed and `values`; never from its place in a grid."""
        return int(digest([purpose, self.dataset, self.size, self.rank, self.seed, *values]), 16)


def digest(value: Any) -> str:
    """A short hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]
