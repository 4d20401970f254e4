"""The sub-documents that a page may hold."""

from collections.abc import Iterable
from enum import IntFlag


class Part(IntFlag):
    """Values are the weights of ST.40 Annex F, so a page's parts are their sum."""

    BIBLIOGRAPHY = 64
    ABSTRACT = 2
    DESCRIPTION = 4
    CLAIMS = 32
    DRAWINGS = 16
    SEARCH_REPORT = 1
    AMENDMENT = 8


NO_PARTS = Part(0)
PARTS = {name.lower(): part for name, part in Part.__members__.items()}
WEIGHTS = {name: int(part) for name, part in PARTS.items()}  # far quicker to reckon with

# Lines that hold nothing else, without their spaces. Each begins a part.
HEADINGS = {
    Part.CLAIMS: r"(?:THE|PATENT|Patent|The)?(?:C(?:LAIMS?|laims?)|claims(?=:))|Patentclaims|"
    r"(?:P(?i:atent-?a)|S(?i:chutza)|A)(?i:nspr.{1,2}che)|P(?i:atent-?anspruch)|"
    r"R(?i:evendications|eivindica..[oõ]?n?es)|(?:發明|新型)?申請專利範圍|"
    r"(?i:Whatisclaimed(?:is)?|(?:We|I)claim)|Ф(?i:ормула(?:изобретения|полезноймодели)?)|"
    r"(?:特許|実用新案登録)?請求の範囲|权利要求书?|(?:특허|실용신안등록)?청구의?범위",
    Part.DESCRIPTION: r"D(?i:escription|escripci.n)|B(?i:eschreibung)|SEQUENCELISTING|"
    r"(?:発明|考案)の詳細な説明|技術分野|明細書|(?:발명|고안)의(?:상세한)?설명|명세서|기술분야|"
    r"(?:發明|新型)(?:專利)?說明書|技術領域",
    Part.DRAWINGS: r"図面|図0?1[A-Za-z]?(?:図[0-9]+[A-Za-z]?)*|도면(?:1[a-z]?)?|"
    r"Anh.ngendeZeichnungen",
    Part.SEARCH_REPORT: r"国際調査報告",
    Part.AMENDMENT: r"手続補正書|誤訳訂正書|AMENDEDCLAIMS|GE.NDERTEANSPR.{1,2}CHE|"
    r"REVENDICATIONSMODIFI.ES|Amendedclaimsinaccordancewith.*|補正された請求の範囲|심사관직권보정사항",
}


def pages_by_part(parts_by_page: Iterable[Part]) -> dict[str, list[int]]:
    """Turn each page's parts into each part's page numbers, counted from 1."""
    pages = list(enumerate(map(int, parts_by_page), 1))
    found = {name: [n for n, parts in pages if parts & weight] for name, weight in WEIGHTS.items()}
    return {name: numbers for name, numbers in found.items() if numbers}
