"""One self-contained page about one network and its communities."""

import base64
import hashlib
import io
import json
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from bokeh.resources import Resources
from jinja2 import Environment, StrictUndefined
from matplotlib.image import imsave
from matplotlib.ticker import MaxNLocator

from masked_symnmf.atomic import atomic_path
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.errors import InputError
from masked_symnmf.io.labels import labels_of_nodes, warn_of
from masked_symnmf.network.attributes import Description
from masked_symnmf.network.wording import DOUBT
from masked_symnmf.view import matrix, palette
from masked_symnmf.view.canvas import canvas
from masked_symnmf.view.content import Content

_SCRIPTS = (
    "model",
    "pieces",
    "waves",
    "colours",
    "drawing",
    "saving",
    "cards",
    "sections",
    "main",
)  # run as one
_MAX_NAMED_ROWS = 70


def write_page(
    solution: Solution, path: str | Path, labels: Any, title: str, description: Description
) -> None:
    if Path(path).is_dir():
        raise InputError(f"{path} is a folder: give the name of a file")
    truth, notes = (None, []) if labels is None else labels_of_nodes(labels, solution.network)
    warn_of(notes)
    html = page(title, solution, truth, description)
    with atomic_path(path) as scratch:
        scratch.write_bytes(html)


def page(
    title: str,
    solution: Solution,
    truth: pd.Categorical | None,
    description: Description,
    summary: Sequence[str] = (),
) -> bytes:
    """`truth` has the user's label for each node, and `summary` the lines that `detect` printed."""
    network, names = solution.network.matrix, solution.network.names
    evidence = solution.evidence if solution.is_count_chosen else None
    content = Content(solution, truth, description)
    colours = {"communities": palette.COMMUNITIES, "unassigned": palette.UNASSIGNED}
    scripts = [
        *Resources("inline", log_level="warn", components=["bokeh"]).js_raw,
        "\n".join(_file(f"scripts/{name}.js") for name in _SCRIPTS),
    ]
    data = _inert(content.values | {"colours": colours, "canvas": canvas()})
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    text = environment.from_string(_file("page.html.jinja")).render(
        title=title,
        warnings=[line for line in summary if line.startswith(DOUBT)],
        summary=[line for line in summary if not line.startswith(DOUBT)],
        n=network.n,
        headline=network.in_words(),
        left_out=content.left_out,
        has_waves=content.values["waves"] is not None,
        significance=solution.significance if solution.labels.max() > 0 else None,
        style=_file("page.css"),
        data=data,
        digest=_digest(data),
        scripts=scripts,
        hashes=list(map(_digest, scripts)),
        colours=matrix.COLOURS,
        picture=_png(matrix.matrix_colours(network, content.rows)),
        nodes_per_cell=network.n / min(network.n, matrix.MAX_CELLS),
        names=[str(names[node]) for node in content.rows] if network.n <= _MAX_NAMED_ROWS else [],
        evidence=None if evidence is None or evidence.empty else _chart(evidence),
    )
    return text.encode(errors="replace")


def _file(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text("utf-8")


def _inert(values: Any) -> str:
    """JSON that cannot end the element that it stands in."""
    text = json.dumps(values, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    return text.replace("<", "\\u003c")


def _digest(text: str) -> str:
    return _base64(hashlib.sha256(text.encode(errors="replace")).digest())


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _png(colours: np.ndarray) -> str:
    file = io.BytesIO()
    imsave(file, colours, format="png", metadata={"Software": "masked-symnmf"})
    return _base64(file.getvalue())


def _chart(evidence: pd.DataFrame) -> dict[str, Any]:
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
