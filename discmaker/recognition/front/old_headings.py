"""German and British specifications from before INID codes: a heading above two columns of text."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from itertools import pairwise, takewhile

from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.model.text import PageText, Word
from discmaker.recognition.dates import dates_in
from discmaker.recognition.front.parties import listed_persons
from discmaker.recognition.front.prose import title_of
from discmaker.recognition.front.us_heading import has_codes
from discmaker.recognition.rows import TextRow, head_of, levelled, rows_of, runs_of
from discmaker.recognition.spelling import Vocabulary, running, squeezed

Rows = Sequence[TextRow]

_TERM = re.compile(r"\W*Patenti?[ei]rtim\W?(?:Deutschen|Gebiet)")
_DE_HEAD = re.compile(r"KLASSE|GRUPPE|Bekanntmachung|PATENTSCHRIFT|genannt|^worden|^\W*Erfinder")
_DE_FILE = re.compile(r"(?:^|[^\w] )((?:Sch|St|[A-Z])) ?([0-9]{3,6}) [IVX]")
_DE_PLACE = re.compile(r"(?: in |, )[A-ZÄÖÜ]")
_OPENING = re.compile(r"[\W\d]*(?:W[EeRr]|[I1lT])[,.] +[A-Z]|\W*(?:A )?[Cc]ommunicat")
_GB_KIND = re.compile(r"(?:COMPLETE|PROVISIONAL)SPECIFICATION")
_GB_FILED = r"(?:Application ?Date|Date ?of ?Application)"
_GB_NUMBER = re.compile(r"No[.:,]? ?([0-9]{1,2},?[0-9]{3}|[0-9]{1,3}) ?/ ?([0-9]{2})\b")


def heading_of(document: DocumentId, page: PageText) -> list[TextRow]:
    """Its rows, or none if the page is not of this kind."""
    if document.office not in _READERS or has_codes(page):
        return []
    rows = head_of(levelled(page), 0.65)
    if document.office == "DE":
        ends = [at + 1 for at, row in enumerate(rows) if _TERM.match(squeezed(row.text))]
        return rows[: ends[0]] if ends else []
    kinds = [at for at, row in enumerate(rows) if _GB_KIND.search(squeezed(row.text))]
    if not kinds:
        return []
    near = range(kinds[0] + 1, min(kinds[0] + 8, len(rows)))
    return rows[: next((at for at in near if _OPENING.match(rows[at].text)), kinds[0] + 1)]


def read_heading(document: DocumentId, rows: Rows, known: Vocabulary) -> Record:
    return _READERS[document.office](document, rows, known)


def _date_after(label: str, text: str) -> date | None:
    """It must follow at once, or it could be the next label's."""
    found = re.search(rf"{label}(?:\W*\(.{{,25}}\))?[^0-9]{{,50}}?[0-9].{{,22}}", text)
    rest = re.sub(label, "", found[0], count=1) if found else ""
    is_anothers = re.search(
        "Accepted|Published|Left|Convention|Bekanntm", re.split("[0-9]", rest)[0]
    )
    return None if is_anothers else next(iter(dates_in(rest)), None)


def _centred(rows: Rows, like: TextRow) -> list[TextRow]:
    """Without the specks and marks in the margins, which would pass for words."""
    lines = PageText("ocr", 1, like.middle, tuple(tuple(row.words) for row in rows))
    runs = [run for run in runs_of(lines, 99) if re.search(r"[^\W\d]{3}", _text(run))]
    return rows_of(run for run in runs if run[0].left < like.right and run[-1].right > like.left)


def _text(words: Sequence[Word]) -> str:
    return " ".join(word.text for word in words)


def _german(document: DocumentId, rows: Rows, known: Vocabulary) -> Record:
    """Any inventor, the patentee and the title stand above the day on which the term began."""
    *above, term = rows
    head = [at for at, row in enumerate(above) if _DE_HEAD.search(row.text) or _file(row)]
    block = _centred(above[head[-1] + 1 :], term) if head else []
    block = list(takewhile(lambda row: not re.match("Zusatz zum", row.text), block))
    steps = [below.middle - row.middle for row, below in pairwise(block)]
    cut = steps.index(max(steps)) + 1 if steps else 0
    party = running(row.text for row in block[:cut])
    is_clear = _DE_PLACE.search(party) and all(
        1.15 * step < max(steps) for step in sorted(steps)[:-1]
    )
    title = title_of([row.text for row in block[cut:]], "de", known) if is_clear else None
    is_one = is_clear and " und " not in party and " in " in party
    return Record(
        document,
        published=_date_after(r"AUSGEGEBEN ?(?:AM|DEN)?", " ".join(row.text for row in above)),
        application_number=next(filter(None, map(_file, above)), None),
        application_date=next(iter(dates_in(term.text)), None),
        titles={"de": title} if title else {},
        applicants=(party.partition(" in ")[0],) if is_one else (),
    )


def _file(row: TextRow) -> str | None:
    """The initial of the applicant and a serial number, before the examining division."""
    found = _DE_FILE.search(row.text)
    return f"{found[1]} {found[2]}" if found else None


def _british(document: DocumentId, rows: Rows, known: Vocabulary) -> Record:
    """Until the 1940s, the day of acceptance is the last that is printed."""
    kind = next(at for at, row in enumerate(rows) if _GB_KIND.search(squeezed(row.text)))
    head = " ".join(row.text for row in rows[:kind])
    below = (row for row in _centred(rows[kind + 1 :], rows[kind]) if "DRAWINGS" not in row.text)
    title = title_of([row.text.strip('“”"') for row in below], "en", known)
    filed, number = _date_after(_GB_FILED, head), _GB_NUMBER.search(head)
    is_sound = filed and number and int(number[2]) == filed.year % 100
    named = [row for row in rows[:kind] if re.match(r"\W*Inventors? ?[:;]", row.text)]
    names = [re.sub(r"^[^:;]*[:;]\W*|[ .]*[0-9].*", "", row.text) for row in named]
    return Record(
        document,
        published=_date_after("Published", head) or _date_after("(?<!not )Accepted", head),
        application_number=f"{number[1]}/{number[2]}" if number and is_sound else None,
        application_date=filed,
        titles={"en": title} if title else {},
        inventors=listed_persons(re.split(", | and ", "".join(names[:1]))),
    )


_READERS: dict[str, Callable[[DocumentId, Rows, Vocabulary], Record]] = {
    "DE": _german,
    "GB": _british,
}
