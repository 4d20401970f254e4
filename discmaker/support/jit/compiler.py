"""From a kernel's source to machine code that needs nothing of Numba. Slow to import."""

from collections.abc import Iterator
from functools import cache
from types import FunctionType
from typing import Any

import llvmlite.binding as llvm
import numba
from numba import types

from discmaker.support.jit.machine_code import MachineCode, machine
from discmaker.support.jit.source import KernelSource
from discmaker.support.log import stage

_LETTERS = {"i64": "q", "double": "d", "i8": "?"}
_GIVEN = {types.int64: "q", types.float64: "d", types.boolean: "?", types.none: ""}
# Numba's wrappers for Python take as long to compile as a small kernel.
_BARE = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def dispatcher(source: KernelSource, **options: bool) -> Any:
    names = {"__name__": source.function.__module__}
    for name, value in source.names().items():
        names[name] = _helper(value) if isinstance(value, KernelSource) else value
    function = FunctionType(source.function.__code__, names)
    return numba.njit(nogil=True, _nrt=False, **options)(function)


@cache
def _helper(source: KernelSource) -> Any:
    return dispatcher(source, forceinline=source.is_inlined, **_BARE)


def stand_alone(source: KernelSource, arguments: tuple[Any, ...], takes: str) -> MachineCode | None:
    """None if Numba has made code that only it can call, as another version of it might."""
    with stage(f"compile {source.function.__name__}"):
        kernel, kinds = dispatcher(source, **_BARE), tuple(map(numba.typeof, arguments))
        try:
            kernel.compile(kinds)
            compiled = kernel.overloads[kinds]
            module = llvm.parse_assembly(kernel.inspect_llvm(kinds))
            function = module.get_function(compiled.fndesc.mangled_name)
            gives = _gives(compiled.signature.return_type)
        except (AttributeError, KeyError, NameError):
            return None
        found = "".join(
            "P" if each.type.is_pointer else _LETTERS.get(str(each.type), "x")
            for each in function.arguments
        )
        if found != f"PP{takes}" or any(_outside(module)):
            return None
        return MachineCode(function.name, takes, gives, machine().emit_object(module))


def _gives(kind: Any) -> str:
    if isinstance(kind, types.BaseTuple):
        return f"({''.join(_GIVEN[types.unliteral(each)] for each in kind)})"
    return _GIVEN[types.unliteral(kind)]


def _outside(module: Any) -> Iterator[str]:
    """The names that the code needs, and LLVM would not find."""
    for each in (*module.functions, *module.global_variables):
        if each.is_declaration and not each.name.startswith("llvm."):
            yield each.name
