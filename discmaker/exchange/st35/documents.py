"""A document on a tape: its record, and how its images make pages."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from lxml import etree

from discmaker.exchange import st32, text
from discmaker.exchange.office_xml.tree_records import extract
from discmaker.exchange.source_records import BAD_RECORD, DOUBTFUL, Defaults, Reading, SourceRecord
from discmaker.exchange.st35.components import Component, LogicalRecord
from discmaker.exchange.st35.prefix import (
    DELETE,
    FLAGS,
    IMAGES,
    MISSING,
    OCR,
    RECORD,
    TEXT,
    TapePrefix,
)
from discmaker.exchange.tape import EBCDIC
from discmaker.exchange.tape.files import Place
from discmaker.model.documents import MAX_PAGES
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding, as_ranges, has_errors, some_of
from discmaker.model.numbers import DocumentId
from discmaker.model.parts import NO_PARTS, PARTS, Part, pages_by_part
from discmaker.model.records import Record

A4_MM = (210, 297)
_ONLY_TEXT = "its text exists only as SGML, so it is no facsimile"
_WHOLE = 0.85  # of a page's area, which its images must cover


ByPage = dict[int, list[Component]]


class PlacedImage(NamedTuple):
    component: Component
    x: int  # in tenths of a millimetre
    y: int


@dataclass(frozen=True)
class PagePlan:
    number: int
    images: tuple[PlacedImage, ...]  # none for a page that is left blank
    paper_mm: tuple[int, int] | None  # None where the one image is the page
    words: tuple[Component, ...] = ()  # of type OCR

    @property
    def parts(self) -> Part:
        held = {
            name for each in self.images for name in FLAGS if each.component.prefix[name] == "1"
        }
        return Part(sum(PARTS[name] for name in held))


class Facsimile(NamedTuple):
    pages: list[PagePlan]
    lacks: str  # why it is no whole facsimile; empty if it is one


@dataclass
class TapeDocument:
    id: DocumentId
    place: Place
    components: dict[tuple[str, int], Component] = field(default_factory=dict)
    deleted: list[Component] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    is_lost: bool = False  # to damage that is reported for its whole file

    @property
    def label(self) -> str:
        return self.place.label

    @property
    def path(self) -> Path:
        """Of a volume that holds some of its data."""
        pieces = (piece for each in self.components.values() for piece in each.pieces)
        return next((extent.path for piece in pieces for extent in piece), Path(self.label))

    @property
    def is_bad(self) -> bool:
        return self.is_lost or has_errors(self.findings)

    def take_faults(self, logical: LogicalRecord) -> None:
        self.is_lost |= logical.is_lost
        for each in logical.faults:
            self.findings.append(RECORD(str(each), path=each.place.label, document=self.id))

    def update(self, logical: LogicalRecord) -> None:
        self.take_faults(logical)
        for each in logical.components:
            if each.status == DELETE:
                self.components.pop(each.key, None)
                self.deleted.append(each)
            elif each.status != MISSING or each.key not in self.components:
                self.components[each.key] = each

    def read(self, defaults: Defaults) -> Reading:
        """Its findings and its record."""
        place = str(self.place)
        yield from self.findings
        if not self.components or self.is_bad:
            return
        try:
            root, assumed = self._sgml()
        except FormatError as error:
            yield BAD_RECORD(f"{place}: in its text, {error}", document=self.id)
            return
        if assumed:
            yield DOUBTFUL(f"{place}: its text was read as {assumed}", document=self.id)
        if any(each.status == MISSING for each in self._of(TEXT)):
            yield DOUBTFUL(f"{place}: its text is marked missing", document=self.id)
        if root is not None and not root.xpath("*[starts-with(name(), 'sdo')]"):
            yield DOUBTFUL(f"{place}: its text is not ST.32, and was left out", document=self.id)
        pages, lacks = self._facsimile(root)
        shown = {each.key for page in pages if page.images for each in page.words}
        if stray := [each for each in self._of(OCR) if each.key not in shown]:
            message = f"words without an image of their page were left out: {some_of(stray)}"
            yield DOUBTFUL(f"{place}: {message}", document=self.id)
        if root is None:
            yield SourceRecord(Record(self.id), place)
            return
        stated: dict[str, Any] = {"id": self.id}
        if st32.is_ours(root) and pages and not lacks:  # or the parts would lose their mark
            stated |= {"pages": len(pages), "parts": pages_by_part(each.parts for each in pages)}
        for each in extract(root, place, replace(defaults, office=None, kind=None), self.id):
            if isinstance(each, Finding):
                yield replace(each, document=str(self.id))
            elif _same(each.record.id, self.id):
                yield replace(each, record=replace(each.record, **stated))
            else:
                yield BAD_RECORD(f"{place}: its text is that of {each.record.id}", document=self.id)

    def has_facsimile(self) -> bool:
        """Even one that lacks pages."""
        pages, lacks = self.facsimile()
        return bool(pages) and lacks != _ONLY_TEXT

    def image(self, reference: str) -> PagePlan | None:
        """The one that an EMI tag names, as a page of its own."""
        component = self.components.get(("EMI", _key(reference) or 0))
        if not component or component.status == MISSING:
            return None
        return PagePlan(1, (PlacedImage(component, 0, 0),), None)

    def facsimile(self) -> Facsimile:
        try:
            return self._facsimile(self._sgml()[0])
        except FormatError:  # `read` reports it
            return self._facsimile(None)

    def _facsimile(self, root: etree._Element | None) -> Facsimile:
        by_page, words, gone = self._by_page()
        references = (
            {_key(each.get("id", "")): each for each in root.iter("emi")}
            if root is not None
            else {}
        )
        pages, embedded, missing = [], [], []
        for number in range(1, min(max(by_page, default=0), MAX_PAGES + 1) + 1):
            held = by_page.get(number, [])
            if not held and number in gone:
                continue
            images = tuple(
                _placed(each, references.get(each.key[1]))
                for each in held
                if each.status != MISSING
            )
            paper = _paper(held[0].prefix) if held else None
            is_whole = _is_page(images, paper, root)
            if len(images) < max(len(held), held[0].prefix["last_frame"] or 0 if held else 1):
                missing.append(number)
            elif not is_whole and root is not None:
                embedded.append(number)
            alone = is_whole and len(images) == 1
            paper = None if alone else paper or A4_MM
            pages.append(PagePlan(number, images, paper, tuple(words.get(number, ()))))
        if embedded or (root is not None and _is_only_text(root, pages)):
            return Facsimile(pages, _ONLY_TEXT)
        if not missing and (unmet := self._unmet(references)):
            return Facsimile(pages, f"its text refers to missing images: {some_of(unmet)}")
        lacks = "pages {} are missing" if len(missing) > 1 else "page {} is missing"
        return Facsimile(pages, lacks.format(as_ranges(missing)) if missing else "")

    def _unmet(self, references: Mapping[int | None, etree._Element]) -> list[str]:
        """§12 wants an image for each EMI tag. That shows only where both are numbered alike."""
        held = {each.key[1] for each in self._of("EMI")}
        if not held & references.keys():
            return []
        known = {None, *held, *(each.key[1] for each in self.deleted if each.key[0] == "EMI")}
        unmet = [each.get("id", "") for key, each in references.items() if key not in known]
        return unmet if len(references) > len(held) else []

    def _of(self, *types: str) -> list[Component]:
        held = (each for each in self.components.values() if each.key[0] in types)
        return sorted(held, key=lambda each: each.key[1])

    def _sgml(self) -> tuple[etree._Element | None, str | None]:
        """Its text's tree, and any encoding that was assumed."""
        texts = [each for each in self._of(TEXT) if each.status != MISSING]
        data = b"".join(each.data() for each in texts)
        if not data.strip():
            return None, None
        if texts[0].prefix["encoding"] == EBCDIC and not data.lstrip().startswith(b"<"):
            return st32.parse(data.decode(EBCDIC)), None
        content, assumed = text.decode(data)
        return st32.parse(content), assumed

    def _by_page(self) -> tuple[ByPage, ByPage, set[int]]:
        """The images and the words of each page, and the pages from which any were deleted."""
        images = self._of(*IMAGES)
        deleted = [each for each in self.deleted if each.key[0] in IMAGES]
        # Element 8 is page and frame, or a serial number, which is then taken for the page.
        divisor = 10_000 if any(each.key[1] >= 10_000 for each in images + deleted) else 1
        pages = {each.key[1] // divisor for each in images}
        shift = pages >= {0, 1}  # the title page may be page 0

        def page(component: Component) -> int:
            return max(component.key[1] // divisor + shift, 1)

        by_page = defaultdict(list)
        for each in images:
            by_page[page(each)].append(each)
        for number, held in by_page.items():
            if len(held) > 1 and held[0].key[1] % divisor == 0 and divisor > 1:
                by_page[number] = (
                    held[1:] if _covers(held[1:]) else held[:1]
                )  # frame 0 is all of it
        words = defaultdict(list)
        for each in self._of(OCR):
            if each.status != MISSING:
                words[page(each)].append(each)
        return by_page, words, set(map(page, deleted))


def _same(one: DocumentId, other: DocumentId) -> bool:
    """A prefix may have only eight digits of the number."""
    numbers = {each.index_number.lstrip("MTSH0") for each in (one, other)}
    return (one.office, one.kind[:1]) == (other.office, other.kind[:1]) and len(numbers) == 1


def _key(reference: str) -> int | None:
    """`16.1` is element 8's 00160001."""
    page, _, frame = reference.partition(".")
    numbers = [int(each) for each in (page, frame) if each.isdecimal() and len(each) <= 8]
    return numbers[0] * 10_000 + numbers[1] if len(numbers) == 2 else next(iter(numbers), None)


def _placed(image: Component, reference: etree._Element | None) -> PlacedImage:
    """By its prefix, or where that has no coordinates, by its EMI tag."""
    x, y = image.prefix["x_tenths_mm"] or 0, image.prefix["y_tenths_mm"] or 0
    if not (x or y) and reference is not None:
        stated = (reference.get(name, "") for name in ("lx", "ly"))
        x, y = (int(each) if each.isdecimal() and len(each) <= 4 else 0 for each in stated)
    return PlacedImage(image, x, y)


def _paper(prefix: TapePrefix) -> tuple[int, int] | None:
    width, height = prefix["page_width_mm"], prefix["page_height_mm"]
    return (width, height) if width and height else None


def _area(images: list[Component]) -> int:
    return sum((each.prefix["width_mm"] or 0) * (each.prefix["height_mm"] or 0) for each in images)


def _covers(images: list[Component]) -> bool:
    width, height = _paper(images[0].prefix) or A4_MM
    return _area(images) >= _WHOLE * width * height


def _is_page(
    images: tuple[PlacedImage, ...], paper: tuple[int, int] | None, root: etree._Element | None
) -> bool:
    """Whether these images are all that their page shows."""
    components = [each.component for each in images]
    if len(images) == 1 and not (images[0].x or images[0].y):
        is_ours = root is not None and st32.is_ours(root)
        is_frame_0 = components[0].key[1] % 10_000 == 0
        if is_ours or is_frame_0 or not _area(components) or (root is None and paper is None):
            return True
    return bool(images) and _covers(components)


def _is_only_text(root: etree._Element, pages: list[PagePlan]) -> bool:
    """Whether the SGML has a description or claims that no page shows."""
    if st32.is_ours(root):  # it has every page, or is a record alone
        return False
    in_text, shown = st32.parts_in_text(root), NO_PARTS
    for page in pages:
        shown |= page.parts
    if shown:
        return bool(in_text & ~shown)
    figures = len(root.xpath("sdodr//emi | sdosr//emi"))
    return bool(in_text) and figures >= len(pages)
