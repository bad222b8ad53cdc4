"""Under the design `perturbed`: who keeps their community, and whether the fit foretold it.

A node keeps its community if the two are matched, one to one, between the fit and a refit. Nodes
that the fit left unassigned are left out.
"""

import numpy as np

from masked_symnmf.benchmark.scores._judged import Judged, contingency

FORECASTS = ("stability", "confidence")
BANDS = np.array([0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.95])  # their lower ends


def score(fit: Judged) -> dict[str, float]:
    if not (stays := _stays(fit)).size:
        return {}
    from scipy.stats import mannwhitneyu  # slow, and most fits do not get here

    columns = {"stayed": float(stays.mean())}
    for name, values in _forecasts(fit, stays).items() if stays.any() != stays.all() else ():
        above = mannwhitneyu(values[stays], values[~stays], method="asymptotic").statistic
        columns[f"{name}_auc"] = float(above / stays.sum() / (~stays).sum())
    return columns


def curve(fit: Judged) -> list[dict[str, float]]:
    """For each band of each forecast: its nodes, their mean forecast, and the share that stay."""
    rows, stays = [], _stays(fit)
    for name, values in _forecasts(fit, stays).items() if stays.size else ():
        lower_ends = BANDS[np.digitize(values, BANDS[1:])]
        for end in np.unique(lower_ends):
            inside = lower_ends == end
            rows.append(
                {"band": end, "nodes": inside.sum() // len(stays)}
                | {name: values[inside].mean(), "stayed": stays[inside].mean()}
            )
    return rows


def _stays(fit: Judged) -> np.ndarray:
    """A row for each refit, and a column for each assigned node."""
    if "labels_again" not in fit.arrays or fit.labels.max() < 0:
        return np.empty((0, 0), bool)
    from scipy.optimize import linear_sum_assignment

    ours, stays = fit.labels[fit.labels >= 0], []
    for theirs in fit.arrays["labels_again"][:, fit.labels >= 0]:
        names = np.unique(theirs)
        shared = contingency(ours, theirs).toarray() * (names >= 0)
        rows, columns = linear_sum_assignment(shared, maximize=True)
        match = np.full(ours.max() + 1, -1)
        match[rows] = names[columns]
        stays.append((match[ours] == theirs) & (theirs >= 0))
    return np.array(stays)


def _forecasts(fit: Judged, stays: np.ndarray) -> dict[str, np.ndarray]:
    """Those that are chances, in the shape of `stays`."""
    given = {name: fit.arrays[name][fit.labels >= 0] for name in FORECASTS if name in fit.arrays}
    return {
        name: np.broadcast_to(values, stays.shape)
        for name, values in given.items()
        if np.allclose(values, values.clip(0, 1))
    }
