"""Numba, set up the same way for every kernel. Slow to import: do so only when needed."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def kernel(function: Kernel) -> Kernel:
    """Compile on first use, keep the result on disk, and run without the GIL."""
    try:
        return cast(Kernel, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no folder is writable for the cache
        return cast(Kernel, numba.njit(nogil=True)(function))


def inlined(function: Kernel) -> Kernel:
    """A helper of kernels, compiled into each of them."""
    return cast(Kernel, numba.njit(inline="always")(function))
