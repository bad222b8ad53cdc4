"""`find_communities` with one part taken out, to measure what each part is worth."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from masked_symnmf.communities.find import fulfil
from masked_symnmf.communities.request import Parts, Request
from masked_symnmf.communities.result import Communities
from masked_symnmf.io.library import with_side


def _without(part: str) -> Callable[..., Communities]:
    def find(X: Any, count: int | str = "auto", *, mask: Any = None, **options: Any) -> Communities:
        about_nodes = (options.pop(key, None) for key in ("attributes", "known_labels"))
        network, names, side = with_side(X, mask, *about_nodes)
        request = Request.checked(network.n, count, Parts(**{part: False}), **options)
        return fulfil(request, network, names, side)

    return find


ABLATIONS = {f"no-{part.name.replace('_', '-')}": _without(part.name) for part in fields(Parts)}
