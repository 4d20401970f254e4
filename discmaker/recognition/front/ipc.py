"""IPC symbols from (51). OCR takes digits for letters, so each subclass is looked up."""

import re
from collections.abc import Iterable, Iterator
from itertools import product

from discmaker.recognition.spelling import LATIN_FOR_CYRILLIC, narrow

# Each class with the letters of its subclasses, those of former editions included.
_CLASSES = """
A01BCDFGHJKLMNP A21BCD A22BC A23BCDFGJKLNP A24BCDF A41BCDFGH A42BC A43BCD A44BC A45BCDF A46BD
A47BCDFGHJKL A61BCDFGHJKLMNPQ A62BCD A63BCDFGHJK A99Z B01BDFJKL B02BC B03BCD B04BC B05BCD B06B B07BC
B08B B09BC B21BCDFGHJKL B22CDF B23BCDFGHKPQ B24BCD B25BCDFGHJ B26BDF B27BCDFGHJKLMN B28BCD
B29BCDFGHJKL B30B B31BCDF B32B B33Y B41BCDFGJKLMN B42BCDF B43KLM B44BCDF B60BCDFGHJKLMNPQRSTVW
B61BCDFGHJKL B62BCDHJKLM B63BCGHJ B64BCDFGU B65BCDFGH B66BCDF B67BCD B68BCFG B81BC B82BY B99Z
C01BCDFG C02BCDF C03BC C04B C05BCDFG C06BCDF C07BCDFGHJKM C08BCDFGHJKL C09BCDFGHJK C10BCFGHJKLMN
C11BCD C12BCDFGHJKLMNPQRS C13BCDFGHJK C14BC C21BCD C22BCDF C23BCDFG C25BCDF C30B C40B C99Z
D01BCDFGH D02GHJ D03CDJ D04BCDGH D05BC D06BCFGHJLMNPQ D07B D21BCDFGHJ D99Z E01BCDFH E02BCDF E03BCDF
E04BCDFGH E05BCDFG E06BC E21BCDF E99Z F01BCDKLMNP F02BCDFGKMNP F03BCDGH F04BCDF F15BCD
F16BCDFGHJKLMNPST F17BCD F21HKLMPQSVWY F22BDG F23BCDGHJKLMNQR F24BCDFHJSTV F25BCDJ F26B F27BD
F28BCDFG F41ABCDFGHJ F42BCD F99Z G01BCDFGHJKLMNPQRSTVW G02BCF G03BCDFGH G04BCDFGR G05BDFG
G06CDEFGJKMNQTV G07BCDFG G08BCG G09BCDFG G10BCDFGHKL G11BC G12B G16BCHYZ G21BCDFGHJK G99Z
H01BCFGHJKLMPQRST H02BGHJKMNPS H03BCDFGHJKLM H04BHJKLMNQRSW H05BCFGHK H10BDFHKNPW H99Z
"""
_SUBCLASSES = {each[:3] + letter for each in _CLASSES.split() for letter in each[3:]}
_AS_SECTION = {"6": "G", "8": "B"}
_AS_DIGIT = {"O": "0", "Q": "0", "D": "0", "I": "1", "L": "1", "T": "17", "Z": "2", "S": "58",
             "G": "6", "B": "8", "A": "4"}  # fmt: skip
_AS_LETTER = {"8": "B", "6": "G", "0": "DQ", "O": "Q", "5": "S", "1": "JL", "I": "JL",
              ",": "J", "]": "J"}  # fmt: skip
_DIGITS = str.maketrans("OIlL", "0111")
_SYMBOL = re.compile(
    r"(?:(?<![A-Za-z0-9])(?P<subclass>[A-H68](?:(?: ?[A-Za-z0-9]){3,4}?|[0-9O][0-9OI][,\]])) ?|"
    r"(?<=[,;] ))"
    r"(?P<group>[0-9OIl][0-9OIlL]{,3}) ?/ ?(?P<subgroup>[0-9OIlL]{1,6})"
    r"(?![\w/§$?]| [0-9]{1,3}(?: |$))"
)
_PADDED = re.compile(r"\b([A-H][0-9]{2}[A-Z]) ?([0-9]{4})([0-9]{2}[0-9]{0,4}?)0*\b(?![/.])")  # ST.8
_EDITION = re.compile(r"^\W*[2-8]\W* (?=[A-H])")
_PART_OF_ONE = re.compile(r"/|20[0-9]{2} ?\. ?0[0-9]|\b[A-H][0-9O][0-9OI][A-Z]\b")


def read_ipc(lines: Iterable[str], cpc: str = "") -> tuple[str, ...]:
    """None if the first is unreadable, as the next would pass for it. `cpc` settles doubts."""
    text = _EDITION.sub("", narrow("  ".join(lines))).translate(LATIN_FOR_CYRILLIC)
    text = _PADDED.sub(lambda found: f"{found[1]} {int(found[2])}/{found[3]}", text)
    text = re.sub("  (?![0-9]{2} )", " ", text)  # a code that has lost its brackets stays apart
    first = _SYMBOL.search(text)
    if not first or _PART_OF_ONE.search(text[: first.start()]):
        return ()
    related = [each for each in _symbols(narrow(cpc), set()) if each]
    clear = {each[:4] for each in (*related, *_symbols(text, set())) if each}
    symbols = [
        None if not each or _lacks_a_digit(each, related) else each
        for each in _symbols(text, clear)
    ]
    return tuple(dict.fromkeys(filter(None, symbols))) if symbols[0] else ()


def _symbols(text: str, clear: set[str]) -> Iterator[str | None]:
    """`clear` are the subclasses that the page has elsewhere."""
    subclass, end = None, 0
    for match in _SYMBOL.finditer(text):
        if match["subclass"]:
            choices = _subclasses(match["subclass"].replace(" ", "").upper())
            choices = choices & clear if len(choices) > 1 else choices
            subclass = choices.pop() if len(choices) == 1 else None
        elif re.search("[A-Za-z]", text[end : match.start()]):  # only a list shares its subclass
            subclass = None
        end = match.end()
        group, subgroup = (match[name].translate(_DIGITS) for name in ("group", "subgroup"))
        is_sound = (
            group[0] != "0" and len(subgroup) > 1 and not re.fullmatch("..20[012].", subgroup)
        )
        yield f"{subclass} {group}/{subgroup}" if subclass and is_sound else None


def _subclasses(spelt: str) -> set[str]:
    """Unsure of a character, OCR may give two for it, as in `GO06F`."""
    forms = [spelt] if len(spelt) == 4 else [spelt[:at] + spelt[at + 1 :] for at in (1, 2, 3)]
    return _SUBCLASSES.intersection(
        "".join(each)
        for a, b, c, d in map(tuple, forms)
        for each in product(
            _AS_SECTION.get(a, a), _AS_DIGIT.get(b, b), _AS_DIGIT.get(c, c), _AS_LETTER.get(d, d)
        )
    )


def _lacks_a_digit(symbol: str, cpc: list[str]) -> bool:
    """The CPC has the IPC's main groups. Whether it has this one only with a digit more."""
    subclass, group, _ = re.split("[ /]", symbol)
    others = {each[5:].partition("/")[0] for each in cpc if each.startswith(subclass)}
    shortened = {each[:at] + each[at + 1 :] for each in others for at in range(len(each))}
    return group in shortened - others
