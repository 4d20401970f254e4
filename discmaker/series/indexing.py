"""Bringing a search index into step with a disc or a series, disc by disc."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple, Protocol

from filelock import FileLock, Timeout

from discmaker.disc import names
from discmaker.disc import rules as disc_rules
from discmaker.disc.faults import plain_faults
from discmaker.disc.reader import Disc
from discmaker.disc.retrieval import Retrieval
from discmaker.exchange import jsonlines
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding, Rule, softened, some_of, summarise
from discmaker.model.progress import Progress
from discmaker.searching.index import BLOCK, Index
from discmaker.series import copies, rules
from discmaker.series.folder import RECORDS, discs_in
from discmaker.series.gaps import missing_issues
from discmaker.series.store import Series, reading

REBUILT = Rule("search.rebuilt", "note", None, "The search index was unusable, and was made again.")


class Source(Protocol):
    source: Path
    is_series: bool
    is_collection: bool


class _Issue(NamedTuple):
    name: str
    digest: str  # of its records
    documents: int
    records: Callable[[], bytes]  # as in RECORDS.JSN
    path: str | None = None  # outside a series, where the disc is


def update(source: Source, path: Path, stamp: str, anew: bool, progress: Progress) -> list[Finding]:
    """Gives what was mended. What stays wrong is kept in the index, for every search to report."""
    mended = []
    with _locked(path, progress):
        if anew:
            path.unlink(missing_ok=True)
            mended.append(REBUILT("the search index was unusable, and was made again", path=path))
        with closing(Index(path, write=True)) as index:
            if index.note("stamp") == stamp:  # another search has just done it
                return mended
            findings: list[Finding] = []
            with _issues(source, findings, progress) as issues:
                _follow(index, issues, progress)
            mended += [each for each in findings if each.rule == rules.REBUILT.name]
            standing = [
                softened(each) for each in summarise(dict.fromkeys(findings)) if each not in mended
            ]
            index.commit(stamp=stamp, findings=[each.to_json() for each in standing])
    return mended


@contextmanager
def _locked(path: Path, progress: Progress) -> Iterator[None]:
    lock = FileLock(path.with_name(".search.lock"))
    while not lock.is_locked:
        try:
            lock.acquire(timeout=0.5)
        except Timeout:
            progress("Waiting for another search", 0, 1)
    try:
        yield
    finally:
        lock.release()


def _follow(index: Index, issues: list[_Issue], progress: Progress) -> None:
    """Records lie in the order of the discs, so all after the first change are added again."""
    discs = []
    for known, issue in zip(index.note("discs") or [], issues, strict=False):
        if (known["id"], known["digest"], known["path"]) != (issue.name, issue.digest, issue.path):
            break
        discs.append(known)
    first = saved = sum(disc["records"] for disc in discs)
    index.cut(first)
    total = sum(issue.documents for issue in issues[len(discs) :])
    for issue in issues[len(discs) :]:
        data, before = issue.records(), index.size
        lines = [line for line in data.splitlines() if line.strip()]
        try:
            for record, line in zip(jsonlines.read(data), lines, strict=True):
                if (index.size - first) % 1000 == 0:
                    progress("Indexing", index.size - first, total)
                index.add(record, line)
        except FormatError as error:
            finding = disc_rules.RECORDS(f"the records of {issue.name}: {error}", path=issue.path)
            raise InputError(finding) from error
        digest = sha256(data).hexdigest()
        discs.append(
            {"id": issue.name, "digest": digest, "path": issue.path, "records": index.size - before}
        )
        if index.size // BLOCK > saved // BLOCK:  # what is done outlives an interruption
            index.commit(stamp=None, discs=discs)
            saved = index.size
    index.commit(stamp=None, discs=discs)


@contextmanager
def _issues(source: Source, findings: list[Finding], progress: Progress) -> Iterator[list[_Issue]]:
    if source.is_series:
        with reading(source.source, progress=progress) as series:
            known = list(series.discs.values())
            bare: list[object] = [each.id for each in known if not each.has_records]
            yield [
                _Issue(
                    str(each.id),
                    each.records_sha256,
                    each.documents,
                    partial(_copied, series, each, bare),
                )
                for each in known
            ]
            findings += [*series.findings, *missing_issues(known, series.latest)]
            if bare:
                message = (
                    f"the records of {some_of(bare)} are lost or damaged, so only their numbers "
                    "can be found; put the images back in the series"
                )
                findings.append(rules.NO_RECORDS(message, path=source.source / RECORDS))
    elif source.is_collection:
        issues = []
        for path in discs_in(source.source):
            try:
                issues.append(_of_disc(path, findings))
            except InputError as error:
                findings += [replace(each, path=str(path)) for each in error.findings]
        yield issues
    else:
        yield [_of_disc(source.source, findings)]


def _copied(series: Series, summary: copies.Summary, bare: list[object]) -> bytes:
    if copy := series.copy_of(summary):
        return copy.records
    bare.append(summary.id)
    return copies.of_addresses(summary.id, series.catalogue.documents_on(summary.id.place)).records


def _of_disc(path: Path, findings: list[Finding]) -> _Issue:
    with Disc(path, skip={names.IMAGES}) as disc:
        disc.require_known_format()
        name, data = disc.name, Retrieval(disc).read(names.RECORDS_JSON) if disc.info else None
    if data is None:
        with Disc(path) as disc:
            if not (disc.documents or disc.locations):
                message = "it is neither a series nor a disc with patent documents"
                raise InputError(rules.UNREADABLE(message, path=path))
            data = jsonlines.write(replace(each.record, disc=name) for each in disc.documents)
            findings += plain_faults(disc)
    records = data
    return _Issue(name, sha256(data).hexdigest(), data.count(b"\n"), lambda: records, str(path))
