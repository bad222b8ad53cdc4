"""A dataset as plain arrays, so that a fit depends on its content and not on how it was read."""

from pathlib import Path

import numpy as np
from scipy import sparse

from masked_symnmf.experiments.labelled import Dataset
from masked_symnmf.network.layers import Layer
from masked_symnmf.network.mask import Mask

_CSR_PARTS = ("data", "indices", "indptr")


def save_dataset(dataset: Dataset, path: Path) -> None:
    """Equal datasets give equal bytes."""
    mask = dataset.mask
    arrays = {
        "labels": dataset.labels,
        "layer_weights": np.array([layer.weight for layer in mask.layers]),
        "layer_blocks": np.array([layer.block for layer in mask.layers]),
    }
    for name, matrix in (("adjacency", dataset.adjacency), ("exceptions", mask.exceptions)):
        arrays |= {f"{name}_{part}": getattr(matrix, part) for part in _CSR_PARTS}
    np.savez(path, allow_pickle=False, **arrays)


def load_dataset(path: Path) -> Dataset:
    with np.load(path, allow_pickle=False) as arrays:
        n = len(arrays["labels"])
        adjacency, exceptions = (
            sparse.csr_array(tuple(arrays[f"{name}_{part}"] for part in _CSR_PARTS), shape=(n, n))
            for name in ("adjacency", "exceptions")
        )
        layers = tuple(map(Layer, arrays["layer_weights"].tolist(), arrays["layer_blocks"]))
        return Dataset(adjacency, arrays["labels"], Mask(n, layers, exceptions))
