"""What a short script pays once the kernels are in the disk cache."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from timing import Figure, least_times

EDGES = Path(__file__).parents[1] / "examples" / "edges.csv"
FIT = """
import numpy as np
from masked_symnmf import Mask, MaskedSymNMF
group = np.arange(100) % 4
MaskedSymNMF(4).fit(group[:, None] == group, mask=Mask.surveyed(100, range(60)))
"""


def python(*arguments: str) -> Callable[[], object]:
    """On one thread, and with bytecode cached as in an installation."""
    variables = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, *arguments]
    return partial(subprocess.run, command, env=variables, check=True, capture_output=True)


def measure() -> Iterator[Figure]:
    detect = python("-m", "masked_symnmf", "detect", str(EDGES))
    ours, imports = least_times(
        detect, python("-c", "import pandas, scipy.sparse, numba"), repeats=5
    )
    what = "`detect examples/edges.csv`, the whole process"
    yield f"{what}: seconds", ours, ""
    yield f"{what} / importing pandas, scipy.sparse and Numba", ours / imports, "at most 1.7"

    libraries = python("-c", "import numba, scipy.sparse, sklearn.base")
    ours, imports = least_times(python("-c", FIT), libraries)
    what = "The estimator fits 100 nodes: seconds beyond importing scikit-learn, SciPy and Numba"
    yield what, ours - imports, "at most 1"
