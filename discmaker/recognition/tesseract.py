"""The Tesseract program: what is installed, and one run of it on one page."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from discmaker.model.errors import FormatError
from discmaker.model.text import UNITS_PER_INCH, Word
from discmaker.pages.scan import DEFAULT_DPI, Scan
from discmaker.recognition.languages import is_latin
from discmaker.support.files import cause
from discmaker.support.scratch import scratch_folder
from discmaker.support.workers import died_twice

_SETTINGS = (
    "textord_tabfind_find_tables=0",  # it joins two columns
    # These searches only take time: for white on black, staves, fixed pitch and paragraphs.
    "tessedit_do_invert=0",
    "pageseg_apply_music_mask=0",
    "textord_all_prop=1",
    "paragraph_text_based=0",
)
# Layout analysis takes Hangul syllables apart, so Korean is read as one block.
_SEGMENTATION = {"kor": "6"}
_GOOD_DPI = range(250, 451)
_MOST_PIXELS = 40_000_000  # of a page that is scaled up
_OWN_STATUSES = range(129)  # any other is of a signal, also through a script, or of a crash
_WINDOWS_FOLDER = r"%ProgramFiles%\Tesseract-OCR"  # its installer leaves PATH alone


class Guess(NamedTuple):
    word: Word
    confidence: int  # 0 to 100
    abuts: bool  # no space parts it from the word before


Guesses = list[list[Guess]]  # by line


class Look(NamedTuple):
    """One way of showing a page to the engine. Each way makes other mistakes."""

    turned: bool | None = None  # by half a turn; None leaves that to what reads best
    segmentation: str | None = None  # Tesseract's --psm
    dpi: int | None = None  # smoothed to this resolution
    quick: bool = False  # at a lower resolution, where script and size of print allow it
    blank: tuple[Word, ...] = ()  # places that need no reading


def find_program() -> str | None:
    return shutil.which("tesseract") or shutil.which(
        "tesseract", path=os.path.expandvars(_WINDOWS_FOLDER)
    )


def version(program: str) -> str:
    found = re.search(r"tesseract v?(\S+)", _run([program, "--version"], 60))
    if not found:
        raise FormatError("it does not say its version")
    return found[1]


def installed_languages(program: str) -> set[str]:
    return set(_run([program, "--list-langs"], 60).partition("\n")[2].split())


def options(languages: str, look: Look) -> list[str]:
    segmentation = look.segmentation or _SEGMENTATION.get(languages.partition("+")[0], "3")
    settings = (word for setting in _SETTINGS for word in ("-c", setting))
    return ["-l", languages, "--psm", segmentation, *settings]


def run(program: str, scan: Scan, languages: str, look: Look, seconds: float) -> Guesses:
    image, dpi = _bitmap(scan, look)
    is_spaced = all(map(is_latin, languages.split("+")))
    outputs = ["-c", "tessedit_create_tsv=1", "-c", f"tessedit_create_txt={int(not is_spaced)}"]
    try:
        with scratch_folder() as folder:
            # From a file, as Tesseract reads its standard input a byte at a time.
            Path(folder, "page.pnm").write_bytes(image)
            command = [program, "page.pnm", "page", "--dpi", str(dpi), *options(languages, look)]
            _run(command + outputs, seconds, folder)
            table = Path(folder, "page.tsv").read_text("utf-8", "replace")
            text = "" if is_spaced else Path(folder, "page.txt").read_text("utf-8", "replace")
        return _guesses(table, text, UNITS_PER_INCH / dpi)
    except OSError as error:
        raise FormatError(f"Tesseract's files cannot be written or read: {cause(error)}") from error
    except ValueError as error:
        raise FormatError("Tesseract's table of words cannot be read") from error


def _run(command: list[str], seconds: float, folder: Path | None = None) -> str:
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}  # there is one page for each core
    if data := environment.get("TESSDATA_PREFIX"):
        environment["TESSDATA_PREFIX"] = str(Path(data).absolute())
    for _ in range(2):
        try:
            done = subprocess.run(
                command,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=seconds,
                env=environment,
                cwd=folder,
            )
        except subprocess.TimeoutExpired:
            raise FormatError(f"Tesseract did not finish within {seconds:g} seconds") from None
        except OSError as error:
            raise FormatError(f"Tesseract cannot be started: {cause(error)}") from error
        if done.returncode in _OWN_STATUSES:
            break
    else:
        raise died_twice("running Tesseract", done.returncode)
    complaint = done.stderr.decode(errors="replace").strip()
    # With one of several languages damaged, it reads on in the others.
    if done.returncode or "Failed loading language" in complaint:
        last = complaint.rpartition("\n")[2][:200] or f"exit status {done.returncode}"
        raise FormatError(f"Tesseract failed ({last})")
    return done.stdout.decode(errors="replace") or complaint


def _bitmap(scan: Scan, look: Look) -> tuple[bytes, int]:
    """The page as a PNM file with square pixels of a size that reads well, and its dpi."""
    import numpy as np
    from PIL import Image

    from discmaker.pages import group4

    width, height, dpi, y_dpi = scan.size
    pixels = group4.decode(scan.stream, width, height)
    pixels = pixels[::-1, ::-1] if look.turned else pixels
    for _, *box in look.blank:
        left, top, right, bottom = np.maximum(box, 0) * ([dpi, y_dpi] * 2) // UNITS_PER_INCH
        pixels[top:bottom, left:right] = False
    if dpi == y_dpi and dpi in _GOOD_DPI and not look.dpi:
        return b"P4\n%d %d\n" % (width, height) + np.packbits(pixels, axis=1).tobytes(), dpi
    inches = width / dpi, height / y_dpi
    dpi = max(1, min(look.dpi or DEFAULT_DPI, int((_MOST_PIXELS / inches[0] / inches[1]) ** 0.5)))
    width, height = (max(1, round(side * dpi)) for side in inches)
    grey = Image.fromarray(~pixels).convert("L").resize((width, height), Image.Resampling.BICUBIC)
    return b"P5\n%d %d\n255\n" % (width, height) + grey.tobytes(), dpi


def _guesses(table: str, text: str, scale: float) -> Guesses:
    """The table gives places. Only the text tells where an Asian script has spaces."""
    lines: dict[tuple[str, ...], list[Guess]] = {}
    position = 0
    for row in table.split("\n")[1:]:
        cells = row.rstrip("\r").split("\t")
        letters = "".join(cells[-1].split())
        if len(cells) != 12 or cells[0] != "5" or not letters:
            continue
        left, top, width, height = map(int, cells[6:10])
        box = (round(side * scale) for side in (left, top, left + width, top + height))
        found = text.find(letters, position, position + 400)
        line = lines.setdefault(tuple(cells[2:5]), [])
        abuts = bool(line) and found == position
        line.append(Guess(Word(letters, *box), round(float(cells[10])), abuts))
        position = found + len(letters) if found >= 0 else position
    return list(lines.values())
