"""graph-tool's nested block model of a latent network that each answer measures with error.

A script for an environment of its own, where the rest of this package is not installed.
"""

import sys
import warnings

import numpy as np

TITLE = "graph-tool, measured"
CREDIT = "Peixoto, Phys. Rev. X 8 (2018); graph-tool's MeasuredBlockState"
COUNT = "chosen"
SECONDS_PER_EDGE = 2e-3
CONDA = "graph_tool.yaml"
COMMAND = "{answers} {nodes} {seed} {out}"

MAX_ITEMS = 1000  # the latent network is dense
PAIRS_SWEPT, FEWEST_SWEEPS, MOST_SWEEPS = 4_000_000, 10, 300
LEVELS = 5


def main(answers: str, nodes: str, seed: str, out: str) -> None:
    if (n := int(nodes)) > MAX_ITEMS:
        print(f"graph-tool-measured is capped at {MAX_ITEMS:,} items", file=sys.stderr)
        sys.exit(77)  # recorded as skipped
    with warnings.catch_warnings(action="ignore"):  # no drawing libraries
        import graph_tool.draw  # in graph-tool-base, inference fails to import without it
        import graph_tool.inference

    graph_tool.seed_rng(int(seed) + 1)  # 0 would draw a seed from the system
    rows = np.loadtxt(answers, delimiter=",", skiprows=1, usecols=(0, 1, 2), ndmin=2)
    ends, asked, yeses = np.sort(rows[:, :2]).astype(int).T, np.zeros((n, n)), np.zeros((n, n))
    np.add.at(asked, tuple(ends), 1)
    np.add.at(yeses, tuple(ends), rows[:, 2])
    groups, linked = start(asked + asked.T, yeses + yeses.T, np.random.default_rng(int(seed)))

    measured, latent = (graph_tool.Graph(n, directed=False) for _ in range(2))
    measured.add_edge_list(np.argwhere(asked))
    latent.add_edge_list(np.argwhere(np.triu(linked, 1)))
    counts = (measured.new_ep("int64_t", vals=np.floor(x[asked > 0] + 0.5)) for x in (asked, yeses))
    levels = [groups, *[np.zeros(1, int)] * (LEVELS - 1)]
    blocks = {"g": latent, "bs": levels, "state_args": {"deg_corr": False}}
    state = graph_tool.inference.MeasuredBlockState(
        measured, *counts, n_default=0, x_default=0, state_args=blocks
    )
    for _ in range(np.clip(PAIRS_SWEPT // n**2, FEWEST_SWEEPS, MOST_SWEEPS)):
        state.edge_mcmc_sweep(niter=10)
        state.sbm_mcmc_sweep(niter=5)
        state.sbm_mcmc_sweep(multiflip=False)
    state.sbm_mcmc_sweep(niter=100, beta=np.inf)  # from a sample to the nearest mode
    np.savetxt(out, state.get_block_state().levels[0].get_blocks().a, fmt="%d")


def start(
    asked: np.ndarray, yeses: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Groups and a latent network. graph-tool's own start links every judged pair, in one group.

    The groups are a correlation clustering. An unjudged pair is linked at its two groups' rate.
    """
    judged, means = asked > 0, yeses / np.maximum(asked, 1)
    excess = (means - means[judged].mean()) * judged
    groups = louvain(excess, rng)
    member = np.eye(groups.max() + 1)[groups]
    rates = (member.T @ (excess > 0) @ member) / np.maximum(member.T @ judged @ member, 1)
    return groups, np.where(judged, excess > 0, rng.random(asked.shape) < rates[groups][:, groups])


def louvain(weights: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    labels = np.arange(n := len(weights))
    for node in rng.permutation(20 * n) % n:
        labels[node] = np.bincount(labels, weights[node], n).argmax()
    used, labels = np.unique(labels, return_inverse=True)
    if len(used) == n:
        return labels
    member = np.eye(len(used))[labels]
    between = member.T @ weights @ member
    np.fill_diagonal(between, 0)
    return louvain(between, rng)[labels]


if __name__ == "__main__":
    main(*sys.argv[1:])
