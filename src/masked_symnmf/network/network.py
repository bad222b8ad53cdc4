"""All that a fit is given."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from masked_symnmf.network.answers import Answers
from masked_symnmf.network.attributes import Attributes
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.waves import Waves


@dataclass(frozen=True, eq=False)
class Network:
    matrix: MaskedMatrix
    names: Sequence[Any]  # a range, where the nodes have none but their positions
    attributes: Attributes | None = None
    known: Mapping[int, Any] = field(default_factory=dict)  # the user's label of some positions
    answers: Answers | None = None  # if the network is of judgments; `matrix` then sums them up
    waves: Waves | None = None  # `matrix` then pools them

    @property
    def n(self) -> int:
        return self.matrix.n

    @property
    def own_names(self) -> list[Any] | None:
        return None if isinstance(self.names, range) else list(self.names)

    def thinned(self, share: float, rng: np.random.Generator) -> "Network":
        """With each edge, or each answer, left out by this chance."""
        if self.waves is not None:
            thinned = [matrix.thinned(share, rng) for matrix in self.waves.matrices]
            waves = self.waves._replace(matrices=thinned)
            return replace(self, matrix=waves.pooled()._replace(mask=self.matrix.mask), waves=waves)
        if self.answers is None:
            return replace(self, matrix=self.matrix.thinned(share, rng))
        answers = self.answers.thinned(share, rng)
        return replace(self, matrix=answers.matrix(self.n), answers=answers)

    def known_numbers(self) -> np.ndarray:
        """Each node's known label as a number from 0, the commonest first, or -1."""
        counts = Counter(self.known[node] for node in sorted(self.known))
        number = {label: at for at, (label, _) in enumerate(counts.most_common())}
        labels = np.full(self.n, -1)
        labels[list(self.known)] = [number[label] for label in self.known.values()]
        return labels
