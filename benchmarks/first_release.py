"""The estimator against its first release, which is taken from the repository's history."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from cases import LARGE_RANK, Case, planted, table_1
from scipy import sparse
from startup import FIT
from timing import Figure, median_ratio

ROOT, RELEASE = Path(__file__).parents[1], "882daa6"

# A mask is handed over as its fields, which both versions share.
WHOLE_FIT = f"""{FIT}
import json, resource, sys, time
from scipy import sparse
from masked_symnmf.network.layers import Layer
folder, rank, threads = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
X, listed = (sparse.load_npz(f"{{folder}}/{{name}}.npz") for name in ("X", "listed"))
layers = tuple(Layer(int(row[0]), row[1:]) for row in np.load(f"{{folder}}/layers.npy"))
mask, began = Mask(X.shape[0], layers, listed), time.perf_counter()
U = MaskedSymNMF(rank, n_jobs=threads).fit(X, mask=mask).U_
cost = [time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss]
print(json.dumps([*cost, MaskedSymNMF(rank, init=U, max_iter=0).fit(X, mask=mask).objective_]))
"""


def measure() -> Iterator[Figure]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.check_output(["git", "archive", RELEASE, "src"], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        now, then = ROOT / "src", folder / "src"
        ratio = median_ratio(lambda: _first_fit(now), lambda: _first_fit(then), 5)
        yield f"The first fit after installation / {RELEASE}'s", ratio, "at most 0.6"

        def compare(case: Case, rank: int, threads: int) -> np.ndarray:
            _save(case, folder)
            fit = (WHOLE_FIT, name, str(rank), str(threads))
            return np.divide(*(json.loads(_python(source, {}, *fit)) for source in (now, then)))

        error = max(compare(table_1(seed), 42, 1)[2] for seed in range(5))
        yield f"Table 1 case: error of U U^T / {RELEASE}'s, worst of five", error, "at most 1.01"
        for hiding in ("surveyed", "unknown"):
            ratios = compare(planted(1_000_000, hiding), LARGE_RANK, 2)
            targets = {"seconds": 0.5, "peak memory": 1, "error": 1.01}
            for (what, most), ratio in zip(targets.items(), ratios, strict=True):
                yield f"1,000,000 nodes, {hiding}: {what} / {RELEASE}'s", ratio, f"at most {most}"


def _first_fit(source: Path) -> float:
    """The seconds of the fit alone, with an empty cache."""
    program = f"import time, masked_symnmf as m; m.MaskedSymNMF; t = time.time()\n{FIT}"
    with TemporaryDirectory() as cache:
        return float(
            _python(source, {"NUMBA_CACHE_DIR": cache}, f"{program}print(time.time() - t)")
        )


def _python(source: Path, settings: dict[str, str], program: str, *arguments: str) -> bytes:
    environment = os.environ | settings | {"PYTHONPATH": str(source)}
    return subprocess.check_output([sys.executable, "-c", program, *arguments], env=environment)


def _save(case: Case, folder: Path) -> None:
    sparse.save_npz(folder / "X.npz", case.X, compressed=False)
    sparse.save_npz(folder / "listed.npz", case.mask.exceptions, compressed=False)
    layers = [np.append(weight, block) for weight, block in case.mask.layers]
    np.save(folder / "layers.npy", np.array(layers, np.int32))
