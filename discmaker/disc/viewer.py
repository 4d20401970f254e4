"""The retrieval software (ST.40 §13, §29): one web page, served or as a single file on a disc."""

import json
import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from typing import Any

from discmaker.disc import names
from discmaker.model import offices
from discmaker.model.records import Record
from discmaker.model.text import RIGHT_TO_LEFT
from discmaker.pages.pdf import invisible_font
from discmaker.searching import proximity, query, tokens, values, words
from discmaker.searching.fields import ALIASES, BY_LANGUAGE, CODES, FIELDS, LANGUAGE_OF, lists_of
from discmaker.support.resources import TEMPLATES, render_html

MODULES = TEMPLATES / "viewer"
# What the page offers of a disc's own files (§43), by name.
DOWNLOADS = {
    path.rpartition("/")[2]: path
    for path in (*names.INDEXES, names.RECORDS_JSON, names.RECORDS_ST30)
}

_POLICY = "default-src 'none'; img-src blob: data:; base-uri 'none'; form-action 'none'"
SERVED_POLICY = f"{_POLICY}; script-src 'self'; style-src 'self'; connect-src 'self'"

_IMPORT = re.compile(r'(?m)^import \{[^}]*\} from "\./(\w+\.js)";\n')
_EXPORT = re.compile(r"(?m)^export ((?:async )?(?:function\*?|class|const) ([\w$]+))")
_RECORDS = "\0"  # where they go in the page


def served_page(title: str) -> str:
    return _render(title, None, policy=SERVED_POLICY, style=None, script=None)


def disc_page(disc: str, batch: str) -> tuple[bytes, bytes]:
    """What comes before the records, and what comes after. Commas go between them."""
    page = _render(disc, {"id": disc, "batch": batch}, records=_RECORDS, **_inlined())
    before, after = page.encode("utf-8").split(_RECORDS.encode())
    return before, after + b"\n"


def embedded(record: Record) -> bytes:
    """A record as the page holds it. The page adds the disc."""
    fields = record.to_stored_json()
    del fields["disc"]
    return f"\n{_inert(fields)}".encode()


def _inert(value: object) -> str:
    """JSON that cannot end the script element that it stands in."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def _render(title: str, disc: dict[str, str] | None, **variables: object) -> str:
    setup: dict[str, Any] = {
        "title": title,
        "disc": disc,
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
        "foreign": {advice: sign.pattern for advice, sign in tokens.FOREIGN.items()},
    }
    return render_html(
        "viewer.htm", title=title, setup=setup, setup_json=_inert(setup), **variables
    )


@cache
def _inlined() -> dict[str, str]:
    scopes: dict[str, str] = {}
    _gather("main.js", scopes)
    script, style = "\n".join(scopes.values()), (MODULES / "viewer.css").read_text("utf-8")
    hashes = [b64encode(sha256(text.encode()).digest()).decode() for text in (script, style)]
    policy = f"{_POLICY}; script-src 'sha256-{hashes[0]}'; style-src 'sha256-{hashes[1]}'"
    return {"script": script, "style": style, "policy": policy}


def _gather(name: str, scopes: dict[str, str]) -> None:
    """From file://, browsers load no modules. So each becomes a scope, after those it imports."""
    text = (MODULES / name).read_text("utf-8")
    for imported in _IMPORT.findall(text):
        if imported not in scopes:
            _gather(imported, scopes)
    exports = ", ".join(exported for _, exported in _EXPORT.findall(text))
    # Indents and comments would cost every disc several sectors.
    body = re.sub(r"(?m)^ *(?:(?://|/\*\*| \*).*)?\n|^ +", "", _IMPORT.sub("", text))
    body = _EXPORT.sub(r"\1", body)
    scopes[name] = f"const {{ {exports} }} = (() => {{\n{body}return {{ {exports} }};\n}})();"
