"""How many ties each node tends to have, as far as its observed pairs show."""

import numpy as np

from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.relation import Relation


def fit_activity(observed: Relation) -> np.ndarray:
    """The θ under which each node's observed pairs are expected to hold its observed weight.

    It is rounded to whole numbers. Their sums are exact in any order, so that equal masks in
    different forms give the same exposures to the last bit, and break ties alike.
    """
    strength = observed.edges.sums()
    activity = np.ones(observed.n)
    for _ in range(TUNING.activity_rounds):
        activity = np.sqrt(activity * strength / np.maximum(observed.counts.times(activity), 1e-30))
        activity = np.maximum(activity, 1e-6 * activity.mean())
    total = max(2.0**24, 256.0 * observed.n) * np.e / 2  # irrational, so that no θ lies on a step
    return np.ceil(activity * (total / activity.sum()))
