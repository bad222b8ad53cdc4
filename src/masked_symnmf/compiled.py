"""Numba compilation with a disk cache that never goes stale."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough to vectorise sums, while NaN and infinity keep their meaning.
FAST_MATH = ("reassoc", "contract", "nsz")


def compiled(function: Function) -> Function:
    """Compile `function`, release the GIL while it runs, and cache it on disk."""
    return _compile(function)


def compiled_in_place(function: Function) -> Function:
    """Like `compiled`, for a kernel that allocates nothing.

    It then needs no reference counts, which threads would contend for on every row.
    """
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Like `compiled_in_place`, for a short kernel whose many arguments make a call cost more."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Function, **options: Any) -> Function:
    """Numba watches only the file that defines a function, and so misses an edit to a kernel called
    from another file. Its cache is keyed by name, so the name gets a digest of the defining file
    and of the names, digests included, of the kernels that file imports. Import kernels as
    `from module import kernel` for this to see them.
    """
    digest = hashlib.sha256(Path(__file__).read_bytes())
    digest.update(Path(function.__code__.co_filename).read_bytes())
    for value in function.__globals__.values():
        if is_jitted(value):
            digest.update(value.py_func.__qualname__.encode())
    function.__qualname__ += f"_{digest.hexdigest()[:12]}"
    options |= {"nogil": True, "fastmath": set(FAST_MATH), "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder can be written to: compile in every process
        return cast(Function, numba.njit(**options)(function))
