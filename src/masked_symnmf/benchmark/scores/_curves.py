"""Scores that are rows of curves.csv, since a fit has several of each."""

import numpy as np

from masked_symnmf.benchmark.scores import complexes, staying
from masked_symnmf.benchmark.scores._judged import Judged, each_alone
from masked_symnmf.benchmark.scores.agreement import agreement

_BINS = 10


def curve(fit: Judged) -> list[dict[str, float]]:
    if "labels_by_round" in fit.arrays:
        return _by_round(fit)
    if "same_probability" in fit.arrays:
        return _calibration(fit)
    return staying.curve(fit) + complexes.curve(fit) if fit.dataset else []


def _by_round(fit: Judged) -> list[dict[str, float]]:
    scored = fit.truth >= 0
    return [
        {"questions": asked, "ami": agreement(fit.truth[scored], each_alone(labels)[scored])["ami"]}
        for asked, labels in zip(
            fit.arrays["questions"], fit.arrays["labels_by_round"], strict=True
        )
    ]


def _calibration(fit: Judged) -> list[dict[str, float]]:
    """For each tenth of probability: its held-out pairs, and the share that are of one class."""
    held_out = fit.task.held_out_pairs()  # among many items, those with no yes are a sample
    first, second = fit.truth[held_out.pairs.T]
    weights, chances = (
        held_out.weights * (first >= 0) * (second >= 0),
        fit.arrays["same_probability"],
    )
    tenth = np.minimum(chances * _BINS, _BINS - 1).astype(int)
    pairs, expected, same = (
        np.bincount(tenth, weights * values) for values in (1, chances, first == second)
    )
    return [
        {"tenth": at + 1, "pairs": round(pairs[at])}
        | {"same_probability": expected[at] / pairs[at], "share_same": same[at] / pairs[at]}
        for at in np.flatnonzero(pairs).tolist()
    ]
