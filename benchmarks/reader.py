"""Reading ten million edges, against plain `pandas.read_csv` on the same file.

Ours goes all the way to a symmetric sparse matrix with sorted names and repeats merged.
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from masked_symnmf.io.read import read_network

CASES = {  # the pattern of an id, and whether there are weights
    "integer ids": ("{}", False),
    "text ids": ("user_{}", False),
    "integer ids and weights": ("{}", True),
}
ROUNDS = 3


def write_edges(path: Path, edges: int, pattern: str, weighted: bool) -> None:
    generator = np.random.default_rng(0)
    ids = [pattern.format(node) for node in range(edges // 10)] + [pattern.format("007")]
    cells = np.array(ids, dtype=object)[generator.integers(len(ids), size=(2, edges))].tolist()
    if weighted:
        cells.append(list(map(str, generator.uniform(0.1, 10, edges).round(4).tolist())))
    with path.open("w") as file:
        print(",".join(["source", "target", "weight"][: len(cells)]), file=file)
        print("\n".join(map(",".join, zip(*cells, strict=True))), file=file)


def seconds(read: Callable[[Path], object], path: Path) -> float:
    start = time.process_time()
    read(path)
    return time.process_time() - start


def measure(edges: int = 10_000_000) -> list[tuple[str, float, str]]:
    """For each kind of file: what was measured, our CPU time over pandas', and the target."""
    figures = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for case, (pattern, weighted) in CASES.items():
            write_edges(path, edges, pattern, weighted)
            rounds = [
                (seconds(read_network, path), seconds(pd.read_csv, path)) for _ in range(ROUNDS)
            ]
            ours, theirs = np.min(rounds, axis=0)
            what = f"reading {edges:,} edges with {case}, against pandas.read_csv"
            figures.append((what, float(ours / theirs), "at most 6"))
    return figures


if __name__ == "__main__":
    for what, figure, target in measure():
        print(f"{what}: {figure:.2f} ({target})")
