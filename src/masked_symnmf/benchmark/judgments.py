"""The answers of a dataset of judgments, as the benchmark takes them apart."""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.network.answers import Answers
from masked_symnmf.network.mask import Mask


def distinct_pairs(answers: Answers) -> tuple[np.ndarray, np.ndarray]:
    """The judged pairs in order, each with its lower end first; and each row's place among them."""
    ends = np.sort(answers.pairs, axis=1).astype(np.int64)
    keys = ends[:, 0] << 32 | ends[:, 1]
    _, first, place = np.unique(keys, return_index=True, return_inverse=True)
    return ends[first], place


def mean_answers(answers: Answers) -> tuple[np.ndarray, np.ndarray]:
    """The judged pairs, and each one's mean answer."""
    pairs, place = distinct_pairs(answers)
    yeses = np.bincount(place, answers.same * answers.times)
    return pairs, yeses / np.bincount(place, answers.times)


def components(n: int, pairs: np.ndarray) -> np.ndarray:
    from scipy.sparse.csgraph import connected_components  # every fit imports this module

    links = sparse.coo_array((np.ones(len(pairs)), pairs.T), (n, n))
    return np.asarray(connected_components(links, directed=False)[1])


def answer_columns(answers: Answers) -> dict[str, np.ndarray]:
    """As a table with a row for each answer. A judge is a number, and -1 is an unknown one."""
    source, target = answers.pairs.T
    return {"source": source, "target": target, "same": answers.same, "judge": answers.judge}


def one_by_one(answers: Answers) -> Answers:
    """With each count of votes as that many rows of yes and no. A dataset holds no other kind."""
    times = np.rint(answers.times).astype(int)
    rows = np.repeat(np.arange(len(times)), times)
    vote = np.arange(len(rows)) - (times.cumsum() - times)[rows]
    same = np.where(times[rows] > 1, vote < np.rint(answers.same * times)[rows], answers.same[rows])
    return rows_of(answers, rows)._replace(same=same, times=np.ones(len(rows)))


def rows_of(answers: Answers, rows: np.ndarray) -> Answers:
    pairs, same, times, judge, judges = answers
    return Answers(pairs[rows], same[rows], times[rows], judge[rows], judges)


def with_answers(items: Dataset, answers: Answers) -> Dataset:
    """The matrix is each pair's mean answer, and the mask the judged pairs."""
    n, (pairs, means) = len(items.labels), mean_answers(answers)
    upper = sparse.csr_array((means, pairs.T), (n, n))
    adjacency = sparse.csr_array(upper + upper.T)
    adjacency.sort_indices()
    return items._replace(adjacency=adjacency, mask=Mask.observed_pairs(n, pairs), answers=answers)
