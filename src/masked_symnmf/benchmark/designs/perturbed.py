"""Nothing is hidden, but the method is run again on thinned copies, to see which nodes stay."""

from typing import Any

HIGHEST_RATE = 0


def fit(*arguments: Any) -> Any:
    """Imported here so that planning does not wait for it, and the design's fingerprint has it."""
    from masked_symnmf.benchmark.fitting.perturbing import fit_and_perturb

    return fit_and_perturb(*arguments)
