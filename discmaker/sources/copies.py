"""What each image in a source says of itself, and which images are copies of one disc."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from hashlib import sha256
from pathlib import Path

from discmaker.disc import names
from discmaker.disc import rules as disc_rules
from discmaker.disc.copies import Stamp, is_remnant, open_copies, stamp_of
from discmaker.disc.faults import plain_faults
from discmaker.disc.identifier import DiscId
from discmaker.disc.reader import Disc
from discmaker.disc.retrieval import Retrieval
from discmaker.exchange import jsonlines
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, has_errors, plural, softened, summarise
from discmaker.series import from_disc, rules
from discmaker.series.stored_records import StoredRecords
from discmaker.volume import checks
from discmaker.volume import rules as volume_rules

NO_INDEX = (
    "it has no ST.40 index, nor pages that name their documents; to make it searchable, "
    "`discmaker extract` its files and `discmaker build` a disc from them"
)
_SIGNS_OF_DAMAGE = {volume_rules.ZEROS.name, disc_rules.UNLISTED.name}  # though no errors


@dataclass
class Copy:
    """One image, dump or folder. Its pages have not been checked."""

    path: Path
    name: str = ""  # empty if it does not open
    id: DiscId | None = None
    is_guess: bool = True  # the disc does not state its identifier in the standard's form
    label: str | None = None
    date: str | None = None
    publisher: str | None = None
    sectors: int | None = None
    stamp: Stamp | None = None
    fingerprint: str | None = None  # None if the files that give it are damaged
    key: str | None = None  # see `supplement_key`
    stored: StoredRecords | None = None  # None if its documents are not known
    doubts: list[Finding] = field(default_factory=list)  # errors that bear on its records
    harms: list[Finding] = field(default_factory=list)  # other signs of damage
    remarks: list[Finding] = field(default_factory=list)

    @property
    def rank(self) -> tuple[bool, bool, int, bool]:
        """The lowest is the best."""
        faults = len(self.doubts + self.harms + self.remarks)
        return not self.stored, not self.fingerprint, faults, not self.stamp

    def findings(self, has_stand_in: bool) -> list[Finding]:
        """With `has_stand_in`, another copy gives the records that are in doubt here."""
        if has_stand_in:
            return [*one_warning([*self.harms, *self.doubts]), *self.remarks]
        return [*summarise(self.doubts, 0), *one_warning(self.harms), *self.remarks]


def one_warning(harms: Sequence[Finding]) -> list[Finding]:
    """Damage to a page is an error only once that page is asked for."""
    if not harms[1:]:
        return [*map(softened, harms)]
    more = f"and {plural(len(harms) - 1, 'more fault')}; `discmaker verify` names the pages"
    return [softened(replace(harms[0], message=f"{harms[0].message} ({more})", count=len(harms)))]


def read_copy(paths: Sequence[Path], mapfile: Path | None, salvage: bool) -> Copy:
    """Several paths are read as one. What is wrong is in the result, and is not raised."""
    copy = Copy(paths[0])
    try:
        if salvage:
            _read_salvaged(copy, mapfile)
            return copy
        with open_copies(paths, {names.IMAGES}, mapfile) as disc:
            is_ours = from_disc.is_ours(disc)
            with suppress(InputError):  # its records may be sound all the same
                if stored := from_disc.of_our_disc(disc):
                    _describe(copy, disc)
                    copy.stored, copy.fingerprint = stored, stored.summary.fingerprint
                    short = checks.check_length(disc.tree.volume) if disc.tree.volume else ()
                    copy.harms = [each for each in short if each.severity == "error"]
                    return copy
        with open_copies(paths, mapfile=mapfile) as disc:
            _read_through_indexes(copy, disc, is_ours)
    except InputError as error:
        copy.doubts += error.findings
    return copy


def supplement_key(disc: Disc) -> str | None:
    """What the supplement knows a disc by: the same for all its copies, unless they are damaged."""
    if from_disc.is_ours(disc):
        return sha256(disc.read(names.CHECKSUMS) or b"").hexdigest()
    if any(map(disc.file, names.OPEN_INDEXES)):
        data = [disc.read(index) for index in names.OPEN_INDEXES if disc.file(index)]
        is_whole = None not in data and disc.garbled_indexes.isdisjoint(names.OPEN_INDEXES)
        return sha256(b"".join(filter(None, data))).hexdigest() if is_whole else None
    listed = sorted((file.path.upper(), file.length) for file in disc.page_files)
    return sha256(ascii(listed).encode()).hexdigest()


def _describe(copy: Copy, disc: Disc) -> None:
    copy.name, copy.id, copy.is_guess = disc.name, disc.id, not disc.stated_id
    copy.label, copy.date, copy.publisher = disc.label, disc.date, disc.publisher
    copy.sectors, copy.stamp = disc.sectors, stamp_of(disc)


def _read_through_indexes(copy: Copy, disc: Disc, is_ours: bool) -> None:
    _describe(copy, disc)
    records = Retrieval(disc).read(names.RECORDS_JSON) if disc.info else None
    has_documents = bool(disc.documents or disc.locations)
    for fault in plain_faults(disc):
        if fault.severity == "error":
            (copy.doubts if fault in disc.findings else copy.harms).append(fault)
        else:
            (copy.harms if fault.rule in _SIGNS_OF_DAMAGE else copy.remarks).append(fault)
    if not has_documents:
        is_lost = is_ours or has_errors(copy.harms)
        message = "no index and no page can be read in it; run verify on it"
        raise InputError(rules.UNREADABLE(message if is_lost else NO_INDEX, path=copy.path))
    if not is_ours:
        copy.fingerprint, copy.key = from_disc.fingerprint_of_other(disc), supplement_key(disc)
        with suppress(InputError):
            copy.stored = from_disc.of_other_disc(disc)
            return
    _take_records(copy, disc, records if disc.records is not None else None)


def _read_salvaged(copy: Copy, mapfile: Path | None) -> None:
    from discmaker.disc.salvage.losses import losses
    from discmaker.disc.salvage.reader import SalvagedDisc

    with SalvagedDisc(copy.path, mapfile) as disc:
        disc.require_something()
        _describe(copy, disc)
        copy.remarks = losses(disc)
        if names.CHECKSUMS in disc.sifting.sound:
            copy.fingerprint = sha256(disc.read(names.CHECKSUMS) or b"").hexdigest()
        elif disc.has_sound_index and not (disc.sifting.digests or from_disc.is_ours(disc)):
            copy.fingerprint = from_disc.fingerprint_of_other(disc)
        if not copy.label:  # its descriptor only stands in for a lost one
            copy.stamp = None
        _take_records(copy, disc, None)


def _take_records(copy: Copy, disc: Disc, lines: bytes | None) -> None:
    if lines is None:
        lines = jsonlines.write(replace(each.record, disc=disc.name) for each in disc.documents)
    copy.stored = from_disc.described(disc, disc.id or DiscId(disc.name, 0, 0), lines)


def by_disc(copies: Iterable[Copy]) -> list[list[Copy]]:
    """The copies of each disc, the best first. Equals keep their order."""
    groups: list[list[Copy]] = []
    by_mark: dict[object, list[list[Copy]]] = defaultdict(list)
    for copy in sorted(copies, key=lambda each: (*each.rank[:2], not each.id, not each.name)):
        marks = [*filter(None, (copy.stamp, copy.fingerprint, copy.id and copy.id.name))]
        near = (group for mark in marks for group in by_mark[mark])
        group = next((g for g in near if any(_are_copies(copy, each) for each in g)), None)
        if not copy.name:
            group = next(
                (g for g in groups if g[0].name and is_remnant(copy.path, g[0].path)), None
            )
        if group is None:
            groups.append(group := [])
        group.append(copy)
        for mark in marks:
            by_mark[mark].append(group)
    return [sorted(group, key=lambda each: each.rank) for group in groups]


def together(copies: list[Copy], salvage: bool) -> Copy:
    """What one disc's copies say of its documents. Where they disagree, they are read as one."""
    best, told = copies[0], {each.stored and each.stored.summary.records_sha256 for each in copies}
    if not copies[1:] or (len(told) == 1 and best.fingerprint):
        return best
    if not salvage:
        pooled = read_copy([each.path for each in copies], None, salvage=False)
        return min(pooled, best, key=lambda each: each.rank[:2])
    if not best.stored:
        return best
    found = (r for each in copies[::-1] if each.stored for r in jsonlines.read(each.stored.records))
    fullest = {each.id: each for each in sorted(found, key=lambda r: (r.pages or 0, bool(r.title)))}
    records = sorted(fullest.values(), key=lambda each: each.id.sort_key)
    lines = jsonlines.write(replace(each, disc=best.name) for each in records)
    summary = best.stored.summary.with_records(lines)
    return replace(best, stored=replace(best.stored, summary=summary, records=lines))


def _are_copies(one: Copy, other: Copy) -> bool:
    """Damage takes a copy's fingerprint or identifier, and a folder has no volume."""
    is_namesake = bool(one.id and other.id and one.id.name == other.id.name)
    are_volumes = bool(one.stamp and other.stamp)
    if one.fingerprint and other.fingerprint:
        if one.fingerprint != other.fingerprint:
            return False
        if are_volumes:
            return is_namesake or one.stamp == other.stamp
        return is_namesake or one.is_guess or other.is_guess
    if not are_volumes:
        return is_namesake
    if one.stamp != other.stamp:
        return False
    if one.stored and other.stored:
        return is_namesake or not {*one.stored.documents}.isdisjoint(other.stored.documents)
    return is_namesake or bool(one.stored or other.stored)
