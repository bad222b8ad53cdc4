"""What a short script pays once the kernels are in the disk cache."""

import subprocess
import sys
from collections.abc import Iterator

import numpy as np
from timing import Figure, seconds

IMPORTS = "import numba, scipy.sparse, sklearn.base"
FIT = """
import numpy as np
from masked_symnmf import Mask, MaskedSymNMF
group = np.arange(100) % 4
MaskedSymNMF(4).fit(group[:, None] == group, mask=Mask.surveyed(100, range(60)))
"""


def measure() -> Iterator[Figure]:
    def run(program: str) -> float:
        return seconds(lambda: subprocess.run([sys.executable, "-c", program], check=True))

    run(FIT)
    extra = float(np.median([run(FIT) - run(IMPORTS) for _ in range(5)]))
    what = "A second process fits 100 nodes: seconds beyond importing scikit-learn, SciPy and Numba"
    yield what, extra, "at most 1"
