"""The heading of a US patent from before 1970. It has no INID codes, and follows the drawings."""

import re
from itertools import takewhile

from discmaker.model.numbers import DocumentId, split_number
from discmaker.model.records import Record
from discmaker.model.text import PageText
from discmaker.recognition.dates import dates_in
from discmaker.recognition.front.ipc import read_ipc
from discmaker.recognition.front.parties import before_place, surname_first
from discmaker.recognition.front.prose import title_of
from discmaker.recognition.rows import TextRow, columns, crossings, head_of, rows_of, runs_of
from discmaker.recognition.spelling import Vocabulary, running, squeezed, without_false_capitals

_BANNER = re.compile(
    r"(?i)STATESPATENT.?[O0](?:F|.{,4}CE)|UNITEDSTATESPATENT[O0]|UNITEDSTATES.{,3}PATENT.{,2}$|PATENT.?OFFICE"
)
_FILING = re.compile(
    r"(?i)\W*(?:No Drawing|App[l1i]ica|Fi[l1i]ed|Original|Continuation|Substitute|Refiled|"
    r"Specification|(?:No\. )?[0-9,.]{5,} +Spec)"
)
_LAST = re.compile(r"[0-9] Claims?\b|\(C[lI1i][.,]|Term of pat|To all whom")
_SERIAL = re.compile(
    r"Ser(?:ia[l1])?[.,]? ?N[o0][.,]? ?([0-9]{1,3}(?:[,.] ?[0-9]{3})?)(?![0-9]|,[0-9])"
)
_NAME = (
    r"[A-Z][^\W\d]*[-.'’]?(?:[- ]?(?:[A-Z][^\W\d]*\.?|van|von|de|der|du|la|le)){1,5}(?:, [JS]r\.)?"
)
# Front pages with codes came in 1970, to designs and plants later. These numbers are safely past.
_FIRST_FRONT_PAGE = {"": 3_650_000, "RE": 27_500, "D": 250_000, "PP": 4_500, "X": 10_000, "AI": 400}
_CODE = re.compile(r"[(\[](?:54|21|22|72|73|75)[)\]]")


def has_codes(page: PageText) -> bool:
    return len(_CODE.findall(squeezed(str(page)))) > 1


def may_have_heading(document: DocumentId) -> bool:
    """Whether it was granted before its series had front pages."""
    series, digits, _ = split_number(document.number)
    return document.office == "US" and int(digits or 0) < _FIRST_FRONT_PAGE.get(series, 0)


def has_heading(page: PageText) -> bool:
    return bool(_block(page)[1])


def heading_of(page: PageText) -> list[TextRow]:
    return _block(page)[1]


def read_heading(document: DocumentId, page: PageText, known: Vocabulary) -> Record:
    head, rows = _block(page)
    block = [row.text for row in rows]
    start = next((at for at, line in enumerate(block) if _FILING.match(line)), len(block))
    title, party = _title_and_party([line for line in block[:start] if _has_words(line)])
    filing = running(block[start:])
    granted = re.search(
        r"(?:Pa[a-z]{3,4}ed|Reissued|(?<=[0-9], )dated) .{8,22}", f"{head} {filing}"
    )
    # An earlier application may be named first, and the grant of one that is reissued.
    own = re.split(r"(?i)this appli|for re-?issue", filing)
    own = own[-1:] if own[1:] else re.findall(r"(?:Appli|Filed|filed).*", filing)
    is_plain = own and not re.search(r"(?i)original|continuation|division", own[0])
    application = re.split(r"\bIn [A-Z]|Claims priority|Renewed", own[0])[0] if is_plain else ""
    serial = _SERIAL.search(application)
    inventors, assignee = _parties(party)
    return Record(
        document,
        published=next(iter(dates_in(granted[0] if granted else head)), None),
        application_number=re.sub("[,.] ?", ",", serial[1]) if serial else None,
        application_date=next(iter(dates_in(application)), None),
        titles={"en": found} if (found := title_of(title, "en", known)) else {},
        ipc=read_ipc(re.findall(r"Int\. ?C[lI1]\.(.*?)(?:U\.S\.|$)", filing)),
        applicants=(assignee,) if assignee else (),
        inventors=inventors,
    )


def _block(page: PageText) -> tuple[str, list[TextRow]]:
    """The words down to the banner, and the heading's lines. Since 1953 they fill one column."""
    head = head_of(page, 0.4)
    banner = next((row for row in head if _BANNER.search(squeezed(row.text))), None)
    if banner is None:
        return "", []
    runs = [run for run in runs_of(page, 0.7) if run[0].top > banner.middle]
    if not runs:
        return "", []
    edges = sorted(run[0].left for run in runs), sorted(run[-1].right for run in runs)
    centre = (edges[0][len(runs) // 10] + edges[1][-1 - len(runs) // 10]) // 2
    near = [w for run in runs for w in run if w.top < banner.middle + 330 and len(w.text) > 2]
    if min(crossings(near, range(centre - 40, centre + 40, 8))) < 2:
        runs = columns(runs, centre)[0]
    rows = rows_of(runs)[:22]
    lines = [row.text for row in rows]
    ends = [at for at, line in enumerate(lines) if _LAST.search(line)]
    ends = ends or [at + 1 for at, line in enumerate(lines) if _FILING.match(line)]
    above = " ".join(row.text for row in head if row.middle < banner.middle + 70)
    return above, rows[: ends[0] + 1] if ends and not has_codes(page) else []


def _has_words(line: str) -> bool:
    return bool(re.search(r"[A-Za-z]{3}", line)) and not re.match(r"Patented|OFFICE\W*$", line)


def _title_and_party(lines: list[str]) -> tuple[list[str], str]:
    """Until the 1930s the inventor came first, in capitals like the title."""
    if lines and re.search(r"[,.] OF [A-Z]", " ".join(lines[:2])):
        ends = [at for at, line in enumerate(lines[:-1]) if re.search(r"\w{2}\.$", line)]
        cut = ends[-1] + 1 if ends else max(len(lines) - 1, 1)
        return lines[cut:], running(lines[:cut]).title().replace(", Of ", ", ")
    title = list(takewhile(lambda line: len(re.findall("[a-z]", line)) < len(line) / 4, lines))
    return title, without_false_capitals(running(lines[len(title) :]))


def _parties(text: str) -> tuple[tuple[str, ...], str | None]:
    """`A. Roe and B. Doe, Dayton, and C. Poe, Kent, Ohio, assignors to Firm, Inc., Kent, ...`."""
    people, _, rest = re.sub(r"(?i)\bas-?signors?\b", "\0", text).partition("\0")
    found = re.findall(
        rf"(?:^\W*|\b[Aa]nd |, (?=\w+ [A-Z]\. [A-Z][a-z]))({_NAME})(?=,| [Aa]nd )", people
    )
    is_first = bool(found) and people.lstrip(" .'‘").startswith(found[0])
    firm = re.match(r"(?:, by [a-z ]+,)? [Tt]o (?!the United)(.+,.*)", rest)
    assignee = before_place(firm[1]) if firm else None
    inventors = tuple(filter(None, map(surname_first, found))) if is_first else ()
    return inventors, assignee
