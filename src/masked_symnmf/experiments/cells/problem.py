"""What a cell's method is shown, and how its answer is scored."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.experiments import metrics, synthetic
from masked_symnmf.experiments.cells.arrays import load_dataset
from masked_symnmf.experiments.cells.cell import Cell
from masked_symnmf.experiments.missingness import hide
from masked_symnmf.network.mask import Mask, as_mask
from masked_symnmf.network.observed import observe


class Problem(ABC):
    """A method gets `X`, `mask`, `count` and `random_state`; the rest is for scoring.

    None of the randomness depends on the method, so all methods meet the same masks and starts.
    """

    def __init__(self, cell: Cell, whole: sparse.csr_array, known: Mask, true_count: int) -> None:
        self._cell, self._whole, self._known = cell, whole, known
        self._observed = self._fitted = known & hide(
            whole, cell.design, cell.rate, self._rng("mask")
        )
        if cell.holdout:
            self._fitted &= hide(whole, "uniform", cell.holdout, self._rng("holdout"))
        self.X = observe(whole, self._fitted).adjacency
        self.mask = as_mask(None, known.n) if cell.masked is False else self._fitted
        self.count = true_count if cell.count == "known" else cell.count
        self.random_state = cell.seed_for("start") % 2**31

    def describe(self) -> dict[str, float]:
        return {"nodes": self._known.n, "hidden_fraction": 1 - self._observed.observed_fraction}

    def score(self, answer: Any) -> dict[str, float]:
        return self._score_on_truth(answer) | self._score_on_holdout(answer)

    def track(self, U: np.ndarray) -> dict[str, float]:
        """The scores that a curve follows over the iterations."""
        return {}

    @abstractmethod
    def _score_on_truth(self, answer: Any) -> dict[str, float]: ...

    def _score_on_holdout(self, answer: Any) -> dict[str, float]:
        """From observed pairs alone, and so fit for choosing parameters."""
        if not (self._cell.holdout and hasattr(answer, "score_pairs")):
            return {}
        _, fold = metrics.sample_pairs(self._whole, self._observed, self._fitted, self._rng("fold"))
        if len(fold.pairs) == 0:
            return {}
        scores = np.asarray(answer.score_pairs(fold.pairs))
        row = {"auc_holdout": metrics.score_ranking(fold, scores)["auc"]}
        if isinstance(answer, metrics.Factors):
            squares = (scores - fold.values) ** 2
            row["error_holdout"] = np.sqrt(np.average(squares, weights=fold.weights))
        return row

    def _rng(self, purpose: str) -> np.random.Generator:
        cell = self._cell
        return np.random.default_rng(cell.seed_for(purpose, cell.design, cell.rate))


class NetworkProblem(Problem):
    def __init__(self, cell: Cell, arrays: Path) -> None:
        self._dataset = dataset = load_dataset(arrays)
        super().__init__(cell, dataset.adjacency, dataset.mask, dataset.n_classes)

    def _score_on_truth(self, answer: Any) -> dict[str, float]:
        return metrics.evaluate(self._dataset, self._fitted, answer, self._rng("scoring"))


class LowRankProblem(Problem):
    def __init__(self, cell: Cell) -> None:
        size, rank, noise = (cell.values[key] for key in ("size", "rank", "noise"))
        rng = np.random.default_rng(cell.seed_for("matrix"))
        self._truth = synthetic.low_rank(size, rank, noise, rng)
        super().__init__(cell, sparse.csr_array(self._truth.X), as_mask(None, size), rank)

    def track(self, U: np.ndarray) -> dict[str, float]:
        return synthetic.recovery(self._truth.U_true, U)

    def _score_on_truth(self, answer: Any) -> dict[str, float]:
        product = answer.U @ answer.V.T
        squares = ((product + product.T) / 2 - self._truth.X) ** 2
        fitted = self._fitted.to_dense()
        parts = {"error_observed": np.triu(fitted, 1), "error_hidden": np.triu(~fitted, 1)}
        errors = {name: np.sqrt(squares[part].mean()) for name, part in parts.items() if part.any()}
        return errors | self.track(answer.U)
