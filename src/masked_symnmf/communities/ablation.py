"""`find_communities` with one part taken out, to measure what each part is worth."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from masked_symnmf.communities.find import detect
from masked_symnmf.communities.result import Communities
from masked_symnmf.communities.search import Parts
from masked_symnmf.network.graphs import as_network


def _without(part: str) -> Callable[..., Communities]:
    def find(
        X: Any,
        n_communities: int | str = "auto",
        *,
        mask: Any = None,
        informative_mask: bool = False,
        random_state: Any = None,
        n_jobs: int | None = None,
    ) -> Communities:
        network, names = as_network(X, mask)
        parts = Parts(**{part: False})
        return detect(network, names, n_communities, parts, informative_mask, random_state, n_jobs)

    return find


ABLATIONS = {f"no-{part.name.replace('_', '-')}": _without(part.name) for part in fields(Parts)}
