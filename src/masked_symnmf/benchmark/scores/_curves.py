"""Scores that are rows of curves.csv, since a fit has several of each."""

import numpy as np

from masked_symnmf.benchmark.scores._judged import Judged, each_alone
from masked_symnmf.benchmark.scores.agreement import agreement

_BINS = 10


def curve(fit: Judged) -> list[dict[str, float]]:
    if "labels_by_round" in fit.arrays:
        return _by_round(fit)
    return _calibration(fit) if "same_probability" in fit.arrays else []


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
    first, second = fit.truth[fit.task.held_out_pairs().pairs.T]
    labelled = (first >= 0) & (second >= 0)
    chances, are_same = fit.arrays["same_probability"][labelled], (first == second)[labelled]
    tenth = np.minimum(chances * _BINS, _BINS - 1).astype(int)
    return [
        {"tenth": int(number) + 1, "pairs": (inside := tenth == number).sum()}
        | {"same_probability": chances[inside].mean(), "share_same": are_same[inside].mean()}
        for number in np.unique(tenth)
    ]
