"""How search reports and Japanese documents cite a number. The page is handed the table."""

import re

from discmaker.model.numbers import plain

_DIGITS = "[0-9][0-9 ,./-]*"
_JAPANESE_KINDS = {"特[開表]": "A", "特公|特許": "B", "実[開表]": "U", "実公": "Y"}
_JAPANESE_ERAS = {"": "", "平": "H", "昭": "S"}

# A pattern, and the usual form made of its groups.
CITATIONS = [
    (f"([A-Z]{{2}})[ -]([ABCTUY][0-9]?)[ -]((?:[A-Z]{{1,2}}[ -]?)?{_DIGITS})", "{0} {2} {1}"),
    *(  # with a year of no era named
        (
            f"JP[ -](A|[BUY][0-9]?(?=.[0-9]+-))[ -]([0-9]{{1,2}}[ -]{_DIGITS})",
            f"JP {era}{{1}} {{0}}",
        )
        for era in "HS"
    ),
    *(  # in which one era ended and the next began
        ("JP[ -]?1989-?([0-9]{5,6})[ -]?([A-Z][0-9]?|)", f"JP {year}-{{0}}{{1}}")
        for year in ("S64", "H01")
    ),
    *(
        (f"(?:{name}) ?{era}第? ?({_DIGITS})(?:号(?:公報)?)?", f"JP {letter}{{0}} {kind}")
        for name, kind in _JAPANESE_KINDS.items()
        for era, letter in _JAPANESE_ERAS.items()
    ),
]


def usual_forms(text: str) -> list[str]:
    """The text, and whatever numbers it may cite."""
    bare = plain(text)
    found = ((re.fullmatch(pattern, bare), usual) for pattern, usual in CITATIONS)
    return [text, *(usual.format(*match.groups()) for match, usual in found if match)]
