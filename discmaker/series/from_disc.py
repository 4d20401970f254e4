"""Taking from a disc the copy of its records, and its address indexes."""

import io
import re
from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from discmaker.disc import names
from discmaker.disc.checks.addresses import malformed_addresses
from discmaker.disc.copies import open_copies
from discmaker.disc.identifier import DiscId
from discmaker.disc.indexes import (
    DISC_COLUMNS,
    address_line,
    parse_address,
    split_lines,
)
from discmaker.disc.reader import Disc
from discmaker.exchange import jsonlines
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import has_errors
from discmaker.series import rules
from discmaker.series.stored_records import StoredRecords, issues_of_batch, of_records

_CHECKSUM_LIST = re.compile(rb"(?:[0-9a-f]{64}  [!-~]+\n)++")


def of_disc(path: Path, mapfile: Path | None = None, spares: Sequence[Path] = ()) -> StoredRecords:
    """Raises InputError, as do the others here, if its records or addresses are in doubt.

    `spares` are other copies of the disc.
    """
    with open_copies([path, *spares], {names.IMAGES}, mapfile) as disc:
        if stored := of_our_disc(disc):
            return stored
    with open_copies([path, *spares], mapfile=mapfile) as disc:
        stored = of_other_disc(disc)
    if not DiscId.parse(str(stored.summary.id)):
        message = f"it is {stored.summary.id}, but the indexes hold only eight letters of a title"
        raise InputError(rules.UNREADABLE(message, path=path))
    return stored


def is_ours(disc: Disc) -> bool:
    maker = disc.tree.volume.primary["application_identifier"] if disc.tree.volume else ""
    return bool(disc.file(names.DISC_INFO) or maker.startswith("DISCMAKER "))


def of_our_disc(disc: Disc) -> StoredRecords | None:
    """None if it is another producer's. It needs no directory of its pages."""
    disc.require_known_format()
    if not (disc.info and disc.id):
        if is_ours(disc):
            raise _damaged(disc, names.DISC_INFO)
        return None
    checksums = disc.read(names.CHECKSUMS) or b""
    if not _CHECKSUM_LIST.fullmatch(checksums):  # its digest is the disc's fingerprint
        raise _damaged(disc, names.CHECKSUMS)
    _, records, addresses = (
        _checked(disc, name, checksums)
        for name in (names.DISC_INFO, names.RECORDS_JSON, names.DOCADDR)
    )
    if disc.info.get("corrections"):
        _checked(disc, names.CORRECTIONS, checksums)
    try:
        return described(
            disc,
            disc.id,
            records,
            batch=disc.info.get("batch"),
            batch_issues=issues_of_batch(disc.info.get("batch_issues"), disc.id),
            previous=disc.info.get("previous") or "",
            fingerprint=_digest(checksums),
            addresses_sha256=_digest(addresses),
        )
    except FormatError as error:
        raise InputError(rules.UNREADABLE(f"in its records, {error}", path=disc.path)) from error


def fingerprint_of_other(disc: Disc) -> str | None:
    """The digest of its open indexes, if they are whole."""
    indexes = [disc.read(index) for index in names.OPEN_INDEXES if disc.file(index)]
    is_whole = disc.locations and None not in indexes and not has_errors(disc.findings)
    if any(each and each.endswith(b"\0") for each in indexes):  # padding, or lines that are lost
        is_whole = is_whole and all(f.path.upper() in disc.lines_by_path for f in disc.page_files)
    return _digest(b"".join(filter(None, indexes))) if is_whole else None


def of_other_disc(disc: Disc) -> StoredRecords:
    if disc.id is None:
        message = "it has no ST.40 disc identifier, such as PatFacs 1991 65"
        raise InputError(rules.UNREADABLE(message, path=disc.path))
    records = jsonlines.write(each.record for each in disc.documents)
    if not (fingerprint := fingerprint_of_other(disc)) or disc.findings:
        finding = rules.UNREADABLE("its open index cannot be read whole; run verify on it")
        raise InputError(*disc.findings[:1], finding).about(disc.path)
    addresses = _digest(_in_our_form(disc, names.DOCADDR)) if disc.file(names.DOCADDR) else None
    return described(disc, disc.id, records, fingerprint=fingerprint, addresses_sha256=addresses)


