"""Accuracy on public networks, at figures that the full benchmark holds the method to."""

import numpy as np
import pytest
from cells import load
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score
from sklearn.metrics import normalized_mutual_info_score as nmi

from masked_symnmf import find_communities


def test_email_departments(mirror):
    email = load("email-eu-core", mirror)
    fits = [find_communities(email.adjacency, 42, random_state=seed).labels for seed in range(3)]
    assert np.mean([nmi(email.labels, fit, average_method="geometric") for fit in fits]) >= 0.73
    assert np.mean([adjusted_rand_score(email.labels, fit) for fit in fits]) >= 0.59


def test_facebook_mask_is_noticed_and_helps_as_evidence(mirror):
    school = load("highschool-facebook", mirror)

    def accuracy(seed, informative):
        found = find_communities(
            school.adjacency, 9, mask=school.mask, informative_mask=informative, random_state=seed
        )
        return adjusted_mutual_info_score(school.labels, found.labels)

    with pytest.warns(UserWarning, match="observation is tied"):
        without = accuracy(0, False)
    assert np.mean([accuracy(seed, True) for seed in range(5)]) >= max(0.35, without)
