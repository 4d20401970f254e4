"""Reading a source's supplement through, for `verify`."""

from dataclasses import replace
from functools import partial

from discmaker.model.errors import InputError
from discmaker.model.findings import Finding
from discmaker.model.progress import Progress
from discmaker.sources.discs import SourceDisc, SourceDiscs
from discmaker.sources.pages import page_check
from discmaker.sources.source import Source
from discmaker.sources.supplement import files
from discmaker.sources.supplement.readings import Readings


def check(source: Source, progress: Progress) -> list[Finding]:
    """Every line against its checksum, and the words against the pages of the discs at hand.

    The other discs in a single disc's folder are not its concern.
    """
    if not (folders := [each for each in source.supplements if each.is_dir()]):
        return []
    faults: list[Finding] = []
    for folder in folders:
        for path in sorted(folder.glob(f"{files.CORRECTIONS}/[!.]*{files.SUFFIX}")):
            files.read(path, faults)
    unvisited = {each for folder in folders for each in folder.glob(f"{files.READINGS}/[!.]*")}
    discs = _discs(source, progress)
    for done, disc in enumerate(discs):
        progress("Checking the supplement", done, len(discs))
        for folder in folders:
            if disc.key and (readings := Readings([folder], disc.key)):
                faults += _against_pages(disc, readings)
                unvisited -= {*readings.folders}
    if source.form != "disc":
        for folder in sorted(unvisited):
            for path in sorted(folder.glob(f"[!.]*{files.SUFFIX}")):
                files.read(path, faults)
    return [replace(each, severity="error") for each in faults]


def _discs(source: Source, progress: Progress) -> list[SourceDisc]:
    try:
        with SourceDiscs(source, progress, mend=False, lean=True) as held:
            return held.with_rivals()
    except InputError:  # which the check of the disc names
        return []


def _against_pages(disc: SourceDisc, readings: Readings) -> list[Finding]:
    with page_check(disc) as is_other:
        for record in disc.records(disc.lines()):
            readings.read(record.id, partial(is_other, record))
    return readings.faults
