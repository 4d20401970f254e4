"""The retrieval software (ST.40 §13, §29): one web page, served or as a single file on a disc."""

import json
from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from hashlib import sha256
from pathlib import Path
from string import punctuation
from typing import Any
from urllib.parse import quote
from zlib import crc32

from discmaker.disc import names
from discmaker.model import offices
from discmaker.model.coverage import Coverage
from discmaker.model.numbers import INVISIBLE
from discmaker.model.parts import HEADINGS, PARTS
from discmaker.model.records import Record
from discmaker.model.text import FORMULA_LEFT_OUT, RIGHT_TO_LEFT
from discmaker.pages.pdf import invisible_font
from discmaker.searching import proximity, query, tokens, values, words
from discmaker.searching.citations import CITATIONS
from discmaker.searching.fields import ALIASES, BY_LANGUAGE, CODES, FIELDS, LANGUAGE_OF, lists_of
from discmaker.support.resources import TEMPLATES, render_html

MODULES = TEMPLATES / "viewer"
# What the page offers of a disc's own files (§43), by name.
DOWNLOADS = {
    path.rpartition("/")[2]: path
    for path in (*names.INDEXES, names.RECORDS_JSON, names.RECORDS_ST30)
}

_POLICY = "default-src 'none'; img-src blob: data:; base-uri 'none'; form-action 'none'"
# Modules name one another as viewer/…, and an import map tells the browser where that is.
_SERVED_MAP = '{"imports":{"viewer/":"./static/"}}'
_START = (
    'document.head.append(Object.assign(document.createElement("script"),'
    ' { type: "module", src: import.meta.resolve("viewer/main.js") }));'
)
# What a data: URL carries as it is. Without <, no module can end the element that it stands in.
_UNQUOTED = " " + "".join(sign for sign in punctuation if sign not in "%#<")


def files() -> dict[str, Path]:
    """The modules and the style sheet, by their paths within the folder."""
    found = (path for path in MODULES.rglob("*") if path.suffix in (".js", ".css"))
    return dict(sorted((path.relative_to(MODULES).as_posix(), path) for path in found))


def served_policy() -> str:
    scripts = f"'self' {_digest(_SERVED_MAP)}"
    return f"{_POLICY}; script-src {scripts}; style-src 'self'; connect-src 'self'"


def served_page(title: str, *, site: bool = False) -> str:
    """With `site`, it reads the files that `export` wrote beside it, and asks no API."""
    return _render(title, None, site, policies=[served_policy()], import_map=_SERVED_MAP)


def disc_page(disc: str, batch: str, records: bytes = b"", notices: Sequence[str] = ()) -> bytes:
    """`records` are embedded ones with commas between them. They add only their own length."""
    crc = _crc32(b"[", records, b"]")
    page = _render(
        disc, {"id": disc, "batch": batch}, records_crc=crc, notices=notices, **_inlined()
    )
    head, tail = f"{page}\n".encode().split(b"<records>")  # jinja2 would copy them many times
    return b"".join((head, records, tail))


def embedded(record: Record, coverage: Coverage) -> bytes:
    """A record as the page holds it. The page adds the disc."""
    fields = record.to_stored_json() | coverage.to_json()
    del fields["disc"]
    return f"\n{_inert(fields)}".encode()


def _inert(value: object) -> str:
    """JSON that cannot end the script element that it stands in."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def _render(
    title: str, disc: dict[str, str] | None, site: bool = False, /, **variables: object
) -> str:
    setup: dict[str, Any] = {
        "title": title,
        "disc": disc,
        "site": site,
        "downloads": DOWNLOADS,
        "fields": {name: field._asdict() for name, field in FIELDS.items()},
        "lists": {name: lists_of(name) for name in FIELDS},
        "aliases": ALIASES,
        "farthest": proximity.FARTHEST,
        "most_pairs": proximity.MOST_PAIRS,
        "usual_distance": proximity.USUAL_DISTANCE,
        "by_language": BY_LANGUAGE,
        "codes": CODES,
        "language_of": LANGUAGE_OF,
        "stop_words": sorted(words.STOP_WORDS),
        "unspaced": words.UNSPACED,
        "plain_letters": words.PLAIN_LETTERS,
        "longest_word": words.LONGEST_WORD,
        "numbering": offices.NUMBERING,
        "invisible": INVISIBLE.pattern,
        "citations": CITATIONS,
        "usual_offices": values.USUAL_OFFICES,
        "most_asterisks": values.MOST_ASTERISKS,
        "longest_query": query.LONGEST_QUERY,
        "deepest": query.DEEPEST,
        "typed_signs": tokens.TYPED_SIGNS,
        "tokens": tokens.SHARED,
        "invisible_font": {
            "name": invisible_font.NAME,
            "em": invisible_font.EM,
            "ascent": invisible_font.ASCENT,
            "descent": invisible_font.DESCENT,
            "file": b64encode(invisible_font.true_type()).decode(),
            "map": invisible_font.UNICODE_MAP,
            "right_to_left": RIGHT_TO_LEFT.pattern,
        },
        "headings": {name: HEADINGS[part] for name, part in PARTS.items() if part in HEADINGS},
        "formula_left_out": FORMULA_LEFT_OUT,
        "foreign": {advice: sign.pattern for advice, sign in tokens.FOREIGN.items()},
    }
    text = _inert(setup)
    variables |= {"setup": setup, "setup_json": text, "setup_crc": _crc32(text.encode())}
    return render_html("viewer.htm", title=title, **variables)


@cache
def _inlined() -> dict[str, object]:
    """From file://, browsers load no module from a file. So the import map holds them all."""
    texts = {name: path.read_text("utf-8") for name, path in files().items()}
    style = texts.pop("viewer.css")
    urls = {
        f"viewer/{name}": f"data:text/javascript,{quote(text, _UNQUOTED)}"
        for name, text in texts.items()
    }
    import_map = json.dumps({"imports": urls}, indent=0)
    scripts = f"script-src {_digest(import_map)} {_digest(_START)}"
    # A script must pass both: it is a data: URL, and _START asked for it, not a tag in the page.
    policies = [
        f"{_POLICY}; {scripts} data:; style-src {_digest(style)}",
        f"{scripts} 'strict-dynamic'",
    ]
    return {"import_map": import_map, "start": _START, "style": style, "policies": policies}


def _crc32(*pieces: bytes) -> str:
    """The page holds its JSON to this, as a policy holds its scripts to their digests."""
    crc = 0
    for piece in pieces:
        crc = crc32(piece, crc)
    return f"{crc:08x}"


def _digest(text: str) -> str:
    """How a policy allows the one script or style with this text."""
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
