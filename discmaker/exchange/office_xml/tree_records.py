"""The records that one XML tree holds, by the paths of its dialect."""

import re
from collections import defaultdict
from copy import deepcopy
from dataclasses import replace

from lxml import etree

from discmaker.exchange import party_names, values
from discmaker.exchange.office_xml import prose
from discmaker.exchange.office_xml.dialects import Dialect, Node, dialects, string
from discmaker.exchange.source_records import DOUBTFUL, Defaults, Reading
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId
from discmaker.model.records import UNKNOWN_LANGUAGE, Priority, Record
from discmaker.support.files import natural_key

_BETWEEN_SYMBOLS = re.compile(r"(?:[,;]|//)[ ,;/(\n]{0,40}(?=[A-HY] ?[0-9]{2} ?[A-Z])")


def extract(root: Node, place: str, defaults: Defaults, known: DocumentId | None = None) -> Reading:
    """`known` is the document that a tape's prefix names, which its text need not repeat."""
    dialect = dialects()[str(root.tag)]
    markup = etree.tostring(root, with_tail=False) if defaults.wants_markup else b""
    root = next(iter(dialect.nodes("base", root)), root)
    if status := dialect.text("absent", root):
        yield DOUBTFUL(f"{place}: its status is {status!r}, so it was left out")
        return
    if application := values.one_line(dialect.text("unpublished", root))[:40]:
        yield DOUBTFUL(f"{place}: application {application} names no publication, and was left out")
        return
    text = prose.full_text(root, dialect) if defaults.wants_text else {}
    has_history = dialect.nodes("history", root)
    for node in dialect.nodes("publications", root) or [root]:
        tree = _as_published(root, node, dialect) if has_history else root
        extraction, record = _Extraction(dialect, tree, place), None
        try:
            record = extraction.record(node, defaults, known)
        except FormatError as error:
            extraction.reader.refuse(error)
        yield from extraction.reader.result(
            record, text=text, markup=markup, dated_kinds=dialect.first_kinds
        )


