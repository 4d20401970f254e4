"""Building from real scans with text layers: beside other tools, and beside the bare scans."""

import os
from itertools import cycle, islice
from pathlib import Path

import pikepdf

from benchmarks import material
from benchmarks.measure import CORES, DISCMAKER, FIRST, Job, call, command, compare, heading
from discmaker.pages import formats

_SCANS = (  # those with a hidden layer on every page
    *("week/US6285999B1", "week/US20160148332A1"),
    *("reading/US20160266645A1", "reading/US20210331174A1", "reading/US6859862B1"),
)
_DOCUMENTS = 200
_EXTRACT = "for f; do pdfimages -tiff $f peer/${f##*/}; pdftotext -bbox $f peer/${f##*/}.html; done"
_PEER = f"""mkdir peer; find layered -type f | xargs -P {CORES} -n 5 sh -ec '{_EXTRACT}' sh
    find peer -type f | xargs -P {CORES} -n 200 sha256sum; genisoimage -quiet -o peer.iso peer"""
_CLEAN = "rm -rf out peer peer.iso"
_SHOWING = {"Tj", "TJ", "Td", "TD", "Tm", "Tf", "Tz", "Tr", "Tc", "Tw", "T*", "BT", "ET"}


def run(work: Path) -> None:
    if not material.DATA.is_dir():
        return
    layered = [work / f"{Path(name).name}.pdf" for name in _SCANS]
    bare = [path.with_suffix(".bare") for path in layered]
    counts = [
        _copy(material.DATA / f"{name}.pdf", *paths)
        for name, *paths in zip(_SCANS, layered, bare, strict=True)
    ]
    for folder, sources in (("layered", layered), ("bare", bare)):
        (work / folder).mkdir()
        for number, source in enumerate(islice(cycle(sources), _DOCUMENTS), 1):
            os.link(source, work / folder / f"US{number + 6_000_000}B1.pdf")

    def build(folder: str) -> Job:
        return command(f"{DISCMAKER} build {folder} -o out {FIRST}", work, _CLEAN)

    heading(f"Text layers, on {CORES} cores")
    build("layered")()  # so that no run compiles
    pages = sum(islice(cycle(counts), _DOCUMENTS))
    peer = command(_PEER, work, _CLEAN)
    compare(f"`build`, {pages:,} scans with a layer, beside poppler", build("layered"), peer, 3)
    compare("The same, beside the scans without their words", build("layered"), build("bare"), 3)
    compare("Reading a typeset PDF, within a process", _typeset(words=True), _typeset(words=False))


def _copy(source: Path, layered: Path, bare: Path) -> int:
    with pikepdf.open(source) as pdf:
        pdf.save(layered)
        for page in pdf.pages:
            forms = (each for each in page.Resources.XObject.values() if each.Subtype == "/Form")
            page.contents_coalesce()
            for owner, stream in ((page, page.Contents), *((form, form) for form in forms)):
                steps = pikepdf.parse_content_stream(owner)
                kept = [step for step in steps if str(step.operator) not in _SHOWING]
                stream.write(pikepdf.unparse_content_stream(kept))
        pdf.save(bare)
        return len(pdf.pages)


def _typeset(*, words: bool) -> Job:
    def read() -> None:
        with formats.open_pages(material.DATA / "typeset/EP2390376A1.pdf", words=words) as readers:
            for each in readers:
                each()

    return call(read)
