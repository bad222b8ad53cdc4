"""Tables about whole groups of nodes. Each density is of edges over observed pairs."""

import numpy as np
import pandas as pd

from masked_symnmf.communities.results.census import Census
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.errors import warn
from masked_symnmf.network.attributes import Description
from masked_symnmf.network.categories import as_categories
from masked_symnmf.network.rows import ranks

CENTRAL_MEMBERS = 3
MAX_GROUPS_MIXED = 2_000  # the table is square
_REST = "all others"


def summary(
    solution: Solution, description: Description | None, with_stability: bool
) -> pd.DataFrame:
    """A row for each community that has members."""
    network, labels = solution.network, solution.labels
    census = Census.of(network.matrix, labels)
    totals = {key: values[:-1] for key, values in census.of_groups().items()}
    sizes, edges = census.sizes[:-1], totals["edgesInside"]
    table = pd.DataFrame({"community": np.arange(census.count)})
    if network.known:
        table["label"] = pd.Series(solution.label_names, dtype=object)
    table["size"], table["edges"] = sizes, edges
    table["density"] = _share(edges, totals["observedInside"])
    table["density_outside"] = _share(totals["edgesOutside"], totals["observedOutside"])
    table["share_observed"] = _share(totals["observedInside"], sizes * (sizes - 1) // 2)
    if network.answers is None and len(np.unique(census.edges.data)) > 1:
        table["mean_weight"] = _share((census.members.T @ census.weight_inside)[:-1] / 2, edges)
    if with_stability:
        table["stability"] = solution.stability.of_communities

    central: list[list[str]] = [[] for _ in sizes]
    for node in census.most_central(CENTRAL_MEMBERS).tolist():
        central[labels[node]].append(str(network.names[node]))
    table["central_members"] = list(map(", ".join, central))
    if description and (description.columns or description.words):
        from masked_symnmf.communities.results.traits import distinctions  # scipy.stats is slow

        fitted = network.attributes if solution.attribute_weight else None
        table["attributes"] = distinctions(
            labels, description, fitted.description if fitted else None
        )
    return table[sizes > 0].reset_index(drop=True)


def mixing(solution: Solution, by: tuple[pd.Categorical, str] | None) -> pd.DataFrame:
    """Communities by communities, or the groups with this title, without the nodes in none."""
    labels = solution.labels
    groups, title = by or (as_categories(pd.Series(labels).where(labels >= 0)), "community")
    names, codes = groups.categories, groups.codes.astype(np.int64)
    if len(names) > MAX_GROUPS_MIXED:
        warn(
            f"of the {len(names):,} groups, the {MAX_GROUPS_MIXED:,} largest have a row of their "
            f"own in the table of mixing, and the rest share one, {_REST!r}"
        )
        is_kept = ranks(np.bincount(codes[codes >= 0])) < MAX_GROUPS_MIXED
        place = np.where(is_kept, is_kept.cumsum() - 1, MAX_GROUPS_MIXED)
        names, codes = pd.Index([*names[is_kept], _REST]), np.r_[place, -1][codes]
    densities = _share(*Census.of(solution.network.matrix, codes).between())
    return pd.DataFrame(densities, names.rename(title), names.rename(title))


def _share(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """Unknown, of nothing."""
    return part / np.where(whole > 0, whole, np.nan)
