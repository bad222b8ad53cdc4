"""graph-tool's degree-corrected block model of the observed edges, by least description length.

A script for an environment of its own, where the rest of this package is not installed.
"""

import sys
import warnings

TITLE = "graph-tool block model"
CREDIT = "Peixoto, 2014; graph-tool"
COUNT = "either"
SECONDS_PER_EDGE = 2e-3
CONDA = "graph_tool.yaml"
COMMAND = "{edges} {nodes} {count} {seed} {out}"

MAX_EDGES = 30_000
STARTS = 3


def main(edges: str, nodes: str, count: str, seed: str, out: str) -> None:
    import numpy as np

    with warnings.catch_warnings(action="ignore"):  # an empty file, and no drawing libraries
        pairs = np.loadtxt(edges, int, delimiter=",", skiprows=1, usecols=(0, 1), ndmin=2)
        if len(pairs) > MAX_EDGES:
            print(f"graph-tool is capped at {MAX_EDGES:,} edges", file=sys.stderr)
            sys.exit(77)  # recorded as skipped
        import graph_tool.draw  # in graph-tool-base, inference fails to import without it
        import graph_tool.inference

    graph_tool.seed_rng(int(seed) + 1)  # 0 would draw a seed from the system
    np.random.seed(int(seed))  # noqa: NPY002
    linked, pairs = np.unique(pairs, return_inverse=True)
    labels = np.full(int(nodes), -1)
    if len(linked):
        graph = graph_tool.Graph(directed=False)
        graph.add_edge_list(pairs.reshape(-1, 2))
        blocks = None if count == "auto" else min(int(count), len(linked))
        bounds = {"B_min": blocks, "B_max": blocks} if blocks else {}
        states = [
            graph_tool.inference.minimize_blockmodel_dl(graph, multilevel_mcmc_args=bounds)
            for _ in range(STARTS)
        ]
        labels[linked] = min(states, key=lambda state: state.entropy()).get_blocks().a
    np.savetxt(out, labels, fmt="%d")


if __name__ == "__main__":
    main(*sys.argv[1:])
