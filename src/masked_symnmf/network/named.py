"""A network whose nodes have names."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from masked_symnmf.network.attributes import NO_SIDE, Side
from masked_symnmf.network.observed import ObservedNetwork

DOUBT = "warning: "  # how a note starts that is about a guess


class NamedNetwork(NamedTuple):
    network: ObservedNetwork
    names: list[Any]
    notes: list[str]  # how the input was understood, and what was merged or ignored
    aliases: Mapping[str, Any] = {}  # a file's own ids for its named nodes
    attributes: Mapping[str, Mapping[Any, Any]] = {}  # of the nodes: by key, then by name
    side: Side = NO_SIDE  # what is to help the fit
