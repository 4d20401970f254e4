"""What one page says of itself: its document's number, its sheet, and which way up it is."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId, parse_id
from discmaker.model.text import PageText
from discmaker.recognition.dates import dates_in
from discmaker.recognition.rows import head_of
from discmaker.recognition.spelling import narrow, squeezed

_N = "[0-9OIl]"
_KIND = r"(?: ?(?P<kind>[ABCEHPSUY](?: ?[1-9lIi])?)(?![A-Za-z0-9]))?"
_END = f"(?![0-9]){_KIND}"
_SERIES = "(?P<series>D|RE|PP)?"
_AS_DIGITS = str.maketrans("OIli", "0111")
_US_SERIES = {"D": "S", "RE": "E", "PP": "P"}


class _Form(NamedTuple):
    """One way in which an office prints a document's number."""

    office: str
    pattern: str
    zone: float  # the share of the page, from its top, in which a document names itself


_FORMS = (
    _Form("US", rf"US ?(?P<number>20[0-9]{{2}} ?/? ?{_N}{{7}}){_KIND}", 0.125),
    _Form("US", rf"US ?{_SERIES} ?(?P<number>[0-9]{{1,3}}(?: ?, ?[0-9]{{3}})+){_KIND}", 0.125),
    _Form("US", rf"US(?=[0O])[0O]*{_SERIES}(?P<number>{_N}{{5,9}})(?=[A-Z]){_KIND}", 0.125),
    _Form("EP", rf"EP ?0*(?P<number>[0-9](?: ?[0-9]){{6}}){_END}", 0.16),
    _Form("WO", rf"W[Oo0] ?(?P<number>(?:19|20)?[0-9]{{2}} ?/ ?[0-9]{{5,6}}){_END}", 0.22),
    _Form("JP", rf"JP ?(?P<number>[0-9]{{4}}-[0-9]{{1,6}}|[0-9]{{7}}){_END}", 0.07),
    _Form("JP", r"(?:特開|特表|\(P)(?P<number>[0-9]{4}-[0-9]{1,6})(?P<kind>A)?(?![0-9])", 0.16),
    _Form("JP", r"(?:第|\([PU])(?P<number>[0-9]{7})(?:号|\))", 0.16),
    _Form("CN", rf"CN ?(?P<number>[123][0-9]{{8}}){_END}", 0.18),
    _Form("KR", r"(?:특허|신안|[록개]번호) ?(?P<number>[12]0-(?:[0-9]{4}-)?[0-9]{7})\b", 0.14),
)  # fmt: skip
# Before 2001, a US patent did not put its office before its number.
_OLD_US = _Form(
    "US",
    r"(?:(?P<series>Des|Re|Plant Pat)\. ?|(?<![0-9,.])(?<!US )(?=[1-6],[0-9]{3},))"
    r"(?P<number>[0-9]{1,3}(?:,[0-9]{3})*)(?![0-9]|,[0-9])",
    0.16,
)
_OLD_SERIES = {"Des": "D", "Re": "RE", "Plant Pat": "PP"}
_SHEET = re.compile(
    rf"Sheet(?P<sheet>{_N}{{1,4}}?)[o0O]f(?P<of>[0-9]{{1,4}})(?=$|US|Des|Re|Plant|[1-6],[0-9]{{3}},)|"
    rf"(?<![0-9])(?P<count>[0-9]{{1,3}})Sheets\W{{1,3}}Sheet(?P<nth>{_N}{{1,3}})\W*$"
)
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")


def printed_number(text: PageText, office: str | None = None) -> DocumentId | None:
    """The document that a front page names in its head. Its kind is empty if none is printed."""
    seen = [each for each in _sightings(text) if office in (None, each.office)]
    return _most_seen(seen)[0] if seen else None


def names_it(document: DocumentId, text: PageText) -> bool:
    """Whether a front page prints this document's number."""
    ours = re.sub("[^0-9]", "", document.number).lstrip("0")
    return any(each.office == document.office and _is_same(ours, each) for each in _sightings(text))


def names_another(document: DocumentId, text: PageText) -> DocumentId | None:
    """The other document that this front page is of, unless a misreading could explain it."""
    seen = list(_sightings(text))
    if not seen:
        return None
    other, times = _most_seen(seen)
    ours = re.sub("[^0-9]", "", document.number).lstrip("0")
    theirs = re.sub("[^0-9]", "", other.number)
    if any(_is_same(ours, each) for each in seen):
        kinds = [each.kind for each in seen if _is_same(ours, each) and each.kind]
        is_sure = len(set(kinds)) == 1 and (len(kinds) > 1 or text.origin == "layer")
        # An old US patent prints no kind, and its number settles it anyway.
        if is_sure and other.office == document.office != "US" and _differ(kinds, document):
            return DocumentId(other.office, other.number, kinds[0])
        return None
    if other.office == "JP" and text.origin == "layer":  # the JPO's layers are typeset
        times += 1
    if document.office not in {form.office for form in _FORMS} and times < 2:
        return None  # the number of a priority or a citation, on a page that we do not know
    head = re.sub("[^0-9]", "", "".join(row.text for row in head_of(text, 0.25)))
    if len(ours) > 4 and ours[-6:] in head and other.office != document.office:
        return None
    return other if times > 1 or (_edits(ours, theirs) > 2 and ours[-6:] not in head) else None


