"""What a disc says of itself: the root's text files (§15), and the volume descriptor (Annex B)."""

import unicodedata
from dataclasses import asdict
from functools import cache
from pathlib import Path

from jinja2 import FileSystemLoader, StrictUndefined, TemplateError
from jinja2.sandbox import SandboxedEnvironment

from discmaker.disc.contents import Contents
from discmaker.disc.holdings import holdings
from discmaker.exchange import charsets
from discmaker.model.version import VERSION
from discmaker.pages.tiff.writer import TAGS
from discmaker.volume import iso9660


def descriptor_files(contents: Contents, sectors: int = 0) -> dict[str, bytes]:
    """By path. They are ISO 646 in every profile (§9), with entities for other characters.

    The image's `sectors` have a fixed width, as the files' lengths are needed to count them.
    """
    profile = contents.profile
    environment = _environment(*profile.template_folders)
    variables = {
        **asdict(contents.imprint),
        "disc": str(contents.id),
        "title": contents.id.title,
        "year": contents.id.year,
        "issue": contents.id.issue,
        "date": contents.date.isoformat(),
        "documents": len(contents.documents),
        "pages": contents.pages,
        "holdings": holdings(document.id for document in contents.documents),
        "cumulative": contents.cumulative_index is not None,
        "text": any(each.text for each in contents.records),
        "recovery": contents.recovery,
        "corrections": contents.notices.in_words(),
        "sectors": f"{sectors:7}",
        "profile": profile,
        "software": f"discmaker {VERSION}",
        "tiff_tags": [(t.code, t.name, t.meaning or str(t.value)) for t in TAGS],
    }
    files = {}
    for name, template in profile.descriptors.items():
        try:
            text = environment.get_template(template).render(variables)
        except (TemplateError, ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise profile.mistake(f"descriptors.{name}", f"in {template}: {error}") from error
        lines = text.rstrip().split("\n")
        files[f"/{name}"] = b"".join(
            charsets.encode(line.rstrip(), "iso-646") + b"\r\n" for line in lines
        )
    return files


def volume_identifiers(contents: Contents) -> dict[str, str]:
    """The text fields of the primary volume descriptor (Annex B §8-10)."""
    profile, imprint, name = contents.profile, contents.imprint, contents.id.name
    return {
        "system_identifier": "",
        "volume_identifier": name,
        "volume_set_identifier": contents.id.series,
        "publisher_identifier": _party(imprint.publisher, profile.publisher_file),
        "data_preparer_identifier": _party(imprint.preparer, profile.preparer_file),
        "application_identifier": _party(f"discmaker {VERSION}", ""),
        "copyright_file": profile.copyright_file and iso9660.identifier(profile.copyright_file),
        "abstract_file": profile.abstract_file and iso9660.identifier(profile.abstract_file),
        "bibliographic_file": "",
    }


def _party(name: str, file: str) -> str:
    """A name in the few characters allowed, or a pointer to its file (ISO 9660 §8.4.20)."""
    letters = unicodedata.normalize("NFKD", name.replace("’", "'")).upper()
    letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    text = " ".join(iso9660.NOT_A_CHARACTER.sub(" ", letters).split()).lstrip("_ ")
    lossy = len(text) > 128 or any(letter.isalnum() and not letter.isascii() for letter in letters)
    return f"_{iso9660.identifier(file)}" if file and (lossy or not text) else text[:128]


@cache
def _environment(*folders: Path) -> SandboxedEnvironment:
    loader = FileSystemLoader(folders, encoding="utf-8-sig")
    return SandboxedEnvironment(
        loader=loader, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
