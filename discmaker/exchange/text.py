"""Text files in whatever encoding their users saved them."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TextIO

from discmaker.exchange import values
from discmaker.model.errors import FormatError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY = re.compile("[\udc80-\udcff]")
_SAMPLE = 1 << 20  # bytes that tell an encoding
# The bytes of a UTF-8 letter, shown as cp1252. A Mac saves `_` for what its own set lacks, and
# leaves alone the five bytes that cp1252 has no letter for.
_PASSED_ON = b"\x81\x8d\x8f\x90\x9d".decode("mac_roman")
_FOLLOWING = bytes(range(0x80, 0xC0)).decode("cp1252", "ignore")
_NEXT = f"[{_FOLLOWING}{_PASSED_ON}_]"
_GARBLED = re.compile(f"[Â-ß]{_NEXT}|[à-ï]{_NEXT}{{2}}|[ñ-ô]{_NEXT}{{3}}|_[{_FOLLOWING}]+")
# What files so labelled really hold: the vendors' additions too.
_SUPERSETS = {
    "shift_jis": "cp932",
    "euc_jp": "euc_jis_2004",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "euc_kr": "cp949",
    "big5": "cp950",
    "iso8859-1": "cp1252",
}
_ALIASES = {"windows-31j": "cp932", "x-sjis": "cp932", "x-euc-jp": "euc_jp", "x-gbk": "gbk"}
_WESTERN = ("cp1252", "mac_roman", "cp850")
_OTHERS = ["cp932", "euc_jp", "gb18030", "big5", "cp949", "cp1251", "cp1250", "cp1253"]
_WESTERN_LETTERS = frozenset("àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ")
_WESTERN_SIGNS = frozenset("‘’“”–—…°µ±×®©™§€«»²³\xa0")


def marked_encoding(data: bytes) -> str | None:
    """The Unicode encoding that a byte order mark, or the NUL bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > len(data[:200]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(data: bytes) -> tuple[str, str | None]:
    """The text, and the legacy encoding that was assumed, if one had to be."""
    marked = marked_encoding(data)
    try:
        return data.decode(marked or "utf-8").lstrip("\ufeff"), None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(marked or "utf-8", "replace").count("\n") + 1
    if marked:
        raise _not_as_marked(marked, line)
    decoder, assumed = _legacy_decoder(data, line)
    return decoder(data), assumed


def read_lines(path: Path) -> tuple[Iterator[str], str | None]:
    """As `decode`, for a file of any size. The lines keep their ends."""
    with path.open("rb") as file:
        if marked := marked_encoding(file.read(200)):
            return _marked_lines(path, marked), None
    sample, first = bytearray(), 0  # of the lines that are not ASCII; the first that is not UTF-8
    for number, line in enumerate(_byte_lines(path), 1):
        if not line.isascii():
            first = first or (0 if _decodes(line, "utf-8") else number)
            if len(sample) < _SAMPLE or first == number:
                sample += line
            elif first:
                break
    decoder, assumed = _legacy_decoder(bytes(sample), first) if first else (bytes.decode, None)

    def decoded() -> Iterator[str]:
        for number, line in enumerate(_byte_lines(path), 1):
            try:
                yield line.decode() if line.isascii() else decoder(line)
            except UnicodeError:
                message = f"line {number}: it is not {assumed}, as the lines before it are"
                raise FormatError(f"{message}; save the file again as UTF-8") from None

    return decoded(), assumed


def _byte_lines(path: Path) -> Iterator[bytes]:
    with path.open(encoding="latin-1", newline="") as file:  # which also ends a line at a lone CR
        yield from (line.encode("latin-1") for line in file)


def _marked_lines(path: Path, encoding: str) -> Iterator[str]:
    number = 0
    try:
        with path.open(encoding=encoding, newline="") as file:
            for number, line in enumerate(file, 1):
                yield line.lstrip("\ufeff") if number == 1 else line
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(error.encoding, "replace")
        raise _not_as_marked(encoding, number + before.count("\n") + 1) from None


def _not_as_marked(encoding: str, line: int) -> FormatError:
    name = encoding.removesuffix("-sig").upper()
    return FormatError(
        f"line {line}: the file is {name}, but this line is not; save it again as UTF-8"
    )


def _legacy_decoder(data: bytes, line: int) -> tuple[Callable[[bytes], str], str]:
    """With its name. `line` is the first that is not UTF-8."""
    # A spreadsheet that took UTF-8 for Windows' code page saves what is typed later in the latter.
    mixed = data.decode("utf-8", "surrogateescape")
    if 3 * len(_STRAY.findall(mixed)) <= _beyond_ascii(mixed):
        return _from_mixed, f"UTF-8 mixed with cp1252, first on line {line}"
    garbled = data.decode("mac_roman")  # the same mistake, saved on a Mac
    unexplained = _beyond_ascii(_GARBLED.sub("", garbled))
    has_whole = any("_" not in each[0] for each in _GARBLED.finditer(garbled))
    if has_whole and 20 * unexplained <= _beyond_ascii(garbled):
        lost = ", with \ufffd for the letters that it lost" * ("\ufffd" in _from_garbled(data))
        return _from_garbled, f"UTF-8 garbled by a Mac (mac_roman){lost}"
    encoding = _legacy_encoding(data)
    return lambda piece: piece.decode(encoding), encoding


def _beyond_ascii(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))


