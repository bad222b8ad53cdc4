"""NumPy's values in forms that JSON can hold."""

import base64
import io
import math
import zlib
from typing import Any

import numpy as np


def pack(array: np.ndarray) -> str:
    np.save(stream := io.BytesIO(), array, allow_pickle=False)
    return base64.b64encode(zlib.compress(stream.getvalue())).decode()


def unpack(text: str) -> np.ndarray:
    return np.load(io.BytesIO(npy_bytes(text)), allow_pickle=False)


def npy_bytes(text: str) -> bytes:
    return zlib.decompress(base64.b64decode(text))


def plain(value: Any) -> Any:
    """As JSON holds it: Python's own numbers, and None for those that are not finite."""
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