def described(disc: Disc, known_as: DiscId, records: bytes, **vouched: Any) -> StoredRecords:
    """`vouched` has the fields of its summary that only a sound disc gives."""
    corrections, digest = None, None
    if disc.info.get("corrections"):
        corrections = corrections_on(disc)
        digest = _digest(corrections or b"lost")
    summary = replace(
        of_records(known_as, records).summary,
        date=disc.date,
        sectors=disc.sectors,
        profile=disc.info.get("profile"),
        format=disc.info.get("format", 1),
        corrections_sha256=digest,
        **vouched,
    )
    is_cumulative = disc.file(names.CUMINDEX) is not None
    return StoredRecords(summary, records, disc.publisher, is_cumulative, corrections)


def corrections_on(disc: Disc) -> bytes | None:
    """Its CORRECT.JSN, unless that is lost or fails its checksum."""
    with suppress(InputError):
        return _checked(disc, names.CORRECTIONS, disc.read(names.CHECKSUMS) or b"")
    return None


def address_index(path: Path, name: str, mapfile: Path | None = None) -> bytes:
    """A disc's DOCADDR.TXT or CUMINDEX.TXT, in the form and order that ours have."""
    with Disc(path, skip={names.IMAGES}, mapfile=mapfile) as disc:
        if not disc.info:
            return _in_our_form(disc, name)
        data = _checked(disc, name, disc.read(names.CHECKSUMS) or b"")
    for finding in malformed_addresses(io.BytesIO(data), f"{path}{name}", rules.UNREADABLE):
        raise InputError(finding)
    return data


def by_disc(addresses: bytes, without: Container[tuple[int, int]]) -> dict[DiscId, list[bytes]]:
    """The lines of an address index in our form, by the disc that they name."""
    discs: dict[bytes, DiscId] = {}
    found: dict[DiscId, list[bytes]] = {}
    for line in io.BytesIO(addresses):
        disc = discs.get(line[DISC_COLUMNS]) or discs.setdefault(
            line[DISC_COLUMNS], parse_address(line)[1]
        )
        if disc.place not in without:
            found.setdefault(disc, []).append(line)
    return found


def _checked(disc: Disc, name: str, checksums: bytes) -> bytes:
    data = disc.read(name) or b""
    if f"{_digest(data)}  {name[1:]}\n".encode() not in checksums:
        message = f"its {name[1:]} is lost or fails its checksum; run verify on it"
        raise InputError(rules.UNREADABLE(message, path=disc.path))
    return data


def _damaged(disc: Disc, name: str) -> InputError:
    message = f"its {name[1:]} is lost or damaged; run verify on it"
    return InputError(rules.UNREADABLE(message, path=disc.path))


def _digest(data: bytes) -> str:
    return sha256(data).hexdigest()


def _in_our_form(disc: Disc, name: str) -> bytes:
    if (data := disc.read(name)) is None:
        raise InputError(
            rules.UNREADABLE(f"its {name[1:]} is lost; run verify on it", path=disc.path)
        )
    addresses = set()
    for number, line in enumerate(split_lines(data), 1):
        try:
            addresses.add(_address(line))
        except FormatError as error:
            message = f"line {number} of its {name[1:]}: {error}"
            raise InputError(rules.UNREADABLE(message, path=disc.path)) from error
    return b"".join(line for *_, line in sorted(addresses))


@lru_cache(1 << 18)  # each disc of a year repeats the lines of the one before
def _address(line: bytes) -> tuple[str, int, int, bytes]:
    document, disc = parse_address(line)
    return document.sort_key, *disc.place, address_line(document, disc)
