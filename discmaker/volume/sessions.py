"""The volume descriptors of each session of a disc. The last session describes the whole."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from discmaker.model.errors import InputError
from discmaker.model.findings import Finding
from discmaker.volume import iso9660 as iso
from discmaker.volume import rules
from discmaker.volume.image import DamagedError, Image
from discmaker.volume.iso9660 import DIRECTORY_RECORD, PRIMARY_DESCRIPTOR, SECTOR

HIGH_SIERRA = (
    "is in the High Sierra format, which came before ISO 9660; Linux mounts it with "
    "`mount -t iso9660`, and that folder can be given in its place"
)
MAX_DESCRIPTORS = 64
_ROOT_SEARCH = 2_000  # sectors in which a session's root directory is looked for
_STEP = 128  # sectors searched at a time
_RUN_OUT = 2  # sectors that end a recorded track, and that no drive reads
_WAY_OUT = "; for a damaged disc, try `discmaker repair`, then --salvage with `export` or `extract`"
_RECOVERY_DATA = b"*dvdisaster*"


class Session(NamedTuple):
    start: int  # its first sector
    descriptors: list[bytes]  # each sector of the set, in order
    primary: dict[str, Any]

    @property
    def root(self) -> int:
        """The sector of its root directory, as stated."""
        record = DIRECTORY_RECORD.unpack(self.primary["root_directory"])
        blocks = record["extent"] + record["attribute_length"]
        return int(blocks * self.primary["logical_block_size"] // SECTOR)

    def end(self, room: int = 0) -> int:
        """In bytes. A later session's size counts from its own start, or from the disc's.

        Where either may be meant, the first is taken if it fits in `room`.
        """
        size = int(self.primary["volume_space_size"] * self.primary["logical_block_size"])
        further = size + self.start * SECTOR
        return further if size <= self.root * SECTOR or further <= room else size


class Sessions(NamedTuple):
    last: Session
    gaps: list[tuple[int, int]]  # the first sector and the end of each stretch between two
    findings: list[Finding]


def read_sessions(image: Image) -> Sessions:
    """Raises InputError where there is no volume at all."""
    last, gaps, findings = _session(image, 0), [], list[Finding]()
    if (root := _root_of(image, last)) is not None and root < last.root:
        message = (
            f"this is a later session that began at sector {last.root - root:,} of its disc, and "
            "its addresses count from there; dump the whole disc"
        )
        raise InputError(rules.SESSION(message))
    after = max(iso.sectors_for(last.end()), iso.FIRST_DESCRIPTOR + len(last.descriptors))
    while (sector := next(_descriptors_from(image, after), None)) is not None:
        after = sector + 1
        try:
            later = _session(image, sector - iso.FIRST_DESCRIPTOR)
        except InputError:
            later = None
        root = later and _root_of(image, later)
        if later and root == later.root:
            gaps.append((iso.sectors_for(last.end(later.start * SECTOR)) - _RUN_OUT, later.start))
            last, after = later, max(iso.sectors_for(later.end()), after + len(later.descriptors))
            findings.clear()
            continue
        after = sector + max(1, len(_descriptors(image, sector)[0]))
        if not (later and root == later.start + later.root):  # a volume by itself, as in a file
            message = (
                "a later session is damaged or is not at the place that it had on the disc, so "
                "an earlier one was read, and files may be missing or out of date"
            )
            findings.append(rules.SESSION(message, sector=sector))
    if gaps:
        message = f"the disc has {len(gaps) + 1} sessions, and the last was read"
        findings.append(rules.LAST_SESSION(message, sector=last.start))
    return Sessions(last, gaps, findings)


def _session(image: Image, start: int) -> Session:
    descriptors, fault = _descriptors(image, start + iso.FIRST_DESCRIPTOR)
    primary = next((data for data in descriptors if data[0] == iso.PRIMARY), None)
    if primary is not None:
        fields = PRIMARY_DESCRIPTOR.unpack(primary)
        if fields["logical_block_size"] in (512, 1024, 2048):
            return Session(start, descriptors, fields)
        fault = f"declares logical blocks of {fields['logical_block_size']} bytes"
    raise InputError(rules.DESCRIPTOR(f"the image {fault}", sector=iso.FIRST_DESCRIPTOR))


def _descriptors(image: Image, first: int) -> tuple[list[bytes], str]:
    """The set that begins here, and what is wrong should it have no primary descriptor."""
    found, fault = [], f"is not ISO 9660: sector 16 holds no volume descriptor{_WAY_OUT}"
    for sector in range(first, first + MAX_DESCRIPTORS):
        try:
            data = image.read(sector * SECTOR, SECTOR)
        except DamagedError as error:
            fault = f"has lost its volume descriptor: {error}{_WAY_OUT}"
            if (sector + 1) * SECTOR > image.size:
                fault = (
                    f"is cut off at byte {image.size:,}, before the end of a volume "
                    "descriptor, or is no disc image"
                )
            break
        if data[1:6] == b"BEA01":
            fault = "holds only a UDF file system, not ISO 9660"
        elif data[9:14] == b"CDROM":
            fault = HIGH_SIERRA
        if data[1:6] != iso.STANDARD_IDENTIFIER:
            break
        found.append(data)
        fault = f"has no primary volume descriptor{_WAY_OUT}"
        if data[0] == iso.TERMINATOR:
            break
    return found, fault


def _root_of(image: Image, session: Session) -> int | None:
    """The sector where the root directory is in the image, if it can be found."""
    extent = session.primary["root_directory"][2:10]
    offset = DIRECTORY_RECORD.unpack(session.primary["root_directory"])["extent"]
    skew = offset * session.primary["logical_block_size"] % SECTOR
    near = range(session.start + iso.FIRST_DESCRIPTOR, session.start + _ROOT_SEARCH)
    for sector in (session.root, *near) if session.root >= near.start else near:
        with suppress(DamagedError):
            record = image.read(sector * SECTOR + skew, 34)
            if record[32:] == b"\1\0" and record[2:10] == extent:
                return sector
    return None


def _descriptors_from(image: Image, start: int) -> Iterator[int]:
    """The sectors that begin as a volume descriptor does."""
    for first, data in _readable(image, start):
        heads = range(0, len(data), SECTOR)
        # Recovery data may be larger than the volume, and no session follows it.
        if first < start + 2 * _STEP and any(data.startswith(_RECOVERY_DATA, at) for at in heads):
            return
        for at in heads:
            if data.startswith(iso.STANDARD_IDENTIFIER + b"\1", at + 1):
                yield first + at // SECTOR


def _readable(image: Image, start: int) -> Iterator[tuple[int, bytes]]:
    """Runs of sectors, and the first of each. Nothing was ever recorded between two sessions."""
    end = image.size // SECTOR
    for first in range(start, end, _STEP):
        try:
            yield first, image.read(first * SECTOR, min(_STEP, end - first) * SECTOR)
        except DamagedError:
            # A drive takes seconds over each failure, and a track's pause is longer than a step.
            for sector in range(first, min(first + _STEP, end)) if image.path.is_file() else ():
                with suppress(DamagedError):
                    yield sector, image.read(sector * SECTOR, SECTOR)
