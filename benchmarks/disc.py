"""A full CD against the C tool chain, as whole processes on all cores."""

import shlex
import shutil
import sys
from pathlib import Path

from benchmarks import material
from benchmarks.measure import CORES, DISCMAKER, FIRST, Job, command, compare, heading, once

DOCUMENTS = 800
_ON_ALL_CORES = f"xargs -P {CORES} -n 200"
_MASTER = "genisoimage -quiet -no-cache-inodes -o peer.iso"  # the inputs are links to few files
_CLEAN = "rm -rf out peer peer.*"


def run(work: Path) -> None:
    for form in ("whole", "strips"):
        material.batch(work / f"cd-{form}", material.pages(work, form), DOCUMENTS)
    material.batch(work / "quarter", material.pages(work, "whole"), DOCUMENTS // 4)
    heading(f"A CD of {12 * DOCUMENTS:,} pages on {CORES} cores")
    _building(work)
    _verifying(work)
    _typeset(work)
    _sectors(work)


def _build(batch: str, work: Path) -> Job:
    return command(f"{DISCMAKER} build {batch} -o out {FIRST}", work, _CLEAN)


def build_and_peer(batch: str, work: Path) -> tuple[Job, Job]:
    peer = f"""find {batch} -type f | {_ON_ALL_CORES} tiffinfo -D
        find {batch} -type f | {_ON_ALL_CORES} sha256sum; {_MASTER} {batch}"""
    return _build(batch, work), command(peer, work, _CLEAN)


def keep_image(batch: str, work: Path) -> None:
    _build(batch, work)()
    once("mv out/*.iso cd.iso", work)


def verify_and_peer(work: Path, option: str = "") -> tuple[Job, Job]:
    """Of the image that `keep_image` has left."""
    peer = "7z x -opeer cd.iso; cd peer; sha256sum -c OTHERAPL/CHECKSUM/SHA256.TXT"
    if not option:
        peer += f"; find IMAGES -type f | {_ON_ALL_CORES} tiffinfo -D"
    return command(f"{DISCMAKER} verify cd.iso{option}", work), command(peer, work, _CLEAN)


def _building(work: Path) -> None:
    for name, batch in (("Group 4 pages", "cd-whole"), ("a quarter of them", "quarter")):
        compare(f"`build`, {name}", *build_and_peer(batch, work))
    recode = "sh -c 'for f; do tiffcp -c g4 -r 99999 $f peer/$f; done' sh"
    peer = f"""find cd-strips -type d | sed s,^,peer/, | xargs mkdir -p
        find cd-strips -type f | {_ON_ALL_CORES} {recode}
        find peer -type f | {_ON_ALL_CORES} sha256sum; {_MASTER} peer"""
    ours = _build("cd-strips", work)
    compare("`build`, pages that need recoding", ours, command(peer, work, _CLEAN))


def _verifying(work: Path) -> None:
    keep_image("cd-whole", work)
    for option in ("", " --quick"):
        compare(f"`verify{option}`", *verify_and_peer(work, option))


def _sectors(work: Path) -> None:
    """ECM checks each sector as it packs a raw image, and computes each as it unpacks one."""

    def ecm(text: str, before: str) -> Job:
        return command(
            f'{shlex.quote(sys.executable)} -c "import pyecm; pyecm.{text}"', work, before
        )

    encoding = command(f"{DISCMAKER} convert cd.iso cd.bin", work, "rm -f cd.bin cd.cue")
    encoding()
    checking = command(f"{DISCMAKER} verify --generic cd.bin", work)
    compare(
        "`verify --generic` of a BIN", checking, ecm("encode('cd.bin', 'cd.ecm')", "rm -f cd.ecm")
    )
    compare("`convert`, ISO to BIN", encoding, ecm("decode('cd.ecm', 'peer.bin')", _CLEAN))


def _typeset(work: Path) -> None:
    sources = sorted((material.DATA / "typeset").glob("*.pdf"))
    if not sources:
        return
    (work / "typeset").mkdir()
    for number, source in enumerate(sources * 6, 1):
        shutil.copy(source, work / f"typeset/EP{number:07}A1.pdf")
    convert = (
        "sh -c 'mkdir -p peer/$1; cd peer/$1; pdftoppm -r 300 -mono -tiff ../../../$1 p; "
        "tiffcp -c g4 p-*.tif all.tif; rm p-*' sh"
    )
    peer = f"find typeset -type f | xargs -P {CORES} -n 1 {convert}; {_MASTER} peer"
    name = f"`build`, {6 * len(sources)} typeset PDF files"
    compare(name, _build("typeset", work), command(peer, work, _CLEAN), runs=3)
