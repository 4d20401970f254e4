"""Kernels: functions that Numba compiles on first use, and that run without the GIL.

Numba takes most of a second and 80 MB to start, so only a process that compiles imports it; the
others load the machine code from the cache. For that, a kernel takes arrays, numbers, ctypes
functions and tuples of them, gives numbers, and allocates nothing.
"""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

import numpy as np

from discmaker.support.jit import cache, machine_code
from discmaker.support.jit.source import KernelSource

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts, in a kernel. To Numba each gives a number like any other.
int64: Any = np.int64
uint8: Any = np.uint8
uint16: Any = np.uint16
uint64: Any = np.uint64

_LOADING = threading.Lock()


def kernel(function: Function) -> Function:
    return cast(Function, Kernel(function))


def inlined(function: Function) -> Function:
    """A helper of kernels, compiled into each of them."""
    return cast(Function, KernelSource(function, is_inlined=True))


class Kernel(KernelSource):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self.loaded: dict[Hashable, machine_code.Call] = {}

    def __call__(self, *arguments: Any) -> Any:
        values: list[Any] = []
        kinds = machine_code.flatten(arguments, values)
        if kinds not in self.loaded:
            with _LOADING:
                if kinds not in self.loaded:
                    self.loaded[kinds] = self._load(kinds, arguments)
        return self.loaded[kinds](arguments, values)

    def _load(self, kinds: machine_code.Kinds, arguments: tuple[Any, ...]) -> machine_code.Call:
        entry = cache.CachedKernel(self, kinds)
        if not (code := entry.read()):
            from discmaker.support.jit import compiler

            arguments = machine_code.plain(arguments)
            if not (code := compiler.stand_alone(self, arguments, machine_code.letters(kinds))):
                through_numba = compiler.dispatcher(self)
                return lambda arguments, _: through_numba(*machine_code.plain(arguments))
            entry.write(code)
        return machine_code.load(code, self.function.__name__)
