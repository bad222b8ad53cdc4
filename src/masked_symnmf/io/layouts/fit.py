"""A layout's claim on a table."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from masked_symnmf.io.listing import Listing


class Strength(IntEnum):
    POSSIBLE = 1
    LIKELY = 2
    SURE = 3


class Fit(NamedTuple):
    layout: str  # as the option `layout` takes it
    strength: Strength
    reason: str
    read: Callable[[], Listing]
    must_be_stated: bool = False  # for a reading that is too bold to make unasked
