"""Choosing the rank by the error on observed pairs that the fit did not see."""

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.factorize.fitted import mean_squared_error
from masked_symnmf.factorize.settings import Settings
from masked_symnmf.factorize.solve import Factorization
from masked_symnmf.network.mask import Mask, observed_in_rows
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.seeds import generator

if TYPE_CHECKING:
    import pandas as pd

PARTS, SPLITS = 10, 6  # one pair in so many is held out, so many times
_GROWTH = 1.5
_EXACT = 1e-6  # of the error of predicting zeros: a smaller gain is the solver's tolerance


def choose_rank(
    network: MaskedMatrix,
    candidates: list[int] | None,
    settings: Settings,
    similarity: sparse.csr_array | None,
    verbose: bool,
) -> tuple[int, "pd.DataFrame"]:
    """The rank, and the evidence for it. Without `candidates`, any rank may be chosen."""
    if not isinstance(settings.init, str):
        raise InputError("an array as init fixes the rank, so n_components must be one integer")
    splits = _splits(network.mask, generator(settings.random_state or 0))
    weights = network.adjacency.data.astype(np.float64)
    trials = Trials(_EXACT * (weights @ weights) / observed_in_rows(network.mask).sum())

    def error(rank: int, kept: Mask, held_out: Mask) -> float:
        point = Factorization(network.within(kept), rank, settings, similarity).run().point
        return mean_squared_error(point.U, point.V, network.within(held_out))

    for rank in candidates or trials.worth_trying(network.n):
        trials.errors[rank] = errors = np.array([error(rank, *split) for split in splits])
        if not np.isfinite(errors).all():
            raise InputError("the held-out error overflowed: scale X and the penalties down")
        if verbose:
            print(f"rank {rank}: held-out error {errors.mean():.6g}", file=sys.stderr)
    return trials.best(), trials.table()


def _splits(mask: Mask, random: np.random.Generator) -> list[tuple[Mask, Mask]]:
    splits = [mask.split(PARTS, random) for _ in range(SPLITS)]
    if not (useful := [split for split in splits if split[1].observed_fraction]):
        raise InputError("too few pairs are observed to hold any out: give n_components a number")
    return useful


class Trials:
    """Each rank's errors. All are from the same splits, so they are compared split by split."""

    def __init__(self, unnoticed: float) -> None:
        self.errors: dict[int, np.ndarray] = {}
        self._unnoticed = unnoticed

    def best(self) -> int:
        """The smallest rank whose error is as good as the lowest."""
        return min(rank for rank in self.errors if self._excess(rank).mean() <= self._unnoticed)

    def worth_trying(self, n: int) -> Iterator[int]:
        """Up in growing steps to well past the best, and then into the gaps beside it."""
        yield (rank := 1)
        while rank < min(2 * self.best() + 2, n):
            yield (rank := min(round(_GROWTH * rank), n))
        while gaps := self._gaps_beside(self.best()):
            yield from gaps

    def table(self) -> "pd.DataFrame":
        import pandas as pd  # slow to import, and a fit at a given rank does without

        ranks = sorted(self.errors)
        return pd.DataFrame(
            {
                "rank": ranks,
                "error": [self.errors[rank].mean() for rank in ranks],
                "standard_error": [self._standard_error(rank) for rank in ranks],
                "chosen": np.equal(ranks, self.best()),
            }
        )

    def _excess(self, rank: int) -> np.ndarray:
        return self.errors[rank] - min(self.errors.values(), key=np.mean)

    def _standard_error(self, rank: int) -> float:
        excess = self._excess(rank)
        return float(excess.std() / max(len(excess) - 1, 1) ** 0.5)

    def _gaps_beside(self, rank: int) -> list[int]:
        below = max((tried for tried in self.errors if tried < rank), default=rank)
        above = min((tried for tried in self.errors if tried > rank), default=rank)
        return sorted({(below + rank) // 2, (rank + above) // 2} - self.errors.keys())
