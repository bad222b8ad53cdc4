"""How a result shows itself in a notebook. Nothing is fitted or laid out for it."""

from html import escape

import numpy as np

from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.communities.results.tables import summary
from masked_symnmf.network.wording import counted

_ROWS = 12
_MAX_TEXT = 120  # characters in a cell


def overview(solution: Solution) -> str:
    table = summary(solution, None, solution.has_stability)
    found = "1 community" if len(table) == 1 else f"{len(table):,} communities"
    line = f"<b>{found}</b> among {solution.network.matrix.in_words()}."
    if unassigned := np.count_nonzero(solution.labels < 0):
        line += f" Unassigned: {counted(unassigned, 'node')}."
    shown = table.head(_ROWS).copy()
    for title in shown.select_dtypes(exclude="number"):
        shown[title] = [_cell(text) for text in shown[title]]
    rows = shown.to_html(index=False, na_rep="unknown", float_format="{:.3g}".format, escape=False)
    rest = f"These are the first {_ROWS}. " if len(table) > _ROWS else ""
    rest += "<code>summary()</code> has all, with their stability and attributes."
    # The classes keep a name between dollar signs from being set as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{line}</p>'
        + (f"{rows}<p>{rest}</p>" if len(table) else "")
        + "</div>"
    )


def _cell(value: object) -> str:
    text = "" if value is None else str(value)
    return escape(text if len(text) <= _MAX_TEXT else f"{text[: _MAX_TEXT - 1]}…")
