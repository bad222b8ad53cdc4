"""From a config to its cells."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

from masked_symnmf.benchmark.cell import LOW_RANK, Cell
from masked_symnmf.benchmark.method import Method
from masked_symnmf.benchmark.planning.config import Config, Experiment
from masked_symnmf.benchmark.planning.selection import Choice, choices_among
from masked_symnmf.errors import InputError

Axes = dict[str, Sequence[Any]]


def expand(config: Config) -> list[tuple[str, Cell]]:
    """Each experiment's name with each of its cells, in the config's order. Those that `select`
    adds come last."""
    cells = [(experiment.name, cell) for experiment, cell in _listed(config)]
    cells += [(choice.experiment, cell) for choice in choices(config) for cell in choice.trials]
    distinct = list({(name, cell.id): (name, cell) for name, cell in cells}.values())
    _check_size(len(distinct), config)
    return distinct


def choices(config: Config) -> list[Choice]:
    if not any(experiment.select for experiment in config.experiments):
        return []
    return choices_among(
        (experiment.name, experiment.select, experiment.trial_holdout, cell)
        for experiment, cell in _listed(config)
        if experiment.select
    )


def _listed(config: Config) -> Iterator[tuple[Experiment, Cell]]:
    grids = [
        (experiment, _axes(experiment, dataset, config.method(method)))
        for experiment in config.experiments
        for dataset, method in itertools.product(experiment.dataset, experiment.method)
    ]
    _check_size(sum(math.prod(map(_length, axes.values())) for _, axes in grids), config)
    return ((experiment, cell) for experiment, axes in grids for cell in _cells(axes))


def _check_size(size: int, config: Config) -> None:
    if size > config.max_cells:
        raise InputError(
            f"the config has {size:,} cells, and the limit is {config.max_cells:,}: "
            "shorten its lists, or raise max_cells"
        )


def _axes(experiment: Experiment, dataset: str, method: Method) -> Axes:
    """Over only the keys that this dataset and method use."""
    seeds, matrix_keys = experiment.seeds, ["size", "rank", "noise"] if dataset == LOW_RANK else []
    return {
        "dataset": [dataset],
        "method": [method.name],
        "family": [method.family],
        "count": experiment.counts(method),
        **{k: getattr(experiment, k) for k in (*matrix_keys, "design")},
        "holdout": [0.0] if experiment.select else experiment.holdout,
        "time_limit": experiment.time_limit,
        **experiment.axes_for(method),
        "rate": experiment.rates,
        "seed": range(seeds) if isinstance(seeds, int) else seeds,
    }


def _cells(axes: Axes) -> Iterator[Cell]:
    for combination in itertools.product(*axes.values()):
        values = dict(zip(axes, combination, strict=True))
        if values["family"] == "symnmf":  # None stands for the estimator's default
            values = {key: value for key, value in values.items() if value is not None}
        yield Cell.from_values(values)


def _length(axis: Sequence[Any]) -> int:
    return axis.stop if isinstance(axis, range) else len(axis)  # len() overflows on a huge range
