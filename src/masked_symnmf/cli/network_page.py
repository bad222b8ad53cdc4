"""One self-contained page about one network and its communities."""

import base64
import io
from importlib import resources
from typing import Any

import numpy as np
from jinja2 import Environment, StrictUndefined
from matplotlib.colors import to_rgb
from matplotlib.image import imsave
from matplotlib.ticker import MaxNLocator
from scipy import sparse

from masked_symnmf.network.named import NamedNetwork
from masked_symnmf.network.observed import ObservedNetwork

COLOURS = {"edge": "#10345c", "absent": "#ffffff", "unknown": "#f6d9a8"}
MAX_CELLS = 600  # a side; past this, a cell stands for several nodes
MAX_NAMED_NODES = 70
MAX_COMMUNITIES = 200
MAX_MEMBERS = 300


def network_page(
    title: str, named: NamedNetwork, found: Any, evidence: Any, summary: list[str]
) -> str:
    """`found` has `labels` and `confidence`; `evidence` is None when the count was given."""
    labels, n = found.labels, len(named.names)
    degrees = np.diff(named.network.adjacency.indptr)
    place = np.where(labels < 0, n, labels)
    order = np.lexsort((-degrees, place))
    starts = np.flatnonzero(np.diff(place[order], prepend=-1))
    communities: list[dict[str, Any]] = [
        {
            "label": int(labels[nodes[0]]),
            "start": int(start),
            "size": len(nodes),
            "confidence": float(found.confidence[nodes].mean()),
            "members": [named.names[node] for node in nodes[:MAX_MEMBERS]],
        }
        for start, nodes in zip(starts, np.split(order, starts[1:]), strict=True)
    ]
    largest = sorted(communities, key=lambda community: -community["size"])[:MAX_COMMUNITIES]
    source = resources.files(__package__).joinpath("network_page.html.jinja").read_text("utf-8")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(source).render(
        title=title,
        summary=summary,
        n=n,
        colours=COLOURS,
        picture=_png(matrix_colours(named.network, order)),
        nodes_per_cell=n / min(n, MAX_CELLS),
        names=[named.names[node] for node in order] if n <= MAX_NAMED_NODES else [],
        communities=sorted(largest, key=lambda community: community["start"]),
        left_out=len(communities) - len(largest),
        evidence=None if evidence is None or evidence.empty else _chart(evidence),
    )


def matrix_colours(network: ObservedNetwork, order: np.ndarray) -> np.ndarray:
    """The matrix with its nodes in `order`, as a square of RGB values."""
    n, side = network.n, min(network.n, MAX_CELLS)
    cells = sparse.csr_array((np.ones(n), (order, np.arange(n) * side // n)), shape=(n, side))
    observed = (cells.T @ network.mask.exceptions @ cells).toarray()
    for layer in network.mask.layers:
        blocks = layer.members().T @ cells
        observed += layer.weight * (blocks.T @ blocks).toarray()
    sizes = cells.sum(axis=0)
    unknown = 1 - observed / np.outer(sizes, sizes)
    if side == n:
        np.fill_diagonal(unknown, 0)

    weight = (cells.T @ network.adjacency @ cells).toarray() / np.maximum(observed, 1)
    strong = np.quantile(weight[weight > 0], 0.95) if weight.any() else 1
    ink = np.where(weight > 0, np.clip(weight / strong, 0.25 if side == n else 0.1, 1), 0)
    edge, absent, hidden = (np.array(to_rgb(colour)) for colour in COLOURS.values())
    ground = absent + unknown[..., None] * (hidden - absent)
    return np.clip(ground + ink[..., None] * (edge - ground), 0, 1)


def _png(colours: np.ndarray) -> str:
    file = io.BytesIO()
    imsave(file, colours, format="png", metadata={"Software": "masked-symnmf"})
    return base64.b64encode(file.getvalue()).decode()


def _chart(evidence: Any) -> dict[str, Any]:
    """The scores as points and ticks in the unit square, and as rows of a table."""
    evidence = evidence.sort_values("n_communities")
    axes = {}
    for axis, column in (("x", "n_communities"), ("y", "score")):
        values = evidence[column].to_numpy(dtype=float)
        ticks = np.array(
            MaxNLocator(6, integer=axis == "x").tick_values(
                values.min(), max(values.max(), values.min() + 1)
            )
        )
        low, span = ticks[0], ticks[-1] - ticks[0]
        axes[axis] = (values - low) / span
        axes[f"{axis}_ticks"] = [(f"{tick:,.10g}", (tick - low) / span) for tick in ticks]
    columns = [evidence[column] for column in ("n_communities", "score", "chosen")]
    return axes | {"points": list(zip(*columns, axes["x"], axes["y"], strict=True))}
