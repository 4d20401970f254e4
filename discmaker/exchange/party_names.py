"""Names of people and firms. Annex H wants surname, blank, given names."""

import re
from collections.abc import Iterable

from discmaker.model.records import folded

LEGAL_FORMS = (
    "inc|incorporated|ltd|ltda|limited|llc|llp|lp|pllc|pc|plc|co|corp|corporation|company|gmbh|mbh|"
    "mbb|ag|kg|se|sa|sas|sarl|spa|srl|sl|slu|bv|nv|ab|oy|as|aps|kk|pty|pte|na"
)
# In small letters and without dots. A blank stands for a hyphen too.
SPELT_OUT_FORMS = "|".join(
    (
        "(?:(?:public|private|proprietary|professional|benefit|general|registered|open|closed|"
        "joint|stock|(?:un)?limited|liability|non ?profit|not for profit) ){1,4}"
        "(?:partnership|company|corporation|limited|liability)",
        "partnership|unlimited|cooperative|national association|company limited(?: by guarantee)?",
        "soci[eé]t[eé] (?:anonyme|civile|coop[eé]rative|en commandite|en nom collectif|"
        "par actions?|(?:priv[eé]e )?[aà] responsabilit[eé] limit[eé]e)"
        "(?: (?:simple|simplifi[eé]e|par actions|unipersonnelle|dite))*|limit[eé]e|incorpor[eé]e",
        "(?:kommandit|aktien|offene handels|unternehmer)gesellschaft(?: auf aktien)?|"
        "gesellschaft (?:mit beschr(?:ä|ae?)nkter haftung|mbh|b(?:ü|ue?)rgerlichen rechts)|"
        "eingetragene[r]? (?:verein|genossenschaft)",
        "socieda(?:d|de) (?:an[oóô]nima|limitada|cooperativa|unipessoal|"
        "de responsabilida(?:d|de) limitada)"
        "(?: (?:unipersonal|laboral|burs[aá]til|de capital variable))*|limitada",
        "societ(?:à|a'?) (?:per azioni|a responsabilit(?:à|a'?) limitata|cooperativa|"
        "in accomandita (?:semplice|per azioni)|in nome collettivo)",
        "(?:naamloze|besloten) vennootschap(?: met beperkte aansprakelijkheid)?",
        "aktiebolag(?:et)?|aktieselskab|anpartsselskab|aksjeselskap|osakeyhti[oö]",
        "sp[oó][lł]ka (?:akcyjna|jawna|komandytowa|z ograniczon[aą] odpowiedzialno[sś]ci[aą])",
        "anon[iı]m [sş][iı]rket[iı]|limited [sş]irketi|(?:sendirian )?berhad",
        "(?:kabushiki|yugen|godo) ?[kg]aisha",
    )
).replace(" ", "[ -]")
_FIRM = re.compile(
    rf"[&0-9]|\b({LEGAL_FORMS}|{SPELT_OUT_FORMS}|"
    r"and|und|et|of|partners?|\w*anw[aä]e?lte?|universi\w+|institut\w*|"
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
