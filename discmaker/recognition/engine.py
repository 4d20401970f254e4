"""The OCR engine: a page's image to its words."""

import hashlib
import json
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from discmaker.model.errors import FormatError, JobError
from discmaker.model.findings import Rule
from discmaker.model.text import UNITS_PER_INCH, PageText, Word
from discmaker.pages.scan import Scan
from discmaker.recognition import ocr_words, tesseract
from discmaker.recognition.cache import OcrCache, default_folder
from discmaker.recognition.languages import SCRIPTS, as_installed
from discmaker.recognition.tesseract import Guess, Guesses, Look
from discmaker.support.cores import cores

OCR_MISSING = Rule(
    "ocr.missing", "error", None, "OCR was asked for, but Tesseract or a language is not installed."
)
_CACHE_FORMAT = 1
# Read with English in one run, these lose whole words to it, so each has a run of its own.
_READ_APART = ("chi_sim", "chi_tra", "jpn", "kor")
# Smoothed to this, ordinary print reads as well as at 300 dpi, in a sixth less time.
_QUICK_DPI = 200


class Sight(NamedTuple):
    """What one look at a page gave."""

    text: PageText
    sure: frozenset[str]  # of its tokens
    turned: bool
    is_poor: bool = False  # it has lines of print, and few of them could be read


class Engine(Protocol):
    """Where pages are read: here, or on a cluster. As text, it is its name and version."""

    @property
    def installed(self) -> frozenset[str]:
        """Its languages."""

    def at_once(self, jobs: int | None) -> int:
        """How many threads keep it busy just now."""

    def look(self, scan: Scan, languages: Sequence[str], look: Look | None = None) -> Sight:
        """Raises FormatError if the engine fails or hangs. A page without words has no lines."""


@dataclass(frozen=True)
class OcrEngine:
    """Get one from `require`. It can be pickled, and used by several threads at once."""

    program: str
    version: str
    installed: frozenset[str]  # its languages
    cache: OcrCache = field(default_factory=lambda: OcrCache(default_folder()))
    seconds: float = 300  # for one run on one page

    def __str__(self) -> str:
        return f"Tesseract {self.version}"

    def at_once(self, jobs: int | None) -> int:
        return cores(jobs)

    def look(self, scan: Scan, languages: Sequence[str], look: Look | None = None) -> Sight:
        look = look or Look(quick=True)
        found = self._guess(scan, languages, look)
        if look.turned is None and ocr_words.is_gibberish(found):
            turned = self._guess(scan, languages, look._replace(turned=True))
            if ocr_words.reads_far_better(turned, found):
                found, look = turned, look._replace(turned=True)
        return _sight(scan, found, look)

    def _guess(self, scan: Scan, languages: Sequence[str], look: Look) -> Guesses:
        asian = "+".join(each for each in languages if each in _READ_APART)
        others = "+".join(each for each in languages if each not in _READ_APART)
        if asian and others:
            first = self._run(scan, asian, look)
            look = look._replace(blank=ocr_words.wholly_asian(first)) if look.quick else look
            return ocr_words.combined(first, self._alphabetic(scan, others, look))
        return self._run(scan, asian, look) if asian else self._alphabetic(scan, others, look)

    def _alphabetic(self, scan: Scan, languages: str, look: Look) -> Guesses:
        if look.quick and min(scan.size.x_dpi, scan.size.y_dpi) >= 1.25 * _QUICK_DPI:
            found = self._run(scan, languages, look._replace(dpi=_QUICK_DPI))
            if not ocr_words.is_small_print(found):
                return found
        return self._run(scan, languages, look)

    def _run(self, scan: Scan, languages: str, look: Look) -> Guesses:
        options = tesseract.options(languages, look)
        what = [_CACHE_FORMAT, self.version, options, scan.size, bool(look.turned)]
        what += [look.dpi, look.blank]
        key = hashlib.sha256(json.dumps(what).encode() + scan.stream).hexdigest()
        if kept := self.cache.get(key):
            return [
                [Guess(Word(*word), confidence, abuts) for word, confidence, abuts in line]
                for line in json.loads(kept)
            ]
        found = tesseract.run(self.program, scan, languages, look, self.seconds)
        self.cache.put(key, json.dumps(found, separators=(",", ":")).encode())
        return found


def _sight(scan: Scan, found: Guesses, look: Look) -> Sight:
    width = round(scan.size.width * UNITS_PER_INCH / scan.size.x_dpi)
    height = round(scan.size.height * UNITS_PER_INCH / scan.size.y_dpi)
    kept = ocr_words.kept(found)
    lines = tuple(tuple(each.word for each in line) for line in kept)
    lines = ocr_words.turned_back(lines, width, height) if look.turned else lines
    confidences = tuple(max(0, each.confidence) for line in kept for each in line)
    text = PageText("ocr", width, height, lines, confidences=confidences)
    return Sight(text, ocr_words.sure_of(found), bool(look.turned), _is_poor(scan, found, look))


def _is_poor(scan: Scan, found: Guesses, look: Look) -> bool:
    """A drawing reads badly too, but it has no lines of print."""
    if look.turned or not ocr_words.is_mostly_doubtful(found):
        return False
    import numpy as np

    from discmaker.pages.print_lines import are_print

    return are_print(np.array([word[1:] for word in ocr_words.doubted(found)], np.int32), scan)


def require(languages: Iterable[str]) -> OcrEngine:
    """The engine, or a JobError that says how to install what is missing."""
    wanted = sorted(set(languages))
    program = tesseract.find_program()
    if program is None:
        raise _missing("OCR needs the program Tesseract, which is not installed", wanted, True)
    try:
        version, installed = tesseract.version(program), tesseract.installed_languages(program)
    except FormatError as error:
        raise _missing(f"{program} does not work: {error}", wanted, True) from error
    if re.match(r"[0-3]\.", version):  # which has no --dpi
        raise _missing(f"OCR needs Tesseract 4 or later, and {program} is {version}", wanted, True)
    if lacking := [each for each in wanted if as_installed(each, installed) not in installed]:
        raise _missing(f"Tesseract has no data for the language {', '.join(lacking)}", lacking)
    return OcrEngine(program, version, frozenset(installed))


def _missing(what: str, languages: Sequence[str], program: bool = False) -> JobError:
    return JobError(OCR_MISSING(f"{what}; {how_to_install(languages, program)}"))


def how_to_install(languages: Sequence[str], program: bool = False) -> str:
    if sys.platform == "darwin":
        return "run `brew install tesseract tesseract-lang`"
    if sys.platform == "win32":
        return (
            "run `winget install --interactive UB-Mannheim.TesseractOCR`, "
            "and tick the languages that you need"
        )
    packages = ["tesseract-ocr"] * program
    ends = (f"script-{SCRIPTS[each]}" if each in SCRIPTS else each for each in languages)
    packages += [f"tesseract-ocr-{each.lower().replace('_', '-')}" for each in ends]
    return f"on Debian or Ubuntu, run `sudo apt-get install {' '.join(packages)}`"
