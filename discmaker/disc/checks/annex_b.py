"""The volume's identifier and Annex B's choices within ISO 9660."""

import re
from collections.abc import Iterator

from discmaker.disc import names, rules
from discmaker.disc.identifier import DiscId
from discmaker.disc.reader import Disc
from discmaker.model.findings import Finding
from discmaker.volume import iso9660 as iso
from discmaker.volume.reader import Volume


def check_volume(disc: Disc, volume: Volume) -> Iterator[Finding]:
    yield from _identifier(disc, volume.primary["volume_identifier"])
    yield from _primary(disc, volume)
    yield from _descriptor_set(volume)
    yield from _records(volume)


def _identifier(disc: Disc, text: str) -> Iterator[Finding]:
    stated, sector = DiscId.parse(text), iso.FIRST_DESCRIPTOR
    if stated is None:
        message = (
            f"the volume identifier {text!r} is not a title, a year and an issue, as in "
            "PATFACS_1991_65"
        )
        yield rules.IDENTIFIER(message, sector=sector)
    elif disc.id and stated.name != disc.id.name:
        yield rules.IDENTIFIER(
            f"the volume is {text!r}, but {names.DISC_INFO} says {disc.id}", sector=sector
        )
    elif not re.fullmatch("[A-Z0-9_]+", text):
        message = f"the volume identifier {text!r} has other characters than A-Z, 0-9 and _"
        yield rules.IDENTIFIER_CHARACTERS(message, sector=sector)


def _primary(disc: Disc, volume: Volume) -> Iterator[Finding]:
    fields = volume.primary
    text = {name: value.strip("\0 ") for name, value in fields.items() if isinstance(value, str)}
    created = fields["creation_date"]
    faults = [
        (
            volume.block_size not in (512, 2048),
            rules.BLOCK_SIZE,
            f"logical blocks have {volume.block_size} bytes",
        ),
        (
            text["system_identifier"],
            rules.SYSTEM,
            f"the system identifier is {text['system_identifier']!r}, not blank",
        ),
        (
            fields["volume_set_size"] != 1,
            rules.SET_SIZE,
            f"the volume set size is {fields['volume_set_size']}, not 1",
        ),
        (not text["volume_set_identifier"], rules.SET_NAME, "the volume set identifier is blank"),
        (not _is_recorded(created), rules.CREATED, "the creation date is not recorded"),
        (
            created[8:].strip(b"0\0"),
            rules.CREATED,
            "the creation date has a time or zone, where zeros belong",
        ),
        (
            fields["modification_date"] != created,
            rules.MODIFIED,
            "the modification date differs from the creation date",
        ),
        (_is_recorded(fields["expiration_date"]), rules.EXPIRES, "an expiration date is recorded"),
        (
            text["bibliographic_file"],
            rules.BIBLIOGRAPHIC_FILE,
            f"the bibliographic file is {text['bibliographic_file']!r}, not blank",
        ),
    ]
    for name, value in text.items():
        title = name.replace("_", " ")
        faults.append(
            (not value.isascii(), rules.CHARACTERS, f"the {title} has characters outside ISO 646")
        )
        if name in ("copyright_file", "abstract_file") and value and volume.whole:
            faults.append(
                (
                    not disc.file(f"/{value}"),
                    rules.NAMED_FILE,
                    f"the {title} {value!r} is not in the root",
                )
            )
    yield from (
        rule(message, sector=iso.FIRST_DESCRIPTOR) for wrong, rule, message in faults if wrong
    )


def _is_recorded(value: bytes) -> bool:
    return bool(value[:16].strip(b"0\0 "))


def _descriptor_set(volume: Volume) -> Iterator[Finding]:
    for sector, data in enumerate(volume.descriptors, iso.FIRST_DESCRIPTOR):
        if data[0] == iso.BOOT_RECORD:
            yield rules.BOOT("the disc has a boot record", sector=sector)
        elif data[0] == iso.SUPPLEMENTARY:
            yield rules.SUPPLEMENTARY(
                "there is a supplementary volume descriptor, as Joliet adds", sector=sector
            )
        elif data[0] == iso.PARTITION:
            yield rules.PARTITION("there is a volume partition descriptor", sector=sector)
        elif data[0] == iso.TERMINATOR and data[6] != 1:
            yield rules.TERMINATOR(f"the terminator's version is {data[6]}, not 1", sector=sector)


def _records(volume: Volume) -> Iterator[Finding]:
    for entry in (*volume.directories, *volume.files):
        path = entry.path or "/"
        if entry.interleaved:
            yield rules.INTERLEAVED("it is recorded interleaved", path=path)
        if entry.flags & iso.ASSOCIATED:
            yield rules.ASSOCIATED(
                "it is an associated file, which many systems cannot reach", path=path
            )
        if entry.attribute_length or entry.flags & (iso.RECORD | iso.PROTECTION):
            yield rules.ATTRIBUTES("its record announces extended attributes", path=path)
