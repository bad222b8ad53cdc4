"""Modularity over slices, in which each node is tied to itself in the next wave.

An absent node stays in its slice without edges, which carries the tie across the gap.
"""

import leidenalg
import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.methods._igraph import seeded_graph
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.waves import Waves

TITLE = "Temporal Leiden"
CREDIT = "Mucha et al., 2010; leidenalg"
COUNT = "chosen"
SECONDS_PER_EDGE = 1e-4


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    waves: Waves,
    coupling: float = 0.3,
    log_weights: bool = False,
) -> np.ndarray:
    """`coupling` is in units of a present node's mean weight in a wave."""
    slices = [wave.adjacency.log1p() if log_weights else wave.adjacency for wave in waves.matrices]
    graphs, total = [], sum(weights.sum() for weights in slices)
    for weights in slices:
        # With large weights leidenalg takes rounding for a gain, and may never stop.
        with seeded_graph(weights / total, random_state) as graph:
            graph.vs["id"] = range(graph.vcount())
        graphs.append(graph)
    labels, _ = leidenalg.find_partition_temporal(
        graphs,
        leidenalg.RBConfigurationVertexPartition,  # modularity, on the scale of the coupling
        interslice_weight=coupling / waves.present.sum(),
        n_iterations=5,
        seed=random_state,
    )
    return np.array(labels)
