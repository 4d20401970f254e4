"""The offices: their codes in WIPO ST.3, with some former ones, and how each writes its numbers.

templates/viewer/query/numbers.js is handed `NUMBERING`, so its patterns must read the same.
"""

from typing import NamedTuple

_CODES = """
AD AE AF AG AI AL AM AO AP AR AT AU AW AZ BA BB BD BE BF BG BH BI BJ BM BN BO BQ BR BS BT BV BW BX
BY BZ CA CD CF CG CH CI CK CL CM CN CO CR CS CU CV CW CY CZ DD DE DJ DK DL DM DO DZ EA EC EE EG EH
EM EP ER ES ET EU FI FJ FK FO FR GA GB GC GD GE GG GH GI GL GM GN GQ GR GS GT GW GY HK HN HR HT HU
IB ID IE IL IM IN IQ IR IS IT JE JM JO JP KE KG KH KI KM KN KP KR KW KY KZ LA LB LC LI LK LR LS LT
LU LV LY MA MC MD ME MG MK ML MM MN MO MP MR MS MT MU MV MW MX MY MZ NA NE NG NI NL NO NP NR NZ OA
OM PA PE PG PH PK PL PT PW PY QA QZ RO RS RU RW SA SB SC SD SE SG SH SI SK SL SM SN SO SR SS ST SU
SV SX SY SZ TC TD TG TH TJ TL TM TN TO TR TT TV TW TZ UA UG US UY UZ VA VC VE VG VN VU WO WS XN XU
XV XX YE YU ZA ZM ZW
"""
OFFICES = frozenset(_CODES.split())


class Spelling(NamedTuple):
    """A way to write a number whose normal form is not just that without separators and zeros."""

    pattern: str  # of the number with `-` between its runs of digits, or else as one run
    normal: str  # from the pattern's groups; `{1:0>7}` pads the second to seven digits
    kinds: str = ""  # the letters of the only kinds that it is for; `-` for no kind


class Numbering(NamedTuple):
    # The letters that may stand before the digits. A file's name may have no others, so that
    # `fig1a` or `IMG0001` is never taken for a document.
    prefix: str = ""
    # A whole number with letters after its first digits, as two groups: up to them, and the rest.
    lettered: str = ""
    spellings: tuple[Spelling, ...] = ()  # the first that fits is taken
    # The office whose documents it publishes again, under numbers that begin with that one's code.
    republishes: str = ""


_KR_YEAR = "(?:19(?=[4-8][0-9]|9[0-7]))?((?:199[89]|20[0-9]{2})|[4-9][0-9])"
_KR_REGISTERED = "([1-9][0-9]{5}|[12][0-9]{6})"  # without its type of right, which the kind tells
_REGION = "(?!IT|MX|EP|WO|US|DE|GB|JP)[A-Z]{2}"  # of filing; these are none, but offices
_SUPPLEMENTARY = "([0-9]{2}|[0-9]{4})(C[0-9]{3,4})"  # a protection certificate: year, serial

