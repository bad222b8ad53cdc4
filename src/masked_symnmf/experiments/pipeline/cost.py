"""Rough needs of a fit, which size the jobs. No result depends on them."""

from typing import Any, NamedTuple

from masked_symnmf.experiments.cells.cell import Cell

_USUAL_ITERATIONS = 300
_SOLVER_FACTOR = {"anls": 4, "pgd": 2}
_SECONDS_PER_EDGE = {"communities": 2e-4, "baseline": 5e-5, "custom": 2e-4}
_INTERPRETER_MB = 600  # with the scientific stack and Numba's compiler


class Cost(NamedTuple):
    seconds: float
    memory_mb: float


def estimate(cell: Cell, dataset: dict[str, Any] | None) -> Cost:
    """`dataset` is the record of a prepared network, or None for a generated matrix."""
    if dataset:
        nodes, edges, rank = dataset["nodes"], dataset["edges"], dataset["classes"]
    else:
        nodes, rank = cell.values["size"], cell.values["rank"]
        edges = nodes**2 / 2
    rank = cell.count if isinstance(cell.count, int) else rank
    has_coins = cell.holdout or (
        cell.rate and cell.design not in ("surveyed", "snowball", "degree")
    )
    pairs = edges + (nodes**2 / 2 if has_coins else 0)

    if cell.family == "symnmf":
        touched = pairs if cell.masked else edges
        iteration = 2e-4 + 3e-10 * rank * (touched + 2 * nodes * rank)
        iterations = _USUAL_ITERATIONS if cell.max_iter is None else cell.max_iter
        fit = iterations * iteration * _SOLVER_FACTOR.get(cell.method, 1)
    else:
        fit = _SECONDS_PER_EDGE[cell.family] * edges * (3 if cell.count == "auto" else 1)
    return Cost(
        seconds=0.02 + 5e-7 * pairs + min(fit, cell.time_limit),
        memory_mb=_INTERPRETER_MB + (200 * pairs + 100 * nodes * rank) / 1e6,
    )
