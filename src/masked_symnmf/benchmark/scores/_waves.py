"""On waves: agreement with each wave's classes, and whether the moves reported were planted."""

import numpy as np

from masked_symnmf.benchmark.scores._judged import Judged
from masked_symnmf.benchmark.scores.agreement import agreement
from masked_symnmf.network.waves import Waves

SURE = 0.9  # the confidence from which a move counts


def score(fit: Judged, waves: Waves) -> dict[str, float]:
    """Means over the waves, on those present. One label a node stands for every wave."""
    given = fit.arrays.get("labels_by_wave", fit.arrays["labels"]).astype(np.int64)
    labels = np.broadcast_to(np.maximum(given, -1), waves.present.shape)
    classes = np.where(fit.truth >= 0, fit.task.classes_by_wave, -1)
    scored = waves.present & (classes >= 0)
    by_wave = [
        agreement(true[here], found[here]) | {"n_found": len(set(found[here]) - {-1})}
        for true, found, here in zip(classes, labels, scored, strict=True)
        if here.any()
    ]
    columns = {name: float(np.mean([one[name] for one in by_wave])) for name in by_wave[0]}
    columns |= {"n_found": round(columns["n_found"]), "n_classes": fit.task.dataset.n_classes}
    if "moves" in fit.arrays:
        sure = fit.arrays["moves"][fit.arrays["moves_confidence"] >= SURE]
        columns |= score_moves(sure[classes[0, sure[:, 0]] >= 0], classes, scored)
    return columns


def score_moves(moves: np.ndarray, classes: np.ndarray, seen: np.ndarray) -> dict[str, float]:
    """`moves` has rows of a node and its first wave in the new community.

    A move is right if the node's class differs between its last wave before that and its first
    from then on, of those in which it was `seen`. A mover is right whenever the move is placed.
    """
    right, movers = set(), set()
    for node in range(classes.shape[1]):
        when = np.flatnonzero(seen[:, node])
        for step in np.flatnonzero(np.diff(classes[when, node])):
            right |= {(node, wave) for wave in range(when[step] + 1, when[step + 1] + 1)}
            movers.add(node)
    hits = {node for node, _ in right.intersection(map(tuple, moves.tolist()))}
    named = set(moves[:, 0].tolist())

    def share(part: int, whole: int) -> float:
        return part / whole if whole else np.nan

    return {
        "moves_planted": len(movers),
        "moves_reported": len(moves),
        "move_precision": share(len(hits), len(moves)),
        "move_recall": share(len(hits), len(movers)),
        "mover_precision": share(len(named & movers), len(named)),
    }
