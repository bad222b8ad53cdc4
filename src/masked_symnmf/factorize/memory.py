"""Refusing a fit that cannot fit in memory, before anything large is allocated."""

from pathlib import Path

import numpy as np
import psutil
from joblib import effective_n_jobs
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.factorize.settings import Settings
from masked_symnmf.network.forms import size_of_large_blocks
from masked_symnmf.network.mask import Mask

_CGROUP = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


class TooLargeError(InputError, MemoryError):
    """The problem needs more memory than this process can have."""


def needed_bytes(
    n: int, stored: int, mask: Mask | None, rank: int, itemsize: int, penalised: bool, threads: int
) -> int:
    """A fit's peak, roughly. `stored` is the number of nonzero entries of X."""
    factors = (11 if penalised else 6) * n * rank * itemsize
    squares = (2 * threads + 3) * rank**2 * 8
    blocks, listed = (0, 0) if mask is None else size_of_large_blocks(mask, rank)
    of_mask = blocks * rank**2 * 8 + listed * (10 + itemsize)
    return factors + squares + of_mask + stored * 3 * (4 + itemsize) + 100 * n


def available_bytes() -> int:
    """Free memory, within the limit of the container or cluster job if there is one."""
    available = int(psutil.virtual_memory().available)
    try:
        group = Path(_MEMBERSHIP.read_text().rpartition("::/")[2].strip())
        files = [_CGROUP / folder / "memory.max" for folder in (group, *group.parents)]
        limits = [file.read_text().strip() for file in files if file.exists()]
    except OSError:
        return available
    return min([available, *(int(limit) for limit in limits if limit.isdigit())])


def require_memory(X: sparse.sparray, mask: Mask | None, rank: int, settings: Settings) -> None:
    n, itemsize = X.shape[0], 4 if X.dtype == np.float32 else 8
    threads = effective_n_jobs(settings.n_jobs)
    needed = needed_bytes(n, X.nnz, mask, rank, itemsize, settings.penalised, threads)
    available = available_bytes()
    if needed > available:
        raise TooLargeError(
            f"{n:,} nodes at rank {rank:,} need about {needed / 1e9:,.1f} GB of memory, and "
            f"{available / 1e9:,.1f} GB is available: lower n_components, or pass X as float32"
        )
