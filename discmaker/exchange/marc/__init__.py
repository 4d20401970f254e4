"""MARC 21 bibliographic records, with the patent's numbers in field 013.

Here are MARC's codes for the offices of ST.3, and the words of our own fields.
"""

_COUNTRIES = """
    AD an AE ts AL aa AM ai AR ag AT au AU at AZ aj BA bn BE be BG bu BH ba BR bl BY bw CA xxc
    CH sz CL cl CN cc CO ck CR cr CS cs CU cu CY cy CZ xr DD ge DE gw DK dk DO dr DZ ae EC ec
    EE er EG ua ES sp FI fi FR fr GB xxk GE gs GR gr GT gt HN ho HR ci HU hu ID io IE ie IL is
    IN ii IR ir IS ic IT it JO jo JP ja KE ke KG kg KP kn KR ko KZ kz LI lh LT li LU lu LV lv
    MA mr MC mc MD mv ME mo MK xn MN mp MT mm MW mw MX mx MY my NG nr NI nq NL ne NO no NZ nz
    PA pn PE pe PH ph PK pk PL pl PT po QA qa RO rm RS rb RU ru SA su SE sw SG si SI xv SK xo
    SM sm SU xxr SV es TH th TJ ta TN ti TR tu TT tr TW ch UA un US xxu UY uy UZ uz VE ve VN vm
    YU yu ZA sa ZM za ZW rh BB bb BD bg BN bx BO bo BS bf BW bs BZ bh ET et GH gh IQ iq JM jm
    KH cb KW ku LA ls LB le LK ce LY ly MG mg MU mf MZ mz NP np OM mk PY py SD sj SY sy TM tk
    TZ tz UG ug YE ye
""".split()  # noqa: SIM905
COUNTRIES = dict(zip(_COUNTRIES[::2], _COUNTRIES[1::2], strict=True))
ORGANISATIONS = {"WO": "SzGeWIPO", "OA": "CmYaOAPI"}
OFFICES = {code: office for office, code in (COUNTRIES | ORGANISATIONS).items()}
# Older and shortened codes. MARC's `nl` is New Caledonia, which has no office; the field's own
# example uses it for the Netherlands.
OFFICES |= {"xu": "US", "us": "US", "uk": "GB", "cn": "CA", "ur": "SU", "hk": "HK", "nl": "NL"}

APPLICATION, PRIORITY = "application", "priority application"  # 013 $c
STATES = "Designated states: "  # 500 $a
AS_PRINTED = "Number as printed: "  # 500 $a, linked by $8 to its field 013
FROM_PAGES = "Read by machine from the pages: "  # 588 $a, a note on the source of description
LANGUAGE_OF_TEXT = "(dpeloe)"  # $7: MARC's provenance code for a language of expression
PROCESS = "discmaker"  # 884 $a
