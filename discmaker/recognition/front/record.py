"""A front page's fields to a record. A value that fails a check is left out."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from discmaker.exchange.values import normal, tidy
from discmaker.model.numbers import DocumentId
from discmaker.model.records import UNKNOWN_LANGUAGE, Record
from discmaker.model.text import PageText
from discmaker.recognition.dates import could_be_published, dates_in, the_date
from discmaker.recognition.front import filings, parties, prose, us_heading
from discmaker.recognition.front.fields import InidField, find_fields
from discmaker.recognition.front.ipc import read_ipc
from discmaker.recognition.front.layouts import FrontLayout, layout_of
from discmaker.recognition.languages import OF_OFFICE
from discmaker.recognition.rows import columns, head_of, rows_of
from discmaker.recognition.spelling import Vocabulary, squeezed

_LONGEST_PENDING = 30  # years


def language_on(page: PageText, office: str) -> str | None:
    """The language of the document whose front page this is."""
    text = squeezed("".join(word.text for word in page.words))
    found = (code for code, words in layout_of(office).languages.items() if re.search(words, text))
    return next(found, OF_OFFICE.get(office))


def read_record(
    document: DocumentId,
    front: PageText,
    continued: Sequence[PageText] = (),
    body: Sequence[PageText] = (),
) -> Record:
    """`continued` are the pages with more of the front page's fields. `body` checks spellings."""
    known = Vocabulary([word.text for page in (front, *body) for word in page.words])
    if us_heading.may_have_heading(document) and us_heading.has_heading(front):
        record = us_heading.read_heading(document, front, known)
    else:
        record = _from_fields(document, front, continued, known)
        if body and record.title and layout_of(document.office).title_is_repeated:
            repeated = [word.text for line in body[0].lines[:12] for word in line]
            title = prose.checked_title(record.title, repeated, known)
            record = replace(record, titles={"en": title} if title else {})
    titles = {k: v for k, v in record.titles.items() if not prose.has_lost_a_space(v, known)}
    record = _checked(normal(tidy(replace(record, titles=titles))))
    if record.is_bare:
        return record
    return replace(record, language=language_on(front, document.office))


def _from_fields(
    document: DocumentId, front: PageText, continued: Sequence[PageText], known: Vocabulary
) -> Record:
    layout, language = layout_of(document.office), language_on(front, document.office)
    fields = find_fields(front, layout)
    if _with(fields, "21", "22"):  # or the first of a list may be among what could not be read
        for page in continued:
            fields += find_fields(page, layout, one_column=bool(layout.continued))
    filed = _date(_with(fields, "22"))
    numbers = (filings.application_number(each, layout, filed) for each in _with(fields, "21")[:1])
    applicants, inventors = _parties(fields, layout)
    classes = [row for each in _with(fields, "51")[:1] for row in each.rows]
    if layout.ipc_ends < 1:
        runs = [row.words for row in classes[1:]]
        classes = rows_of(columns(runs, int(layout.ipc_ends * front.width))[0])
    return Record(
        document,
        published=_published(fields, layout, document.kind),
        application_number=next(numbers, None),
        application_date=filed,
        priorities=filings.priorities(fields),
        titles=_titles(fields, layout, language, known),
        abstracts={
            each.language or language or UNKNOWN_LANGUAGE: text
            for each in reversed(_with(fields, "57"))
            if not _has_misread_label(each, layout)
            if (text := prose.abstract_of(each, each.language or language, known))
        },
        ipc=read_ipc(
            (row.text for row in classes),
            " ".join(line for each in _with(fields, "52") for line in each.lines),
        ),
        applicants=applicants,
        inventors=inventors,
    )


def _with(fields: Iterable[InidField], *codes: str) -> list[InidField]:
    return [each for each in fields if each.code in codes]


def _has_misread_label(field: InidField, layout: FrontLayout) -> bool:
    """It would pass for part of the text. Some offices have printed a label only in some years."""
    if field.label or not layout.names:
        return False
    if any(key.startswith(f"{field.code}_") for key in layout.labels):
        return True
    label = set(filter(str.isalpha, layout.labels.get(field.code, "")))
    start = squeezed("".join(field.lines))[:6]
    return bool(label) and (field.code == "57" or len(label.intersection(start)) > 1)


def _date(fields: Sequence[InidField]) -> date | None:
    lines = fields[0].lines[:4] if fields else []
    return next((the_date(line) for line in lines if dates_in(line)), None)


def _published(fields: Sequence[InidField], layout: FrontLayout, kind: str) -> date | None:
    codes = next((c for kinds, c in layout.published.items() if re.fullmatch(kinds, kind)), "")
    return _date(next(filter(None, (_with(fields, code) for code in codes.split())), []))


def _titles(
    fields: Sequence[InidField], layout: FrontLayout, language: str | None, known: Vocabulary
) -> dict[str, str]:
    titles: dict[str, str] = {}
    for field in _with(fields, "54"):
        found = prose.paragraphs(field.rows)
        if _has_misread_label(field, layout):
            continue
        languages = [field.language or language]
        if language and len(found) == len(layout.translated_titles):
            languages += [each for each in layout.translated_titles if each != language]
        for lines, code in zip(found, languages, strict=False):
            if title := prose.title_of(lines, code, known):
                titles.setdefault(code or UNKNOWN_LANGUAGE, title)
    return titles


def _parties(
    fields: Sequence[InidField], layout: FrontLayout
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    if layout.names is None:
        return (), ()
    applicants = next(filter(None, (_with(fields, code) for code in layout.applicants)), [])
    inventors = _with(fields, "72", "75", "76")
    # `(72) Inventor; and` leaves the names to the field below it.
    for field, below in pairwise(fields):
        if field.code == "72" and below.code == "71" and len("".join(field.lines)) < 22:
            inventors = [below, *inventors] if layout.names == "wo" else inventors
    found = parties.read_names(inventors, layout.names, persons=True)
    for head in _with(fields, "12")[:1] if layout.names == "us" else ():
        found = parties.headed_by(found, "".join(head.lines[:1]))
    inventing = {frozenset(name.split()): name for name in found}  # these have the surname first
    firms = parties.read_names(applicants, layout.names, persons=False)
    return tuple(inventing.get(frozenset(name.split()), name) for name in firms), found


def running_date(document: DocumentId, pages: Iterable[PageText]) -> date | None:
    """The date of publication, if the heads of other pages agree on one."""
    if not re.fullmatch(layout_of(document.office).dated_heads, document.kind):
        return None
    found = [
        day
        for page in pages
        for row in head_of(page, 0.18 if document.office == "US" else 0.06)[:2]
        if not re.search(r"Filed|App[l1i]", row.text, re.IGNORECASE)
        for day in dates_in(row.text)[:1]
        if could_be_published(document, day)
    ]
    return found[0] if len(found) > 1 and len(set(found)) == 1 else None


def _checked(record: Record) -> Record:
    """Priority, filing and publication come in that order."""
    published, filed = record.published, record.application_date
    if published and not could_be_published(record.id, published):
        published = None
    if published and filed and not 0 < (published - filed).days < 366 * _LONGEST_PENDING:
        filed = None
    latest = filed or published or date.max
    are_earlier = all(each.date and each.date <= latest for each in record.priorities)
    priorities = record.priorities if are_earlier else ()
    return replace(record, published=published, application_date=filed, priorities=priorities)
