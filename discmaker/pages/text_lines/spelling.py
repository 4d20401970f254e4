"""Words in the codes that anyone would type, where a font gave others that look the same."""

import re
import unicodedata

# Forms that differ from their letters only in code or style. Others, such as ² and ½, say more.
_COMPATIBLE = re.compile(
    "[\xb5\u0132\u0133\u2e9f\u2ef3\u2f00-\u2fd5\ufb00-\ufdff\ufe70-\ufefc\U0001d400-\U0001d7ff]"
)
# Hyphens, and the radicals for which Unicode's normal forms give no ideograph.
_SAME = str.maketrans(
    "\xad\u2010\u2011⺠⻁⻄⻅⻆⻉⻋⻑⻓⻔⻘⻙⻚⻛⻜⻝⻢⻣⻤⻥⻦⻧⻨⻩⻪⻫⻬⻭⻮⻯⻰⻲",
    "---民虎西见角贝车長长门青韦页风飞食马骨鬼鱼鸟卤麦黄黾斉齐歯齿竜龙亀",
)
_SAME_CODES = re.compile(f"[{''.join(map(chr, _SAME))}]")

_LATIN, _GREEK, _CYRILLIC = "A-Za-z", "\u0386-\u03ce", "\u0400-\u045f"
_NOT_LATIN = re.compile(f"[{_GREEK}{_CYRILLIC}]")
_LETTERS = re.compile(r"[^\W\d_]{3,}")
_AS_CYRILLIC = "ABCEHKMOPTXaceopxyĸ", "АВСЕНКМОРТХасеорхук"
_AS_GREEK = "ABEHIKMNOPTXYZo", "ΑΒΕΗΙΚΜΝΟΡΤΧΥΖο"
# A script, its letters that have twins, those twins, and how many others show a word to be in it.
_SCRIPTS = (
    (_CYRILLIC, *_AS_CYRILLIC[::-1], 1),
    (_LATIN, *_AS_CYRILLIC, 1),
    (_LATIN, *_AS_GREEK, 1),
    (_GREEK, *_AS_GREEK[::-1], 3),  # since μA and kΩ are rightly mixed
)


def plain(texts: list[str]) -> list[str]:
    if (spelt := " ".join(texts)).isascii():
        return texts
    spelt = _COMPATIBLE.sub(_spelt_out, spelt)
    spelt = _SAME_CODES.sub(lambda found: found[0].translate(_SAME), spelt)
    spelt = re.sub("ı(?=[\u0300-\u030c])", "i", spelt)  # TeX takes the dot off for an accent
    spelt = re.sub("([\u0300-\u036f])\\1", r"\1", spelt)  # printed twice
    spelt = unicodedata.normalize("NFC", spelt)
    if _NOT_LATIN.search(spelt):
        spelt = _LETTERS.sub(_in_one_script, spelt)
    return spelt.split(" ")


def _spelt_out(form: re.Match[str]) -> str:
    return "".join(unicodedata.normalize("NFKC", form[0]).split())


def _in_one_script(found: re.Match[str]) -> str:
    word = found[0]
    if word.isascii() or not re.search(f"[{_LATIN}ĸ]", word):
        return word
    for script, own, twins, least in _SCRIPTS:
        mended = word.translate(str.maketrans(twins, own))
        if re.fullmatch(f"[{script}]+", mended) and sum(c not in own for c in mended) >= least:
            return mended
    return word
