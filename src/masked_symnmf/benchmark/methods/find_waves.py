"""`find_communities` on all the waves at once, called as a user calls it."""

import numpy as np
from scipy import sparse

from masked_symnmf.communities.find import find_communities
from masked_symnmf.communities.results.communities import Communities
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.waves import Waves

TITLE = "find_communities on waves"
FAMILY = "waves"
COUNT = "either"
SECONDS_PER_EDGE = 3e-4


def cluster(
    X: sparse.csr_array, n_communities: int | str, *, mask: Mask, random_state: int, waves: Waves
) -> Communities:
    """The names of nodes and of waves are their positions."""
    return find_communities(
        [wave.adjacency for wave in waves.matrices],
        n_communities,
        mask=[wave.mask for wave in waves.matrices],
        present=dict(enumerate(map(np.flatnonzero, waves.present))),
        missing_code="off",
        random_state=random_state,
    )
