"""Printed lines to running text, less the habits of OCR."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise

_UNSPACED = "\u3001-\u30ff\u3400-\u9fff\uff01-\uff60"  # Chinese and Japanese
_ASIAN = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7a3"
ASIAN = re.compile(f"[{_ASIAN}]")
LATIN_FOR_CYRILLIC = str.maketrans("АВЕКМНОРСТХ", "ABEKMHOPCTX")  # of the same shape
_TOKEN = re.compile(rf"[{_ASIAN}]|[^\W_{_ASIAN}]+")
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys(
    (0x2010, 0x2011, 0x2012, 0x2013, 0x2014, 0x2212), ord("-")
)
_PUNCTUATION = str.maketrans(dict.fromkeys(".,;:()[]/", " "))
_BETWEEN_UNSPACED = re.compile(f"(?<=[{_UNSPACED}])\n|\n(?=[{_UNSPACED}])")
_LOOSE = re.compile(r" +(?=[,.;:)\]](?![0-9]))|(?<=[(\[]) +")
# Lower-case letters of the same shape as their capitals, inside a lower-case word.
_FALSE_CAPITAL = re.compile(r"(?<=[a-z])(?:[WZX](?=[a-z]*\b)|[V](?=[a-z]{0,2}\b))")


def narrow(text: str) -> str:
    """Full-width forms and all dashes as ASCII. The length stays."""
    return text if text.isascii() else text.translate(_NARROW)


def squeezed(text: str) -> str:
    """For matching, since neither layers nor OCR can be trusted with spaces."""
    return narrow(text).replace(" ", "")


def tokens(text: str) -> list[str]:
    """Words, and single Asian characters."""
    return _TOKEN.findall(text.casefold())


class Vocabulary:
    """How often a document has each word: its own text is the dictionary that fits it best."""

    def __init__(self, words: Iterable[str] = ()) -> None:
        self._printed = " ".join(words).translate(_PUNCTUATION)
        self._words = self._printed.casefold().split()
        self._counts = Counter(self._words)

    def __getitem__(self, word: str) -> int:
        return self._counts[word.casefold()]

    def in_prose(self, word: str) -> bool:
        """Whether it is there in small letters, which OCR reads far better than capitals."""
        return word.casefold() in self._prose

    def has_pair(self, first: str, second: str) -> bool:
        return (first.casefold(), second.casefold()) in self._pairs

    @cached_property
    def _prose(self) -> set[str]:
        words = self._printed.replace("-", " ").split()
        return {word.casefold() for word in words if not word.isupper()}

    @cached_property
    def _pairs(self) -> set[tuple[str, str]]:
        return set(pairwise(self._words))


_NO_WORDS = Vocabulary()


def running(lines: Iterable[str], known: Vocabulary = _NO_WORDS) -> str:
    """Lines as one, with the words that were broken over them made whole."""

    def joined(broken: re.Match[str]) -> str:
        first, hyphen, second = broken.groups()
        if not hyphen:  # layers may drop it
            is_broken = known[first + second] and min(known[first], known[second]) == 1
            return first + second if is_broken and first.isascii() else broken[0]
        keeps = (
            known[f"{first}-{second}"]
            or not (first + second).isalpha()
            or (first[-1].islower() and second[0].isupper())
            or (first.isupper() and max(known[first], known[second]) > 1)
            or (first.casefold() in ("self", "non") and len(second) > 4)
        )
        return f"{first}-{second}" if keeps and not known[first + second] else first + second

    text = re.sub(r"\b(\w+)( ?[-\u2010\u2014])?\n(\w+)", joined, "\n".join(lines))
    text = _BETWEEN_UNSPACED.sub("", text).replace("\n", " ")
    if known["-"] > 5:  # this layer sets punctuation apart
        text = re.sub(r"(?<=\w) ([-/]) (?=\w)", r"\1", text)
    text = re.sub(r"(?<=[^\W\d]) ?([-/]) ?(?=[^\W\d])", _closed_up, text)
    return _LOOSE.sub("", text).strip()


def _closed_up(mark: re.Match[str]) -> str:
    """A space on one side only is a slip, but for the likes of `pre- and post-`."""
    is_meant = len(mark[0]) == 3 or re.match(
        r"(?i)(and|or|to|und|oder)\b", mark.string[mark.end() :]
    )
    return mark[0] if is_meant and mark[0][-1] == " " else mark[1]


def without_false_capitals(text: str) -> str:
    """`shoWn` as `shown`, but `DeWitt` stays."""

    def lowered(letter: re.Match[str]) -> str:
        is_name = re.search(r"\b(Ma?c|D[aeiu]|L[ae]|Van|[kmn])$", text[: letter.start()])
        return letter[0] if is_name else letter[0].lower()

    return _FALSE_CAPITAL.sub(lowered, text)
