"""The pages that damage has hit, found as a salvage would find them."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from discmaker.disc.harm import Harm
from discmaker.disc.indexes import index_key
from discmaker.disc.places import locate
from discmaker.disc.reader import Disc
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding
from discmaker.model.numbers import DocumentId
from discmaker.model.records import page_numbers
from discmaker.support.files import natural_key
from discmaker.volume import rules
from discmaker.volume.iso9660 import sectors_for
from discmaker.volume.tree import File

if TYPE_CHECKING:
    from discmaker.disc.salvage.reader import SalvagedDisc
    from discmaker.disc.salvage.sightings import Sighting


@dataclass(frozen=True)
class Affected:
    document: str
    pages: list[int]  # that are lost, damaged or cut off from their directory


@dataclass
class Toll:
    affected: list[Affected] = field(default_factory=list)
    is_complete: bool = True  # False where nothing is left to say what else the disc held
    adrift: list[File] = field(default_factory=list)  # page files that no directory leads to


def toll_of(path: Path, mapfile: Path | None, disc: Disc | None, harm: Harm) -> Toll:
    """`disc` is as any reader sees it, or None if it cannot be opened."""
    toll, hit = Toll(is_complete=not harm.grave), defaultdict[str, set[int]](set)
    for finding in harm.findings:
        if disc and finding.document and finding.page and finding.rule != rules.ADDRESS.name:
            hit[finding.document].update(_pages_from(disc, finding, harm))
    if harm.grave:
        from discmaker.disc.salvage.losses import unaccounted
        from discmaker.disc.salvage.reader import SalvagedDisc

        with suppress(InputError), SalvagedDisc(path, mapfile) as salvaged:
            toll.is_complete = bool(salvaged.documents) and not any(unaccounted(salvaged))
            reachable = disc.tree.reachable if disc else set()
            for document, page in _not_whole(salvaged, reachable, toll):
                hit[str(document)].add(page)
    toll.affected = [Affected(each, sorted(hit[each])) for each in sorted(hit, key=natural_key)]
    return toll


def _pages_from(disc: Disc, finding: Finding, harm: Harm) -> Iterator[int]:
    """Corrected sectors leave no trace for a salvage, and their finding has only the first page."""
    first, file = finding.page or 1, disc.file(finding.path or "")
    yield first
    if finding.rule == rules.CORRECTABLE.name and file and finding.sector:
        end = next(run.end for run in harm.runs if run.end > finding.sector)
        last = min(end, sectors_for(sum(file.pieces[-1]))) - 1
        page = locate(disc, file, replace(finding, page=None, sector=last)).page
        yield from range(first, (page or first) + 1)


def _not_whole(
    disc: "SalvagedDisc", reachable: set[str], toll: Toll
) -> Iterator[tuple[DocumentId, int]]:
    for record in (each.record for each in disc.documents):
        key = index_key(record.id)
        for page in page_numbers(record):
            seen = disc.places.pages[key].get(page, [])
            listed = [each for each in seen if each.file.path.upper() in reachable]
            if not _are_all_frames([s for s in listed if s.is_whole and not s.doubt]):
                toll.adrift += [each.file for each in seen if not listed]
                toll.is_complete &= bool(seen) or disc.is_counted(key)
                yield record.id, page


def _are_all_frames(seen: list["Sighting"]) -> bool:
    prefixes = [each.heading.prefix for each in seen if each.heading.prefix]
    last = max((prefix.last_frame for prefix in prefixes), default=0)
    wanted = set(range(1, last + 1)) if last > 1 else set()
    return bool(seen) and wanted <= {prefix.frame for prefix in prefixes}
