"""The words that mark a part, in each language. Patterns are for lines without their spaces."""

import re
from functools import cached_property

from discmaker.model.parts import HEADINGS, NO_PARTS, Part
from discmaker.model.text import PageText
from discmaker.recognition.rows import head_of
from discmaker.recognition.spelling import ASIAN, squeezed

# Words in a page's head, which tell what the whole page is.
_HEADS = (
    (Part.SEARCH_REPORT, r"(?:INTERNATIONAL|EUROPEAN)SEARCHREPORT|RECHERCHENBERICHT|"
     r"RAPPORTDERECHERCHE|INFORMEDEB.SQUEDA|국제조사보고서국제|国際調査報告国際|国际检索报告|"
     r"ОТЧ.ТОМЕЖДУНАРОДНОМПОИСКЕ|DOCUMENTSCONSIDEREDTOBE"),
    (Part.AMENDMENT, r"(?i:CERTIFICATEOFCORRECTION|REEXAMINATIONCERTIFICATE)"),
    (Part.BIBLIOGRAPHY, r"フロントページの続き|^RUSSIANFEDERATION|"
     r"FORTHEPURPOSESOFINFORMATION|LEDIGLICHZURINFORMATION|"
     r"UNIQUEMENT.TITRED.INFORMATION"),
    (NO_PARTS, r"REFERENCESCITEDINTHEDESC|INDERBESCHREIBUNGAUFGEF|RENCESCIT.ESDANSLADESC"),
    (Part.DRAWINGS, r"^CN[0-9]{7,9}[A-Z].{0,4}(?:书附|附图)"),
    (Part.CLAIMS, r"^CN[0-9]{7,9}[A-Z].{0,2}权利要求"),
    (Part.DESCRIPTION, r"^CN[0-9]{7,9}[A-Z].{0,2}(?:说明书[0-9]|序列表)"),
)  # fmt: skip
_HEADING = re.compile("|".join(f"(?P<{part.name}>{words})" for part, words in HEADINGS.items()))
_HEAD = [(part, re.compile(words, re.MULTILINE)) for part, words in _HEADS]
_ORNAMENTS = re.compile(r"^[(【]57[)】]|[【】\[\]:_|]")
_FIGURE = re.compile(r"(?i)\W?(?:Fig(?:ure?)?|Abb|Фиг|図|图|圖|도)\.?[0-9]{1,3}[a-z]?\W?")
_FULL_STOP = re.compile("(?:[a-zа-я]{3}|[가-힣])[.]$|。$")
_SMALL_WORD = re.compile("[a-zа-я]{3} ")
_FRACTION = re.compile(r"-?[0-9]{1,3}/[0-9]{1,3}-?")
_CODE = re.compile(r"\([1-8][0-9]\)[^a-z0-9,.;]|(?:[A-Z]{2},){6}")


class Evidence:
    """What one page shows. Each thing is worked out when it is first asked for."""

    def __init__(self, text: PageText) -> None:
        self.text = text

    @cached_property
    def lines(self) -> list[str]:
        return [" ".join([word.text for word in line]) for line in self.text.lines]

    @cached_property
    def head(self) -> list[str]:
        return [squeezed(row.text) for row in head_of(self.text, 0.13)]

    @cached_property
    def whole(self) -> Part | None:
        """The part that the page's head names."""
        head = "\n".join(self.head)
        return next((part for part, words in _HEAD if words.search(head)), None)

    @cached_property
    def headings(self) -> list[tuple[int, Part]]:
        """By line."""
        return [
            (at, Part[str(found.lastgroup)])
            for at, line in enumerate(self.lines)
            if len(line) < 60 and not line[0].islower()
            if (found := _HEADING.fullmatch(_ORNAMENTS.sub("", squeezed(line))))
        ]

    def has_text(self, start: int, end: int) -> bool:
        """Whether these lines hold more than the running head and numbers."""
        return any(
            line[0].top > 0.07 * self.text.height
            and re.search(rf"[^\W\d]{{4}}|{ASIAN.pattern}", spelt)
            and not re.search("PCT/|등록특허|공개특허", spelt)
            for line, spelt in zip(self.text.lines[start:end], self.lines[start:end], strict=True)
        )

    @cached_property
    def prose(self) -> int:
        """How many lines of running text it has."""
        return sum(
            len(_SMALL_WORD.findall(line)) > 3 or len(ASIAN.findall(line)) > 15
            for line in self.lines[:60]
        )

    @property
    def is_figure(self) -> bool:
        """Whether it has a sheet's number or a figure's label, and little else."""
        numbered = any(_FRACTION.fullmatch(squeezed(line)) for line in self.lines[:5])
        labelled = any(_FIGURE.fullmatch(squeezed(line)) for line in self.lines if len(line) < 15)
        return (numbered or labelled) and self.prose < 8

    @property
    def is_drawing(self) -> bool:
        """Among the pages that follow the claims."""
        ends_a_claim = any(len(line) > 20 and _FULL_STOP.search(line) for line in self.lines[:6])
        return self.is_figure or not (self.prose or ends_a_claim)

    @property
    def has_fields(self) -> bool:
        """Whether a front page's fields go on here."""
        if any(
            re.search(r"Page[0-9]{1,2}$|^WO[0-9]{2,4}/[0-9]{5,6}A", row) for row in self.head[:3]
        ):
            return True
        return not self.headings and any(_CODE.match(squeezed(line)) for line in self.lines[:12])
