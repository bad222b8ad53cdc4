"""What people use today: one file a baseline, each with a function `cluster`.

    cluster(X, n_communities, *, mask, random_state) -> labels, or an object with `labels`

X is a sparse matrix of the observed entries, and `n_communities` a number or "auto". The object
may also have `score_pairs(pairs)` and `confidence`. `find_communities` and a user's own
`module:function` are called in the same way.
"""

import importlib
import pkgutil
from collections.abc import Callable
from typing import Any

NAMES = tuple(m.name for m in pkgutil.iter_modules(__path__) if not m.name.startswith("_"))
CHOOSES_COUNT = frozenset({"leiden", "infomap"})  # the others need to be told it


class MissingLibrary(Exception):
    """A baseline's library is not installed. The message gives the remedy."""


def load(name: str) -> Callable[..., Any]:
    """The `cluster` function of the baseline `name`."""
    try:
        return importlib.import_module(f"{__name__}.{name}").cluster
    except ModuleNotFoundError as error:
        if error.name is None or error.name.startswith("masked_symnmf"):
            raise
        raise MissingLibrary(
            f"{name} needs {error.name}, which is not installed: run `pip install {error.name}`"
        ) from error
