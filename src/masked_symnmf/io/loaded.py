"""A network as the reader returns it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from masked_symnmf.network.network import Network


@dataclass(frozen=True, eq=False, kw_only=True)
class Loaded(Network):
    reading: Mapping[str, Any] = field(default_factory=dict)  # the options that say how
    notes: list[str] = field(default_factory=list)  # how the input was understood
    aliases: Mapping[str, Any] = field(default_factory=dict)  # a file's own ids for named nodes
    node_data: Mapping[str, Mapping[Any, Any]] = field(default_factory=dict)  # by key, then name