NUMBERING = {
    "AR": Numbering("[PM]"),
    "AT": Numbering("[AE]"),
    "AU": Numbering("P[A-S]"),
    "BE": Numbering(lettered=_SUPPLEMENTARY),
    "BR": Numbering(
        "PI|MU|C|DI",
        spellings=(  # the digit after a hyphen is a check digit
            Spelling("(PI|MU|DI|)([0-9]{7})-[0-9]", "{0}{1}"),
            Spelling("(PI|MU|DI|)([0-9]{1,7})", "{0}{1:0>7}"),
            Spelling("([123][0-9]20[0-9]{8})[0-9]", "{0}"),
        ),
    ),
    "CO": Numbering("NC"),
    "CU": Numbering("P"),
    "DK": Numbering("PA|BA"),
    "DO": Numbering("[PSU]"),
    "EC": Numbering(
        "SP|SM|SMU|SDI", spellings=(Spelling("(SP|SM|SMU|SDI)([0-9]{1,5})", "{0}{1:0>6}"),)
    ),
    "EE": Numbering("[PU]"),
    "FI": Numbering("U"),
    "FR": Numbering(
        lettered=_SUPPLEMENTARY, spellings=(Spelling("([0-9]{1,2})(C[0-9]+)", "{0:0>2}{1}"),)
    ),
    "GB": Numbering(spellings=(Spelling("([0-9]{1,6})", "{0:0>7}", "D"),)),  # year and serial
    "GE": Numbering("A?[PU]"),
    "HR": Numbering("P|PK"),
    "HU": Numbering("[TPUHES]", spellings=(Spelling("([PU])([0-9]{1,7})", "{0}{1:0>7}"),)),
    "IE": Numbering("S"),
    "IN": Numbering(
        "D",  # serial, branch and year, or the same the other way round
        "([0-9]{1,5})[ /_-]?((?:(?:DEL|MUM|CHE|KOL|CAL|BOM|MAS)(?:-?NP)?|DE|MU|CH|KO|CA|BO|MA|"
        "[DMCK]N)[ /_-]?[0-9]{4,5})",
    ),
    "IT": Numbering(_REGION),
    "JO": Numbering("P"),
    "JP": Numbering(
        "[MTSHRD]|WO",
        spellings=(
            Spelling("(WO|)(20[0-9]{2})-([0-9]{1,6})", "{0}{1}{2:0>6}"),
            # Seven digits may as well be a number of 1990 without its era.
            Spelling("(20[0-9]{2})([0-9]{1,2}|[0-9]{4,5})", "{0}{1:0>6}", "A"),
            Spelling("WO(20[0-9]{2})([0-9]{1,5})", "WO{0}{1:0>6}"),
        ),
        republishes="WO",
    ),
    "KR": Numbering(
        spellings=(  # 10 is a patent and 20 a utility model; a year has two digits until 1997
            Spelling(f"(?:[12]0-)?{_KR_YEAR}-([0-9]{{1,7}})", "{0}{1:0>7}"),
            Spelling("([123]0)-([0-9]{1,7})(?:-00-?00)?", "{0}{1:0>7}"),
            Spelling(f"(?:[12]0(?=[0-9]{{11}}))?{_KR_YEAR}(0[0-9]{{6}})", "{0}{1}"),
            Spelling("([123]0[0-9]{7})0000", "{0}"),
            Spelling(_KR_REGISTERED, "10{0:0>7}", "B"),
            Spelling(_KR_REGISTERED, "20{0:0>7}", "Y"),
            Spelling("(?:10)?(199[89]|20[0-9]{2})([0-9]{1,6})", "{0}{1:0>7}", "AU"),
        )
    ),
    "LT": Numbering("C|PA|IP"),
    "LU": Numbering("C"),
    "ME": Numbering("P"),
    "MT": Numbering("P"),
    "MX": Numbering(_REGION, spellings=(Spelling("([A-Z]{2})([0-9]{1,8})", "{0}{1:0>8}"),)),
    "MY": Numbering("PI|UI"),
    "SE": Numbering(  # an application's number is its year and serial
        spellings=(Spelling("([0-9]{1,6})", "{0:0>7}", "ADL"), Spelling("(0[0-9]{6})", "{0}", "-"))
    ),
    "SG": Numbering(lettered="(1[01]20[0-9]{7})([P-Y])"),  # a check letter
    "SM": Numbering("A?P|T"),
    "TN": Numbering("SN", spellings=(Spelling("SN([0-9]{1,5})", "SN{0:0>5}"),)),
    "TW": Numbering("[IMD]"),
    "US": Numbering(
        "D|RE|PP|H|T|X|RX|AI",
        # A fraction, as a letter. One that could be a kind counts only before another kind.
        "(R?X[0-9]+(?=[B-HJ-O]|[AI][ _-]?[A-Z])|(?:D|RE)?[0-9]+(?=H[ _-]?[A-Z]))([A-O])",
        (
            Spelling("(20[0-9]{2})-([0-9]{1,7})", "{0}{1:0>7}"),
            Spelling("(20[0-9]{2})([0-9]{6})", "{0}0{1}"),
        ),
    ),
    "YU": Numbering("P"),
}
US_FRACTIONS = "ABCDEFGHIJKLMNO"  # the USPTO's letters for 1/16 to 15/16
