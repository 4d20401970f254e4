"""Names of people and firms. Annex H wants surname, blank, given names."""

import re
from collections.abc import Iterable

from discmaker.model.records import folded

LEGAL_FORMS = (
    "inc|incorporated|ltd|ltda|limited|llc|llp|lp|pllc|pc|plc|co|corp|corporation|company|gmbh|mbh|"
    "mbb|ag|kg|se|sa|sas|sarl|spa|srl|sl|slu|bv|nv|ab|oy|as|aps|kk|pty|pte|na"
)
_FIRM = re.compile(
    rf"[&0-9]|\b({LEGAL_FORMS}|and|und|et|of|partners?|\w*anw[aä]e?lte?|universi\w+|institut\w*|"
    r"cabinet|associates|group)\b"
)
_NOT_NAME = re.compile(
    r" ?\[[A-Z]{2}\]$| [cC]/[oO] .*|"
    r", (legal representative|deceased|(execut|administrat)(or|rix)|heir(ess)?)\b"
)


def bare(name: str) -> str:
    """Without the country, c/o address, legal role and stray commas that offices add."""
    return _NOT_NAME.sub("", " ".join(name.split())).strip(" ,;")


def of_person(name: str) -> str:
    return " ".join(re.sub("[,;]", " ", bare(name)).split())


def of_party(name: str) -> str:
    """A person's name loses its comma, and a firm's keeps it."""
    name = bare(name)
    is_person = name.count(",") == 1 and not _FIRM.search(name.casefold().replace(".", ""))
    return of_person(name) if is_person and len(name.split()) <= 6 else name


def once_each(names: Iterable[str]) -> tuple[str, ...]:
    """For sources that list a name in several spellings. The fullest is kept."""
    kept: dict[str, str] = {}
    by_initial: dict[str, str] = {}  # of the last word, so that `Roe J` meets `Roe Jane`
    for name in names:
        *head, last = name.split() or [""]
        key, short = folded(name), folded("".join(head) + last[:1])
        other = by_initial.setdefault(short, key)
        key = other if short in (key, other) else key
        kept[key] = max(kept.get(key, name), name, key=lambda each: (not each.isupper(), len(each)))
    return tuple(kept.values())
