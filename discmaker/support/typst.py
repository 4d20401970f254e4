"""Typst, with our fonts and none of the machine's, so that a PDF has the same bytes anywhere.

Words reach a template as JSON, never as markup. Typst reads only the folder that it is given.
"""

import json
import os
import re
import shutil
from collections.abc import Mapping
from datetime import UTC, date, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import noto_cjk_sans_otc
import typst

from discmaker.model.errors import FormatError
from discmaker.model.findings import some_of
from discmaker.support.files import cause
from discmaker.support.resources import TEMPLATES

BUILT_IN = TEMPLATES / "typst"
DATA = "data.json"

# As `pymupdf_fonts` names them. Typst brings DejaVu Sans Mono and New Computer Modern Math.
FONTS = ("notos", "notosbo", "notosit", "notosbi", "figo", "math", "symbol1", "symbol2")
_JOBS_REMEMBERED = 10
_MAIN = "main.typ"
_PACKAGE = re.compile(r'"@[\w-]+/')
_FILE_NAME = re.compile(r'"([\w ()-][\w .()-]*\.\w{2,4})"')
_NO_GLYPH = re.compile(r'(?s)the text `?"?(.+?)"?`? could not be displayed')
_NO_TEXT = re.compile("[\ud800-\udfff]")  # as in a file's name that is not UTF-8
_ESCAPE = re.compile(r"\\u\{([0-9a-f]+)\}")


class NoGlyphError(FormatError):
    def __init__(self, text: str) -> None:
        super().__init__(f"none of our fonts has {_codes(text)}")
        self.text = text


class TemplateError(FormatError):
    """With the file, line and cause."""


class Job:
    """One document, set in the empty `folder`. Jobs side by side share the fonts in its parent."""

    def __init__(
        self, folder: Path, template: Path, data: Mapping[str, Any], fonts: tuple[str, ...] = FONTS
    ) -> None:
        self.template = template
        _furnish(folder, template)
        (folder / DATA).write_text(json.dumps(data), "ascii")
        self._compiler = typst.Compiler(
            folder / _MAIN,
            root=folder,
            font_paths=_fonts(folder.parent, fonts),
            ignore_system_fonts=True,
        )

    def pdf(self, day: date | None, tagged: bool = False) -> bytes:
        """As PDF/A-2b, for which Typst also refuses a character that no font has."""
        made = datetime.combine(day or date(1970, 1, 1), datetime.min.time(), UTC)
        try:
            pdf = self._compiler.compile(pdf_standards="a-2b", timestamp=made, pdf_tags=tagged)
        except typst.TypstError as error:
            raise self._explained(error) from None
        assert isinstance(pdf, bytes)
        return pdf

    def marks(self, label: str) -> list[Any]:
        """The values of the template's `metadata` with this label."""
        return list(json.loads(self._compiler.query(f"<{label}>", field="value")))

    def _explained(self, error: typst.TypstError) -> FormatError:
        if lacking := "".join(_NO_GLYPH.findall(error.diagnostic)):
            return NoGlyphError(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), lacking))
        places = re.findall(r"([\w .()-]+\.typ):([0-9]+):", error.diagnostic)
        # An error within our parts is blamed on the line of the user's that led there.
        name, line = next((each for each in places if each[0].strip() == _MAIN), None) or next(
            iter(places), (_MAIN, "")
        )
        name = str(self.template) if name.strip() == _MAIN else name.strip()
        return TemplateError(f"{name}{f', line {line}' if line else ''}: {error.message}")


def forget(folder: Path) -> None:
    """Free what earlier jobs laid out, a few megabytes a page. Typst keeps it for ten more jobs."""
    (empty := folder / "empty.typ").touch()
    compiler = typst.Compiler(empty, root=folder, font_paths=typst.Fonts(False, False))
    for _ in range(_JOBS_REMEMBERED + 1):
        compiler.compile()


def with_stand_ins(
    folder: Path,
    template: str,
    data: Mapping[str, Any],
    day: date | None,
    fonts: tuple[str, ...] = FONTS,
) -> tuple[bytes, str]:
    """A PDF by a template of ours, with ? for characters that no font has, and a list of those."""
    text, lacking = _NO_TEXT.sub("?", json.dumps(data, ensure_ascii=False)), ""
    while True:
        try:
            return Job(folder, BUILT_IN / template, json.loads(text), fonts).pdf(day), _codes(
                lacking
            )
        except NoGlyphError as error:
            if not (new := {each for each in error.text if each in text and not each.isascii()}):
                raise
            text, lacking = text.translate(dict.fromkeys(map(ord, new), "?")), lacking + error.text


def _codes(text: str) -> str:
    return some_of([f"U+{ord(letter):04X}" for letter in sorted(set(text))])


def _furnish(folder: Path, template: Path) -> None:
    """With our templates, this one, and the files beside it that it names, such as a logo."""
    for own in BUILT_IN.glob("*.typ"):
        shutil.copyfile(own, folder / own.name)
    waiting, seen = [(template, _MAIN)], {_MAIN, DATA}
    for path, name in waiting:
        try:
            content = path.read_bytes()
            text = content.decode("utf-8-sig") if name.endswith(".typ") else ""
        except OSError as error:
            raise TemplateError(f"{path}: it cannot be read: {cause(error)}") from None
        except UnicodeError:
            raise TemplateError(f"{path}: it is not text in UTF-8") from None
        if package := _PACKAGE.search(text):
            line = text.count("\n", 0, package.start()) + 1
            raise TemplateError(f"{path}, line {line}: no package is fetched; put its files here")
        (folder / name).write_bytes(text.encode() or content)
        named = set(_FILE_NAME.findall(text)) - seen - {template.name}
        seen |= named
        waiting += [(path.parent / each, each) for each in named if (path.parent / each).is_file()]


@lru_cache(maxsize=1)
def _fonts(parent: Path, names: tuple[str, ...]) -> typst.Fonts:
    import pymupdf_fonts

    folder = parent / f"fonts-{os.getpid()}"
    folder.mkdir(exist_ok=True)
    for name in names:
        (folder / f"{name}.ttf").write_bytes(pymupdf_fonts.myfont(name))
    return typst.Fonts(False, True, [folder, noto_cjk_sans_otc.FONT_PATH.parent])
