"""Where the claims begin. Many have no heading, but a dependent claim cannot be mistaken."""

import re
from collections.abc import Iterator, Sequence

from discmaker.model.parts import Part
from discmaker.recognition.parts.evidence import Evidence
from discmaker.recognition.spelling import narrow

Place = tuple[int, int]  # page and line, from 0

_NUMBERED = r"(?:[0-9]{2} )?\W{0,2}"  # a line's number in the margin may come first
_FIRST = re.compile(
    rf"{_NUMBERED}(?:[1lI] ?[.,)] ?(?:\(.{{3,25}}\) ?)?[^\W\da-z]|"
    r"1[-.0-9 ]{1,9}\( ?[Cc]ancel|(?:\[?Claim|請求項|청구항) ?1(?![0-9]))"
)
_LATER = re.compile(rf"{_NUMBERED}(?P<number>[2-9]|[1-9][0-9]) ?[.,)] ?[^\W\da-z]")
_REFERENCE = re.compile(
    r"(?:(?:of|to|in|by) [Cc]laims?|Anspr\w+|revendications?|reivindicaci.n|по п ?\.)"
    r" ?[0-9lI]"
)
_ANNOUNCED = re.compile(
    r"(?:^\W?[ITl1]|\b(?:I|[Ww]e)) ?(?:hereby |therefore )?c[l1]aim\b(?! (?:prior|the ben|ben))|"
    r"(?i:what (?:(?:is|are) claimed|(?:I|we) claim)|claimed (?:is|are) ?[:;]|^claims? ?:)"
)
_LONGEST = 3  # pages, of a first claim


def find_claims(pages: Sequence[Evidence | None], announced: bool) -> Place | None:
    """`pages` has None where no claims can be. US claims are `announced` in a sentence."""
    headings = list(_headings(pages, announced))
    for page, line in headings:
        if any(_FIRST.match(each) for each in _following(pages, page, line)):
            return page, line
    opening = _before_dependent(pages)
    near = [place for place in headings if opening is None or 0 <= opening[0] - place[0] <= 1]
    return near[-1 if announced else 0] if near else opening or _independent(pages, announced)


def has_dependent_claim(page: Evidence) -> bool:
    return any(_dependent(page, line) for line in range(len(page.lines)))


def _dependent(page: Evidence, line: int) -> str | None:
    """The number of the paragraph that begins here, if it refers to a claim."""
    later = _LATER.match(page.lines[line])
    refers = later and _REFERENCE.search(" ".join(page.lines[line : line + 2]))
    return later["number"] if later and refers else None


def _headings(pages: Sequence[Evidence | None], announced: bool) -> Iterator[Place]:
    for at, page in enumerate(pages):
        if page and announced:
            lines = enumerate(page.lines)
            yield from (
                (at, n) for n, line in lines if "aim" in line.lower() and _ANNOUNCED.search(line)
            )
        elif page:
            yield from ((at, line) for line, part in page.headings if part == Part.CLAIMS)


def _following(pages: Sequence[Evidence | None], page: int, line: int) -> list[str]:
    here, overleaf = pages[page], pages[page + 1] if page + 1 < len(pages) else None
    lines = here.lines[line + 1 : line + 5] if here else []
    return [
        narrow(each) for each in lines + (overleaf.lines[:5] if overleaf and len(lines) < 3 else [])
    ]


def _before_dependent(pages: Sequence[Evidence | None]) -> Place | None:
    """The last `1.` before the first numbered paragraph that refers to a claim."""
    first = None
    for at, page in enumerate(pages):
        first = first if page else None
        for n, line in enumerate(page.lines if page else ()):
            if page and (number := _dependent(page, n)):
                if first and at - first[0] <= _LONGEST:
                    return first
                return (at, n) if number == "2" and n > 40 else None
            if _FIRST.match(line) and not _LATER.match(line):
                first = at, n
    return None


def _independent(pages: Sequence[Evidence | None], announced: bool) -> Place | None:
    """A US patent may have no dependent claim. Its claims still end its text, in one sentence."""
    last = [(at, page) for at, page in enumerate(pages) if page and announced][-2:]
    found = [
        (at, n)
        for at, page in last
        for n, line in enumerate(page.lines)
        if re.match(r"1 ?[.,] (?:An?|In|The) ", line)
        and re.search("compris|consist|combination", " ".join(page.lines[n : n + 6]))
    ]
    return found[0] if len(found) == 1 else None
