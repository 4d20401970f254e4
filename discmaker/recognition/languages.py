"""The language that a document is in, and Tesseract's name for it."""

import re
from collections.abc import Collection, Iterable

from discmaker.model.errors import USAGE, UsageError
from discmaker.model.records import Record

ENGLISH = "eng"


def _table(text: str) -> dict[str, str]:
    rows = (row.split() for row in re.split(r"[|\n]", text.strip()))
    return {key: value for value, *keys in rows for key in keys}


_LATIN = _table("""
    afr af|aze az|bos bs|cat ca|ces cs|dan da|deu de|eng en|spa es|est et|fao fo|fin fi|fra fr
    gle ga|hrv hr|hun hu|ind id|isl is|ita it|lit lt|lav lv|mlt mt|msa ms|nld nl|nor no nb nn|pol pl
    por pt|ron ro|slk sk|slv sl|sqi sq|swa sw|swe sv|tur tr|uzb uz|vie vi
""")
_TESSERACT = _LATIN | _table("""
    amh am|ara ar|bel be|ben bn|bul bg|chi_sim zh|div dv|dzo dz|ell el|fas fa|heb he|hin hi|hye hy
    jpn ja|kat ka|kaz kk|khm km|kir ky|kor ko|lao lo|mkd mk|mon mn|mya my|nep ne|pus ps|rus ru
    sin si|srp sr|tgk tg|tha th|tir ti|ukr uk|urd ur
""")
_SECOND_SCRIPT = {"srp": "srp_latn", "uzb": "uzb_cyrl"}
# The models for a whole script, each with the end of its Debian package's name.
SCRIPTS = _table("""
    arab Arabic|armn Armenian|beng Bengali|cyrl Cyrillic|deva Devanagari|ethi Ethiopic|frak Fraktur
    geor Georgian|grek Greek|hang Hangul|hans HanS|hant HanT|hebr Hebrew|jpan Japanese|khmr Khmer
    laoo Lao|latn Latin|mymr Myanmar|sinh Sinhala|taml Tamil|thai Thai|viet Vietnamese
""")
# The languages that each office of ST.3 publishes in. For EP, WO and the other international
# bodies, the front page says which.
_OFFICES = _table("""
    en AG AI AP AU BB BM BS BW BZ CK DM FJ FK GB GD GG GH GI GM GS GY IE IM IN JE JM KE KI KN KY LC
    en LR LS MP MS MU MW NA NG NR NZ PG PH PK PW SB SC SG SH SL SS SZ TC TO TT TV UG US VC WS
    en VG ZA ZM ZW|fr BF BI BJ CD CF CG CI FR GA GN HT KM MC MG ML NE OA SN TD TG
    es AR BO CL CO CR CU DO EC ES GQ GT HN MX NI PA PE PY SV UY VE
    ar AE BH EG EH GC IQ JO KW LY OM QA SA SD SY YE|pt AO BR CV GW MZ PT ST TL|de AT DD DE DL LI
    ru EA RU SU TM|nl AW BQ CW SR SX|it IT SM VA|zh CN TW|ko KP KR|ro MD RO|no BV NO|da DK FO GL
    cs CZ|sk SK|sr RS YU ME|ja JP|sv SE|pl PL|hu HU|bg BG|uk UA|el GR|tr TR|hr HR|sl SI|lt LT|lv LV
    et EE|is IS|ca AD|sq AL|hy AM|az AZ|ka GE|id ID|fa IR|mk MK|mn MN|th TH|vi VN|fi FI|en MY
    nl NL|ru BY KZ
    en,fr CA CM RW VU|de,fr,it CH|fr,nl,de BE|fr,de,en LU|fr,nl,en BX|cs,sk CS|bs,hr,sr BA
    en,he IL|el,en CY|en,mt MT|en,ms BN|zh,en HK|zh,pt MO|fr,ar DJ DZ LB MA MR TN|ru,ky KG|ru,tg TJ
    uz,ru UZ|fa,ps AF|en,bn BD|en,dz BT|en,am ET|en,ti ER|en,km KH|en,lo LA|en,si LK|en,my MM
    en,dv MV|en,ne NP|en,sw TZ|en,ar SO
""")
# A second language, which an office's documents may have beside its usual one.
_ALSO = _table("be BY|kk KZ|sv FI|ms MY|en NL")
OF_OFFICE = {office: code for office, code in _OFFICES.items() if "," not in code}


def languages_of(record: Record) -> list[str]:
    """Those that it may be in, the likeliest first. None, if only its front page can tell."""
    office = record.id.office
    if record.language or office not in _OFFICES:
        return [record.language] if record.language else []
    return _OFFICES[office].split(",") + ([_ALSO[office]] if office in _ALSO else [])


def for_tesseract(languages: Iterable[str], office: str) -> tuple[str, ...]:
    """A language that Tesseract has no model for keeps its own code."""
    names = [_TESSERACT.get(each, each) for each in languages]
    names += [_SECOND_SCRIPT[name] for name in names if name in _SECOND_SCRIPT]
    is_traditional = office in ("TW", "HK", "MO")
    return tuple("chi_tra" if name == "chi_sim" and is_traditional else name for name in names)


def exists(name: str) -> bool:
    return name in ("chi_tra", *_TESSERACT.values(), *_SECOND_SCRIPT.values())


def with_english(names: tuple[str, ...]) -> tuple[str, ...]:
    """English goes beside any other script, since numbers, symbols and citations need it."""
    return names if ENGLISH in names or (names and all(map(is_latin, names))) else (*names, ENGLISH)


def is_read_by(language: str, names: tuple[str, ...]) -> bool:
    """Another language's data loses the accents. English has none."""
    if not all(map(exists, names)):  # the user chose a model such as Fraktur
        return True
    return _TESSERACT.get(language, ENGLISH).partition("_")[0] in "+".join((*names, ENGLISH))


def is_latin(name: str) -> bool:
    return name in _LATIN.values()


def parse(codes: str) -> tuple[str, ...]:
    """`deu+eng`, `de,en` or `Fraktur`, in Tesseract's names."""
    scripts = {name.lower(): name for name in SCRIPTS if name != "Lao"}  # `lao` is the language
    given = re.split(r"[+,\s]+", codes.strip())
    if not all(re.fullmatch(r"(script/)?[a-z]{2}\w*", each.lower(), re.ASCII) for each in given):
        raise UsageError(USAGE(f"{codes!r} is not a list of OCR languages such as deu+eng"))
    names = (each.lower().removeprefix("script/") for each in given)
    return tuple(dict.fromkeys(_TESSERACT.get(name) or scripts.get(name, name) for name in names))


def as_installed(name: str, installed: Collection[str]) -> str:
    """Tesseract's makers keep the models of scripts in a folder, and Debian does not."""
    forms = (name.lower(), f"script/{name.lower()}")
    return next((each for each in sorted(installed) if each.lower() in forms), name)
