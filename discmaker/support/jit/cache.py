"""Compiled kernels on disk. A file that is stale or damaged counts as absent."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

import llvmlite

from discmaker.support.jit.machine_code import Kinds, MachineCode, processor
from discmaker.support.jit.source import KernelSource

_DIGEST = sha256().digest_size


class CachedKernel:
    """One kernel, for one set of argument types and one kind of processor."""

    def __init__(self, source: KernelSource, kinds: Kinds) -> None:
        self._path = Path(source.function.__code__.co_filename)
        # Such as NUMBA_BOUNDSCHECK, which changes the code.
        settings = sorted(
            (name, value)
            for name, value in os.environ.items()
            if name.startswith("NUMBA_") and name != "NUMBA_CACHE_DIR"
        )
        variant = sha256(repr((self._path, kinds, processor(), settings)).encode()).hexdigest()
        self._name = f"{self._path.stem}.{source.function.__name__}-{variant[:16]}.kernel"
        self._made_from = repr((self._name, source.fingerprint(), _tools())).encode()

    def read(self) -> MachineCode | None:
        for folder in self._folders():
            with suppress(OSError):
                data = (folder / self._name).read_bytes()
                if data[:_DIGEST] == self._seal(data[_DIGEST:]):
                    head, _, object_file = data[_DIGEST:].partition(b"\n")
                    symbol, takes, gives = json.loads(head)
                    return MachineCode(symbol, takes, gives, object_file)
        return None

    def write(self, code: MachineCode) -> None:
        """Where nothing can be written, it costs only time."""
        data = json.dumps(code[:-1]).encode() + b"\n" + code.object_file
        for folder in self._folders():
            partial = folder / f"{self._name}.{os.getpid()}"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                partial.write_bytes(self._seal(data) + data)
                partial.replace(folder / self._name)
                return
            except OSError:
                with suppress(OSError):
                    partial.unlink()

    def _seal(self, data: bytes) -> bytes:
        return sha256(self._made_from + data).digest()

    def _folders(self) -> Iterator[Path]:
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            yield Path(chosen)
            return
        yield self._path.parent / "__pycache__"
        from platformdirs import user_cache_path

        yield user_cache_path("discmaker", appauthor=False) / "kernels"


@cache
def _tools() -> str:
    """What compiles a kernel. Numba's file is read, as importing it would take too long."""
    files = sorted(Path(__file__).parent.glob("*.py"))
    if (numba := find_spec("numba")) and numba.origin:
        files.append(Path(numba.origin).with_name("_version.py"))
    digest = sha256(b"".join(each.read_bytes() for each in files)).hexdigest()
    return f"{digest} {llvmlite.__version__} {sys.version}"
