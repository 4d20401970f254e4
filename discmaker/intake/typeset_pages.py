"""The stage of a build that typesets, on all cores. Its PDF files are then read like any others."""

import os
import shutil
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from discmaker.intake import rules
from discmaker.intake.candidates import Candidate, PageInput
from discmaker.intake.delivery import Delivered
from discmaker.intake.manuscripts import GivenManuscript
from discmaker.intake.page_readers import PageReaders, scans_of
from discmaker.model.errors import FormatError, UsageError
from discmaker.model.findings import Finding, has_errors, some_of
from discmaker.model.records import Record
from discmaker.pages import spool
from discmaker.pages.scan import Change, Scan
from discmaker.support.log import stage


class _Task(NamedTuple):
    given: GivenManuscript
    record: Record
    template: Path | None
    allow_partial: bool
    work: Path


@stage("typeset")
def typeset(
    delivered: Delivered, readers: PageReaders, template: Path | None, allow_partial: bool
) -> Delivered:
    """Raises UsageError if a publisher's own template is at fault."""
    work = readers.work / "typeset"
    work.mkdir(exist_ok=True)
    tasks = [
        _Task(each, delivered.records.record_for(each.id)[0], template, allow_partial, work)
        for each in delivered.manuscripts
    ]
    candidates = list(delivered.candidates)
    outcomes = readers.workers.map(_candidate, tasks, lambda task: f"typesetting {task.given.id}")
    for done, candidate in enumerate(outcomes, 1):
        readers.progress("Typesetting", done, len(tasks))
        candidates.append(candidate)
    return replace(delivered, candidates=candidates)


def _candidate(task: _Task) -> Candidate:
    """Runs in a worker."""
    from discmaker.support.typst import TemplateError, forget

    given, folder = task.given, task.work / str(os.getpid())
    candidate = Candidate(given.id, given.label, [], is_typeset=True)
    folder.mkdir(exist_ok=True)
    try:
        _set(task, candidate, folder)
    except TemplateError as error:
        if task.template:
            raise UsageError(rules.TEMPLATE(f"{error}, in setting {given.id}")) from None
        candidate.findings.append(rules.NOT_SET(str(error), path=given.label))
    except FormatError as error:
        candidate.findings.append(rules.NOT_SET(str(error), path=given.label))
    finally:
        forget(folder)
        shutil.rmtree(folder)
    return candidate


def _set(task: _Task, candidate: Candidate, folder: Path) -> None:
    from discmaker.typesetting import markup, setter

    given, record, found = task.given, task.record, candidate.findings
    root = markup.parse(spool.read(given.markup))
    manuscript = markup.manuscript(root, record.id.office, record.language or "")
    if manuscript.unknown:
        unknown = some_of([f"<{name}>" for name in manuscript.unknown])
        message = f"its {unknown} are set as plain text, since their meaning is not known"
        found.append(rules.UNKNOWN_ELEMENT(message, path=given.label))
    names = list(dict.fromkeys(each.name for each in manuscript.images()))
    if missing := [name or "with no name" for name in names if name not in given.images]:
        lack = f"its text refers to images that are not there: {some_of(missing, 3)}"
        found.append(
            rules.FRAMED(f"{lack}; marked frames stand for them", path=given.label)
            if task.allow_partial
            else rules.NO_IMAGE(f"{lack}; --allow-partial marks their places", path=given.label)
        )
    scans = {name: _scan(given.images[name], found) for name in names if name in given.images}
    if has_errors(found):
        return
    if grey := [
        name for name, scan in scans.items() if scan and Change.THRESHOLDED in scan.changes
    ]:
        message = f"grey or colour, made black and white: {some_of(grey)}"
        found.append(rules.THRESHOLDED(message, path=given.label))
    pages = setter.set_pages(record, manuscript, scans.get, task.template, folder)
    path = task.work / f"{given.id}.pdf"
    path.write_bytes(pages.pdf)
    candidate.parts, first = pages.parts, 0
    for number in (*sorted(pages.sheets), len(pages.parts) + 1):
        if first < number - 1:
            candidate.places.append(
                [PageInput(given.label, path, typeset=range(first, number - 1))]
            )
        if number in pages.sheets:
            candidate.places.append([given.images[pages.sheets[number]]])
        first = number


def _scan(image: PageInput, found: list[Finding]) -> Scan | None:
    if image.fault:
        found.append(rules.UNREADABLE(image.fault, path=image.label))
        return None
    scans = [scan for _, scan in scans_of(image, slice(2), found)]
    if scans[1:]:
        message = "it has several pages, but the text takes it for one image"
        found.append(rules.NOT_SET(message, path=image.label))
    return scans[0] if scans else None
