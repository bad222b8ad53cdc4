"""Simulated judgments."""

import numpy as np
import pandas as pd

from masked_symnmf import find_communities


def random_pairs(n, count, seed=0):
    return np.random.default_rng(seed).permutation(np.column_stack(np.triu_indices(n, 1)))[:count]


def answered(truth, pairs, wrong, seed=0):
    """`wrong` is each judge's share of wrong answers."""
    rng, wrong = np.random.default_rng([seed, 1]), np.atleast_1d(wrong)
    judge = rng.integers(len(wrong), size=len(pairs))
    same = (truth[pairs[:, 0]] == truth[pairs[:, 1]]) ^ (rng.random(len(pairs)) < wrong[judge])
    columns = {"a": pairs[:, 0], "b": pairs[:, 1], "same": same * 1}
    return pd.DataFrame(columns | {"judge": [f"j{number}" for number in judge]})


def find(frame, n, count="auto", **options):
    how = {"layout": "judgments", "columns": ["a", "b"], "weight": "same", "judge": "judge"}
    return find_communities(frame, count, nodes=range(n), **how | {"random_state": 0} | options)
