"""`find_communities` with one part taken out, to measure what each part is worth."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from masked_symnmf.communities.find import fulfil
from masked_symnmf.communities.request import Parts, Request
from masked_symnmf.communities.result import Communities
from masked_symnmf.io.library import as_network


def _without(part: str) -> Callable[..., Communities]:
    def find(X: Any, count: int | str = "auto", *, mask: Any = None, **options: Any) -> Communities:
        network, names = as_network(X, mask)
        request = Request.checked(network.n, count, Parts(**{part: False}), **options)
        return fulfil(request, network, names)

    return find


ABLATIONS = {f"no-{part.name.replace('_', '-')}": _without(part.name) for part in fields(Parts)}
