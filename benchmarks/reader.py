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

CASES = {  # the pattern of an id, and the further columns
    "integer ids": ("{}", []),
    "text ids": ("user_{}", []),
    "integer ids and weights": ("{}", ["weight"]),
    "integer ids, judges and answers in words": ("{}", ["worker", "same"]),
}
ROUNDS = 3


def write_edges(path: Path, edges: int, pattern: str, more: list[str]) -> None:
    generator = np.random.default_rng(0)
    ids = [pattern.format(node) for node in range(edges // 10)] + [pattern.format("007")]
    cells = np.array(ids, dtype=object)[generator.integers(len(ids), size=(2, edges))].tolist()
    values = {
        "weight": (np.arange(1000, 100_000) / 10_000).astype(str),
        "worker": np.char.add("w", np.arange(500).astype(str)),
        "same": np.array(["yes", "no"]),
    }
    cells += [generator.choice(values[title].astype(object), edges).tolist() for title in more]
    with path.open("w") as file:
        print(",".join(["source", "target", *more]), file=file)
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
        for case, (pattern, more) in CASES.items():
            write_edges(path, edges, pattern, more)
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