def _from_mixed(data: bytes) -> str:
    mixed = data.decode("utf-8", "surrogateescape")
    return _STRAY.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), mixed)


def _from_garbled(data: bytes) -> str:
    def letter(match: re.Match[str]) -> str:
        lead, rest = match[0][0], match[0][1:]
        if "_" in match[0]:
            return "\ufffd"
        codes = (each.encode("mac_roman" if each in _PASSED_ON else "cp1252") for each in rest)
        return (lead.encode("cp1252") + b"".join(codes)).decode("utf-8", "replace")

    return _GARBLED.sub(letter, data.decode("mac_roman"))


def open_text(path: Path, declared: str | None = None) -> TextIO:
    """For reading piece by piece. Bytes that are not of its encoding are kept, for `mended`."""
    with path.open("rb") as file:
        head = file.read(1 << 16)
    encoding = marked_encoding(head)
    if not encoding and declared and not _is_utf8(head):  # converters leave declarations alone
        try:
            encoding = codecs.lookup(_ALIASES.get(declared.lower(), declared)).name
            if b"<?xml ".decode(encoding, "replace") != "<?xml ":  # saved again, in another
                encoding = None
        except (LookupError, UnicodeError):
            raise FormatError(f"line 1: its encoding, {declared}, is not known") from None
    encoding = _SUPERSETS.get(encoding or "", encoding or "utf-8")
    return path.open(encoding=encoding, errors="surrogateescape")


def mended(text: str) -> tuple[str, str | None]:
    """As `decode`, for a piece of a file that `open_text` took for UTF-8."""
    if text.isascii() or not _STRAY.search(text):
        return text, None
    return decode(text.encode(errors="surrogateescape"))


def _is_utf8(head: bytes) -> bool:
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(head).isascii()
    except UnicodeDecodeError:
        return False


def paragraphs(lines: Iterable[str]) -> str:
    """A part's text in the form of `OfficeText`: single blanks, no controls, no empty lines."""
    joined = "\n".join(filter(None, (" ".join(line.split()) for line in lines)))
    cleaned = values.clean(joined)
    return cleaned if cleaned == joined else paragraphs(cleaned.split("\n"))


def start_of(head: bytes) -> str:
    """A file's first bytes as text, well enough to tell its format."""
    return head.decode(marked_encoding(head) or "utf-8", "replace").lstrip("\ufeff")


def _legacy_encoding(data: bytes) -> str:
    # Detectors go wrong on a few accents in much ASCII, which is the usual case here.
    sample = data[:_SAMPLE]
    score, _, encoding = max(
        (_western_score(sample, each), -n, each) for n, each in enumerate(_WESTERN)
    )
    if score < 0.8 or not _decodes(data, encoding):
        from charset_normalizer import from_bytes

        lines = b"\n".join(line for line in sample.splitlines() if not line.isascii())
        best = from_bytes(lines, cp_isolation=[*_OTHERS, *_WESTERN]).best()
        encoding = best.encoding if best else encoding
    if not _decodes(data, encoding):
        raise FormatError("its encoding cannot be told; save it again as UTF-8")
    return encoding


def _western_score(data: bytes, encoding: str) -> float:
    """The share of other-than-ASCII characters that a western text would have where they stand."""
    text = f"  {data.decode(encoding, 'replace')} "
    likely = total = 0
    for at, letter in enumerate(text):
        if not letter.isascii():
            before, after = text[at - 1], text[at + 1]
            total += 1
            if letter.lower() in _WESTERN_LETTERS:
                likely += (text[at - 2].isascii() or before.isascii()) and not (
                    letter.isupper() and before.islower()
                )
            elif letter in _WESTERN_SIGNS:
                likely += before.isascii() and (
                    letter in "’–—\xa0" or not (before.isalpha() and after.isalpha())
                )
    return likely / max(total, 1)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
