"""The recommended way to get communities."""

from typing import Any

from masked_symnmf.communities.request import Request
from masked_symnmf.communities.results.communities import Communities
from masked_symnmf.communities.solve import solve
from masked_symnmf.io.library import as_network


def find_communities(
    X: Any,
    n_communities: int | str = "auto",
    *,
    mask: Any = None,
    attributes: Any = None,
    known_labels: Any = None,
    resolution: float | None = None,
    min_size: int = 1,
    informative_mask: bool = False,
    random_state: Any = None,
    n_jobs: int | None = None,
    verbose: bool = False,
    surveyed: Any = None,
    unknown_pairs: Any = None,
    observed_pairs: Any = None,
    groups: Any = None,
    weight: Any = "auto",
    wave: str | int | None = None,
    present: Any = None,
    **reading: Any,
) -> Communities:
    """Find the communities of a network in which some pairs were never observed.

    Parameters
    ----------
    X : path, pandas frame, NetworkX or igraph graph, or matrix
        The network, with or without weights. NaN is an unobserved pair. Self-loops are ignored.
    n_communities : int or "auto"
        "auto" chooses from the observed pairs, and gives one community if they show none.
    mask : Mask, boolean matrix or None
        The pairs that were observed, by position. None means all.
    attributes : frame indexed by name, matrix with a row for each node, path, or None
        Numbers, categories or sparse counts, with gaps. They count as far as the edges follow them.
    known_labels : mapping from node to label, path, or None
        These nodes keep their labels, and different labels are never merged.
    resolution : float or None
        As in modularity: 1 is its usual scale, and more gives smaller communities. None chooses.
    min_size : int
        A community of fewer nodes joins a neighbour, or is left unassigned if it has none.
    informative_mask : bool
        Whether pairs inside a community were likelier to be observed, so that the mask is evidence.
    random_state : int, Generator, RandomState or None
        The same seed gives the same result, for any `n_jobs`.
    n_jobs : int or None
        Threads to use. None means 1, and -1 all cores.
    verbose : bool
        Whether to say on standard error how X was read, and how far a long fit has come.
    surveyed, unknown_pairs, observed_pairs, groups
        What was observed, by node name, as in the `Mask` constructors of the same names. Each
        may also be a path or a frame.
    weight : str, int or None
        The column or edge attribute of the weights. None ignores weights.
    wave : str, int or None
        The column or edge attribute of the waves, or "each" if X lists a table for each. A dict,
        or a list of matrices or graphs, is waves as it stands; `mask` may then be one too.
    present : "named", "all", path, frame, mapping from wave to nodes, or None
        Who was there in each wave. By default, those who have an edge or an answer in it.
    **reading
        The options of `masked-symnmf detect` for reading X, such as `sources_surveyed=True`,
        `missing_code=9`, `columns=["ego", "alter"]` or `layout="matrix"`.

    Returns
    -------
    Communities
        With `labels`, `levels`, `memberships`, `confidence`, `n_communities`, `nodes`, `evidence`,
        `label_names`, `attribute_weight`, `score_pairs`, `missing_edges`,
        `significance`, `stability`,
        `likeliest_missing_edges`, `next_pairs`, `reading`, `to_frame`, `summary`, `mixing`,
        `to_networkx`, `plot` and `to_html`; and for judgments `same_probability`, `judges` and
        `doubtful_answers`.

    Warns
    -----
    UserWarning
        If the reading of X is in doubt, if the communities are no more marked than chance, or if
        observation is tied to them.
    """
    reading |= {"surveyed": surveyed, "unknown_pairs": unknown_pairs, "groups": groups}
    reading |= {"observed_pairs": observed_pairs, "weight": weight, "verbose": verbose}
    reading |= {"wave": wave, "present": present}
    network = as_network(X, mask, attributes, known_labels, **reading)
    request = Request.checked(
        network.n,
        n_communities,
        resolution=resolution,
        min_size=min_size,
        informative_mask=informative_mask,
        random_state=random_state,
        n_jobs=n_jobs,
        verbose=verbose,
    )
    return Communities(solve(network, request))
