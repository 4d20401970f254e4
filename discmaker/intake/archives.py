"""Unpacking ZIP files, within limits."""

import lzma
import re
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from discmaker.model.errors import FormatError
from discmaker.support.files import is_litter

MAX_BYTES = 50 * 10**9  # for all the archives of a batch
MAX_MEMBERS = 1_000_000
MAX_DEPTH = 4  # archives within archives
# Blank uncompressed scans shrink a thousandfold, so the ratio counts only past this size.
MAX_RATIO, RATIO_FROM = 200, 500 * 10**6

SIGNATURES = (b"PK\3\4", b"PK\5\6")
_OFFICE_DOCUMENTS = {"[Content_Types].xml", "mimetype"}

Member = tuple[tuple[str, ...], Path]  # its names in the archive, and its copy


def is_office_document(path: Path) -> bool:
    """Whether a ZIP file is a spreadsheet or a text, and no archive to its user."""
    try:
        with zipfile.ZipFile(path) as archive:
            return not _OFFICE_DOCUMENTS.isdisjoint(archive.namelist())
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return False


class Unpacker:
    """Counts what a whole batch unpacks, so that archives within archives do not multiply it."""

    def __init__(self) -> None:
        self._bytes = self._members = self._packed = 0

    def unpack(self, path: Path, folder: Path, depth: int) -> Iterator[Member]:
        """Each member's names and its copy. Copies are numbered: no member's name is used."""
        if depth >= MAX_DEPTH:
            raise FormatError(f"it is an archive within {MAX_DEPTH} others")
        with _reading("it"):
            archive = zipfile.ZipFile(path)
        with archive:
            members = [(_names(member), member) for member in archive.infolist()]
            members = [
                (names, each)
                for names, each in members
                if names and not each.filename.endswith(("/", "\\"))
            ]
            self._admit([member for _, member in members], 0 if depth else path.stat().st_size)
            for names, member in members:
                if not any(map(is_litter, names)):
                    self._members += 1
                    copy = folder / f"member-{self._members}"
                    with copy.open("wb") as out:
                        out.writelines(_blocks(archive, member))
                    yield names, copy

    def _admit(self, members: list[zipfile.ZipInfo], packed: int) -> None:
        for member in members:
            if member.flag_bits & 1:
                raise FormatError(f"{member.filename} in it needs a password; unpack it yourself")
            if stat.S_ISLNK(member.external_attr >> 16):
                raise FormatError(
                    f"{member.filename} in it is a link, which could lead outside its folder"
                )
        # zipfile reads no more of a member than its stated size.
        size = sum(member.file_size for member in members)
        total, packed = self._bytes + size, self._packed + packed
        if total > MAX_BYTES or total > max(RATIO_FROM, MAX_RATIO * packed):
            raise FormatError(
                f"it unpacks to {size / 10**6:,.0f} MB, past the limit of {MAX_BYTES // 10**9} GB "
                "a "
                f"batch or, above {RATIO_FROM // 10**6} MB, {MAX_RATIO} times the packed size; "
                "if you trust it, unpack it yourself"
            )
        if self._members + len(members) > MAX_MEMBERS:
            raise FormatError(
                f"it takes the batch past the limit of {MAX_MEMBERS:,} unpacked files"
            )
        self._bytes, self._packed = total, packed


def gather(members: list[Member], root: tuple[str, ...], work: Path) -> tuple[Path, list[Member]]:
    """Move the members under `root` into a real folder, as a disc needs. Also gives the rest."""
    folder, rest = Path(tempfile.mkdtemp(dir=work)), []
    for names, copy in members:
        if names[: len(root)] != root:
            rest.append((names, copy))
            continue
        path = folder.joinpath(*(re.sub(r"[^\w.;]", "_", name)[:60] for name in names[len(root) :]))
        # A file lost to a clash of names is reported by the disc's checks.
        with suppress(FileExistsError, NotADirectoryError, IsADirectoryError):
            path.parent.mkdir(parents=True, exist_ok=True)
            copy.replace(path)
    return folder, rest


def _names(member: zipfile.ZipInfo) -> tuple[str, ...]:
    name = member.filename
    if not member.flag_bits & 0x800:  # macOS and Linux write UTF-8 without saying so
        try:
            name = name.encode("cp437").decode("utf-8")
        except UnicodeError:
            name = member.filename
    names = tuple(part for part in re.split(r"[/\\]", name) if part not in ("", "."))
    if names and (".." in names or re.match(r"[/\\]|[A-Za-z]:", name)):
        raise FormatError(f"{name} in it would unpack outside its folder")
    if len(names[:-1]) > 64:
        raise FormatError(f"{names[-1]} in it lies more than 64 folders deep")
    return names


def _blocks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    with _reading(f"{member.filename} in it"), archive.open(member) as file:
        while block := file.read(1 << 20):
            yield block


@contextmanager
def _reading(what: str) -> Iterator[None]:
    try:
        yield
    except NotImplementedError as error:
        raise FormatError(
            f"{what} is packed in a way that cannot be read ({error}); unpack it yourself"
        ) from error
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError) as error:
        raise FormatError(f"{what} is damaged or cut off ({error})") from error
