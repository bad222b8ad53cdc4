"""From whatever a method returns to checked arrays, from which every score can be computed."""

from collections.abc import Container
from typing import Any

import numpy as np

from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.errors import InputError


def arrays_of(answer: Any, task: Task, takes: Container[str] = ()) -> dict[str, np.ndarray]:
    """`answer` is labels, or an object with `labels` and maybe `confidence` and `score_pairs`.

    One that only ranks pairs has `labels = None`. `takes` has the method's parameters.
    """
    n, arrays = task.fitted.n, {}
    labels, ranks_pairs = getattr(answer, "labels", answer), hasattr(answer, "score_pairs")
    if "waves" in takes and (waves := task.on_request.get("waves")):
        arrays = _of_waves(answer, labels, waves.present.shape)
        labels = arrays["labels_by_wave"][-1] if np.ndim(labels) == 2 else labels
    if labels is not None or not ranks_pairs:
        arrays["labels"] = checked_labels(labels, n)
    if getattr(answer, "confidence", None) is not None:
        arrays["confidence"] = checked_numbers(answer.confidence, n, "confidence", "nodes")
    if task.dataset.complexes is not None and len(getattr(answer, "levels", ())):
        arrays["levels"] = np.array([checked_labels(level, n) for level in answer.levels])
    if ranks_pairs:
        samples = {} if task.matrix else {"ranking": task.pairs[1]}
        if task.cell.holdout:
            samples["holdout_ranking"] = task.held_out_pairs()
        for name, sample in samples.items():
            m = len(sample.pairs)
            scores = checked_numbers(
                answer.score_pairs(sample.pairs) if m else [], m, "score_pairs", "pairs"
            )
            if not np.isfinite(scores).all():
                raise InputError("score_pairs must give finite numbers")
            arrays[name] = sample.ranking(scores)
            if name == "holdout_ranking":
                arrays["error_holdout"] = np.array(sample.error(scores))
    if "answers" in takes and task.cell.holdout and hasattr(answer, "same_probability"):
        pairs = task.held_out_pairs().pairs
        chances = checked_numbers(
            answer.same_probability(pairs), len(pairs), "same_probability", "pairs"
        )
        if not ((chances >= 0) & (chances <= 1)).all():
            raise InputError("same_probability must give numbers from 0 to 1")
        arrays["same_probability"] = chances
    return arrays


def _of_waves(answer: Any, labels: Any, shape: tuple[int, int]) -> dict[str, np.ndarray]:
    """From a row of labels for each wave, or from `by_wave()` and `moves()`, all by position."""
    arrays = {}
    if hasattr(answer, "by_wave"):
        labels = answer.by_wave().pivot(index="wave", columns="node", values="community")
    if np.ndim(labels) == 2:
        if len(labels) != shape[0]:
            raise InputError(f"there are {shape[0]} waves, and {len(labels)} rows of labels")
        arrays["labels_by_wave"] = np.array([checked_labels(x, shape[1]) for x in np.array(labels)])
    if hasattr(answer, "moves"):
        moves = answer.moves()
        arrays["moves"] = places = moves[["node", "wave"]].to_numpy(np.int64)
        arrays["moves_confidence"] = moves["confidence"].to_numpy(float)
        if ((places < 0) | (places >= shape[::-1])).any():
            raise InputError("moves() must give nodes and waves by their positions")
    return arrays


def checked_labels(labels: Any, n: int) -> np.ndarray:
    labels = np.asarray(labels)
    if labels.shape != (n,) or labels.dtype.kind not in "iub":
        raise InputError(
            f"a method must return one integer label for each of the {n} nodes, "
            f"got {labels.dtype} values of shape {labels.shape}"
        )
    return labels if labels.dtype == np.uint64 else labels.astype(np.int64)


def checked_numbers(values: Any, count: int, name: str, things: str) -> np.ndarray:
    values = np.asarray(values)
    if values.shape != (count,) or values.dtype.kind not in "iubf":
        raise InputError(
            f"{name} must give one number for each of the {count} {things}, "
            f"got {values.dtype} values of shape {values.shape}"
        )
    return values.astype(float)
