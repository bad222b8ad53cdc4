"""Numba compilation with a disk cache that never goes stale."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import is_jitted

from masked_symnmf import intrinsics

Function = TypeVar("Function", bound=Callable[..., Any])


class _Notice(event.Listener):
    """Says once why a first call takes long. Loading from the cache is no such event."""

    given = False

    def on_start(self, started: event.Event) -> None:
        is_ours = started.data["dispatcher"].py_func.__module__.startswith(f"{__package__}.")
        if is_ours and not self.given:
            self.given = True
            logging.getLogger(__package__).warning(
                "masked-symnmf is compiling its kernels. That takes some seconds, and is done once."
            )

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Notice())


class _ForgivingCache(FunctionCache):
    """A damaged file or a full disk costs a compilation. With Numba's own, the call would fail."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # damaged bytes can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def compiled(function: Function) -> Function:
    """Compile `function`, release the GIL while it runs, and cache it on disk."""
    return _compile(function)


def compiled_in_place(function: Function) -> Function:
    """Like `compiled`, for a kernel that allocates nothing.

    It then needs no reference counts, which threads would contend for on every row.
    """
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A part of a kernel, which allocates nothing and becomes part of its caller's code.

    A call would copy every array's header, which on a short row costs more than the work. Python
    cannot call it, and it is cached only within its callers. It counts no references, so it may
    return an array only to a kernel that counts none either.
    """
    options = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return _compile(function, cache=False, **options)


def _compile(function: Function, cache: bool = True, **options: Any) -> Function:
    """Numba watches only the file that defines a function, and so misses an edit to a kernel called
    from another file. Its cache is keyed by name, so the name gets a digest of the defining file
    and of the names, digests included, of the kernels that file imports. Import kernels as
    `from module import kernel` for this to see them.
    """
    files = (__file__, intrinsics.__file__, function.__code__.co_filename)
    digest = hashlib.sha256(b"".join(Path(file).read_bytes() for file in files))
    for value in function.__globals__.values():
        if is_jitted(value):
            digest.update(value.py_func.__qualname__.encode())
    function.__qualname__ += f"_{digest.hexdigest()[:12]}"
    options |= {"nogil": True, "fastmath": set(intrinsics.FAST_MATH), "error_model": "numpy"}
    options |= {"no_cfunc_wrapper": True}
    kernel = numba.njit(**options)(function)
    if cache and is_jitted(kernel):
        with suppress(RuntimeError):  # no folder can be written to: compile in every process
            cast(Any, kernel)._cache = _ForgivingCache(function)
    return cast(Function, kernel)
