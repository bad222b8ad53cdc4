"""From a name in a list to the network's node."""

from collections.abc import Mapping, Set
from functools import cached_property
from typing import Any

from masked_symnmf.io.cells import as_text, is_integer


class NodeFinder:
    """Names match as a file would spell them, so `" Ann"` finds `"Ann"`, and `"7"` finds `7`."""

    def __init__(self, names: list[Any], aliases: Mapping[str, Any]) -> None:
        self._names, self._aliases = set(names), aliases
        self._are_integers = bool(names) and all(isinstance(name, int) for name in names)

    @property
    def texts(self) -> Set[str]:
        return self._by_text.keys()

    def __call__(self, given: Any) -> Any:
        """A name that is no node's comes back tidied."""
        if given in self._names:
            return given
        text = as_text(given)
        # Our own tables put an apostrophe before a name that looks like a formula.
        for spelling in (text, text.removeprefix("'")):
            if spelling in self._by_text:
                return self._by_text[spelling]
        if self._are_integers and is_integer(text):
            return int(text)
        return text if isinstance(given, str) else given

    @cached_property
    def _by_text(self) -> dict[str, Any]:
        return {**self._aliases, **{as_text(name): name for name in self._names}}
