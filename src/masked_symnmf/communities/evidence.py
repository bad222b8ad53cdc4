"""The table that shows how the count was chosen."""

from typing import TYPE_CHECKING

from masked_symnmf.communities.search import Scale

if TYPE_CHECKING:
    import pandas as pd


def evidence_table(scales: list[Scale], chosen: Scale | None, count: int) -> "pd.DataFrame":
    """One row for each count tried. The chosen scale stands for the `count` that it settled on."""
    import pandas as pd  # slow to import, and nothing else in a fit needs it

    rows = {min(count, 1): (0.0, 0.0)}
    for scale in sorted(scales, key=lambda scale: scale.score):
        is_chosen = chosen is not None and scale.n_communities == chosen.n_communities
        if scale.n_communities > 1 and not is_chosen:
            rows[scale.n_communities] = scale.score, scale.resolution
    if chosen is not None:
        rows[count] = chosen.score, chosen.resolution
    return pd.DataFrame(
        [(int(tried), *rows[tried], tried == count) for tried in sorted(rows)],
        columns=["n_communities", "score", "resolution", "chosen"],
    )
