"""The two steps of a layout whose time grows by the square of the nodes."""

import numpy as np

from masked_symnmf.compiled import compiled_in_place
from masked_symnmf.network.rows import Rows

_TO_THE_MIDDLE = 0.1  # a weak pull, which keeps separate pieces from drifting off


@compiled_in_place
def settle(x: np.ndarray, y: np.ndarray, pulls: Rows, bounds: np.ndarray, rounds: int) -> None:
    """Fruchterman and Reingold's forces, on each run of nodes between two bounds by itself."""
    for run in range(len(bounds) - 1):
        first, last = bounds[run], bounds[run + 1]
        spacing = (last - first) ** -0.5
        for turn in range(rounds):
            for node in range(first, last):
                right, up = 0.0, 0.0
                for other in range(np.uint64(first), np.uint64(last)):
                    dx, dy = x[node] - x[other], y[node] - y[other]
                    push = spacing**3 / (dx * dx + dy * dy + 1e-6)
                    right, up = right + push * dx, up + push * dy
                for entry in range(pulls.start[node], pulls.start[node + 1]):
                    dx, dy = x[node] - x[pulls.column[entry]], y[node] - y[pulls.column[entry]]
                    pull = pulls.value[entry] * np.sqrt(dx * dx + dy * dy)
                    right, up = right - pull * dx, up - pull * dy
                pull = _TO_THE_MIDDLE * np.sqrt(x[node] ** 2 + y[node] ** 2)
                right, up = right - pull * x[node], up - pull * y[node]
                step = 0.15 * (1 - turn / rounds) / (np.sqrt(right**2 + up**2) + 1e-9)
                x[node], y[node] = x[node] + step * right, y[node] + step * up


@compiled_in_place
def push_apart(x: np.ndarray, y: np.ndarray, radii: np.ndarray, gap: float) -> None:
    """Once for each two circles that are too near. The smaller one makes more way."""
    for a in range(len(radii)):
        for b in range(a):
            dx, dy, needed = x[a] - x[b], y[a] - y[b], radii[a] + radii[b] + gap
            if dx * dx + dy * dy < needed**2:
                overlap = needed / (np.sqrt(dx * dx + dy * dy) + 1e-9) - 1
                give = overlap * radii[b] ** 2 / (radii[a] ** 2 + radii[b] ** 2)
                x[a], y[a] = x[a] + give * dx, y[a] + give * dy
                x[b], y[b] = x[b] - (overlap - give) * dx, y[b] - (overlap - give) * dy
