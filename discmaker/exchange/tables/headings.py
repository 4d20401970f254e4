"""Which of our columns a table's headings mean."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from discmaker.exchange.tables import services
from discmaker.model.numbers import plain
from discmaker.model.parts import PARTS
from discmaker.model.records import LISTS, folded

HEADER_SEARCH = 50  # rows among which the header is looked for
TEXT_COLUMN = re.compile("(title|abstract)(?:_([a-z]{2,3}))?")
NO_ID = (
    "no column of document numbers was found; head one `id`, `Publication number`, `Patent No` or "
    "`Document number`"
)

_OURS = {
    *("id", "office", "kind", "file", "language", "disc", "pages", "application_number"),
    *("published", "application_date", "priority_date", "priorities", "from_pages", *LISTS),
    *(f"{part}_pages" for part in PARTS),
    "from_pages_check",
}
_ALSO_OURS = {
    "publication_number": "id",
    "document_number": "id",
    "patent_number": "id",
    "publication_date": "published",
    "filing_date": "application_date",
    "applicant": "applicants",
    "inventor": "inventors",
    "agent": "agents",
}
_BY_LETTERS = {each.replace("_", ""): _ALSO_OURS.get(each, each) for each in (*_OURS, *_ALSO_OURS)}
# What others call them, the best first. The last three only help to fill other columns.
_SYNONYMS = {
    "id": "publication no, pub no, publn no, patent no, pat no, document no, doc no, document id, "
    "doc id, patent id, publication id, display key, pn, veröffentlichungsnummer, patentnummer, "
    "dokumentnummer, numéro de publication, numéro de brevet, número de publicación, 文献番号, "
    "公開番号, 公开号, 公开(公告)号, patent, publication, document",
    "kind": "kind code, document kind, publication kind, patent kind, schriftenart",
    "title": "invention title, patent title, title of invention, titel, bezeichnung, titre, "
    "título, 発明の名称, 发明名称, 标题, invention, name",
    "abstract": "patent abstract, zusammenfassung, abrégé, resumen, 要約, 摘要",
    "published": "date of publication, date published, pub date, pd, veröffentlichungsdatum, "
    "veröffentlichungstag, date de publication, fecha de publicación, 公開日, 公开日, "
    "公开(公告)日, patent date, date of patent",
    "application_number": "application no, appl no, app no, serial number, serial no, "
    "anmeldenummer, numéro de demande, numéro de la demande, número de solicitud, 出願番号, 申请号",
    "application_date": "date of application, date of filing, date filed, filed, "
    "filing/creation date, anmeldedatum, anmeldetag, date de dépôt, date de la demande, "
    "fecha de solicitud, 出願日, 申请日",
    "priorities": "priority numbers, priority number, priority data, priorities data, "
    "prioritätsnummer(n), prioritätsnummern, prioritätsnummer, numéros de priorité",
    "priority_date": "earliest priority date, earliest priority, prioritätsdatum, "
    "früheste priorität, date de priorité, première priorité, priorité la plus ancienne",
    "ipc": "ipcr, ipcr classifications, ipc classes, ipc class, ipc codes, ipc main class, "
    "international classification, international patent classification, ipc-hauptklasse, "
    "internationale klassifikation, cib, classification internationale",
    "cpc": "cpc classifications, cpc classes, cpc codes, cooperative patent classification, "
    "gemeinsame patentklassifikation, classification coopérative des brevets",
    "national_classes": "us classifications, us class, uspc",
    "applicants": "applicant name, applicant/owner, anmelder, anmelder/inhaber, demandeurs, "
    "demandeur, déposants, solicitantes, 出願人, 出願人/権利者, 申请人, assignees, assignee, "
    "assignee name, patentee, proprietor",
    "inventors": "inventor name, inventor/author, erfinder, inventeurs, inventeur, inventores, "
    "発明者, 发明人",
    "agents": "representatives, representative, attorney, vertreter, mandataire",
    "further_ipc": "ipc secondary class(es), ipc secondary/index classes, ipc-nebenklasse(n), "
    "ipc-neben-/indexklassen",
    "year": "publication year",
    "country": "jurisdiction, country code, publication country, authority, country",
}


def _key(heading: str) -> str:
    return folded(re.sub(r"(?i)\bn(?:o|r|um)\b\.?|#|n°", "no", heading[:100]))


_BY_SYNONYM = {
    _key(each): (rank, name)
    for name, synonyms in _SYNONYMS.items()
    for rank, each in enumerate(synonyms.split(", "), 1)
}


class Header(NamedTuple):
    names: list[str | None]  # our column for each cell
    by_synonym: frozenset[str]
    service: services.Service | None

    @property
    def score(self) -> tuple[bool, int]:
        """Whether it has the id column, and how many known ones. Without it, only ours count."""
        names = set(filter(None, self.names))
        return "id" in names, len(names if "id" in names else names - self.by_synonym)

    @property
    def twice(self) -> list[str]:
        return sorted(name for name, count in Counter(self.names).items() if name and count > 1)


def read_header(row: Sequence[str]) -> Header:
    """Of several headings for one column, the best is taken."""
    service = services.service_of(row)
    ranked = [_ranked(heading, service) for heading in row]
    if {name for _, name in ranked} & {"office", "country", "kind"}:  # as in our JSON
        last = len(_BY_SYNONYM), "id"
        ranked = [last if plain(h) == "NUMBER" else r for h, r in zip(row, ranked, strict=True)]
    best = {name: rank for rank, name in sorted(ranked, key=lambda each: -each[0])}
    names: list[str | None] = []
    for rank, name in ranked:
        names.append(name if rank == best[name] and not (rank and name in names) else None)
    return Header(names, frozenset(name for name in best if name and best[name] > 0), service)


def _ranked(heading: str, service: services.Service | None) -> tuple[int, str | None]:
    if service and (name := service.columns.get(folded(heading[:100]))):
        return -1, name
    words = re.sub("(?<=[a-z])(?=[A-Z])", "_", heading[:100])
    name = "_".join(re.findall(r"[^\W_]+", plain(words).lower().replace("(s)", "")))
    name = _BY_LETTERS.get(name.replace("_", ""), name)
    if name in _OURS or TEXT_COLUMN.fullmatch(name):
        return 0, name
    return _BY_SYNONYM.get(_key(heading), (0, None))
