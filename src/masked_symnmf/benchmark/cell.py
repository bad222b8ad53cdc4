"""A cell: all the values that decide one fit."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from masked_symnmf.benchmark.hashing import digest

LOW_RANK = "low-rank"
PERTURBED = "perturbed"  # the design that fits again on thinned copies
ASKING = "asking"  # the design whose methods are strategies
BUDGET = ("questions", "rounds")  # of that design, which stand among a cell's `params`

Value = bool | int | float | str | None


@dataclass(frozen=True)
class Cell:
    """A value that does not apply is None, so that equal fits are equal cells."""

    dataset: str
    design: str
    rate: float
    holdout: float
    seed: int
    method: str
    family: str  # symnmf, communities, judgments, baseline, ranking, strategy or custom
    count: int | str
    time_limit: float
    size: int | None = None
    rank: int | None = None
    noise: float | None = None
    masked: bool | None = None
    params: dict[str, Value] = field(default_factory=dict)  # the method's own

    @cached_property
    def values(self) -> dict[str, Any]:
        """As one flat mapping: the cell's columns of runs.csv, and its form in stored files."""
        common = {name: getattr(self, name) for name in COMMON}
        return {name: value for name, value in common.items() if value is not None} | self.params

    @classmethod
    def from_values(cls, values: dict[str, Any]) -> "Cell":
        params = {name: value for name, value in values.items() if name not in COMMON}
        return cls(**{name: values[name] for name in COMMON if name in values}, params=params)

    @cached_property
    def id(self) -> str:
        return digest(self.values)

    def __str__(self) -> str:
        return f"{self.method} on {self.dataset}, cell {self.id}"

    def seed_for(self, purpose: str, *values: Any) -> int:
        """A seed from the cell's dataset, its seed and `values`; never from its place in a grid."""
        return int(digest([purpose, self.dataset, self.size, self.rank, self.seed, *values]), 16)


COMMON = tuple(name for name in Cell.__dataclass_fields__ if name != "params")
