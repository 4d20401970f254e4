"""A front page's fields to a record. A value that fails a check is left out."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import dropwhile, pairwise, takewhile

from discmaker.exchange.values import normal, tidy
from discmaker.model.numbers import DocumentId
from discmaker.model.records import UNKNOWN_LANGUAGE, Record
from discmaker.model.text import PageText, Word
from discmaker.recognition.dates import could_be_published, date_of_field, dates_in
from discmaker.recognition.front import filings, old_headings, parties, prose, us_heading
from discmaker.recognition.front.fields import InidField, find_fields
from discmaker.recognition.front.ipc import read_ipc
from discmaker.recognition.front.layouts import FrontLayout, layout_of
from discmaker.recognition.languages import OF_OFFICE
from discmaker.recognition.rows import TextRow, columns, head_of, rows_of
from discmaker.recognition.spelling import ASIAN, Vocabulary, squeezed

_LONGEST_PENDING = 30  # years
_BELOW_HEADING = 130  # three lines, in case its last was not known for that
_SCANNED = ("US", "WO")  # offices whose text layers come from OCR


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
    elif heading := old_headings.heading_of(document, front):
        record = old_headings.read_heading(document, heading, known)
    else:
        record = _from_fields(document, front, continued, known)
        if body and layout_of(document.office).title_is_repeated:
            repeated = [word.text for line in body[0].lines[:12] for word in line]
            title = record.title and prose.checked_title(record.title, repeated, known)
            title = title or prose.second_printing(body[0], front, known)
            record = replace(record, titles={"en": title} if title else {})
    if front.origin == "ocr" or document.office in _SCANNED:
        titles = {code: prose.respelt(title, known) for code, title in record.titles.items()}
        record = replace(record, titles=titles)
    record = _checked(normal(tidy(record)))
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
            more = find_fields(page, layout, one_column=bool(layout.continued))
            is_translation = _with(more, "21") and _with(more, "54")
            fields += [] if is_translation else more
    filed = _date(_first_of(fields, layout.filed))
    numbers = (
        filings.application_number(each, layout, document, filed)
        for each in _with(fields, "21")[:1]
    )
    applicants, inventors = _parties(fields, layout)
    from_classes = dropwhile(lambda each: each.code != "51", fields)
    classes = [row for f in takewhile(lambda f: f.code == "51", from_classes) for row in f.rows]
    if layout.ipc_ends < 1:
        runs = [row.words for row in classes[1:]]
        classes = rows_of(columns(runs, int(layout.ipc_ends * front.width))[0])
    return Record(
        document,
        published=_published(fields, layout, document.kind) or _in_us_masthead(document, front),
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


def _first_of(fields: Sequence[InidField], codes: Iterable[str]) -> list[InidField]:
    """Those under the first of these codes that is printed."""
    return next(filter(None, (_with(fields, code) for code in codes)), [])


def _has_misread_label(field: InidField, layout: FrontLayout) -> bool:
    """It would pass for part of the text. Some offices have printed a label only in some years."""
    if field.label or not layout.always_labelled:
        return False
    if any(key.startswith(f"{field.code}_") for key in layout.labels):
        return True
    label = set(filter(str.isalpha, layout.labels.get(field.code, "")))
    start = squeezed("".join(field.lines))[:6]
    return bool(label) and (field.code == "57" or len(label.intersection(start)) > 1)


def _date(fields: Sequence[InidField]) -> date | None:
    if not fields:
        return None
    lines = fields[0].lines[:4]
    if fields[0].code == "21":  # the date may follow the number, which could pass for one
        return next(iter(dates_in("".join(lines[:1]).partition(", ")[2])), None)
    return date_of_field(lines)


def _published(fields: Sequence[InidField], layout: FrontLayout, kind: str) -> date | None:
    codes = next((c for kinds, c in layout.published.items() if re.fullmatch(kinds, kind)), "")
    return _date(_first_of(fields, codes.split()))


def _in_us_masthead(document: DocumentId, front: PageText) -> date | None:
    """Until 1984 the date had no label, and OCR often loses its code."""
    rows = head_of(front, 0.115) if document.office == "US" and document.kind == "A" else []
    dated = (day for row in rows if "Filed" not in row.text for day in dates_in(row.text))
    found = {day for day in dated if could_be_published(document, day)}
    return found.pop() if len(found) == 1 else None


def _titles(
    fields: Sequence[InidField], layout: FrontLayout, language: str | None, known: Vocabulary
) -> dict[str, str]:
    titles: dict[str, str] = {}
    for field in _with(fields, "54"):
        found = prose.paragraphs(field.rows)
        if _has_misread_label(field, layout):
            continue
        languages = [field.language or language]
        if layout.names == "tw":  # the English title follows without a gap
            lines = [line for each in found for line in each]
            cut = max((at + 1 for at, line in enumerate(lines) if ASIAN.search(line)), default=0)
            found, languages = [lines[:cut], lines[cut:]], ["zh", "en"]
        if language and len(found) == len(layout.translated_titles):
            languages += [each for each in layout.translated_titles if each != language]
        for lines, code in zip(found, languages, strict=False):
            if title := prose.title_of(lines, code, known):
                titles.setdefault(code or UNKNOWN_LANGUAGE, title)
    return titles


def _parties(
    fields: Sequence[InidField], layout: FrontLayout
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    applicants = _first_of(fields, layout.applicants)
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


def lacks_printed_values(record: Record, front: PageText) -> bool:
    """Whether the page has a field of which nothing could be made."""
    codes = {each.code for each in find_fields(front, layout_of(record.id.office))}
    values = {
        "21": record.application_number,
        "22": record.application_date,
        "45": record.published,
        "43": record.published,
        "51": record.ipc or record.id.kind.startswith("S"),  # a design's class is of Locarno
        "72": record.inventors,
    }
    return not record.titles or any(code in codes and not values[code] for code in values)


def places_without_values(record: Record, front: PageText) -> tuple[Word, ...]:
    """Boxes of the text that a second reading can pass over, given the first one's record."""
    document = record.id
    above: tuple[Word, ...] = ()
    if us_heading.may_have_heading(document) and (block := us_heading.heading_of(front)):
        ends = block[-1].middle
        if record.published:  # the banner, without which the heading would not be found
            above = (Word("", 0, 0, front.width, block[0].middle - 25),)
    elif heading := old_headings.heading_of(document, front):
        ends = heading[-1].middle
    else:
        codes = ("56", "81", *(["57"] if record.abstracts else []))
        fields = _with(find_fields(front, layout_of(document.office)), *codes)
        return tuple(box for each in fields for box in _inner_boxes(each.rows))
    return (
        *above,
        Word("", 0, ends + _BELOW_HEADING, front.width, front.height),
    )


def _inner_boxes(rows: Sequence[TextRow]) -> Iterator[Word]:
    """One for each column. The first and last rows are spared, in case the page is askew."""
    turns = [at for at in range(1, len(rows)) if rows[at].middle < rows[at - 1].middle]
    for start, end in pairwise([0, *turns, len(rows)]):
        if inner := rows[start + 1 : end - 1]:
            top = (rows[start].middle + inner[0].middle) // 2
            bottom = (inner[-1].middle + rows[end - 1].middle) // 2
            left, right = min(row.left for row in inner), max(row.right for row in inner)
            yield Word("", left - 3, top, right + 3, bottom)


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
