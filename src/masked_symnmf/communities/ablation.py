"""`find_communities` with one part taken out, to measure what each part is worth."""

from dataclasses import replace
from functools import partial
from typing import Any

from masked_symnmf.communities.request import Request
from masked_symnmf.communities.results.communities import Communities
from masked_symnmf.communities.solve import solve
from masked_symnmf.io.library import as_network

_PARTS = "mask degree-correction multilevel resolution triangles sampling consensus"


def _without(
    part: str, X: Any, count: int | str = "auto", *, mask: Any = None, **options: Any
) -> Communities:
    network = as_network(
        X, mask, options.pop("attributes", None), options.pop("known_labels", None)
    )
    return Communities(
        solve(network, replace(Request.checked(network.n, count, **options), without=part))
    )


ABLATIONS = {f"no-{part}": partial(_without, part) for part in _PARTS.split()}
