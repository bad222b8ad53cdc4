"""A strategy asks about pairs in rounds, and the dataset's recorded answers are replayed."""

from typing import Any

HIGHEST_RATE = 0


def fit(*arguments: Any) -> Any:
    """Imported here so that planning does not wait for it, and the design's fingerprint has it."""
    from masked_symnmf.benchmark.fitting.rounds import ask_in_rounds

    return ask_in_rounds(*arguments)
