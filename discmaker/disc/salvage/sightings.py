"""Where each page of a damaged disc lies, by its header, and failing that by the open index."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from discmaker.disc.indexes import IndexKey, index_key
from discmaker.disc.reader import Disc
from discmaker.disc.salvage.files import Sifting, is_page_file, remains_of
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId
from discmaker.pages.salvage import remnants
from discmaker.pages.salvage.remnants import Heading
from discmaker.support.files import natural_key
from discmaker.volume.tree import File

_WRONG_SUM = "its file fails its checksum, though it decodes"
_MOVED = "it lies by a gap in the dump, and may be of another document"


class Sighting(NamedTuple):
    """A page, or a frame of one."""

    heading: Heading
    file: File  # a sound file, or a stretch
    position: int  # among the images of that
    is_sound: bool  # its file is
    is_whole: bool = True
    doubt: str = ""


class Places:
    def __init__(
        self, disc: Disc, sifting: Sifting, stretches: list[File], trust_index: bool
    ) -> None:
        self.pages: dict[IndexKey, dict[int, list[Sighting]]] = defaultdict(
            lambda: defaultdict(list)
        )
        self.ids: dict[IndexKey, DocumentId] = {}
        self.counts: dict[IndexKey, int] = defaultdict(int)  # of pages, as far as anything says
        self.unnamed: list[Sighting] = []
        self._disc, self._trust_index = disc, trust_index
        self._paths: dict[DocumentId, list[str]] = defaultdict(list)
        for path in sorted(disc.lines_by_path, key=natural_key):
            self._paths[disc.document_of(disc.lines_by_path[path][0])].append(path)
        self._listed = set(map(index_key, self._paths))
        for key, file in disc.tree.files.items():
            if key in sifting.sound and is_page_file(disc, file):
                with suppress(FormatError):
                    for index, heading in enumerate(remnants.headings(remains_of(disc, file))):
                        self._add(Sighting(heading, file, index, True))
        for stretch in stretches:
            has_sum = (
                stretch.path.upper() in sifting.digests if stretch.path else sifting.is_list_whole
            )
            for each in self._in_stretch(stretch, has_sum):
                self._add(each)

    def _in_stretch(self, stretch: File, has_sum: bool) -> Iterator[Sighting]:
        found = remnants.find(remains_of(self._disc, stretch))
        whole = [each.is_whole() for each in found]
        is_cut = bool(found) and found[-1].has_next
        # If the damage cannot be found, it may be in any of them.
        is_found = not all(whole) or is_cut or (found and found[-1].heading.ordinal > len(found))
        doubt = _WRONG_SUM if has_sum and not is_found else ""
        owner = self._disc.file(stretch.path)
        if owner and owner.fault and not (is_found or all(each.heading.document for each in found)):
            doubt = _MOVED
        for index, each in enumerate(found):
            heading = each.heading
            if is_cut and not heading.pages and each is found[-1]:
                heading = heading._replace(pages=(heading.page or heading.ordinal) + 1)
            yield Sighting(heading, stretch, index, False, whole[index], doubt)

    def _add(self, sighting: Sighting) -> None:
        heading, path = sighting.heading, sighting.file.path.upper()
        document, first = heading.document, 1
        # A header that names another document of the disc shows that the file has moved.
        is_trusted = self._trust_index and not (document and index_key(document) in self._listed)
        if (lines := self._disc.lines_by_path.get(path)) and (is_trusted or not document):
            document = self._disc.document_of(lines[0])
            first = lines[0].page or self._paths[document].index(path) + 1
        elif not document:
            stem = path.rpartition("/")[2].partition(".")[0]  # a file of a whole document
            named = [each for each in self._disc.addressed.values() if each.index_number == stem]
            document = named[0] if len(named) == 1 else None
        if not document:
            self.unnamed.append(sighting)
            return
        key, page = index_key(document), heading.page or first + heading.ordinal - 1
        known = (
            heading.document
            if heading.document and index_key(heading.document) == key
            else document
        )
        self.ids[key] = max(
            self.ids.get(key, document), document, known, key=lambda each: len(each.number)
        )
        self.counts[key] = max(self.counts[key], page, heading.pages or 0)
        self.pages[key][page].append(sighting)
