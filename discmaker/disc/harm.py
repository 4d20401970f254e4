"""Which of a disc's findings show damage, and which show that it was made against the rules."""

import re
from collections.abc import Iterable
from typing import Literal

from discmaker.disc import names, recovery
from discmaker.disc import rules as st40
from discmaker.disc.reader import Disc
from discmaker.disc.salvage.files import is_page_file
from discmaker.model.findings import Finding, Rule
from discmaker.pages import formats, stored
from discmaker.volume import rules
from discmaker.volume.image import Damage, DamagedError
from discmaker.volume.reader import path_tables

Content = Literal["sound", "repairable", "damaged"]


def _named(*each: Rule) -> set[str]:
    return {rule.name for rule in each}


# What is read is right all the same.
_SLIGHT = _named(rules.CORRECTABLE, rules.PARITY, recovery.WORN)
# These show in a file's own bytes.
_SPOILT = _named(st40.CHECKSUM, st40.STREAM, st40.FORMAT, rules.ZEROS)
_ALWAYS_DAMAGE = _SLIGHT | _named(
    *(rules.CONTAINER, rules.LEFT_OUT, rules.LOST, rules.ZEROS, rules.TRUNCATED, rules.SESSION),
    *(rules.TERMINATOR, rules.DIRECTORY, rules.LOOP, rules.EXTENT, rules.FILE_LOST),
    *(st40.CHECKSUM, st40.STREAM, st40.NO_FILE, recovery.REPAIRABLE, recovery.EXHAUSTED),
)
# No disc of ours is made with these, but another producer's may be.
_DAMAGE_IF_OURS = _named(rules.BYTE_ORDER, rules.PATH_TABLE, rules.OVERLAP, rules.DUPLICATE)
_OF_LINES = _named(st40.LINE, st40.ADDRESS_LINE, st40.CUMULATIVE_LINE)
# The rules that read files and compare them, so that damage to one can seem to break them.
_OF_CONTENTS = re.compile(
    r"st40\.(9|12|15|17|19|20|21|25)\..*|st40\.18\.(frames|pages)|iso9660\.(path-table|overlap)"
)
_LISTS = {*names.INDEXES, names.RECORDS_JSON, names.DISC_INFO}


def is_damage(disc: Disc, finding: Finding) -> bool:
    rule, path = finding.rule, finding.path or ""
    if rule in _ALWAYS_DAMAGE or (rule in _DAMAGE_IF_OURS and disc.info):
        return True
    if rule == st40.CHECKSUM_LIST.name:  # a file that was added to a copy harms no other
        return path == names.CHECKSUMS or not disc.file(path)
    if rule == st40.FORMAT.name:
        return _was_a_page(disc, path)
    if rule in _OF_LINES:
        return path in disc.garbled_indexes
    return rule == rules.PATH_TABLE.name and _is_garbled_table(disc, finding.sector)


class Harm:
    """`disc` is None where it cannot be opened. `runs` are the sectors known to be damaged."""

    def __init__(self, disc: Disc | None, findings: Iterable[Finding], runs: list[Damage]) -> None:
        self._disc, self.runs = disc, runs
        self.findings = [each for each in findings if self._is_damage(each)]
        self.grave = [each for each in self.findings if each.rule not in _SLIGHT]
        self._documents = {each.document for each in self.grave if each.document}
        # The path of a missing file's finding is that of the index, which is not hurt itself.
        self._paths = {f.path.upper() for f in self.grave if f.path and f.rule != st40.NO_FILE.name}
        folders = {"/", *map(str.upper, disc.tree.directories if disc else ())} & self._paths
        self._folders = tuple(each.rstrip("/") + "/" for each in folders)

    def _is_damage(self, finding: Finding) -> bool:
        if finding.rule == rules.ADDRESS.name:  # a dump may also be numbered wrongly throughout
            return not self._disc or self._is_in_a_run(finding)
        return is_damage(self._disc, finding) if self._disc else finding.severity != "note"

    def _is_in_a_run(self, finding: Finding) -> bool:
        sector = finding.sector
        return sector is not None and any(run.first <= sector < run.end for run in self.runs)

    def content(self, margin: recovery.Margin | None) -> Content:
        if not self.grave:
            return "repairable" if self.findings else "sound"
        if not (margin and margin.repairable and margin.damaged):
            return "damaged"
        # Recovery data that was added to a damaged image gives that damage back.
        mended = {each.path for each in self.grave if each.rule == rules.LOST.name}
        spoilt = {each.path for each in self.grave if each.rule in _SPOILT}
        may_mislead = self._folders or names.CHECKSUMS in mended
        return "damaged" if spoilt - mended and not may_mislead else "repairable"

    def is_breach(self, error: Finding) -> bool:
        """Whether the disc would break this rule of a standard even if it were whole."""
        if not error.paragraph or self._is_damage(error):
            return False
        path = (error.path or "").upper()
        if f"{path}/".startswith(self._folders) if path else self._is_in_a_run(error):
            return False
        if error.rule == rules.PARTIAL_SECTOR.name:
            return False  # which is the dump's doing
        if error.rule == st40.IDENTIFIER.name:
            return names.DISC_INFO not in self._paths
        is_misled = self._folders or self._paths & _LISTS
        is_hurt = path in self._paths or error.document in self._documents
        return not (_OF_CONTENTS.fullmatch(error.rule) and (is_misled or is_hurt))


def _was_a_page(disc: Disc, path: str) -> bool:
    """Not a stray file among the pages, nor a page in a format that ST.40 does not allow."""
    if not (file := disc.file(path)):
        return False
    try:
        kind = formats.format_of(disc.tree.read(file, 0, formats.HEAD))
    except DamagedError:
        return True
    return kind in (None, stored.TIFF) and is_page_file(disc, file)


def _is_garbled_table(disc: Disc, sector: int | None) -> bool:
    """A producer's mistake leaves a path table readable. Zeros or noise do not."""
    volume = disc.tree.volume
    return volume is not None and any(
        table.sector == sector and table.is_garbled(volume.image)
        for table in path_tables(volume.primary)
    )
