"""How a document lies in tantivy: a field for each term list, and a few to sort and count by."""

import json
import re
from binascii import b2a_base64
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any
from zlib import crc32

import tantivy

from discmaker.model.coverage import Coverage
from discmaker.model.records import Record
from discmaker.searching.fields import FIELDS, WORD_LISTS, aliases_of
from discmaker.searching.matches import flattened
from discmaker.searching.passages import Passage
from discmaker.searching.proximity import FARTHEST
from discmaker.searching.terms import whole_terms, word_runs
from discmaker.searching.words import STOP_WORDS, shortened

NAME_LISTS = ("PA", "IN", "AT")
DATE_LISTS = tuple(name for name, field in FIELDS.items() if field.form == "date")
# A stop word is indexed behind this sign, which no * or ? matches.
STOP_MARK = "_"
MARKED = {word: STOP_MARK + word for word in STOP_WORDS}
# Terms of the field `has`. It also names each word list that a document has words in, and
# again with an asterisk if they are not all stop words.
RECORD, NOTES, WITHDRAWN = "record", "notes", "withdrawn"

_SUBCLASS = re.compile("[A-H][0-9]{2}[A-Z]")
_FILLER = "."  # takes a word's place, and is not indexed
_GAP = f" {_FILLER}" * (FARTHEST + 1) + " "
_UNDATED = 99_999_999
_APART = {*NAME_LISTS, "PN+"}
_as_json = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def field_of(name: str, term: str) -> str:
    """Where a list's whole terms lie. Index numbers are apart, lest a pattern match by chance."""
    if name in NAME_LISTS:
        return f"{name}="
    return "PN#" if name == "PN+" and term.startswith("#") else name


def marked(field: str, word: str) -> str:
    return MARKED.get(word, word) if field in WORD_LISTS and field not in NAME_LISTS else word


def regex(field: str, pattern: str) -> str:
    """For the field's terms, in tantivy's syntax."""
    one = f"[^{STOP_MARK}]" if field in WORD_LISTS else "[^ ]"
    wild = {"*": f"{one}*", "?": one}
    return "".join(wild.get(each) or f"\\x{{{ord(each):x}}}" for each in marked(field, pattern))


@cache
def schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    for name in WORD_LISTS:
        builder.add_text_field(name, tokenizer_name="words")
    whole = [name for name, field in FIELDS.items() if field.form not in ("text", "name")]
    others = ("PN#", "has", "key", *(field_of(name, "") for name in NAME_LISTS))
    for name in (*whole, *map(aliases_of, ("PN", "AP", "PRN", "PR")), *others):
        builder.add_text_field(name, tokenizer_name="raw", index_option="basic")
    for name in ("office", "kind", "applicant", "class", "number"):
        builder.add_text_field(name, fast=True, tokenizer_name="raw", index_option="basic")
    for name in ("place", "earliest", "latest", "year", *(f"{each}#" for each in DATE_LISTS)):
        builder.add_unsigned_field(name, fast=True)
    for name in ("json", "passages"):
        builder.add_bytes_field(name, stored=True)
    return builder.build()


def analyzer() -> tantivy.TextAnalyzer:
    """Words are made in Python, by the rules that the page follows too."""
    builder = tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.whitespace())
    return builder.filter(tantivy.Filter.custom_stopword([_FILLER])).build()


def entry(
    place: int, record: Record, coverage: Coverage, text: Sequence[Passage]
) -> tuple[str, str]:
    """A key that is the same for all spellings of the document's number, and its fields as JSON.

    `place` counts the records of all discs in order.
    """
    values: dict[str, Any] = defaultdict(list)
    for name, term in dict.fromkeys(whole_terms(record)):
        values[field_of(name, term) if name in _APART else name].append(term)
    runs: dict[str, list[str]] = defaultdict(list)
    has = {RECORD, WITHDRAWN} if record.withdrawn else {RECORD}
    in_text = ((name, shortened(flattened(each.text))) for each in text for name in each.lists)
    for name, words in (*word_runs(record), *in_text):
        is_name = name in NAME_LISTS
        runs[name].append(" ".join(words if is_name else map(MARKED.get, words, words)))
        has.add(name)
        if words and (is_name or not STOP_WORDS.issuperset(words)):
            has.add(f"{name}*")
    for name, each in runs.items():
        values[name] = _GAP.join(each)
    for name in DATE_LISTS:
        if name in values:
            values[f"{name}#"] = [*map(int, values[name])]
    day, key = values.get("PD#", [0])[0], str(record.id.current())
    values |= {
        "COVERAGE": coverage.text.upper(),
        "has": list(has),
        "key": key,
        "office": record.id.office,
        "kind": record.id.kind,
        "year": [day // 10_000] if day else [],
        "applicant": [each[:1000] for each in {*record.applicants}],
        "class": [each for each in values.get("IC", ()) if _SUBCLASS.fullmatch(each)],
        "number": record.id.sort_key,
        "place": place,
        "earliest": (day or _UNDATED) << 32 | place,
        "latest": day << 32 | place,
        "json": _stored(json.dumps(record.to_json() | coverage.to_json()).encode()),
        "passages": [_stored(json.dumps(text).encode())] if text else [],
    }
    # tantivy takes no lone surrogate, which a record's JSON may hold.
    return key, _as_json(values).encode(errors="replace").decode()


def notes_entry(notes: dict[str, Any]) -> str:
    return _as_json({"has": NOTES, "json": _stored(json.dumps(notes).encode())})


def sealed(data: bytes) -> bytes:
    return crc32(data).to_bytes(4, "big") + data


def unsealed(data: bytes | None) -> Any:
    """tantivy does not look at its own checksums while it reads."""
    if not data or sealed(data[4:]) != data:
        raise ValueError("a stored value fails its checksum")
    return json.loads(data[4:])


def _stored(data: bytes) -> str:
    return b2a_base64(sealed(data), newline=False).decode()
