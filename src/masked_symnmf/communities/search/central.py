"""One partition that stands for many sampled ones. `samples` has a row for each."""

import numpy as np
from scipy import sparse

from masked_symnmf.communities.search.moves import move_at_every_level
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import indicator, likeliest, renumber


def central(samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The groups that are expected to agree best with the samples on pairs, beyond chance.

    Where the samples agree, that joins the pairs which are together half of the time. The less they
    agree, the nearer to chance the bar is: a guess says more than an item left alone. An item that
    it leaves out then goes where it most often is.
    """
    samples, n = _some(samples), samples.shape[1]
    relation = Relation.of(_together(samples, rng))
    pairs, others = relation.totals()[0], np.roll(samples, len(samples) // 2, axis=0)
    again = np.mean([_pairs_inside(both) for both in n * others.astype(np.int64) + samples])
    agreement, chance = (again + 1) / (pairs + 1), 2 * pairs / n**2
    threshold = min(chance + (agreement - chance) * agreement**2 / 2, 0.5)
    labels = samples[-1]
    for _ in range(TUNING.passes):
        labels = move_at_every_level(relation, threshold, labels, rng)
    return renumber(
        likeliest(matched(samples, labels) + 1e-6 * indicator(labels, labels.max() + 1))
    )


def matched(samples: np.ndarray, labels: np.ndarray) -> sparse.csr_array:
    """Items by groups: how often the item is in the sampled group that matches that one."""
    samples, sizes = _some(samples), np.bincount(labels)
    total = sparse.csr_array((len(labels), len(sizes)))
    for sample in samples:
        overlap = sparse.csr_array((np.ones(len(labels)), (labels, sample))).tocoo()
        overlap.data /= sizes[overlap.row] + np.bincount(sample)[overlap.col] - overlap.data
        theirs, ours = likeliest(overlap), likeliest(overlap.T)
        items = np.flatnonzero(theirs[ours[sample]] == sample)  # each is the other's best match
        total += sparse.csr_array((np.ones(len(items)), (items, ours[sample[items]])), total.shape)
    return total / len(samples)


def _together(samples: np.ndarray, rng: np.random.Generator) -> sparse.csr_array:
    """An unbiased estimate of how often each pair is in one group, which visits no n² pairs.

    Each sample links every item to one random other of its group, who stands for them all.
    """
    n, ends, weights = samples.shape[1], [], []
    for labels in samples:
        order, sizes, following = rng.permutation(n), np.bincount(labels), np.arange(1, n + 1)
        order = order[np.argsort(labels[order], kind="stable")]
        following[np.cumsum(sizes) - 1] -= sizes
        ends.append(np.array([order, order[following]], np.int32))
        weights.append((sizes[labels[order]] - 1) / 2 / len(samples))
    half = sparse.csr_array((np.concatenate(weights), np.hstack(ends)), (n, n))
    return half + half.T


def _some(samples: np.ndarray) -> np.ndarray:
    return samples[:: -(-len(samples) // TUNING.samples_for_labels)]


def _pairs_inside(labels: np.ndarray) -> float:
    sizes = np.unique(labels, return_counts=True)[1]
    return float(sizes @ (sizes - 1) / 2)
