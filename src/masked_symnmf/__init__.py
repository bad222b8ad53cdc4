"""Community detection for networks in which some pairs were never observed.

The names in `__all__` are the public interface; the subpackages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from masked_symnmf.benchmark.results import load_results
    from masked_symnmf.communities.find import find_communities
    from masked_symnmf.factorize.estimator import MaskedSymNMF
    from masked_symnmf.network.mask import Mask

__all__ = ["Mask", "MaskedSymNMF", "find_communities", "load_results"]

# Loaded on first use, so that the command's --help does not wait for the scientific stack.
_HOMES = {
    "Mask": "network.mask",
    "MaskedSymNMF": "factorize.estimator",
    "find_communities": "communities.find",
    "load_results": "benchmark.results",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("masked-symnmf")
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
