"""From a config to its cells."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

from masked_symnmf.errors import InputError
from masked_symnmf.experiments.cells.cell import LOW_RANK, Cell
from masked_symnmf.experiments.pipeline import methods
from masked_symnmf.experiments.pipeline.config import Config, Experiment


def expand(config: Config) -> list[tuple[str, Cell]]:
    """Each experiment's name with each of its cells, in the config's order."""
    grids = [(e.name, axes) for e in config.experiments for axes in _grids(e)]
    size = sum(math.prod(map(_length, axes.values())) for _, axes in grids)
    if size > config.max_cells:
        raise InputError(
            f"the config has {size:,} cells, and the limit is {config.max_cells:,}: "
            "shorten its lists, or raise max_cells"
        )
    rows = (
        (name, Cell(**dict(zip(axes, values, strict=True))))
        for name, axes in grids
        for values in itertools.product(*axes.values())
    )
    return list(dict.fromkeys(rows))


def _grids(experiment: Experiment) -> Iterator[dict[str, Sequence[Any]]]:
    """One grid for each dataset and method, over only the keys that these two use."""
    seeds = experiment.seeds
    for dataset, method in itertools.product(experiment.dataset, experiment.method):
        matrix_keys = ["size", "rank", "noise"] if dataset == LOW_RANK else []
        keys = [*matrix_keys, "design", "holdout", "time_limit", *methods.keys(method)]
        yield {
            "dataset": [dataset],
            "method": [method],
            "family": [methods.family(method)],
            "count": methods.counts(method, experiment.count),
            **{key: getattr(experiment, key) for key in keys},
            "rate": experiment.rates,
            "seed": range(seeds) if isinstance(seeds, int) else seeds,
        }


def _length(axis: Sequence[Any]) -> int:
    return axis.stop if isinstance(axis, range) else len(axis)  # len() overflows on a huge range
