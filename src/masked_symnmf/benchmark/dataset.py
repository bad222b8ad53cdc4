"""A network with known classes, as plain arrays: a fit does not depend on how it was read."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.network.answers import Answers
from masked_symnmf.network.forms import from_arrays, to_arrays
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.waves import Waves

_CSR_PARTS = ("data", "indices", "indptr")
_OPTIONAL = ("attributes", "complexes")  # of the matrices


class Dataset(NamedTuple):
    adjacency: sparse.csr_array
    labels: np.ndarray  # each node's class from 0, or -1 where it has none
    mask: Mask  # the pairs that the data itself knows
    names: np.ndarray  # of the nodes, as text
    minor_classes: int = 0  # too small to count towards a given number of communities
    attributes: sparse.csr_array | None = None  # counts, with a row for each node
    answers: Answers | None = None  # if they are judgments; `adjacency` then holds their means
    measures: np.ndarray | None = None  # attributes that are numbers, with NaN for a gap
    complexes: sparse.csr_array | None = None  # known groups that overlap: a row for each node
    waves: Waves | None = None  # named by their positions; `adjacency` and `mask` then pool them

    @property
    def n_classes(self) -> int:
        return len(np.unique(self.labels[self.labels >= 0]))

    @property
    def known_count(self) -> int:
        return self.n_classes - self.minor_classes

    def with_waves(self, waves: Waves) -> "Dataset":
        adjacency, mask = waves.pooled()
        waves = waves._replace(names=list(range(len(waves.names))))
        return self._replace(adjacency=adjacency, mask=mask, waves=waves)

    def checksum(self) -> str:
        """Of all that can change a fit or a score, which the names cannot."""
        content = hashlib.sha256()
        for name, array in self._arrays().items():
            content.update(f"{name}{array.dtype}{array.shape}".encode() + array.tobytes())
        return content.hexdigest()

    def save(self, path: Path) -> None:
        np.savez(path, allow_pickle=False, names=self.names, **self._arrays())

    @classmethod
    def load(cls, path: Path) -> "Dataset":
        with np.load(path, allow_pickle=False) as file:
            arrays = dict(file)
            n = len(arrays["labels"])
            adjacency, mask = _network(n, arrays)
            minor = int(arrays["minor_classes"])
            attributes, complexes = (_matrix(arrays, name) for name in _OPTIONAL)
            answers = None
            if "answers_pairs" in arrays:
                columns = {name: arrays[f"answers_{name}"] for name in Answers._fields}
                answers = Answers(**columns | {"judges": columns["judges"].tolist()})
            labels, names = arrays["labels"], arrays["names"]
            waves, measures = None, arrays.get("measures")
            if "present" in arrays:
                numbers = list(range(len(present := arrays["present"])))
                waves = Waves(
                    numbers, [_network(n, arrays, f"wave_{t}_") for t in numbers], present
                )
            optional = attributes, answers, measures, complexes, waves
            return cls(adjacency, labels, mask, names, minor, *optional)

    def _arrays(self) -> dict[str, np.ndarray]:
        arrays = {"labels": self.labels, "minor_classes": np.array(self.minor_classes)}
        arrays |= to_arrays(self.mask)
        matrices = {"adjacency": self.adjacency}
        for name in _OPTIONAL:
            if (matrix := getattr(self, name)) is not None:
                matrices[name], arrays[f"{name}_shape"] = matrix, np.array(matrix.shape)
        if self.measures is not None:
            arrays["measures"] = self.measures
        if self.answers is not None:
            named = self.answers._replace(judges=list(map(str, self.answers.judges)))
            arrays |= {f"answers_{name}": np.array(part) for name, part in named._asdict().items()}
        if self.waves is not None:
            arrays["present"] = self.waves.present
            for at, (adjacency, mask) in enumerate(self.waves.matrices):
                matrices[f"wave_{at}_adjacency"] = adjacency
                arrays |= {f"wave_{at}_{name}": part for name, part in to_arrays(mask).items()}
        for name, matrix in matrices.items():
            arrays |= {f"{name}_{part}": getattr(matrix, part) for part in _CSR_PARTS}
        return arrays


def _matrix(arrays: Mapping[str, np.ndarray], name: str) -> sparse.csr_array | None:
    if f"{name}_shape" not in arrays:
        return None
    parts = tuple(arrays[f"{name}_{part}"] for part in _CSR_PARTS)
    return sparse.csr_array(parts, shape=arrays[f"{name}_shape"])


def _network(n: int, arrays: Mapping[str, np.ndarray], prefix: str = "") -> MaskedMatrix:
    own = {name.removeprefix(prefix): arrays[name] for name in arrays if name.startswith(prefix)}
    parts = tuple(own[f"adjacency_{part}"] for part in _CSR_PARTS)
    return MaskedMatrix(sparse.csr_array(parts, shape=(n, n)), from_arrays(n, own))


def numbered(n: int) -> np.ndarray:
    """Names for nodes that have none."""
    return np.arange(n).astype(f"U{len(str(n))}")
