"""The volume's identifier and Annex B's choices within ISO 9660."""

import re
from collections.abc import Iterator

from discmaker.disc import names, rules
from discmaker.disc.identifier import DiscId
from discmaker.disc.reader import Disc
from discmaker.model.findings import Finding
from discmaker.volume import iso9660 as iso
from discmaker.volume.reader import Volume

# After a leading _, these name a file (ISO 9660 §8.4.20-22).
_PARTIES = ("publisher_identifier", "data_preparer_identifier", "application_identifier")
_FORBIDDEN = dict.fromkeys(_PARTIES, iso.NOT_A_CHARACTER) | {
    "volume_set_identifier": re.compile("[^A-Z0-9_]")
}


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
    place = fields["volume_sequence_number"], fields["volume_set_size"]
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
            place != (1, 1),
            rules.SET_SIZE,
            f"it is volume {place[0]} of a set of {place[1]}, not 1 of 1",
        ),
        (not text["volume_set_identifier"], rules.SET_NAME, "the volume set identifier is blank"),
        (not _is_recorded(created), rules.CREATED, "the creation date is not recorded"),
        (
            created[8:16].strip(b"0\0") or created[16],  # the zone is binary: "0" is +12:00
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
    yield from (
        rule(message, sector=iso.FIRST_DESCRIPTOR) for wrong, rule, message in faults if wrong
    )
    for name, value in text.items():
        yield from _text_field(disc, volume, name, value)


def _text_field(disc: Disc, volume: Volume, name: str, value: str) -> Iterator[Finding]:
    title, sector = name.replace("_", " "), iso.FIRST_DESCRIPTOR
    if not value.isascii():
        yield rules.CHARACTERS(f"the {title} has characters outside ISO 646", sector=sector)
    elif name in _FORBIDDEN and (odd := _FORBIDDEN[name].search(value)):
        message = f"the {title} has {odd[0]!r}, which ISO 9660 forbids there"
        yield rules.FIELD_CHARACTERS(message, sector=sector)
    file = ""
    if name in ("copyright_file", "abstract_file"):
        file = value
    elif name in _PARTIES and value.startswith("_"):
        file = value[1:]
    if file and volume.whole and not disc.file(f"/{file}"):
        yield rules.NAMED_FILE(
            f"the {title} names {file!r}, which is not in the root", sector=sector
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
                "it is an associated file, which many systems cannot reach, so it must hold "
                "nothing that readers need",
                path=path,
            )
        if entry.attribute_length or entry.flags & (iso.RECORD | iso.PROTECTION):
            yield rules.ATTRIBUTES("its record announces extended attributes", path=path)
