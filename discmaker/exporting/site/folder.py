"""A site's folder, in which a later export writes only what has changed.

Files come in sets, such as those of one document. Each set has a note of what it was made from
and of its files, so nothing is removed that an export did not write.
"""

import gzip
import json
import zlib
from collections.abc import Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from discmaker.model.errors import OUTPUT, JobError
from discmaker.model.version import VERSION
from discmaker.support.files import check_output, names_in, writing_to

FORMAT = 1
_NOTES = "data/written"
_OURS = ("index.html", "sitemap.xml", "static", "documents", "issues", "data")


def packed(data: bytes) -> bytes:
    """No host need compress it, and the browser checks its CRC."""
    return zlib.compress(data, wbits=31)


def packed_json(value: object) -> bytes:
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return packed(text.encode(errors="replace"))


def stamp_of(*made_from: bytes) -> str:
    digests = (sha256(each).digest() for each in (f"{VERSION} {FORMAT}".encode(), *made_from))
    return sha256(b"".join(digests)).hexdigest()[:20]


class SiteFolder:
    """With `force`, it may hold another's files of our names, and no set counts as current."""

    def __init__(self, path: Path, *, force: bool = False) -> None:
        self.path, self._force = path, force
        self.written = 0  # files
        self._kept: set[str] = set()
        self.is_new = not (path / _NOTES).is_dir()
        for name in _OURS if self.is_new else ():
            check_output(path / name, [], overwrite=force)

    def keep(self, key: str, stamp: str | None = None) -> bool:
        """Keep a set if its files are all there and, given a stamp, are what that would give."""
        made_from, sizes = self._note(key)
        if not made_from or (stamp and (self._force or stamp != made_from)):
            return False
        try:
            if any((self.path / name).stat().st_size != size for name, size in sizes.items()):
                return False
        except OSError:
            return False
        self._kept.add(key)
        return True

    def put(self, key: str, files: Mapping[str, bytes], stamp: str | None = None) -> None:
        """Without a stamp, the set is made again by the next export."""
        self._kept.add(key)
        before = self._note(key)
        after = stamp or "-", {name: len(data) for name, data in files.items()}
        with writing_to(self.path):
            changed = [name for name, data in files.items() if not self._holds(name, data)]
            if changed:  # so that an export which is cut short leaves no file unaccounted for
                self._write_note(key, "", before[1] | after[1])
            for name in changed:
                self._write(name, files[name])
            self.written += len(changed)
            for name in before[1].keys() - files.keys():
                self._remove(name)
            if changed or before != after:
                self._write_note(key, *after)

    def remove_others(self) -> list[str]:
        """Remove the sets that were neither kept nor put, and give their keys."""
        with writing_to(self.path):
            notes = (name for name in names_in(self.path / _NOTES) if name.endswith(".json"))
            keys = sorted({name.removesuffix(".json") for name in notes} - self._kept)
            for key in keys:
                for name in (*self._note(key)[1], f"{_NOTES}/{key}.json"):
                    self._remove(name)
        return keys

    def read_json(self, name: str) -> Any:
        try:
            return json.loads(gzip.decompress((self.path / name).read_bytes()))
        except (OSError, EOFError, ValueError, zlib.error) as error:
            message = "this file of the site is damaged; export again with --force"
            raise JobError(OUTPUT(message, path=self.path / name)) from error

    def _note(self, key: str) -> tuple[str, dict[str, int]]:
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            note = json.loads((self.path / _NOTES / f"{key}.json").read_bytes())
            sizes = note["sizes"].items()
            return note["stamp"], {name: size for name, size in sizes if _lies_within(name)}
        return "", {}

    def _write_note(self, key: str, stamp: str, sizes: dict[str, int]) -> None:
        self._write(f"{_NOTES}/{key}.json", json.dumps({"stamp": stamp, "sizes": sizes}).encode())

    def _holds(self, name: str, data: bytes) -> bool:
        with suppress(FileNotFoundError):
            return (self.path / name).read_bytes() == data
        return False

    def _write(self, name: str, data: bytes) -> None:
        """A visitor never gets half a file. What a power cut empties, `keep` sees by its size."""
        path, partial = self.path / name, self.path / _NOTES / ".partial"
        if not path.parent.is_dir():
            path.parent.mkdir(parents=True)
        partial.write_bytes(data)
        partial.replace(path)

    def _remove(self, name: str) -> None:
        (self.path / name).unlink(missing_ok=True)
        with suppress(OSError):  # at the first that is not empty
            for folder in Path(name).parents[:-1]:
                (self.path / folder).rmdir()


def _lies_within(name: str) -> bool:
    return not Path(name).anchor and ".." not in Path(name).parts