class _Extraction:
    def __init__(self, dialect: Dialect, root: Node, place: str) -> None:
        self.dialect, self.root, self.reader = dialect, root, values.Values(place)
        self.verbatim = bool(dialect.nodes("verbatim", root))  # it is ours

    def record(self, node: Node, defaults: Defaults, known: DocumentId | None) -> Record:
        reader = self.reader
        published = reader.day(self._text("published", node))
        office, number, kind = (self._text(key, node) for key in ("office", "number", "kind"))
        if known and (self.verbatim or not number):
            document = known
        else:
            defaults = Defaults(known.office, known.kind) if known else defaults
            document = values.document_id(number, defaults, published, office, kind)
        language = reader.language(self._text("language"))
        application = self._text("application_number")
        # Each receiving office counts anew.
        if document.office == "WO" and application.isdigit() and not self.verbatim:
            application = self._text("application_office") + application
        pages = self._text("pages")
        count = int(pages) if re.fullmatch("[0-9]{1,4}", pages) else None
        record = Record(
            document,
            published=published,
            language=language,
            application_number=application,
            application_date=reader.day(self._text("application_date")),
            priorities=tuple(map(self._priority, self._nodes("priorities"))),
            titles=self._texts("title", language),
            abstracts=self._texts("abstract", language),
            ipc=reader.ipc(self._symbols("ipc", "ipc_symbol")),
            national_classes=self._national(document.office),
            cpc=reader.cpc(self._symbols("cpc", "cpc_symbol")),
            designated_states=reader.offices(self.dialect.texts("designated_states", self.root)),
            applicants=self._names("applicants"),
            inventors=self._names("inventors"),
            agents=self._names("agents"),
            pages=count,
            parts=self._sections(count) or self._page_images(),
            from_pages=reader.from_pages([self._text("from_pages")]),
        )
        if self.verbatim:
            return record
        record = values.tidy(record)
        if self._nodes("repeats_names"):
            applicants, inventors = map(
                party_names.once_each, (record.applicants, record.inventors)
            )
            record = replace(record, applicants=applicants, inventors=inventors)
        return record

    def _nodes(self, key: str) -> list[Node]:
        return self.dialect.nodes(key, self.root)

    def _text(self, key: str, node: Node | None = None) -> str:
        return values.one_line(self.dialect.text(key, self.root if node is None else node))

    def _symbols(self, key: str, symbol: str) -> list[str]:
        texts = (self.dialect.text(symbol, node) for node in self._nodes(key))
        return [each for text in texts for each in _BETWEEN_SYMBOLS.split(text)]

    def _priority(self, node: Node) -> Priority:
        office, number = self._text("priority_office", node), self._text("priority_number", node)
        is_international = self._text("priority_kind", node) == "W" or number.startswith("PCT")
        if is_international and not self.verbatim:  # §25: WO, not the receiving office
            office, number = "WO", office + number if number.isdigit() else number
        day = self.reader.day(self._text("priority_date", node))
        return Priority(self.reader.office(office), number, day)

    def _texts(self, key: str, otherwise: str | None) -> dict[str, str]:
        found: dict[str, str] = {}
        otherwise = None if self.verbatim else otherwise
        coded = [(self._text(f"{key}_language", node), node) for node in self._nodes(f"{key}s")]
        for code, node in sorted(coded, key=lambda each: not each[0]):
            language = self.reader.language(code) or otherwise or UNKNOWN_LANGUAGE
            if self.verbatim:
                text = "\n".join(map(string, node if len(node) else [node]))
            else:
                text = prose.abstract(node, self.dialect)
            if text:
                found.setdefault(language, text)
        return found

    def _national(self, office: str) -> tuple[str, ...]:
        nodes = self._nodes("national_classes")
        symbols = (self.dialect.text("national_symbol", node) for node in nodes)
        return tuple(
            map(values.us_class, symbols) if office == "US" and not self.verbatim else symbols
        )

    def _names(self, key: str) -> tuple[str, ...]:
        found = []
        for node in self._nodes(key):
            surname = self._text("surname", node)
            given = map(string, self.dialect.nodes("given_names", node))
            found.append(" ".join([surname, *given]) if surname else self._text("whole_name", node))
        return tuple(found)

    def _sections(self, count: int | None) -> dict[str, list[int]]:
        """Each runs up to the page before the next that begins."""
        starts = []
        for node in self._nodes("sections"):
            name, start = self._text("section_name", node), self._text("section_start", node)
            if re.fullmatch("[0-9]{1,4}", start) and 1 <= int(start) <= (count or 0):
                starts.append((name, int(start)))
            else:
                self.reader.leave_out("a page of the document", start)
        limits = {start for _, start in starts} | {(count or 0) + 1}
        found: dict[str, set[int]] = {}
        for name, first in set(starts):
            if part := self.dialect.parts.get(name):
                end = min(limit for limit in limits if limit > first)
                found.setdefault(part, set()).update(range(first, end))
        return {part: sorted(found[part]) for part in self.dialect.parts.values() if part in found}

    def _page_images(self) -> dict[str, list[int]]:
        images = [
            (self._text("page_name", node), self._text("section_name", node))
            for node in self._nodes("page_images")
        ]
        files = sorted({file for file, _ in images}, key=natural_key)
        numbers = {file: number for number, file in enumerate(files, 1)}
        found: dict[str, set[int]] = {}
        for file, name in images:
            if part := self.dialect.parts.get(name):
                found.setdefault(part, set()).add(numbers[file])
        return {part: sorted(pages) for part, pages in found.items()}


def _as_published(root: Node, publication: Node, dialect: Dialect) -> Node:
    """A register lists every value that a field has had. A publication has those of its day.

    Gives a copy with one value of each field: the last until the publication, or else the first.
    """
    root, published = deepcopy(root), _edition(publication, dialect)
    fields: dict[tuple[object, ...], dict[str, list[Node]]] = defaultdict(lambda: defaultdict(list))
    for node in dialect.nodes("history", root):
        fields[node.tag, node.get("lang")][_edition(node, dialect)].append(node)
    for editions in fields.values():
        kept, *later = sorted(editions)
        for edition in later:
            if edition <= published and _words(editions[edition]) != _words(editions[kept]):
                kept = edition
        del editions[kept]
        for nodes in editions.values():
            for node in nodes:
                node.tag = "_"
                node.clear()
    return root


def _edition(node: Node, dialect: Dialect) -> str:
    """The bulletin's year and week. What no bulletin has yet (`N/P`) sorts last."""
    stated = dialect.text("edition", node).strip()
    return stated if stated[:1].isdigit() else "N/P"


def _words(nodes: list[Node]) -> list[str]:
    """A change of letter case alone is no change."""
    return " ".join(map(string, nodes)).casefold().split()