def _is_same(digits: str, printed: DocumentId) -> bool:
    """Databases drop the first two digits of a Korean number, and unpad a Japanese serial."""
    theirs = re.sub("[^0-9]", "", printed.number)
    short = theirs[:4] + theirs[4:].lstrip("0")
    return digits in (theirs, short) or (
        printed.office == "KR" and digits == theirs[2:].lstrip("0")
    )


def _differ(printed: list[str], document: DocumentId) -> bool:
    """Sources add or drop a kind's digit, and OCR misreads it. But an A3 is not its A2."""
    kind, other = printed[0], document.kind
    if document.office in ("EP", "WO") and len(printed) > 1 and len(kind) == len(other) == 2:
        return kind != other
    return kind[:1] != other[:1] and {kind[:1], other[:1]} <= {"A", "B"}


def _edits(one: str, other: str) -> int:
    row = list(range(len(other) + 1))
    for letter in one:
        above, row = row, [row[0] + 1]
        for at, each in enumerate(other):
            row.append(min(above[at] + (letter != each), above[at + 1] + 1, row[at] + 1))
    return row[-1]


def _most_seen(seen: list[DocumentId]) -> tuple[DocumentId, int]:
    (office, number), times = Counter((each.office, each.number) for each in seen).most_common()[0]
    kinds = (each.kind for each in seen if (each.office, each.number) == (office, number))
    return DocumentId(office, number, max(kinds, key=len)), times


def _sightings(text: PageText) -> Iterator[DocumentId]:
    """From the top down. EP, WO and CN print the number again up the left margin."""
    rows = [(narrow(row.text), row.middle / text.height) for row in head_of(text, 0.22)]
    head = " ".join(row for row, _ in rows)
    is_us = re.search(r"(?i)united ?states|patented|reissued|sheets?\W*sheet", head) or (
        re.search("Filed", head) and dates_in(head)
    )
    # On a front page, the cited patents begin higher than the head of an old sheet may stand.
    old_us = _OLD_US._replace(zone=0.115) if re.search(r"[(\[][0-9]{2}[)\]]", head) else _OLD_US
    found = [
        each
        for row, depth in rows
        for form in (*_FORMS, *([old_us] if is_us else []))
        if depth < form.zone
        for each in _numbers(form, row)
    ]
    yield from found
    lines = (line for line in text.lines if max(line[0].right, line[-1].right) < text.width / 8)
    margin = " ".join(word.text for line in lines for word in line)
    for form in _FORMS:
        if any(each.office == form.office for each in found):
            yield from _numbers(form, margin)


def _numbers(form: _Form, text: str) -> Iterator[DocumentId]:
    for match in re.finditer(rf"(?<![A-Za-z]){form.pattern}", text):
        parts = match.groupdict()
        series = _OLD_SERIES.get(parts.get("series") or "", parts.get("series") or "")
        kind = (parts.get("kind") or "").replace(" ", "")
        kind = kind[:1] + kind[1:].translate(_AS_DIGITS)
        kind = _US_SERIES.get(series, "A") if form.pattern == _OLD_US.pattern else kind
        number = re.sub("[ ,]", "", parts["number"]).translate(_AS_DIGITS)
        if form.office == "JP" and "-" in number:
            number = number[:4] + number[5:].zfill(6)
        with suppress(FormatError):
            found = parse_id(f"{form.office}{series}{number}", kind="A")
            yield DocumentId(found.office, found.number, kind)


def sheet_caption(text: PageText) -> tuple[int, int] | None:
    """Which sheet of drawings this is, and of how many, as a US sheet's head says."""
    for row in head_of(text, 0.22):
        words = row.text.replace("SHEET", "Sheet").replace("OF", "of")  # as in the early 1970s
        if "heet" in words and (found := _SHEET.search(squeezed(_without_number(words)))):
            sheet = int((found["sheet"] or found["nth"]).translate(_AS_DIGITS))
            count = int(found["of"] or found["count"])
            return (sheet, count) if 0 < sheet <= count else None
    return None


def _without_number(row: str) -> str:
    """Or a patent's number, or the year of filing, would run into the count of sheets."""
    return re.sub(r" [1-6],[0-9]{3},[0-9]{3}.*|.*, ?1[89][0-9]{2}\b(?=.*Sheets)", "", row)


def is_upside_down(text: PageText) -> bool:
    """Whether a page of text reads from right to left. Drawings have words every way round."""
    if all(line[0].left <= line[-1].left for line in text.lines):
        return False
    forwards = backwards = 0
    for line in text.lines:
        first, last = line[0], line[-1]
        if len(line) > 2 and abs(first.left - last.left) > 4 * abs(first.top - last.top):
            letters = sum(len(word.text) for word in line)
            if first.left < last.left or _RIGHT_TO_LEFT.search(first.text + last.text):
                forwards += letters
            else:
                backwards += letters
    return backwards >= 200 and backwards > 4 * forwards
