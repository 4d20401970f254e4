"""A kernel's machine code: loaded, and called with its arguments as Numba lays them out."""

import ctypes
import struct
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import llvmlite.binding as llvm
import numpy as np

Kinds: TypeAlias = tuple[Any, ...]
Call: TypeAlias = Callable[[tuple[Any, ...], list[Any]], Any]  # the arguments, and their values

_C_TYPES = {"P": ctypes.c_void_p, "q": ctypes.c_int64, "d": ctypes.c_double, "?": ctypes.c_uint8}
_NUMBERS = {bool: "?", int: "q", float: "d"}
_LAYOUT = 0x503  # NumPy's flags for contiguous in either order, aligned and writeable
_ENGINES: list[Any] = []  # which own the code


class MachineCode(NamedTuple):
    symbol: str
    takes: str  # a letter for each argument, as in `struct`
    gives: str  # likewise, in brackets for a tuple
    object_file: bytes


class _Prototype(NamedTuple):
    """Of a ctypes function."""

    gives: Any
    takes: tuple[Any, ...]


def flatten(arguments: tuple[Any, ...], values: list[Any]) -> Kinds:
    """Add the machine's values of these arguments, and give what the code must be compiled for."""
    kinds: list[Any] = []
    for each in arguments:
        if letter := _NUMBERS.get(type(each)):
            values.append(each)
            kinds.append(letter)
        elif isinstance(each, np.ndarray):
            # It has no owner to count references on: the caller holds it.
            values += None, None, each.size, each.itemsize, each.ctypes.data
            values += each.shape + each.strides
            kinds.append((each.ndim, each.dtype, each.flags.num & _LAYOUT))
        elif isinstance(each, tuple):
            kinds.append(flatten(each, values))
        elif callable(each):
            values.append(ctypes.cast(each, ctypes.c_void_p).value)
            kinds.append(_Prototype(each.restype, tuple(each.argtypes)))
        else:
            kinds += flatten((each.item(),), values)
    return tuple(kinds)


def letters(kinds: Kinds | str) -> str:
    """The type of each value that `flatten` gave."""
    if isinstance(kinds, str):
        return kinds
    if isinstance(kinds, _Prototype):
        return "P"
    if kinds and isinstance(kinds[0], int):
        return "PPqqP" + "qq" * kinds[0]
    return "".join(map(letters, kinds))


def plain(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """With Python's own numbers and tuples, as `flatten` takes them to be."""
    return tuple(
        plain(each)
        if isinstance(each, tuple)
        else each.item()
        if isinstance(each, np.generic)
        else each
        for each in arguments
    )


@cache
def processor() -> tuple[str, str]:
    """Its name and features."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # some systems do not tell
        return llvm.get_host_cpu_name(), ""


def machine() -> Any:
    name, features = processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    reloc = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, 3, reloc, "jitdefault", jit=True)


def load(code: MachineCode, name: str) -> Call:
    target = machine()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
    engine.finalize_object()
    _ENGINES.append(engine)
    kind = ctypes.CFUNCTYPE(ctypes.c_int32, *(_C_TYPES[each] for each in f"PP{code.takes}"))
    function = kind(engine.get_function_address(code.symbol))
    result, room = struct.Struct(code.gives.strip("()")), ctypes.c_int64 * (len(code.gives) + 1)

    def call(_arguments: tuple[Any, ...], values: list[Any]) -> Any:
        given = room()
        if function(given, room(), *values):
            raise RuntimeError(f"the kernel {name} met an index out of bounds, or divided by zero")
        numbers = result.unpack_from(given)
        return numbers if code.gives.startswith("(") else numbers[0] if numbers else None

    return call
