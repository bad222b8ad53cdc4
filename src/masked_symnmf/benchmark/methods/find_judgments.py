"""`find_communities` on the raw answers, called as a user calls it."""

import pandas as pd
from scipy import sparse

from masked_symnmf.benchmark.judgments import answer_columns
from masked_symnmf.communities.find import find_communities
from masked_symnmf.communities.results.communities import Communities
from masked_symnmf.network.answers import Answers
from masked_symnmf.network.mask import Mask

TITLE = "find_communities on judgments"
FAMILY = "judgments"
COUNT = "either"
SECONDS_PER_EDGE = 3e-4


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    answers: Answers,
) -> Communities:
    """The items' names are their positions."""
    table = pd.DataFrame(answer_columns(answers))
    return find_communities(
        table.assign(judge=table.judge.astype("Int64").where(table.judge >= 0)),
        n_communities,
        layout="judgments",
        columns=["source", "target"],
        weight="same",
        judge="judge" if answers.judges else None,
        nodes=list(range(X.shape[0])),
        random_state=random_state,
    )
