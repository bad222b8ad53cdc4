"""Colours that the page and the plot share."""

from matplotlib import colormaps
from matplotlib.colors import to_hex

INK, MISSING, UNASSIGNED = "#1c2530", "#c2410c", "#c3c9d1"

_PAIRED = [to_hex(colormaps["tab20"](at)) for at in range(20) if at // 2 != 7]  # 7 is grey
COMMUNITIES = _PAIRED[::2] + _PAIRED[1::2]


def colour_of(label: int) -> str:
    return UNASSIGNED if label < 0 else COMMUNITIES[label % len(COMMUNITIES)]
