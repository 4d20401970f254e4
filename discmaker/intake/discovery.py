"""Which files are which document's pages. The surest ways of telling go first."""

from pathlib import Path

from discmaker.intake import manuscripts, rules
from discmaker.intake.by_names import NameWalk
from discmaker.intake.candidate_list import CandidateList
from discmaker.intake.candidates import Candidate, among
from discmaker.intake.discs import read_discs
from discmaker.intake.file_column import take_named_files
from discmaker.intake.file_tree import FileTree, Kind, by_name
from discmaker.intake.given_records import GivenRecord, GivenRecords
from discmaker.intake.packages import epo, illustrated, red_book, us_images
from discmaker.model.findings import plural, some_of


def discover(tree: FileTree, records: GivenRecords, work: Path) -> CandidateList:
    """`records` must have read their files."""
    candidate_list = CandidateList(records)
    for found in list(records):
        if found.source.files:
            take_named_files(candidate_list, tree, found)
    _take_discs(candidate_list, tree, work)
    described = records.by_file()
    for folder in tree.root.walk():
        us_images.take(candidate_list, folder)
        candidate_list.partial += epo.take(candidate_list, folder, described)
        candidate_list.partial += red_book.take(candidate_list, folder, described)
        candidate_list.partial += illustrated.take(candidate_list, folder, described)
    texts = list(manuscripts.gather(records, tree)) if records.defaults.wants_markup else []
    NameWalk(candidate_list).take(tree.root)
    has_facsimile = among(candidate_list.documents())
    candidate_list.manuscripts = [each for each in texts if not has_facsimile(each.id)]
    _report_unused(candidate_list, tree)
    return candidate_list


def _take_discs(candidate_list: CandidateList, tree: FileTree, work: Path) -> None:
    discs = []
    for item, folder in tree.unused(Kind.DISC):
        item.used = True
        name = Path(item.name)
        if name.suffix.lower() != ".cue" or not by_name(folder.items, f"{name.stem}.bin"):
            discs.append(item)  # else its image is read anyway
    for each in read_discs(discs, work):
        if isinstance(each, Candidate):
            candidate_list.candidates.append(each)
        elif isinstance(each, GivenRecord):
            candidate_list.records.add(each)
        else:
            candidate_list.findings.append(each)


def _report_unused(candidate_list: CandidateList, tree: FileTree) -> None:
    unused = [item for item, _ in tree.unused(*Kind)]
    for item in unused:
        tree.watch.forget(item.path)
    explained = [item for item in unused if item.kind == Kind.OTHER and item.fault]
    candidate_list.findings += (
        rules.UNUSED(f"not used: {i.fault}", path=i.label) for i in explained
    )
    if labels := [item.label for item in unused if item not in explained]:
        message = f"{plural(len(labels), 'file')} not used: {some_of(labels)}"
        candidate_list.findings.append(rules.UNUSED(message))
