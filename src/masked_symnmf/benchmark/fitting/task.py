"""What a cell's method is shown, and what is held back from it."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.cell import ASKING, Cell, Value
from masked_symnmf.benchmark.dataset import Dataset, numbered
from masked_symnmf.benchmark.designs import hide, load, uniform
from masked_symnmf.benchmark.fitting.low_rank import LowRank, low_rank
from masked_symnmf.benchmark.fitting.pairs import PairSample, sample_pairs
from masked_symnmf.benchmark.judgments import rows_of
from masked_symnmf.benchmark.method import Skipped
from masked_symnmf.errors import InputError
from masked_symnmf.network.attributes import Attributes
from masked_symnmf.network.mask import Mask, as_mask
from masked_symnmf.network.observed import observe
from masked_symnmf.network.waves import Waves

ATTRIBUTES = ("given", "shuffled")


class Task:
    """A method gets `X`, `mask`, `count`, `random_state` and `on_request`; the rest is for judging.

    None of the randomness depends on the method, so all methods meet the same masks and starts.
    Without a dataset, the cell's own low-rank matrix is generated.
    """

    def __init__(self, cell: Cell, dataset: Dataset | None, asked: Mask | None = None) -> None:
        self.cell = cell
        self.matrix: LowRank | None = None
        if dataset is None:
            size, rank, noise = (cell.values[key] for key in ("size", "rank", "noise"))
            self.matrix = low_rank(
                size, rank, noise, np.random.default_rng(cell.seed_for("matrix"))
            )
            whole, no_classes = sparse.csr_array(self.matrix.X), np.full(size, -1)
            dataset = Dataset(whole, no_classes, as_mask(None, size), numbered(size))
        change = getattr(load(cell.design), "change", None)
        self.lacks_waves = bool(change) and dataset.waves is None
        if (waves := dataset.waves) is not None:
            self.classes_by_wave = classes = np.tile(dataset.labels, (len(waves.names), 1))
            if change:
                waves, self.classes_by_wave = change(waves, classes, cell.rate, self.rng("mask"))
                dataset = dataset.with_waves(waves)
        self.dataset, whole = dataset, dataset.adjacency

        kept = hide(whole, cell.design, 0 if change else cell.rate, self.rng("mask"))
        self.observed = dataset.mask & kept
        self.fitted = self.observed if asked is None else self.observed & asked
        if cell.holdout:
            self.fitted &= (not_held := uniform.hide(whole, cell.holdout, self.rng("holdout")))
        self.X = observe(whole, self.fitted).adjacency
        self.mask = as_mask(None, dataset.mask.n) if cell.masked is False else self.fitted
        self.count = (cell.rank or dataset.known_count) if cell.count == "known" else cell.count
        self.random_state = cell.seed_for("start") % 2**31
        self.on_request: dict[str, Any] = {}  # for a method that names it, and never otherwise
        if (answers := dataset.answers) is not None:
            self.on_request["answers"] = rows_of(answers, self.fitted.observes(answers.pairs))
        if waves is not None:
            shown = [wave.within(wave.mask & kept) for wave in waves.matrices]
            shown = [wave.within(wave.mask & not_held) for wave in shown] if cell.holdout else shown
            self.on_request["waves"] = waves._replace(matrices=shown)
            if cell.masked is False:
                filled = [wave._replace(mask=self.mask) for wave in shown]
                self.on_request["waves"] = Waves.of(waves.names, filled)

    def describe(self) -> dict[str, float]:
        return {"nodes": self.fitted.n, "hidden_fraction": 1 - self.observed.observed_fraction}

    @cached_property
    def pairs(self) -> tuple[PairSample, PairSample]:
        """Those that were fitted, and those that were not but whose truth is known."""
        dataset = self.dataset
        return sample_pairs(dataset.adjacency, dataset.mask, self.fitted, self.rng("scoring"))

    def held_out_pairs(self) -> PairSample:
        """Observed pairs alone, and so fit for choosing parameters."""
        return sample_pairs(self.dataset.adjacency, self.observed, self.fitted, self.rng("fold"))[1]

    def lacks(self, name: str) -> Skipped:
        if name in ("among", "found"):
            return Skipped(f"{name} is for a strategy: give its experiment the design {ASKING}")
        return Skipped(f"{self.cell.dataset} has no {name}")

    def attributes(self, which: Value) -> Attributes:
        """The dataset's own if "given", or the same with their rows "shuffled"."""
        if (counts := self.dataset.attributes) is None:
            raise self.lacks("attributes")
        if which not in ATTRIBUTES:
            raise InputError(f"attributes must be {' or '.join(ATTRIBUTES)}, got {which!r}")
        n, numbers = self.fitted.n, self.dataset.measures
        rows = np.arange(n) if which == "given" else self.rng("shuffle").permutation(n)
        return Attributes(np.empty((n, 0)) if numbers is None else numbers[rows], counts[rows])

    def known_labels(self, share: Value) -> dict[int, int]:
        """The classes of this share of the labelled nodes, drawn at random."""
        if not isinstance(share, float) or not 0 < share < 1:
            raise InputError(f"known_labels must be a share between 0 and 1, got {share!r}")
        classes = self.dataset.labels
        nodes = self.rng("known").permutation(np.flatnonzero(classes >= 0))
        known = nodes[: math.ceil(share * len(nodes))]
        return dict(zip(known.tolist(), classes[known].tolist(), strict=True))

    def rng(self, purpose: str) -> np.random.Generator:
        cell = self.cell
        return np.random.default_rng(cell.seed_for(purpose, cell.design, cell.rate))
