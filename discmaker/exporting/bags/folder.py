"""A bag's folder, by BagIt 1.0 (RFC 8493). It appears whole or not at all."""

import os
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path

from discmaker.model.errors import OUTPUT, JobError
from discmaker.support.files import partial_of, remove_leftovers, sync_folder, writing_to

DECLARATION, INFO = "bagit.txt", "bag-info.txt"

_MANIFEST, _TAG_MANIFEST, _OXUM = "manifest-sha256.txt", "tagmanifest-sha256.txt", "Payload-Oxum"
# Validators disagree on how a manifest writes %, and Windows takes none of the others.
_UNSAFE = re.compile(r'[%\\<>:"|?*\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]|[\s.]$')


def safe_name(name: str) -> str:
    return _UNSAFE.sub("_", name)


class Bag:
    def __init__(self, folder: Path) -> None:
        self.folder, self.payload = folder, folder / "data"
        self.digests: dict[str, str] = {}  # by the path in the payload
        self._size = 0

    def add(self, path: str, blocks: Iterable[bytes]) -> tuple[int, str]:
        """Gives the file's size and SHA-256."""
        size, self.digests[path] = _write(self.payload / path, blocks)
        self._size += size
        return size, self.digests[path]

    def seal(self, info: Mapping[str, str]) -> None:
        tags = {**info, _OXUM: f"{self._size}.{len(self.digests)}"}
        files = {
            DECLARATION: "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n",
            INFO: "".join(f"{name}: {' '.join(text.split())}\n" for name, text in tags.items()),
            _MANIFEST: _manifest({f"data/{path}": each for path, each in self.digests.items()}),
        }
        digests = {
            name: _write(self.folder / name, [text.encode("utf-8", "replace")])[1]
            for name, text in files.items()
        }
        _write(self.folder / _TAG_MANIFEST, [_manifest(digests).encode()])
        for folder, _, _ in os.walk(self.folder):
            sync_folder(Path(folder))


@contextmanager
def whole_bag(path: Path) -> Iterator[Bag]:
    """Seal it within the block. It then takes the place of any bag at `path`."""
    old = path.with_name(f"{path.name}.old")
    remove_leftovers(path.parent, {path.name, old.name})
    bag = Bag(partial_of(path))
    with writing_to(path):
        try:
            bag.folder.mkdir(parents=True)
            yield bag
            if info_of(bag.folder) is None:
                raise JobError(OUTPUT("another program changed it as it was written", path=path))
            if path.exists():
                path.rename(partial_of(old))
            bag.folder.rename(path)
            sync_folder(path.parent)
        finally:
            if partial_of(old).exists() and not path.exists():
                partial_of(old).rename(path)
            for each in (bag.folder, partial_of(old)):
                shutil.rmtree(each, ignore_errors=True)


def info_of(path: Path) -> dict[str, str] | None:
    """What a bag says of itself; None if it lacks a file or a byte. No digest is checked."""
    with suppress(OSError, ValueError):
        lines = (path / INFO).read_text("utf-8").splitlines()
        info = {name: text for name, _, text in (line.partition(": ") for line in lines)}
        sizes = [each.stat().st_size for each in (path / "data").rglob("*") if each.is_file()]
        has_tags = all((path / each).is_file() for each in (DECLARATION, _MANIFEST))
        if has_tags and info.get(_OXUM) == f"{sum(sizes)}.{len(sizes)}":
            return info
    return None


def _manifest(digests: Mapping[str, str]) -> str:
    return "".join(f"{digest}  {path}\n" for path, digest in sorted(digests.items()))


def _write(path: Path, blocks: Iterable[bytes]) -> tuple[int, str]:
    path.parent.mkdir(parents=True, exist_ok=True)
    digest = sha256()
    with path.open("xb") as file:
        for block in blocks:
            digest.update(block)
            file.write(block)
        file.flush()
        os.fsync(file.fileno())
        return file.tell(), digest.hexdigest()
