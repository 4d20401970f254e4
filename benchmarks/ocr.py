"""A build with OCR of every page, beside plain Tesseract on every core over the same pages."""

from pathlib import Path

from benchmarks import material
from benchmarks.measure import CORES, DISCMAKER, FIRST, command, compare, heading, once

# Bare scans: two front pages, six sheets of drawings and six pages of text.
_DOCUMENTS = ("reading/US11759832B2.pdf", "offices/GB157040A.pdf")


def run(work: Path) -> None:
    if not material.DATA.is_dir():
        return
    (work / "scans").mkdir()
    for name in _DOCUMENTS:
        (work / "scans" / Path(name).name).symlink_to(material.DATA / name)
    once(f"{DISCMAKER} build scans -o disc {FIRST}; {DISCMAKER} extract disc/*.iso -o pages", work)
    count = len(list((work / "pages").rglob("*.TIF")))
    ours = f"DISCMAKER_OCR_CACHE=cache {DISCMAKER} build scans -o out {FIRST} --ocr all"
    peer = (
        f"find pages -name '*.TIF' | sort | OMP_THREAD_LIMIT=1 xargs -P {CORES} -I@ tesseract @ @"
    )
    heading(f"OCR, on {CORES} cores")
    compare(
        f"`build --ocr all`, {count} real pages",
        command(ours, work, "rm -rf out cache"),
        command(peer, work),
        3,
    )
