"""`select`: choosing among a method's settings by a score that sees no labels."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from masked_symnmf.benchmark.cell import Cell

# The sign makes the best setting the highest.
CRITERIA = {"auc_holdout": 1, "error_holdout": -1, "modularity": 1}
USUAL_HOLDOUT = 0.1
NO_SETTINGS = ("attributes", "known_labels", "curves")  # what a fit is given, or what it keeps


class Choice(NamedTuple):
    """Among the settings of one method on one network, under one mask and seed."""

    experiment: str
    criterion: str
    holdout: float
    settings: list[Cell]  # each fitted to all the observed pairs

    @property
    def trials(self) -> list[Cell]:
        """For each setting, the fit that is scored. A lone setting needs none."""
        if len(self.settings) == 1:
            return []
        return [replace(cell, holdout=self.holdout) for cell in self.settings]

    def best(self, results: Mapping[str, Mapping[str, Any]]) -> Cell | None:
        """The first of the best, or None if no trial has a score. `results` has columns by cell."""
        if not self.trials:
            return self.settings[0]
        scores = [results[trial.id].get(self.criterion) for trial in self.trials]
        if not (scored := [score for score in scores if score is not None]):
            return None
        return self.settings[scores.index(max(scored, key=lambda s: CRITERIA[self.criterion] * s))]


def choices_among(cells: Iterable[tuple[str, str, float, Cell]]) -> list[Choice]:
    """Each cell comes with its experiment's name, criterion and holdout."""
    rivals: dict[tuple[str, str, float, str], dict[str, Cell]] = {}
    for experiment, criterion, holdout, cell in cells:
        rivals.setdefault((experiment, criterion, holdout, _case(cell).id), {})[cell.id] = cell
    return [Choice(*key[:3], list(settings.values())) for key, settings in rivals.items()]


def _case(cell: Cell) -> Cell:
    """Without its settings. A number of communities is one; `known` and `auto` are not."""
    params = {name: value for name, value in cell.params.items() if name in NO_SETTINGS}
    return replace(cell, params=params, count=0 if isinstance(cell.count, int) else cell.count)
