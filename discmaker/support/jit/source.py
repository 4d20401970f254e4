"""A kernel or its helper before compiling, and all that goes into its machine code."""

from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256
from types import CodeType
from typing import Any

import numpy as np


@dataclass(eq=False)
class KernelSource:
    function: Callable[..., Any]
    is_inlined: bool = False

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)

    def names(self) -> dict[str, Any]:
        """The globals that it uses. Numba is given no others, and makes constants of these."""
        known = self.function.__globals__
        return {name: known[name] for name in self.function.__code__.co_names if name in known}

    def fingerprint(self) -> str:
        """Of its code, and of each constant, table and helper in it, wherever that is defined."""
        used = tuple(self.names().items())
        return _fingerprint((self.function.__code__, self.is_inlined, used))


def _fingerprint(value: Any) -> str:
    """Refuses any kind of value whose change it might miss."""
    match value:
        case KernelSource():
            return value.fingerprint()
        case CodeType():
            code = value.co_code, value.co_consts, value.co_names, value.co_varnames
            return _fingerprint((*code, value.co_argcount))
        case np.ndarray():
            return f"{value.dtype} {value.shape} {sha256(value.tobytes()).hexdigest()}"
        case tuple():
            fields = getattr(value, "_fields", ())
            return sha256(repr((fields, *map(_fingerprint, value))).encode()).hexdigest()
        case None | int() | float() | str() | bytes() | np.generic():
            return repr(value)
        case _ if value is np or (isinstance(value, type) and issubclass(value, np.generic)):
            return f"{value.__name__} {np.__version__}"
    raise TypeError(f"a kernel may use numbers, arrays, NumPy and its helpers, but not {value!r}")
