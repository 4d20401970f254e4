"""The pieces of a query. The page is handed these, so each must read the same in JavaScript."""

import re

from discmaker.searching.fields import ALIASES, FIELDS

# What word processors and Japanese keyboards make of the signs, one character for one.
TYPED_SIGNS = dict(zip("“”„«»「」‐‑–−’", '"""""""----\'', strict=True)) | {
    chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)
}


def _token(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE | re.ASCII)


_END = r'(?=[ ()"]|$)'
OPERATOR = _token(f"(AND|OR|NOT){_END}")
# With no distance, these are operators only in capitals: `near field` is two words.
PROXIMITY = _token(f"(NEAR|ADJ)(?:/?([0-9]+))?{_END}")
SLOP = _token(f"~([0-9]+){_END}")
LACKING = _token(f"(?:WITH|SAME|XOR|ONEAR|PROX|NEXT|WITHIN){_END}")
# Other engines' fields are taken as fields too, to be refused. Any word would take Nd:YAG.
_NAMES = "|".join((*FIELDS, *ALIASES, "CLASS", "BEFORE", "AFTER", "PRIORITY"))
FIELD = _token(f"([A-Z]+) *(>=|<=|<>|[=<>]) *|({_NAMES}): *")
WORD = _token('[^ ()"=<>]+')

# Values that may hold blanks with no quotation marks round them. A blank or a comma joins
# groups of digits only while they cannot be a whole number yet.
_BLANK = "(?<!,[0-9]{3})(?!(?<=[0-9][ .][0-9]{3}) [0-9]{4}) (?=[0-9])"
_DIGITS = f"[0-9][0-9*?]*(?:(?:[./_'-]|(?<![0-9]{{5}})(?:,|{_BLANK}))[0-9*?]+){{0,9}}"
_PATENT = r"Pat(?:ent|\.)? (?:No\.? ?)?|No\. "
_SERIES = r"(?:Des(?:ign)?|Re(?:issue)?|Plant|P\.?P|D)\.? ?"  # as US front pages cite them
# What follows the first digits of a number with letters inside, or a fraction.
_LETTERED = (
    "[/-]?[A-Z]{2,5}[/-]?[0-9]{4,5}|C[0-9]{3,4}|[A-Y](?=[ ._-]?[A-Z][0-9]?(?![A-Z0-9]))| ?[¼-¾⅛-⅞]"
)
_VERSION = r" ?\([12][0-9]{3}\.[0-9]{2}\)"
_GROUP = "[0-9]{1,4}(?: / |[/:.-])[0-9*?]*"
_JAPANESE = "[特実][開表公許](?: ?[平昭])?第?"  # the kind of publication, and the era
_NUMBER_END = f"(?:[.,;]?{_END}|[,;](?=[A-Z]|[0-9]{{5}}))"
NUMBER = _token(
    rf"{_JAPANESE} ?{_DIGITS}(?:号(?:公報)?)?{_NUMBER_END}|"
    rf"(?:(?:(?!OR )[A-Z]{{2}}|U\.S\.)[ /_-]?(?:[ABCTUY][0-9]?-(?=[A-Z]))?)?(?:{_PATENT})?"
    rf"(?:{_SERIES}(?:{_PATENT})?|[A-Z]{{1,2}}[ .-]?|[A-Z]{{3}})?{_DIGITS}(?:{_LETTERED})?"
    rf"(?:[ ._-]?[A-Z][0-9*?]?| ?\([A-Z][0-9]?\))?{_NUMBER_END}"
)
APPLICATION = _token(
    rf"(?:[0-9]{{2}} ?(?=[A-Z]))?(?:PCT[ /]?)?(?:(?!OR |AND |NOT )[A-Z]{{1,3}}[ /]){{0,2}}"
    rf"[A-Z]{{0,3}}{_DIGITS}(?:\.X)?{_END}"
)
IPC = _token(
    rf"(?:[A-HY] ?[0-9]{{2}} ?[A-Z] *{_GROUP}|[A-HY][0-9]{{2}}[A-Z](?: ?[0-9]{{1,3}})?\*?)"
    f"(?:{_VERSION})?{_END}"
)
DATE = _token(
    rf"(?:[-0-9/.]*[0-9](?: *\.\. *| TO | - )[0-9][-0-9/.]*|[0-9]{{4}} [0-9]{{2}} [0-9]{{2}}){_END}"
)
# What is printed with a number or a symbol, and is no part of it.
FILLER = _token(f"{_VERSION}|{_PATENT}|[()']|[.,;]$|(?<=D)es(?:ign)?(?![A-Z])|(?<=Re)issue")

# With no field name: a NUMBER that is read as one term, one that is searched for as a number too,
# and one that is hardly anything else.
BARE_NUMBER = _token(
    "(?:[A-Z][A-Z.].*|[特実].*|D [0-9]+,)?[0-9]{3}|[^ ]*[0-9]{3}[^ ]*$|0?[0-9] [0-9]{3}[ *?]"
)
MAYBE_NUMBER = _token("[^*?]*$|[A-Z]{2}.*[0-9]{3}")
SURE_NUMBER = _token("(?:[A-Z][A-Z.]|[特実])(?:[^0-9]*[0-9]){6}|(?:,?[0-9]){7}")
# One that is not looked for in the text, where it would find the documents that cite it.
CITED_NUMBER = _token(r"(?:[^0-9]*[0-9]){6}|(?:U\.?S|EP|WO|RE|PP|DES|PLANT)(?:[^0-9]*[0-9]){3}")

# Other search engines' signs, which would otherwise be dropped and change the meaning.
FOREIGN = {
    "write NOT to leave something out": _token('(?<![^ (])[-!][A-Z"(]|ANDNOT '),
    "write OR between alternatives": _token(r'[^ ()"]*\|'),
    "write a comparison with >=, <= or <>": _token("[A-Z]+ *(?:[≥≤≠]|!=|=[<>])"),
    "write NEAR/5 or ADJ/5 for words up to five apart": _token(
        f"(?:W|PRE|ONEAR|NEXT|WITHIN|WITH|SAME)/[0-9]+{_END}|(?:NEAR|ADJ)/|PROX/|~[0-9]"
    ),
    "write * or ? for the letters that may differ": _token(rf'[^ ()"]*[A-Z]{{3}}[~$][0-9.]*{_END}'),
    "leave out the weight; sorting by relevance needs none": _token(
        rf'(?:[^ ()"]*[A-Z]{{3}})?\^[0-9.]+{_END}'
    ),
}

SHARED = {name: each.pattern for name, each in globals().items() if isinstance(each, re.Pattern)}
