"""Which files are which document's pages. The surest ways of telling go first."""

from pathlib import Path

from discmaker.intake import rules
from discmaker.intake.by_names import NameWalk
from discmaker.intake.candidate_list import Gathering
from discmaker.intake.candidates import Candidate
from discmaker.intake.discs import read_disc
from discmaker.intake.file_column import take_named_files
from discmaker.intake.file_tree import FileTree, Kind, by_name
from discmaker.intake.given_records import GivenRecord, GivenRecords
from discmaker.intake.packages import epo, illustrated, red_book, us_images
from discmaker.model.findings import plural, some_of


def discover(tree: FileTree, records: GivenRecords, work: Path) -> Gathering:
    """`records` must have read their files."""
    gathering = Gathering(records)
    for found in list(records):
        if found.source.files:
            take_named_files(gathering, tree, found)
    _take_discs(gathering, tree, work)
    described = records.by_file()
    for folder in tree.root.walk():
        us_images.take(gathering, folder)
        gathering.partial += epo.take(gathering, folder, described)
        gathering.partial += red_book.take(gathering, folder, described)
        gathering.partial += illustrated.take(gathering, folder, described)
    NameWalk(gathering).take(tree.root)
    _report_unused(gathering, tree)
    return gathering


def _take_discs(gathering: Gathering, tree: FileTree, work: Path) -> None:
    for item, folder in tree.unused(Kind.DISC):
        item.used = True
        name = Path(item.name)
        if name.suffix.lower() == ".cue" and by_name(folder.items, f"{name.stem}.bin"):
            continue  # its image is read anyway
        for each in read_disc(item, work):
            if isinstance(each, Candidate):
                gathering.candidates.append(each)
            elif isinstance(each, GivenRecord):
                gathering.records.add(each)
            else:
                gathering.findings.append(each)


def _report_unused(gathering: Gathering, tree: FileTree) -> None:
    unused = [item for item, _ in tree.unused(*Kind)]
    for item in unused:
        tree.watch.forget(item.path)
    explained = [item for item in unused if item.kind == Kind.OTHER and item.fault]
    gathering.findings += (rules.UNUSED(f"not used: {i.fault}", path=i.label) for i in explained)
    if labels := [item.label for item in unused if item not in explained]:
        message = f"{plural(len(labels), 'file')} not used: {some_of(labels)}"
        gathering.findings.append(rules.UNUSED(message))
